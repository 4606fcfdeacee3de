"""What a run stores: where it began and what each round did. All else is rebuilt from that."""

from __future__ import annotations

import inspect
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Mapping, Sequence, Set
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple, Protocol, TypeVar, overload, runtime_checkable

from stcgraph.model.cycle import Cycle
from stcgraph.model.lottery import Lottery
from stcgraph.model.market import Market
from stcgraph.model.names import Assignment, ReadOnlyDict, School, Student

T = TypeVar("T", covariant=True)


class Event(NamedTuple):
    """Something that happens to a student at a `place`, which is a school or a seat group.

    `arrives` says whether it gives her a seat there. In a trade, `via` is the school that pointed
    to her and `cycle` counts from 1. The log fills in the `round`, and the seat that she `left`.
    """

    student: Student
    kind: str
    place: School | None
    arrives: bool
    cycle: int | None = None
    via: School | None = None
    round: int = 0
    left: School | None = None


class Moves(ABC):
    """What one round did."""

    cycles: tuple[Cycle, ...] = ()

    @property
    @abstractmethod
    def size(self) -> int:
        """How busy the round is."""

    @abstractmethod
    def apply(self, mu: Assignment) -> None:
        """Turn the matching before the round into the one after it."""

    @abstractmethod
    def events(self, watched: Set[Student]) -> Iterator[Event]:
        """What happens to these students, in order."""

    @abstractmethod
    def to_json(self) -> Any:
        """Plain data with names as text, whatever the order in which an algorithm worked."""


class ByRound(Sequence[T]):
    """An item for each round, made when asked for. None is kept, so a long run stays small."""

    @abstractmethod
    def item(self, index: int) -> T:
        """That of round `index + 1`."""

    @overload
    def __getitem__(self, index: int) -> T: ...
    @overload
    def __getitem__(self, index: slice) -> list[T]: ...
    def __getitem__(self, index: int | slice) -> T | list[T]:
        if isinstance(index, slice):
            return list(map(self.item, range(len(self))[index]))
        if not -len(self) <= index < len(self):
            raise IndexError(f"No rounds[{index}]: this run has {len(self)}, counted from 0.")
        return self.item(range(len(self))[index])

    def __iter__(self) -> Iterator[T]:
        return map(self.item, range(len(self)))


@runtime_checkable
class Replayable(Protocol):
    """Moves that have a quicker way through many rounds than one at a time."""

    def replay(self, mu: Assignment, start: int, stop: int) -> None: ...


@dataclass(frozen=True)
class Mechanism:
    """Everything that the rest of the package knows of a mechanism.

    Attributes
    ----------
    function
        Takes a market, and `seed` and `tie_breaking` as keywords, and returns a `Run`.
    round, story, view, inquiry
        Its subclasses of `BaseRound`, `Story`, `View` and `Inquiry`.
    arguments
        From a market and a saved run to the keywords that repeat it, if not just its options.
    format
        The first format of saved runs that holds its rounds.
    caveat
        What to say beside a verdict on its result.
    """

    name: str
    title: str
    function: Callable[..., Any]
    round: Callable[..., Any]
    story: Callable[..., Any]
    view: Callable[..., Any]
    inquiry: Callable[..., Any]
    arguments: Callable[[Market, Mapping[str, Any]], dict[str, Any]] | None = None
    format: int = 2
    caveat: str = ""

    def takes(self, keyword: str) -> bool:
        fixed = getattr(self.function, "keywords", ())
        return keyword in inspect.signature(self.function).parameters and keyword not in fixed


class Log:
    """The log of a run, in the names of the market per seat group.

    `moves` may be a function, if the rounds cost more than the `result`. That is None while
    rounds are still being added. `options` holds what else decided the result, as plain data.
    """

    def __init__(
        self,
        mechanism: Mechanism,
        lottery: Lottery,
        moves: Sequence[Moves] | Callable[[], Sequence[Moves]],
        result: Assignment | None,
        *,
        start: Assignment | None = None,
        options: Mapping[str, Any] | None = None,
    ) -> None:
        self.mechanism, self.lottery, self.result = mechanism, lottery, result
        self.start: Assignment = start or dict.fromkeys(lottery.market.students)
        self.options = ReadOnlyDict(options or {})
        self._moves = moves
        self._last = 0, self.start  # the latest replay, so that going through in order is linear

    @cached_property
    def moves(self) -> Sequence[Moves]:
        return self._moves() if callable(self._moves) else self._moves

    def after(self, rounds: int) -> Assignment:
        """The matching after this many rounds. Callers must not change it."""
        if self.result is not None and rounds == len(self.moves):
            return self.result
        done, mu = self._last if self._last[0] <= rounds else (0, self.start)
        if done < rounds:
            mu = dict(mu)
            if isinstance(self.moves, Replayable):
                self.moves.replay(mu, done, rounds)
            else:
                for moves in self.moves[done:rounds]:
                    moves.apply(mu)
            self._last = rounds, mu
        return mu

    def histories(self, watched: Set[Student]) -> dict[Student, list[Event]]:
        """The events of each watched student, from one pass in which no round is rebuilt."""
        events: dict[Student, list[Event]] = {i: [] for i in watched}
        seat = {i: self.start[i] for i in watched}
        for number, moves in enumerate(self.moves, 1):
            for event in moves.events(watched):
                i = event.student
                events[i].append(event._replace(round=number, left=seat[i]))
                if event.arrives or event.place == seat[i]:
                    seat[i] = event.place if event.arrives else None
        return events
