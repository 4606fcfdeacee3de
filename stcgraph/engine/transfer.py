"""Section 5 of the paper on its own: all the stable transfer cycles of a matching."""

from __future__ import annotations

import networkx as nx

from stcgraph.mechanisms.stc.steps import Graph, waitlists, wishes, with_empty_seats
from stcgraph.model.cycle import Cycle
from stcgraph.model.errors import MarketError, shown
from stcgraph.model.market import Market
from stcgraph.model.names import Assignment


def all_pointers(market: Market, mu: Assignment) -> Graph:
    """An edge for every step that conditions (i) and (ii) of a stable transfer cycle allow."""
    graph: Graph = nx.DiGraph()
    graph.add_nodes_from(("student", i) for i in market.students)
    graph.add_nodes_from(("school", s) for s in market.schools)
    wants = wishes(market, mu)
    waiting = waitlists(market, wants, set(market.schools))
    vacant = list(filter(with_empty_seats(market, mu).__contains__, market.schools))
    for i, own in mu.items():
        if own is not None:
            graph.add_edge(("school", own), ("student", i), kind="enrols")
        for s in vacant:
            if s != own and market.parts.seats[s].is_eligible(i):
                graph.add_edge(("school", s), ("student", i), kind="empty seat")
        for s in wants[i]:
            if i in waiting[s]:
                graph.add_edge(("student", i), ("school", s), kind="wants")
    return graph


def require_stable_transfer_cycle(market: Market, mu: Assignment, cycle: Cycle) -> None:
    """Test the two conditions directly: the graph of a large market has too many edges."""

    def refuse(reason: str) -> MarketError:
        return MarketError(f"{cycle} is not a stable transfer cycle: {reason}.")

    vacant = with_empty_seats(market, mu)
    for s, i in zip(cycle.schools, cycle.students, strict=True):
        if mu[i] != s and s not in vacant:
            raise refuse(f"school {shown(s)} neither enrols {shown(i)} nor has an empty seat")
        if not market.parts.seats[s].is_eligible(i):
            raise refuse(f"student {shown(i)} is not eligible for {shown(s)}")
    waiting = waitlists(market, wishes(market, mu), set(cycle.schools))
    for i, s in cycle.moves:
        if i not in waiting[s]:
            raise refuse(f"student {shown(i)} is not on the waitlist of {shown(s)}")
