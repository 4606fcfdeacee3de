"""Choosing seat groups for students whose matching names only their school."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from itertools import takewhile
from math import inf
from typing import cast

from stcgraph.model.errors import some, warn
from stcgraph.model.lottery import Lottery
from stcgraph.model.market import Market
from stcgraph.model.names import Assignment, School, Student, in_order
from stcgraph.words import grouped


def fill_groups(market: Market, mu: Assignment) -> list[School]:
    """Seat them in `mu`, and return the schools concerned.

    Each group in turn takes its best. Our choice must not make the matching look worse than it
    is. So as many as possible sit where they pass over no outsider's constrained priority, then
    as many as possible where they are eligible, and only the rest anywhere.
    """
    waiting = grouped((s, i) for i, s in mu.items() if s in market.seat_groups)
    if waiting:
        lottery, filled, cutoffs = Lottery(market), Counter(mu.values()), _cutoffs(market, mu)
        for s, pupils in waiting.items():
            groups = lottery.market.parts.places[cast(School, s)]
            room = {group: lottery.market.capacities[group] - filled[group] for group in groups}
            mu.update(_seating(lottery, pupils, room, cutoffs))
    return cast(list[School], list(waiting))


def _cutoffs(market: Market, mu: Assignment) -> dict[School, float]:
    """For each seat group, the best constrained level of an outsider who wants its school."""
    parts = market.per_group.parts
    cutoffs: dict[School, float] = dict.fromkeys(parts.owners, inf)
    for i, ranked in parts.preferences.items():
        own = parts.owner(mu[i])
        for place in takewhile(lambda place: parts.owner(place) != own, ranked):  # noqa: B023
            seats = parts.seats[place]
            if place in cutoffs and (level := seats.level(i)) and seats.is_constrained(level):
                cutoffs[place] = min(cutoffs[place], level)
    return cutoffs


def _seating(
    lottery: Lottery,
    pupils: list[Student],
    room: Mapping[School, int],
    cutoffs: Mapping[School, float],
) -> dict[Student, School]:
    seats = lottery.market.parts.seats
    seated: dict[School, list[Student]] = {group: [] for group in room}
    unseated = dict.fromkeys(pupils)

    def sit(i: Student, fits: Callable[[Student, School], bool], tried: set[School]) -> bool:
        """Find her a seat, moving others on to another group if need be."""
        for group in room:
            if group not in tried and fits(i, group):
                tried.add(group)
                if len(seated[group]) == room[group]:
                    moved = next((j for j in seated[group][::-1] if sit(j, fits, tried)), None)
                    if moved is None:
                        continue
                    seated[group].remove(moved)
                seated[group].append(i)
                return True
        return False

    def harmless(i: Student, group: School) -> bool:
        return eligible(i, group) and (seats[group].level(i) or 0) <= cutoffs[group]

    def eligible(i: Student, group: School) -> bool:
        return seats[group].is_eligible(i)

    for group in room:
        takers = [i for i in unseated if harmless(i, group)]
        seated[group] = sorted(takers, key=lottery.key(group))[: room[group]]
        for i in seated[group]:
            del unseated[i]
    for fits in (harmless, eligible):
        unseated = {i: None for i in unseated if not sit(i, fits, set())}
    for group in room:
        while unseated and len(seated[group]) < room[group]:
            seated[group].append(unseated.popitem()[0])
    return {i: group for group in room for i in seated[group]}


def warn_of_guess(places: Iterable[School]) -> None:
    if places := in_order(places):
        warn(
            f"The matching names no seat groups at {some(places)}, so each group in turn was "
            "filled by its own order, as far as the students fit. Verdicts hold for that seating; "
            "name the groups to check another."
        )
