"""Expected traces, outside data and random markets, for all tests."""

import json
import os
import random
from pathlib import Path

import pytest
from hypothesis import strategies as st

ROOT = Path(__file__).parent.parent
CASES = [
    json.loads(line)
    for name in ("paper", "generated")
    for line in (ROOT / "tests" / "cases" / f"{name}.jsonl").read_text("utf-8").splitlines()
]

# Other people's data is not part of the repository.
DATA = Path(os.environ.get("STCGRAPH_DATA", ROOT.parent / "shared" / "data"))
needs_data = pytest.mark.skipif(
    not DATA.is_dir(), reason="outside data is absent: set STCGRAPH_DATA to its folder"
)

AWKWARD_NAMES = ["<script>", "PS 1: East", "$5 or $10", 'a"b\\', "María José", "node", "A & B_1%"]


def random_document(seed, students=5, schools=4, *, constrained=None, ties=True):
    """A small market as a JSON dictionary, using every feature of the model now and then."""
    rng = random.Random(seed)

    def about(most):  # mostly near the limit, where trades happen
        return max(rng.randint(1, most), rng.randint(1, most), rng.randint(1, most))

    pupils = [f"i{k}" for k in range(1, about(students) + 1)]
    places = [f"s{k}" for k in range(1, about(schools) + 1)]

    def some(names):
        return rng.sample(names, len(names) if rng.random() < 0.7 else rng.randint(0, len(names)))

    def draw():
        return dict(zip(pupils, rng.sample(range(100 * len(pupils)), len(pupils)), strict=True))

    def school():
        levels = []
        for i in some(pupils):
            if ties and levels and rng.random() < 0.3:
                levels[-1].append(i)
            else:
                levels += [[], [i]] if rng.random() < 0.05 else [[i]]
        mixed = [k for k in range(1, len(levels) + 2) if rng.random() < 0.5]
        share = max(1, len(pupils) // len(places))
        return {
            "capacity": rng.choice([0, 1, 1, 1, 1, share, share, share, 2, share + 1]),
            "priorities": levels,
            "constrained": rng.choice([True, False, mixed]) if constrained is None else constrained,
            "unlisted": rng.choice(["last", "ineligible"]) if ties else "ineligible",
        }

    return {
        "students": {i: some(places) for i in pupils},
        "schools": {s: school() for s in places},
        "lottery": {s: draw() for s in places} if rng.random() < 0.3 else draw(),
    }


def documents(*sizes, **options):
    return st.integers(0, 2**32).map(lambda seed: random_document(seed, *sizes, **options))


def shuffled(document, seed):
    """The same market with its rows, and the members of each tie, in another order."""
    rng = random.Random(seed)

    def mixed(value):
        if not isinstance(value, dict):
            return value
        result = {key: mixed(value[key]) for key in rng.sample(list(value), len(value))}
        if "priorities" in result:
            result["priorities"] = [
                rng.sample(tier, len(tier)) if isinstance(tier, list) else tier
                for tier in result["priorities"]
            ]
        return result

    return mixed(document)
