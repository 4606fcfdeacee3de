"""Declared names, and the cells that mention them."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable
from functools import cached_property

from stcgraph.io.cells import Unreadable, by_fold, folded, is_padding
from stcgraph.io.tables import headings
from stcgraph.io.tables.table import Table
from stcgraph.model.errors import FAULTS_SHOWN, shown, some

_FOOTER = re.compile(
    r"(grand |sub)?totals?\b|sum$|\W+$|[#*] |(source|notes?):|(generated|exported|printed) ", re.I
)


class Names:
    """The students, or the schools. Until a table has declared them, mentions do so."""

    def __init__(self, kind: str, declared: Iterable[str] | None = None) -> None:
        self.kind, self.is_declared = kind, declared is not None
        self.known = {name: name for name in declared or ()}
        self._aliases: dict[str, list[str]] = {}

    def keep_aliases(self, table: Table, key: int) -> None:
        """Remember the declaring table's other columns of names, to explain a mix-up of them."""
        pattern = "|".join([*headings.ROLES[self.kind], *headings.OWN_NAME])
        for c in table.free():
            if c != key and headings.matches(pattern, table.headings[c]):
                self._aliases[f"{table.kind}.{self.kind}={table.headings[c]}"] = table.cells(c)

    def _hint(self, table: Table, cell: str) -> str:
        faults = table.reading.faults
        for column, cells in self._aliases.items():
            if len(faults.found) < FAULTS_SHOWN and cell in cells:
                return f' To go by the column that has it, use columns (--column "{column}").'
        return faults.hint(cell, self.known)

    @cached_property
    def _by_fold(self) -> dict[str, list[str]]:
        return by_fold(self.known)

    def admit(self, mentions: Iterable[str]) -> None:
        """Where nothing declares the names, take each in its commonest spelling."""
        if self.is_declared:
            return
        counts = Counter(mentions)
        for cell in sorted(counts, key=lambda cell: (-counts[cell], cell)):
            if not (is_padding(cell) or type(cell) is Unreadable or cell in self):
                self.known[cell] = str(cell)
                self._by_fold[folded(cell)] = [str(cell)]

    def __contains__(self, cell: str) -> bool:
        return cell in self.known or folded(cell) in self._by_fold

    def find(self, table: Table, r: int | None, c: int, cell: str | None = None) -> str | None:
        """The name that a cell means, or None after a fault. For a heading, r is None."""
        if cell is None:
            cell = table.headings[c] if r is None else table.rows[r][c]
        if (name := self.known.get(cell)) is not None:
            return name
        near = self._by_fold.get(folded(cell), [])
        if not cell:
            table.fault(r, c, _blank(table, self.kind))
        elif not near:
            hint = self._hint(table, cell)
            if r is None:
                hint += ' To leave a column aside, use columns (--column "ignore=HEADING").'
            table.fault(r, c, f"there is no {self.kind} {shown(cell)}.{hint}")
        elif len(near) > 1:
            table.fault(r, c, f"{shown(cell)} could be any of {some(near)}. Spell it exactly.")
        elif is_padding(cell):
            message = f"may be the {self.kind} {shown(near[0])} or no entry."
            table.fault(r, c, f"{shown(cell)} {message} Spell it exactly, or leave it empty.")
        else:
            table.reading.notice(
                f"Names that differ from a {self.kind}'s only in case or spacing were read as it.",
                f"{shown(cell)} for {shown(near[0])} in {table.place(r, c)}",
            )
            return near[0]
        return None

    def find_all(self, table: Table, c: int, *, optional: bool = False) -> list[str | None]:
        known, careful = self.known.get, self.optional if optional else self.find
        return [known(cell) or careful(table, r, c) for r, cell in enumerate(table.cells(c))]

    def is_blank(self, cell: str) -> bool:
        """Whether a cell names nobody. NA does name a school that is called so."""
        return cell not in self.known and is_padding(cell) and not (cell and cell in self)

    def optional(self, table: Table, r: int, c: int) -> str | None:
        return None if self.is_blank(table.rows[r][c]) else self.find(table, r, c)

    def lookalikes(self) -> list[list[str]]:
        return [names for names in self._by_fold.values() if len(names) > 1]


def _blank(table: Table, kind: str) -> str:
    hint = " pandas reads the name NA as missing unless keep_default_na=False."
    return f"the {kind}'s name is missing.{hint if table.is_frame else ''}"


def drop_nameless(table: Table, c: int, kind: str) -> None:
    """Check a column that declares names, and keep the rows that have one."""
    kept = []
    for r, cell in enumerate(table.cells(c)):
        if not cell.strip():
            table.fault(r, c, _blank(table, kind))
        elif type(cell) is Unreadable:
            table.fault(r, c, f"{shown(cell)} is not a name. Format the column as text.")
        else:
            kept.append(r)
    if len(kept) < len(table.rows):
        table.keep(kept)
    if len(kept) > 1 and _ends_in_footer(table, c):
        last = table.rows[-1][c]
        table.reading.notice(
            f"{table.place(len(kept) - 1, c)}: {shown(last)} was read as a {kind}. "
            "If it is a total or a note, delete its row."
        )


def _ends_in_footer(table: Table, c: int) -> bool:
    """Whether the last row reads like a total, or stands alone below an empty row."""
    last, (before, label) = table.rows[-1], table.labels[-2:]
    apart = not table.is_frame and int(str(label)) > int(str(before)) + 1
    return bool(_FOOTER.match(last[c])) or (apart and last.count("") == len(last) - 1)


def declare_rows(table: Table, c: int, kind: str) -> Names:
    """The names in a table that has one row for each."""
    drop_nameless(table, c, kind)
    first: dict[str, int] = {}
    for r, name in enumerate(map(str, table.cells(c))):
        if first.setdefault(name, r) != r:
            both = f"{table.row_name(first[name])} and {table.row_name(r)}"
            table.fault(r, c, f"{kind} {shown(name)} appears twice, in {both}. Keep one.")
    names = Names(kind, first)
    names.keep_aliases(table, c)
    note_lookalikes(table, names)
    return names


def note_lookalikes(table: Table, names: Names) -> None:
    for alike in names.lookalikes():
        table.reading.notice(
            f"{table.where}: names that differ only in case or spacing were kept as different "
            f"{names.kind}s.",
            some(alike),
        )
