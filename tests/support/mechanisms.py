"""The mechanisms, each in the ways that it can be called."""

import networkx as nx

import stcgraph as sg


def one_cycle(graph):
    """A cycle rule unlike the default: only the longest cycle."""
    return [
        max(map(sg.Cycle.from_nodes, nx.simple_cycles(graph)), key=lambda c: (len(c.nodes), str(c)))
    ]


def warm_start(market, seed):
    """From a stable matching of another lottery, so that seats are held despite worse numbers."""
    return sg.stc(market, start=sg.deferred_acceptance(market, seed=seed).matching)


MECHANISMS = {
    "stc": lambda market, seed: sg.stc(market),
    "stc, multiple": lambda market, seed: sg.stc(market, seed=seed, tie_breaking="multiple"),
    "stc from da": lambda market, seed: sg.stc(market, start="da"),
    "stc, warm": warm_start,
    "stc, own rule": lambda market, seed: sg.stc(market, select=one_cycle),
    "da": lambda market, seed: sg.deferred_acceptance(market),
    "da-schools": lambda market, seed: sg.deferred_acceptance(market, "schools"),
    "ttc": lambda market, seed: sg.top_trading_cycles(market),
    "boston": lambda market, seed: sg.boston(market),
    "sd": lambda market, seed: sg.serial_dictatorship(market),
    "sd, given": lambda market, seed: sg.serial_dictatorship(market, order=market.students),
    "sic": lambda market, seed: sg.stable_improvement_cycles(market),
    "eadam": lambda market, seed: sg.eadam(market, consenting=market.students[seed % 2 :]),
}

DRAWN = [
    sg.stc,
    sg.top_trading_cycles,
    sg.deferred_acceptance,
    lambda market: sg.deferred_acceptance(market, "schools"),
    sg.boston,
]
