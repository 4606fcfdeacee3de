"""A plan: each column's role in a table, and the evidence for it."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import chain

from stcgraph.io.cells import folded, is_padding
from stcgraph.io.options import LIST_ROLES, flag
from stcgraph.io.reading import Account
from stcgraph.io.tables import headings
from stcgraph.io.tables.grid.grid import Grid
from stcgraph.io.tables.names import Names
from stcgraph.io.tables.packed import Packing
from stcgraph.io.tables.table import Table
from stcgraph.model.errors import MarketError, shown, some
from stcgraph.words import agree, count, listing

NAMED, HEADED = "you named it", "its heading"
_SHAPES = {
    "lists": "a list in each row",
    "packed": "a list in one cell of each row",
    "long": "a row for each student and school",
    "matrix": "a matrix with a column for each school",
    "schools": "a row for each school",
    "": "not understood",
}


def layout_option(kind: str, word: str) -> str:
    return f"--orient {word}" if kind == "students" else f"--orient {kind}={word}"


@dataclass
class Clues:
    """What the other tables say, which is often better evidence than a table's own headings."""

    grids: Mapping[str, Grid] = field(default_factory=dict)
    schools: Names = field(default_factory=lambda: Names("school"))
    students: Names = field(default_factory=lambda: Names("student"))
    cells_are_shared: bool = False  # `cells` may be meant for a matrix of priorities alone
    _mentions: dict[str, set[str]] = field(default_factory=dict)

    def mentions(self, kind: str) -> set[str]:
        """Every cell of that table, and every piece of a cell that may be a list."""
        if kind not in self._mentions:
            cells = set(chain.from_iterable(self.grids[kind].rows if kind in self.grids else ()))
            spaces = " " if kind in self.grids and self.grids[kind].width == 1 else ""
            pieces = re.split(rf"""\s*[][,;>|'"\n{spaces}]\s*""", "\n".join(cells))
            self._mentions[kind] = cells.union(pieces) - {""}
        return self._mentions[kind]


class Plan:
    """What the rules have found out about a table so far."""

    def __init__(self, table: Table, layout: str = "") -> None:
        self.table, self.reading, self.layout = table, table.reading, layout
        self.options = self.reading.options
        self.shape = ""
        self.roles: dict[str, list[int]] = {}
        self.key = -1  # the column of the rows' names, which may be one that the plan added
        self.sign = 1  # -1 if higher is better in the priorities that this table gives
        self.date_order: str | None = None  # "dmy" or "mdy", for a merit column of times
        self.cells = ""  # "ranks" or "scores"
        self.schools: dict[int, str] = {}  # for a matrix, the school of each column
        self.words: dict[str, int | None] = {}  # each folded rating's rank; None is unacceptable
        self.padding: set[str] = set()  # cells such as 0 that fill out a list
        self.packing: Packing | None = None
        self.person: list[int] = []  # columns that show who answered, where `key` does not
        self.person_is_sure = False
        self.is_guessed = False  # whether the headings alone did not give the shape
        self._width = len(table.headings)
        self._evidence: dict[int, tuple[str, str]] = {}
        self._blank = {c for c, own in enumerate(table.headings) if not own and table[c].is_empty}
        self.assign("ignore", self.named("ignore"), NAMED)

    # Roles

    def assign(self, role: str, columns: Iterable[int], evidence: str) -> None:
        self.roles[role] = list(columns)
        self._evidence |= dict.fromkeys(self.roles[role], (role, evidence))

    def guess(self, role: str, columns: Sequence[int], evidence: str, otherwise: str = "") -> None:
        """Assign a role on evidence that could mislead, and so with a notice."""
        self.assign(role, columns, evidence)
        table, noun = self.table, "row" if self.table.grid.unit == "column" else "column"
        labels = listing(list(map(table.column_label, columns)), 8)
        what = f"{agree(columns, noun, noun + 's')} {labels} {agree(columns, 'was', 'were')}"
        message = f"{table.where}: {what} taken as {_taken_as(role, table.kind)} ({evidence})."
        self.reading.guess(message, self.option(role, columns), otherwise=otherwise)

    def withdraw(self, role: str) -> None:
        for c in self.roles.pop(role, ()):
            del self._evidence[c]

    def column(self, role: str) -> int | None:
        return self.roles[role][0] if self.roles.get(role) else None

    def free(self) -> list[int]:
        """The columns that have no role yet."""
        return [c for c in range(self._width) if c not in self._evidence and c not in self._blank]

    def name_rows_by(self, columns: Sequence[int]) -> None:
        """Set `key`. A name in several columns is joined in their order."""
        joined = (" ".join(filter(None, parts)) for parts in self.table.across(columns))
        heading = " + ".join(self.table.headings[c] or str(c + 1) for c in columns)
        self.key = columns[0] if len(columns) == 1 else self.table.add_column(heading, joined)

    # What the user says

    def headed(self, text: str) -> list[int]:
        """The columns with this heading, or else the one that "#3" counts."""
        own = self.table.headings[: self._width]
        found = [c for c, heading in enumerate(own) if heading == text]
        found = found or [c for c, heading in enumerate(own) if folded(heading) == folded(text)]
        if not found and re.fullmatch("#[1-9][0-9]{0,5}", text) and int(text[1:]) <= self._width:
            return [int(text[1:]) - 1]
        return found

    def named(self, role: str) -> list[int]:
        """The columns that the user named for a role, if this table has them all."""
        for key in ((self.table.kind, role), ("", role)):
            if (given := self.options.named.get(key)) and self._concerns(key, given):
                found = list(map(self._listed if role in LIST_ROLES else self.headed, given))
                if all(found) or (role == "ignore" and any(found)):
                    self.reading.unused.discard(key)
                    return list(chain(*found))
        return []

    def _concerns(self, key: tuple[str, str], given: list[str]) -> bool:
        """Every table has a second column, so a bare "#2" means that of the role's own table."""
        if key[0] or given[0] in self.table.headings or not re.match(r"#\d", given[0]):
            return key[0] in ("", self.table.kind)
        homes = {"school": "schools", "capacity": "schools", "priority": "priorities"}
        return self.table.kind in (homes.get(key[1], "students"), "matching")

    def _listed(self, text: str) -> list[int]:
        """The columns meant by a heading, by "A,B,C" or by "A..C"."""
        if found := self.headed(text):
            return found
        if "," in text:
            parts = [self._listed(part.strip()) for part in text.split(",")]
            return list(chain(*parts)) if all(parts) else []
        ends = [self.headed(end.strip()) for end in text.split("..")]
        return list(range(ends[0][0], ends[1][-1] + 1)) if len(ends) == 2 and all(ends) else []

    def option(self, role: str, columns: Sequence[int]) -> str:
        """The option that gives these columns this role."""
        names = list(map(self.table.reference, columns))
        is_range = len(columns) > 2 and list(columns) == [*range(columns[0], columns[-1] + 1)]
        text = f"{names[0]}..{names[-1]}" if is_range else ",".join(names)
        return flag("column", f"{self.table.kind}.{role}={text}")

    # What the headings say

    def candidates(self, role: str, also: Iterable[str] = ()) -> list[int]:
        """The columns with the best claim to a role. `also` holds weaker patterns to try."""
        if named := self.named(role):
            return named
        free = [c for c in self.free() if c not in self._spoken_for]
        # "Capacity (seats)" is a capacity, but "Rank (5 is best)" is not what we call a rank.
        words = self._plain if role in headings.ORDERED else self._plain_without_remarks
        for pattern in (*headings.ROLES[role], *also):
            if found := [c for c in free if re.fullmatch(pattern, words[c])]:
                return found
        return []

    def take(self, role: str, also: Iterable[str] = ()) -> int | None:
        """Give a role to the column that is named or headed for it, if there is one."""
        found, is_named = self.candidates(role, also), bool(self.named(role))
        own = [self.table.headings[c] for c in found]
        is_one_name = role == "student" and is_named and (len(set(own)) > 1 or not own[0])
        if len(found) > 1 and not is_one_name:
            raise self.rivals(role, found)
        if found:
            self.assign(role, found, NAMED if is_named else HEADED)
        return found[0] if found else None

    @cached_property
    def _spoken_for(self) -> set[int]:
        """The columns that the user gave a role, which no guess may give another."""
        # Plain school=Name is about the schools' table, though the students' has a Name too.
        foreign = {"students": ("", "school"), "schools": ("", "student")}.get(self.table.kind)
        return {
            c
            for key, given in self.options.named.items()
            if self._concerns(key, given) and key != foreign
            for heading in given
            for c in self.headed(heading)
        }

    @cached_property
    def _plain(self) -> list[str]:
        return list(map(headings.plain, self.table.headings))

    @cached_property
    def _plain_without_remarks(self) -> list[str]:
        return [headings.plain(re.sub(r"\([^()]*\)$", "", own)) for own in self.table.headings]

    # Refusals

    def refusal(self, message: str) -> MarketError:
        return self.reading.fatal(f"{self.table.where}{message}")

    def if_bare(self) -> str:
        """Advice for when nothing shows that the row taken for headings is such."""
        table = self.table
        is_settled = table.is_bare or table.is_frame or table.kind in self.options.layouts
        if is_settled or table.kind == "matching" or any(map(headings.is_known, table.headings)):
            return ""
        return f" If the first row is no heading: {layout_option(table.kind, 'bare-rows')}."

    def rivals(self, role: str, columns: Sequence[int]) -> MarketError:
        return self.refusal(
            f": columns {listing(list(map(self.table.column_label, columns)), 5)} "
            f"could each be {role!r}. "
            f"Rename one, or choose with columns, as in {self.option(role, columns[:1])}."
        )

    def missing(self, *roles: str, advice: str = "") -> MarketError:
        table = self.table
        among = f"among the headings {some(filter(None, table.headings[: self._width]), 8)}"
        how = "Head one so, or name it"
        advice += self.if_bare()
        if not any(table.headings[: self._width]):
            among, how = "and there are no headings", "Name it by its number, as in #2,"
        return self.reading.fatal(
            *(
                f"{table.where}: no column is recognised as {role!r} {among}. {how} with columns "
                f'(--column "{table.kind}.{role}=HEADING").{advice if role == roles[-1] else ""}'
                for role in roles
            )
        )

    # The account

    def note_ignored(self) -> None:
        """Account for every column that was not read."""
        table, ignored = self.table, []
        first_headed = next((c for c, own in enumerate(table.headings) if own), self._width)
        for c in self.free():
            if table.headings[c] or c < first_headed:
                ignored.append(c)
                continue
            for r, cell in enumerate(table[c].cells):
                if not is_padding(cell):
                    message = "stands under no heading. Add one, or quote a name with a comma."
                    table.fault(r, c, f"{shown(cell)} {message}")
        if ignored:
            labels = listing(list(map(table.column_label, ignored)), 30)
            noun = agree(ignored, "column", "columns")
            self.reading.notice(f"{table.where}: ignored {noun} {labels}.")
            self.reading.confirmed_by(self.option("ignore", ignored))

    def account(self) -> Account:
        table = self.table
        if table.grid.form:
            return Account(table.where, f"{table.kind}, as {table.grid.form}")
        shape = _SHAPES[self.shape] + f", of {self.cells}" * bool(self.cells)
        summary = f"{table.kind}, {shape}; {self.layout}; {count(len(table.rows), 'row')} of data"
        columns = (c for c in range(self._width) if c not in self._blank)
        places = {c: place for place, c in enumerate(self.roles.get("choices", ()), 1)}
        return Account(table.where, summary, tuple(self._told(c, places.get(c)) for c in columns))

    def _told(self, c: int, place: int | None) -> tuple[str, str, str, str]:
        column = self.table[c]
        what = "times" if column.is_time else "nothing" if column.is_empty else ""
        role, evidence = self._evidence.get(c, ("ignore", f"it holds {what}" if what else ""))
        if role == "choices" and self.shape == "lists":
            noun = "choice" if self.table.kind == "students" else "student"
            role = f"{noun} {place}"
        elif c in self.schools:
            role = f"school {self.schools[c]}"
        label = self.table.headings[c] or f"#{c + 1}"
        first = " | ".join(cell for cell in column.cells[:3] if cell)
        return label, "ignored" if role == "ignore" else role, evidence or "no rule fits it", first


def _taken_as(role: str, kind: str) -> str:
    lists = "the choices" if kind == "students" else "the schools' lists"
    return {
        "student": "the students' names",
        "school": "the schools' names",
        "choices": f"{lists}, best first",
        "rank": "the ranks, with the lowest as best",
        "priority": "the priorities, with the lowest as best",
        "capacity": "the capacities",
    }[role]
