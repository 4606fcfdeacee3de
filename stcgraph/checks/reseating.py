"""Pareto efficiency by school, where a student does not care in which seat group she sits."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping
from itertools import pairwise
from typing import Any

import networkx as nx

from stcgraph.checks.witnesses import Reseating
from stcgraph.model.market import Market
from stcgraph.model.names import Assignment, School, Student


def reseating(
    market: Market, mu: Assignment, wanted: Mapping[School, Iterable[Student]]
) -> Reseating | None:
    """Moves that help somebody and harm nobody, in a market per group, if there are any.

    An edge runs from a student's seat to one that she would take. An empty seat leads on to every
    other, since whoever fills it lets a chain begin anywhere. So the moves are a cycle on which
    somebody gains.
    """
    parts, filled = market.parts, Counter(mu.values())
    nowhere, anywhere = ("unassigned",), ("empty",)  # no name is a tuple
    graph: nx.DiGraph[Any] = nx.DiGraph()
    for i, own in mu.items():
        for s in parts.places[parts.owner(own)] if own is not None else ():
            if s != own and parts.seats[s].is_eligible(i):
                graph.add_edge(own, s, student=i)
    gains: dict[Any, Student] = {
        (nowhere if mu[i] is None else mu[i], s): i for s in wanted for i in wanted[s]
    }
    graph.add_edges_from((a, b, {"student": i}) for (a, b), i in gains.items())
    graph.add_edges_from((s, anywhere) for s, q in market.capacities.items() if filled[s] < q)
    graph.add_edges_from((anywhere, s) for s in (*market.schools, nowhere))

    part = {s: k for k, nodes in enumerate(nx.strongly_connected_components(graph)) for s in nodes}
    for start, end in gains:
        if part[start] == part[end]:
            edges = [
                e
                for e in pairwise([start, *nx.shortest_path(graph, end, start)])
                if anywhere not in e
            ]
            moves = tuple((graph.edges[edge]["student"], edge[1]) for edge in edges)
            return Reseating(moves, tuple(gains[edge] for edge in edges if edge in gains))
    return None
