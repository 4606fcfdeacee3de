"""Schools that gain by false priorities (Proposition 3) or withheld seats (section 2.2)."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from itertools import chain
from math import inf
from typing import Any

from stcgraph.analysis.misreports import Levels, level_edits, nearest_first, without
from stcgraph.analysis.search import Experiment, Finding, Manipulations, Stage, Suspect, search
from stcgraph.mechanisms.calling import Given
from stcgraph.mechanisms.stc.mechanism import Start
from stcgraph.model.arguments import named
from stcgraph.model.errors import option
from stcgraph.model.market import Market, from_parts, require_market
from stcgraph.model.matching import Matching
from stcgraph.model.names import ReadOnlyDict, School, Student, in_order
from stcgraph.model.school import Seats
from stcgraph.words import count, labelled, listing

Report = tuple[Levels | None, int]  # priorities, or None for the true ones, and seats
_SENSE = (
    " seat by seat",
    " A class is better seat by seat if it is as good in every seat. Not searched: a smaller class "
    "with a better student, which is the usual reason to withhold seats. A school may still gain "
    "in that way.",
)


@dataclass(frozen=True, repr=False)
class SchoolManipulation(Finding):
    """By its misreport `school` `gets` a class `instead_of` the one that the truth gives it.

    Attributes
    ----------
    report
        The priorities that it declares, one tuple for each level, with everyone else ineligible.
        None if it declares its true ones.
    capacity, withheld
        The seats that it declares, and those that it hides.
    gets, instead_of
        The two classes, best student first by its true priorities.
    """

    school: School
    report: Levels | None
    capacity: int
    withheld: int
    gets: tuple[Student, ...]
    instead_of: tuple[Student, ...]
    _experiment: Experiment = field(compare=False)

    _HEADINGS = ("School", "Misreport", "Gets", "Instead of")

    @property
    def market(self) -> Market:
        return _with_report(self._experiment.market, self.school, (self.report, self.capacity))

    def to_dict(self) -> dict[str, Any]:
        return {
            "school": str(self.school),
            "report": self.report and [list(map(str, level)) for level in self.report],
            "capacity": self.capacity,
            "withheld": self.withheld,
            "gets": list(map(str, self.gets)),
            "instead_of": list(map(str, self.instead_of)),
        }

    def __repr__(self) -> str:
        return "By {1}, {0} gets {2} instead of {3}.".format(*self._cells())

    def _cells(self) -> tuple[str, ...]:
        """Of the two classes, only the students who differ."""
        acts = [f"withholding {count(self.withheld, 'seat')}"] * (self.withheld > 0)
        if self.report is not None:
            acts.append(self._ranking(self.report))
        won = [i for i in self.gets if i not in self.instead_of]
        lost = [i for i in self.instead_of if i not in self.gets]
        return (
            labelled("School", [self.school]),
            " and ".join(acts),
            labelled("Student", won),
            labelled("Student", lost, empty="empty seats"),
        )

    def _ranking(self, report: Levels) -> str:
        truth = _true_levels(self._experiment.market.per_group, self.school)
        dropped = set(chain(*truth)).difference(*report)
        if dropped and without(truth, *dropped) == report:
            return f"declaring {labelled('Student', in_order(dropped))} ineligible"
        levels = [tie[0] if len(tie) == 1 else f"{{{listing(tie)}}}" for tie in report]
        return f"ranking only {listing(levels)}"


def school_manipulations(
    market: Market,
    mechanism: Given = "stc",
    *,
    misreport: str = "both",
    seed: int | None = None,
    tie_breaking: str | None = None,
    start: Start = None,
    schools: Iterable[Any] | None = None,
    budget: int | None = None,
    progress: bool = True,
) -> Manipulations[SchoolManipulation]:
    """The schools that gain by a misreport, taking their priorities as their true preferences.

    A class counts as better only if, with both sorted by true level, it is as good in every seat
    and better in one. An empty seat is worse than an eligible student and better than an
    ineligible one. Each school that gains appears once, with a class that no other one found
    beats. A smaller class with a better student is not searched for. Each seat group acts as a
    school of its own.

    Parameters
    ----------
    misreport
        "seats" to withhold seats, "priorities" to declare any ranking of any students, ties
        included, or "both" for either and the two together. Which level numbers are constrained
        is not the school's to report.
    schools
        Whose reports to search. The default is every school's.

    The other arguments and the result are as in `manipulations`.

    >>> market = Market(
    ...     {"Ana": ["North", "South"], "Ben": ["South", "North"]},
    ...     {"North": ["Ben", "Ana"], "South": ["Ana", "Ben"]},
    ... )
    >>> school_manipulations(market)[0]
    By declaring Ana ineligible, North gets Ben instead of Ana.
    """
    places = _places(require_market(market), schools)
    option("misreport", misreport, ("both", "priorities", "seats"))
    experiment = Experiment(market, mechanism, seed, tie_breaking, start)
    stages: dict[str, Stage] = {
        "seats": (
            "every smaller capacity that holds the true class",
            _School.fewer_seats,
        ),
        "priorities": ("every ranking of any students, ties included", _School.other_priorities),
        "both": ("every such ranking with every such capacity", _School.both),
    }
    chosen = list(stages.values()) if misreport == "both" else [stages[misreport]]
    suspects = [_School(experiment, s) for s in places]
    return search(experiment, "school", suspects, chosen, budget, progress, _SENSE)


def _places(market: Market, schools: Iterable[Any] | None) -> list[School]:
    """The schools and seat groups meant. A school with groups stands for all of them."""
    split = market.per_group
    if schools is None:
        return list(split.schools)
    known = {**market.parts.schools_by_text, **split.parts.schools_by_text}
    chosen = set(named("school", known, schools, "schools"))
    return [s for s in split.schools if s in chosen or split.parts.owner(s) in chosen]


class _School(Suspect[SchoolManipulation]):
    def __init__(self, experiment: Experiment, school: School) -> None:
        self.experiment, self.school = experiment, school
        self.market = experiment.market.per_group
        self.seats = self.market.parts.seats[school]
        self.truthful = self.best = self.class_in(experiment.truthful)

    def worth(self, student: Student | None) -> float:
        """Lower is better. None stands for an empty seat."""
        return self.seats.depth + 2 if student is None else self.seats.level(student) or inf

    def class_in(self, matching: Matching) -> tuple[Student, ...]:
        return tuple(sorted(matching.per_group.by_school[self.school], key=self.worth))

    def beats(self, one: tuple[Student, ...], other: tuple[Student, ...]) -> bool:
        """The seat-by-seat rule."""
        size, empty = len(one) + len(other), self.worth(None)
        new, old = (
            sorted([*map(self.worth, students), *[empty] * (size - len(students))])
            for students in (one, other)
        )
        return new != old and all(a <= b for a, b in zip(new, old, strict=True))

    @cached_property
    def ideal(self) -> tuple[Student, ...]:
        eligible = self.market.students if self.seats.unlisted_level else self.seats.levels
        return tuple(sorted(eligible, key=self.worth)[: self.seats.capacity])

    @property
    def could_gain(self) -> bool:
        return self.beats(self.ideal, self.best)

    def smaller_capacities(self) -> range:
        """A smaller class is never as good, and seats beyond the students change nothing."""
        wanted = sum(map(self.seats.is_eligible, self.truthful))
        return range(min(self.seats.capacity, len(self.market.students)) - 1, wanted - 1, -1)

    def rankings(self) -> Iterator[Levels]:
        truth, students = _true_levels(self.market, self.school), self.market.students
        if self.market.parts.has_school_lotteries:  # it cannot rank those who have no number there
            students = tuple((self.market.lottery or {})[self.school])
        # The classic trick is to turn away a student, which starts a chain that brings a better.
        likely = (without(truth, i) for i in reversed(self.truthful))
        yield from nearest_first(truth, partial(level_edits, students=students), likely)
        yield truth  # without its empty levels, which may shift the constrained ones

    def fewer_seats(self) -> Iterator[Report]:
        return ((None, q) for q in self.smaller_capacities())

    def other_priorities(self) -> Iterator[Report]:
        return ((levels, self.seats.capacity) for levels in self.rankings())

    def both(self) -> Iterator[Report]:
        if capacities := self.smaller_capacities():
            yield from ((levels, q) for levels in self.rankings() for q in capacities)

    def attempt(self, report: Report) -> None:
        experiment, s = self.experiment, self.school
        mu = experiment.outcome(_with_report(experiment.market, s, report))
        if mu is not None and self.beats(gets := self.class_in(mu), self.best):
            withheld = self.seats.capacity - report[1]
            self.best = gets
            self.found = SchoolManipulation(s, *report, withheld, gets, self.truthful, experiment)


def _true_levels(market: Market, school: School) -> Levels:
    """Its eligible students by level, the unlisted too, without empty levels."""
    seats = market.parts.seats[school]
    unlisted = tuple(i for i in market.students if seats.unlisted_level and i not in seats.levels)
    return tuple(filter(None, (*seats.priorities, unlisted)))


def _with_report(market: Market, place: School, report: Report) -> Market:
    """The market with one school's report, or one seat group's, in place of the truth."""
    parts, split = market.parts, market.per_group
    seats = _reported_seats(split.parts.seats[place], *report)
    if place not in market.parts.seats:
        place, name = split.parts.owners[place]
        groups = ReadOnlyDict({**parts.groups[place], name: seats})
        parts = replace(parts, groups=ReadOnlyDict({**parts.groups, place: groups}))
        seats = replace(parts.seats[place], capacity=sum(g.capacity for g in groups.values()))
    return from_parts(replace(parts, seats=ReadOnlyDict({**parts.seats, place: seats})))


def _reported_seats(true: Seats, levels: Levels | None, capacity: int) -> Seats:
    if levels is None:
        return replace(true, capacity=capacity)
    constrained = true.constrained
    if isinstance(constrained, tuple):
        constrained = tuple(k for k in constrained if k <= len(levels)) or False
    numbers = ReadOnlyDict((i, k) for k, level in enumerate(levels, 1) for i in level)
    return Seats(capacity, numbers, len(levels), constrained, "ineligible")
