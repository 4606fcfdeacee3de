"""Stable transfer cycles one at a time (section 5 of the paper)."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

from stcgraph.checks.stability import pseudo_stable_places
from stcgraph.engine.transfer import all_pointers, require_stable_transfer_cycle
from stcgraph.mechanisms.stc.cycles import read_cycle
from stcgraph.mechanisms.stc.steps import Graph, transfer
from stcgraph.model.cycle import Cycle
from stcgraph.model.market import Market
from stcgraph.model.matching import Matching, matching_from


def transfer_graph(market: Market, matching: Mapping[Any, Any]) -> Graph:
    """The graph whose cycles are all the stable transfer cycles of a pseudo-stable matching.

    A student points to every school that waitlists her. A school points to its students and, if
    it has an empty seat, to everyone else who is eligible. By Theorem 4 the graph has no cycle
    exactly when the matching is student optimal stable.

    >>> import networkx as nx, stcgraph as sg
    >>> market, mu = sg.example("example-8"), {"i1": "s1", "i2": "s2", "i3": "s3"}
    >>> [cycle] = nx.simple_cycles(sg.transfer_graph(market, mu))
    >>> sg.implement(market, mu, cycle)
    Matching({'i1': 's2', 'i2': 's1', 'i3': 's3'})
    """
    mu = pseudo_stable_places(market, matching, "The matching")
    return all_pointers(market.per_group, mu)


def implement(
    market: Market, matching: Mapping[Any, Any], cycle: Cycle | Sequence[Any]
) -> Matching:
    """The matching after one stable transfer cycle, given as a `Cycle` or as NetworkX gives it."""
    mu = pseudo_stable_places(market, matching, "The matching")
    split = market.per_group
    given = read_cycle(cycle, "implement")
    named = Cycle(
        tuple(map(split.parts.school, given.schools)),
        tuple(map(split.parts.student, given.students)),
    )
    require_stable_transfer_cycle(split, mu, named)
    return matching_from(market, transfer(mu, [named]))
