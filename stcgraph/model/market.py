"""A school choice problem (sections 4 and 8 of the paper)."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from functools import cached_property
from itertools import filterfalse
from os import PathLike
from typing import TYPE_CHECKING, Any, NoReturn, TypeAlias

from stcgraph.model import document
from stcgraph.model.changes import changed_arguments, with_advice
from stcgraph.model.errors import MarketError, shown, suggestion
from stcgraph.model.names import Name, ReadOnlyDict, School, Student, is_name
from stcgraph.model.school import Seats, group_name
from stcgraph.model.seat_specs import SEAT_KEYS
from stcgraph.model.validation import Parts, validate

if TYPE_CHECKING:
    import pandas as pd

TableSource: TypeAlias = "str | PathLike[str] | pd.DataFrame"
Owners = Mapping[Any, tuple[School, str]]  # from a seat group to its school and its own name


class Market:
    """Students with preferences, and schools with seats and priorities. It never changes.

    Parameters
    ----------
    preferences
        Each student's schools, best first. Schools she leaves out are unacceptable to her.
    priorities
        Each school's students, best first. An inner list is a tie; its position is its level.
    capacities
        Seats for each school, or one number for all. The default is 1.
    constrained
        Whose priorities must be respected: True, False, a list of schools, or for every school
        either a truth value or a list of levels.
    unlisted
        Whether students missing from a school's priorities come "last" or are "ineligible",
        for all schools or for each.
    lottery
        Numbers that break ties, lowest first: {student: number}, or {school: {student: number}}.
    seat_groups
        For schools whose seats come in groups, the groups in the order they are tried. Each is a
        dictionary with a "name" and a "capacity", and with "priorities", "constrained" and
        "unlisted" where it differs from its school.

    >>> market = Market(
    ...     {"Ana": ["North", "Latin"], "Ben": ["Latin"]},
    ...     {"Latin": ["Ana", "Ben"], "North": [["Ana", "Ben"]]},
    ...     constrained=["Latin"],
    ... )
    >>> market.level("Latin", "Ben"), market.level("North", "Ben")
    (2, 1)
    """

    _parts: Parts
    _owners: Owners

    def __init__(
        self,
        preferences: Mapping[Any, Iterable[Any]],
        priorities: Mapping[Any, Iterable[Any]] | None = None,
        capacities: Mapping[Any, int] | int | None = None,
        constrained: bool | Iterable[Any] | Mapping[Any, bool | Iterable[int]] = True,
        unlisted: str | Mapping[Any, str] | None = None,
        lottery: Mapping[Any, float] | Mapping[Any, Mapping[Any, float]] | None = None,
        *,
        seat_groups: Mapping[Any, Iterable[Mapping[str, Any]]] | None = None,
    ) -> None:
        parts = validate(
            preferences, priorities, capacities, constrained, unlisted, lottery, seat_groups
        )
        vars(self).update(_parts=parts, _owners={})

    # What was given

    @cached_property
    def students(self) -> tuple[Student, ...]:
        return tuple(self._parts.preferences)

    @cached_property
    def schools(self) -> tuple[School, ...]:
        return tuple(self._parts.seats)

    @cached_property
    def preferences(self) -> Mapping[Student, tuple[School, ...]]:
        """Each student's list as she submitted it."""
        return self._parts.preferences

    @cached_property
    def priorities(self) -> Mapping[School, tuple[tuple[Student, ...], ...]]:
        """Each school's listed students, one tuple for each level."""
        return self._of_each_school("priorities")

    @cached_property
    def capacities(self) -> Mapping[School, int]:
        return self._of_each_school("capacity")

    @cached_property
    def constrained(self) -> Mapping[School, bool | tuple[int, ...]]:
        """For each school True, False, or its constrained levels."""
        return self._of_each_school("constrained")

    @cached_property
    def unlisted(self) -> Mapping[School, str]:
        return self._of_each_school("unlisted")

    @property
    def lottery(self) -> Mapping[Name, Any] | None:
        """The market's own lottery, if it has one."""
        return self._parts.lottery

    @cached_property
    def seat_groups(self) -> Mapping[School, tuple[Mapping[str, Any], ...]]:
        def spec(name: str, seats: Seats) -> Mapping[str, Any]:
            return ReadOnlyDict(name=name, **{k: getattr(seats, k) for k in SEAT_KEYS})

        return ReadOnlyDict(
            (s, tuple(spec(*group) for group in groups.items()))
            for s, groups in self._parts.groups.items()
        )

    @cached_property
    def _seats(self) -> Mapping[School, Seats]:
        return self._parts.seats

    def _of_each_school(self, field: str) -> Mapping[School, Any]:
        return ReadOnlyDict((s, getattr(seats, field)) for s, seats in self._seats.items())

    # What follows from it

    def level(self, school: School, student: Student) -> int | None:
        """Her priority level at the school, 1 being the best, or None if she is ineligible."""
        school = self._school(school)
        if school in self._parts.groups:
            raise MarketError(
                f"School {shown(school)} has seat groups, each with its own levels. "
                "Ask market.per_group about one of them."
            )
        return self._seats[school].level(self._student(student))

    def rank(self, student: Student, school: School | None) -> int | None:
        """The school's place in her list as submitted, from 1, or None if it is not there."""
        ranked = self.preferences[self._student(student)]
        if school is not None and (school := self._school(school)) in ranked:
            return ranked.index(school) + 1
        return None

    @cached_property
    def _choices(self) -> Mapping[Student, tuple[School, ...]]:
        """Each student's list without the schools for which she is ineligible."""
        barring = {s: seats.levels for s, seats in self._seats.items() if not seats.unlisted_level}
        if not barring:
            return self.preferences
        # Going school by school keeps each one's list in the processor's cache.
        applicants: dict[School, list[Student]] = {s: [] for s in self.schools}
        for i, ranked in self.preferences.items():
            for s in ranked:
                applicants[s].append(i)
        choices = dict(self.preferences)
        for i in {i for s in barring for i in filterfalse(barring[s].__contains__, applicants[s])}:
            choices[i] = tuple([s for s in choices[i] if s not in barring or i in barring[s]])
        return choices

    @property
    def per_group(self) -> Market:
        """This market with each seat group as a school of its own; itself if it has no groups.

        Mechanisms run on this market, so their guarantees hold for each group.
        """
        return self._split if self._parts.groups else self

    @cached_property
    def _split(self) -> Market:
        parts = self._parts
        seats: dict[School, Seats] = {}
        owners: dict[School, tuple[School, str]] = {}
        places: dict[School, list[School]] = {s: [] for s in self.schools}
        for s in self.schools:
            for group, own in parts.groups.get(s, {"": parts.seats[s]}).items():
                place = group_name(s, group) if group else s
                seats[place] = own
                places[s].append(place)
                if group:
                    owners[place] = s, group
        preferences = ReadOnlyDict(
            (i, tuple([place for s in ranked for place in places[s]]))
            for i, ranked in parts.preferences.items()
        )
        lottery: Any = parts.lottery
        if self._has_school_lotteries:
            lottery = ReadOnlyDict((place, lottery[s]) for s in places for place in places[s])
        return _restore(Parts(preferences, ReadOnlyDict(seats), ReadOnlyDict(), lottery), owners)

    @property
    def _has_school_lotteries(self) -> bool:
        return isinstance(next(iter((self.lottery or {}).values()), None), Mapping)

    def _student(self, name: object) -> Student:
        """The student whose name has this text."""
        return _find("student", name, self._students_by_text)

    def _school(self, name: object) -> School:
        """The school whose name has this text."""
        return _find("school", name, self._schools_by_text)

    @cached_property
    def _students_by_text(self) -> Mapping[str, Student]:
        return {str(i): i for i in self.students}

    @cached_property
    def _schools_by_text(self) -> Mapping[str, School]:
        return {str(s): s for s in self.schools}

    # Copies, files and display

    def replace(self, **changes: Any) -> Market:
        """A copy with some arguments replaced, each as a whole.

        The one exception keeps a slip from changing a result: a school that stays in the market
        but is left out of new `capacities` or `unlisted` keeps the value it had. A school's new
        `constrained` or `unlisted` reaches all its seat groups, and new `priorities` those that
        shared its old ones.

        >>> market = Market({"Ana": ["North", "Latin"]}, capacities={"North": 2, "Latin": 3})
        >>> market.replace(capacities={"North": 0}).capacities
        {'Latin': 3, 'North': 0}
        """
        arguments = changed_arguments(self, changes)
        try:
            return Market(**arguments)
        except MarketError as error:
            raise with_advice(error, self, changes) from None

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> Market:
        """The market that a dictionary in the JSON format describes."""
        return cls(**document.arguments(data))

    @classmethod
    def from_tables(
        cls,
        students: TableSource,
        schools: TableSource | None = None,
        priorities: TableSource | None = None,
        *,
        cells: str | None = None,
        priority_cells: str | None = None,
        preference_seed: int = 0,
        merit: str | None = None,
        columns: Mapping[str, Any] | None = None,
        unlisted: str | Mapping[Any, str] | None = None,
        constrained: bool | Iterable[Any] | Mapping[Any, bool | Iterable[int]] | None = None,
        encoding: str | None = None,
        decimal: str | None = None,
    ) -> Market:
        """The market in up to three tables, each a CSV, TSV or .xlsx file or a DataFrame.

        Every name is read as text. Whatever had to be assumed is told in a `MarketWarning`.

        Parameters
        ----------
        cells, priority_cells
            Whether a matrix holds "ranks" or "scores". `cells` covers both matrices unless
            `priority_cells` is given.
        preference_seed
            Breaks the ties in a student's own list.
        merit
            The heading of the students' column that orders them for all schools. Add ":low" or
            ":high" to say which end is best, unless the heading does, as "rank" and "score" do.
        columns
            From a role to its heading: {"student": "Pupil", "schools.school": "Code",
            "choices": ["A", "B"], "ignore": ["Notes"]}.
        unlisted, constrained
            As in `Market`. They replace what the tables say.
        encoding, decimal
            The encoding of files with no byte-order mark, and the decimal mark, "." or ",".
        """
        from stcgraph.io.building import build
        from stcgraph.io.tables.assemble import market_arguments
        from stcgraph.io.tables.reading import Reading

        arguments = market_arguments(
            {"students": students, "schools": schools, "priorities": priorities},
            Reading(columns, encoding, decimal),
            cells=cells,
            priority_cells=priority_cells,
            preference_seed=preference_seed,
            merit=merit,
            constrained_is_given=constrained is not None,
        )
        return build(arguments, unlisted, constrained)

    def to_dict(self) -> dict[str, Any]:
        """This market in the JSON format, with every name as text."""
        return document.document(self._parts)

    def save(self, path: str | PathLike[str]) -> None:
        """Write JSON (.json), a workbook (.xlsx), or else a folder of CSV tables."""
        from stcgraph.io.markets import save

        save(self, path)

    def to_latex(self) -> str:
        """The preferences and priorities as a LaTeX table."""
        from stcgraph.display.latex import market_latex

        return market_latex(self)

    def _repr_html_(self) -> str:
        from stcgraph.display.html import market_html

        return market_html(self)

    def __repr__(self) -> str:
        groups = self._parts.groups
        constrained = sum(
            any(part.constrained for part in (groups[s].values() if s in groups else [seats]))
            for s, seats in self._seats.items()
        )
        return (
            f"<Market: students {len(self.students):,}, schools {len(self.schools):,} "
            f"({constrained:,} constrained), seats {sum(self.capacities.values()):,}>"
        )

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Market):
            return NotImplemented
        # A name is its text, so a market with integer names equals its saved copy.
        return self is other or self.to_dict() == other.to_dict()

    def __hash__(self) -> int:
        return hash((tuple(map(str, self.students)), tuple(map(str, self.schools))))

    def __reduce__(self) -> tuple[Any, ...]:
        return _restore, (self._parts, self._owners)

    def __setattr__(self, name: str, value: object = None) -> NoReturn:
        raise AttributeError("A Market cannot be changed. market.replace(...) gives a new one.")

    __delattr__ = __setattr__


def _restore(parts: Parts, owners: Owners) -> Market:
    """A market from parts that are already checked."""
    market = object.__new__(Market)
    vars(market).update(_parts=parts, _owners=owners)
    return market


def _find(kind: str, name: object, by_text: Mapping[str, Name]) -> Name:
    if is_name(name) and str(name) in by_text:
        return by_text[str(name)]
    raise MarketError(f"There is no {kind} {shown(name)}.{suggestion(name, by_text)}")


def require_market(market: object) -> Market:
    """Catch a dictionary or a file name passed where a market belongs."""
    if isinstance(market, Market):
        return market
    raise MarketError(
        f"Expected a Market, not {type(market).__name__}. Make one with Market(...), "
        "Market.from_dict(...), load(path) or example(name)."
    )
