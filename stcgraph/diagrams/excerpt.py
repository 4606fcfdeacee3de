"""Who is drawn: a small market whole, and of a large one the part where the round happens."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from itertools import chain, islice, zip_longest
from typing import Any, NamedTuple

from stcgraph.model.cycle import Cycle
from stcgraph.model.errors import MarketError, shown
from stcgraph.model.market import Market
from stcgraph.model.names import Name, Node, School, Student, in_order
from stcgraph.runs.round import BaseRound
from stcgraph.runs.view import FOCUS, Focus, View, view_of
from stcgraph.words import count

WHOLE = 24  # students, and schools, up to which a market is drawn whole
MOST_ASKED = 200


class Excerpt(NamedTuple):
    """The students and schools from top to bottom, and a sentence on what is left out."""

    students: tuple[Student, ...]
    schools: tuple[School, ...]
    note: str = ""
    puzzle: bool = False  # whether it was picked so as not to give the round's outcome away

    @property
    def nodes(self) -> list[Node]:
        return [*(("student", i) for i in self.students), *(("school", s) for s in self.schools)]


def is_small(market: Market) -> bool:
    return max(len(market.students), len(market.schools)) <= WHOLE


def excerpts(
    rounds: Sequence[BaseRound],
    students: Iterable[Any] | None = None,
    schools: Iterable[Any] | None = None,
    *,
    puzzle: bool = False,
    followers: bool = False,
) -> list[Excerpt]:
    """One for each round. They are all the same, unless the market is large.

    Then a `puzzle` does not show by its choice or its order what the round will do, and
    `followers` adds to the cycles a few students who point into them.
    """
    market = rounds[0].market
    if students is not None or schools is not None:
        return [_asked(list(map(view_of, rounds)), students, schools)] * len(rounds)
    if is_small(market):
        return [Excerpt(market.students, market.schools)] * len(rounds)
    return [_puzzle(round) if puzzle else _excerpt(round, followers) for round in rounds]


def _of(
    market: Market, students: Iterable[Student], schools: Iterable[School], why: str
) -> Excerpt:
    pupils, places = tuple(dict.fromkeys(students)), tuple(dict.fromkeys(schools))
    if (len(pupils), len(places)) == (len(market.students), len(market.schools)):
        return Excerpt(pupils, places)
    plural = "schools and seat groups" if market.parts.owners else None
    note = (
        f"Drawn: {len(pupils):,} of {count(len(market.students), 'student')} and "
        f"{len(places):,} of {count(len(market.schools), 'school', plural)}, {why}. "
        "The others and their arrows are left out."
    )
    return Excerpt(pupils, places, note)


def _asked(
    views: Sequence[View[BaseRound]], students: Iterable[Any] | None, schools: Iterable[Any] | None
) -> Excerpt:
    """Those asked for. A side that is not named is made up of their neighbours."""
    market = views[0].round.market
    pupils = _names("students", students, lambda name: [market.parts.student(name)])
    places = _names("schools", schools, lambda name: _groups(market, name))
    why = "as asked"
    if schools is None:
        arrows = [a for view in views for i in pupils for a in view.arrows(i)]
        arrows.sort(key=lambda a: (a.cycle is None, a.kind == "empty seat"))
        held = (s for view in views for i in pupils if (s := view.mu[i]) is not None)
        linked = dict.fromkeys(chain(held, (a.school for a in arrows)))
        kept = set(islice(linked, max(WHOLE, 2 * len(pupils))))
        places = [s for s in market.schools if s in kept]
        why = "the students asked for and schools linked to them"
    elif students is None:
        share = max(2, FOCUS // (len(places) * len(views) or 1))
        pupils = [i for s in places for view in views for i in view.neighbours(s)[:share]]
        why = "the schools asked for and the first students linked to them"
    return _of(market, pupils, places, why)


def _names(
    option: str, given: Iterable[Any] | None, find: Callable[[Any], list[Name]]
) -> list[Name]:
    if given is None:
        return []
    if isinstance(given, str | bytes) or not isinstance(given, Iterable):
        raise MarketError(f"{option} must be a list of names, not {shown(given)}.")
    names = list(islice(given, MOST_ASKED + 1))
    if len(names) > MOST_ASKED:
        raise MarketError(f"One picture holds at most {MOST_ASKED} {option}. Name fewer.")
    if type(given) in (set, frozenset):  # their order changes from one process to the next
        names = in_order(names)
    return [found for name in names for found in find(name)]


def _groups(market: Market, name: Any) -> list[School]:
    """A school's seat groups, or else the school or group of this name."""
    own = (places for s, places in market.parts.places.items() if str(s) == str(name))
    return next(own, None) or [market.parts.school(name)]


def _excerpt(round: BaseRound, followers: bool) -> Excerpt:
    view = view_of(round)
    if not round.is_final and (focus := view.focus()):
        return _of(round.market, *focus)
    if not round.cycles:
        return _of(round.market, *view.sample())
    pupils, places, why = _on_cycles(round.cycles)
    if followers and (more := _followers(round, places)[: min(FOCUS // 3, WHOLE - len(pupils))]):
        pupils, why = [*pupils, *more], f"{why}, and some who point to their schools"
    return _of(round.market, pupils, places, why)


def _followers(round: BaseRound, places: Sequence[School]) -> list[Student]:
    """Students on no cycle who point to these schools, taken from each school in turn."""
    graph, moving = round.pointers, {i for cycle in round.cycles for i in cycle.students}
    queues = (
        [i for _, i in graph.pred["school", s] if i not in moving][:3]
        for s in dict.fromkeys(places)
    )
    return list(dict.fromkeys(i for row in zip_longest(*queues) for i in row if i is not None))


def _puzzle(round: BaseRound) -> Excerpt:
    market, question = round.market, view_of(round).question
    view = view_of(round, question - 1 if question else 0)
    if round.cycles:
        pupils, places, why = _among_decoys(round)
    else:
        pupils, places, why = (None if round.is_final else view.puzzle()) or view.sample()
    drawn, wanted = set(pupils), set(places)
    ordered = (
        filter(drawn.__contains__, market.students),
        filter(wanted.__contains__, market.schools),
    )
    return _of(market, *ordered, why)._replace(puzzle=True)


def _among_decoys(round: BaseRound) -> Focus:
    """A few cycles, and some students who look no different until their arrows are followed."""
    graph, moving = round.pointers, {i for cycle in round.cycles for i in cycle.students}
    pupils, places = (list(names) for names in _on_cycles(round.cycles, FOCUS // 3)[:2])
    near = {("school", s) for s in places}

    def unlikeness(i: Student) -> tuple[bool, bool, bool]:
        node = "student", i
        if node not in graph:
            return True, True, True
        return False, not graph.pred[node], near.isdisjoint(graph.succ[node])

    others = sorted((i for i in round.market.students if i not in moving), key=unlikeness)
    for i in others[: FOCUS // 3]:
        pupils.append(i)
        if ("student", i) in graph:
            for ends in graph.succ["student", i], graph.pred["student", i]:
                places += [] if near.intersection(ends) else [s for _, s in islice(ends, 1)]
    return Focus(pupils, places, "among whom to look for cycles")


def _on_cycles(cycles: Sequence[Cycle], most: int = WHOLE) -> Focus:
    """Whole cycles while they fit, each in its own order so that its arrows stay short."""
    first = cycles[0]
    if len(first.students) > WHOLE:
        why = f"the start of a cycle of {len(first.students):,} students"
        return Focus(first.students[:FOCUS], first.schools[: FOCUS + 1], why)
    taken, total = [first], len(first.students)
    for cycle in cycles[1:]:
        total += len(cycle.students)
        if total > min(most, FOCUS if len(cycles) > WHOLE else WHOLE):
            break
        taken.append(cycle)
    if len(taken) < len(cycles):
        why = f"those on the first {len(taken)} of this round's {len(cycles):,} cycles"
    else:
        why = f"those on this round's cycle{'s' * (len(cycles) > 1)}"
    students = [i for cycle in taken for i in cycle.students]
    return Focus(students, [s for cycle in taken for s in cycle.schools], why)
