"""From the ranks or scores that students give to their strict lists."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable

from stcgraph.io.tables.build.lists import note_repeat
from stcgraph.io.tables.table import Table
from stcgraph.model.errors import shown
from stcgraph.model.lottery import digest


class Ratings:
    """Each student's number for each school that she accepts, kept so that lower is better."""

    def __init__(self, table: Table, *, scores: bool) -> None:
        self._table, self._scores, self._options = table, scores, table.reading.options
        self._numbers: dict[str, dict[str, float]] = defaultdict(dict)
        self._zeros: dict[str, tuple[int, int]] = {}  # where each student first gives rank 0

    def add(self, student: str, school: str, number: float, r: int, c: int) -> None:
        table = self._table
        if self._scores:
            table.refuse_ordinal(r, c)
        if number < 0 and not self._scores:
            table.fault(r, c, f"a rank cannot be {number}. Leave a school blank to refuse it.")
        elif number < 0:
            table.reading.notice("A score below 0 was read as not acceptable.", table.place(r, c))
        elif number == 0 and not (self._scores or self._options.zero):
            self._zeros.setdefault(student, (r, c))
        if number <= 0 and (self._scores or self._options.zero == "unranked"):
            return
        own, value = self._numbers[student], -number if self._scores else number
        if school in own:
            note_repeat(table, r, c, school)
            value = min(value, own[school])
        own[school] = value

    def lists(self, students: Iterable[str]) -> dict[str, list[str]]:
        self._check_zeros()
        return {i: self._strict(i, self._options.preference_seed) for i in students}

    def _check_zeros(self) -> None:
        """Rank 0 is the best only if everyone counts from it. Otherwise it may be a refusal."""
        if not self._zeros:
            return
        r, c = next(iter(self._zeros.values()))
        if all(list(own.values()).count(0) == 1 for own in self._numbers.values()):
            message = f"{self._table.where}: rank 0 was read as the first choice."
            otherwise = "If it means not acceptable, use --zero unranked instead."
            self._table.reading.guess(message, "--zero first", otherwise=otherwise)
        else:
            message = "rank 0 may mean the best (--zero first) or not acceptable (--zero unranked)."
            self._table.fault(r, c, message)

    def _strict(self, student: str, seed: int) -> list[str]:
        own = self._numbers.get(student, {})
        if len(set(own.values())) == len(own):
            return sorted(own, key=own.__getitem__)
        self._table.reading.notice(
            "Where a student rates schools equally, the tie was broken at random by "
            f"preference_seed (--preference-seed) {seed}. "
            "The guarantees refer to the lists so made.",
            f"student {shown(student)}",
        )
        return sorted(own, key=lambda s: (own[s], digest(f"{seed}:preference:{student}:{s}"), s))
