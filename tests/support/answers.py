"""Random markets with their solvers, and answers made from the solvers' work."""

import random

import stcgraph as sg
from tests.support.by_hand import SOLVERS
from tests.support.markets import crowded, random_document


def cases(name, count):
    for seed in range(count):
        document = crowded(seed, 5, 3, ties=0.2) if seed % 2 else random_document(seed)
        market, solver = sg.Market.from_dict(document), SOLVERS[name](document)
        options = {"order": list(solver.lists)} if name == "sd" else {}

        def marked(answer, market=market, options=options):
            return sg.mark(market, answer, name, **options)

        yield random.Random(seed), solver, marked


def typed(rounds):
    lines = (", ".join(f"{i}-{s}" for i, s in mu.items() if s) or "none" for mu in rounds)
    return "\n".join(f"Round {k}: {line}" for k, line in enumerate(lines, 1))


def slipped(rng, solver, mu):
    i, j = rng.choice(list(mu)), rng.choice(list(mu))
    return mu | rng.choice([{i: mu[j], j: mu[i]}, {i: rng.choice([*solver.schools, None])}])
