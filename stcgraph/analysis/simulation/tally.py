"""Running totals of a study. Their size does not depend on the number of draws."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from itertools import count
from operator import add

from stcgraph.analysis.simulation.design import Design, OneMarket, Record
from stcgraph.analysis.simulation.intervals import Moments
from stcgraph.model.market import Market
from stcgraph.model.names import School, Student


class Tally:
    """`means` and `differences` hold, for each mechanism, one `Moments` for each measure."""

    def __init__(self, design: Design) -> None:
        self.draws = 0
        self.means = {m: [Moments() for _ in design.measures] for m in design.mechanisms}
        self.differences = {m: [Moments() for _ in design.measures] for m in design.mechanisms}
        self._baseline = design.baseline
        self.seatings: dict[str, Seatings] = {}
        if isinstance(design.source, OneMarket):
            self.seatings = {m: Seatings(design.source.market) for m in design.mechanisms}

    def add(self, record: Record) -> None:
        self.draws += 1
        under_da = record["figures"][self._baseline]
        for mechanism, values in record["figures"].items():
            for k, value in enumerate(values):
                if value is not None:
                    self.means[mechanism][k].add(value)
                    if under_da[k] is not None:
                        self.differences[mechanism][k].add(value - under_da[k])
        for mechanism, seatings in self.seatings.items():
            seatings.add(record["schools"][mechanism])


class Seatings:
    """How often each student sat at each school. Only pairs that occurred take room."""

    def __init__(self, market: Market) -> None:
        self.market = market
        self._places = (None, *market.schools)
        self._times: Counter[int] = Counter()  # a pair is one integer, a third the size of a tuple

    def add(self, school_numbers: list[int]) -> None:
        self._times.update(map(add, count(0, len(self._places)), school_numbers))

    def by_student(self) -> Iterator[tuple[Student, dict[School | None, int]]]:
        """Her counts: at her choices in order, at any school off her list, then unassigned."""
        seen: list[dict[School | None, int]] = [{} for _ in self.market.students]
        for pair in sorted(self._times):
            student, place = divmod(pair, len(self._places))
            seen[student][self._places[place]] = self._times[pair]
        for (i, ranked), times in zip(self.market.preferences.items(), seen, strict=True):
            unassigned = times.pop(None, 0)
            yield i, {**dict.fromkeys(ranked, 0), **times, None: unassigned}
