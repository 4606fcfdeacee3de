"""Declared names, and the cells that mention them."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterable
from functools import cached_property

from stcgraph.io.cells import UNCOMPUTED, Unreadable, by_fold, folded, is_padding
from stcgraph.io.tables.table import COMPUTE_IT, Table
from stcgraph.model.errors import FAULTS_SHOWN, shown, some


class Names:
    """The students, or the schools. Until a table has declared them, mentions do so."""

    def __init__(self, kind: str, declared: Iterable[str] | None = None) -> None:
        self.kind, self.is_declared = kind, declared is not None
        self.known = {name: name for name in declared or ()}
        self.aliases: dict[str, Collection[str]] = {}  # the names that another option would give

    def _hint(self, table: Table, cell: str) -> str:
        faults = table.reading.faults
        for option, cells in self.aliases.items():
            if len(faults.found) < FAULTS_SHOWN and cell in cells:
                return f" To go by the column that has it, use columns ({option})."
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

    def find(
        self, table: Table, r: int | None, c: int, cell: str | None = None, advice: str = ""
    ) -> str | None:
        """The name that a cell means, or None after a fault. For a heading, r is None."""
        if cell is None:
            cell = table.headings[c] if r is None else table.rows[r][c]
        if (name := self.known.get(cell)) is not None:
            return name
        near = self._by_fold.get(folded(cell), [])
        if not cell or (type(cell) is Unreadable and not near):
            table.fault(r, c, no_name(table, self.kind, cell))
        elif not near:
            hint = self._hint(table, cell)
            table.fault(r, c, f"there is no {self.kind} {shown(cell)}.{hint}{advice}")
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
        found, careful = (
            list(map(self.known.get, table[c].cells)),
            self.optional if optional else self.find,
        )
        return (
            found if all(found) else [name or careful(table, r, c) for r, name in enumerate(found)]
        )

    def is_blank(self, cell: str) -> bool:
        """Whether a cell names nobody. NA does name a school that is called so."""
        return cell not in self.known and is_padding(cell) and not (cell and cell in self)

    def optional(self, table: Table, r: int, c: int) -> str | None:
        return None if self.is_blank(table.rows[r][c]) else self.find(table, r, c)

    def advice(self, table: Table, columns: Iterable[int]) -> str:
        """A way out, if these columns hold the names from another column of the declaring table."""
        for option, names in self.aliases.items():
            if table.share(columns := list(columns), set(names).__contains__) > 0.3:
                return f" To go by the column that has the names used here: {option}."
        return ""

    def lookalikes(self) -> list[list[str]]:
        return [names for names in self._by_fold.values() if len(names) > 1]

    def fill(self, table: Table, c: int) -> bool:
        """Whether most of a column's values are these names."""
        return self.is_declared and table[c].share(self.__contains__) > 0.5


def no_name(table: Table, kind: str, cell: str) -> str:
    """What is wrong with a cell that is blank or unreadable where a name should be."""
    if cell is UNCOMPUTED:
        return f"this is {cell}. {COMPUTE_IT}"
    if cell.startswith("#"):
        return f"{shown(cell)} is not a name but an error. Mend its formula."
    if cell.strip():
        return f"{shown(cell)} is not a name. Format the column as text."
    hint = " pandas reads the name NA as missing unless keep_default_na=False."
    return f"the {kind}'s name is missing.{hint if table.is_frame else ''}"
