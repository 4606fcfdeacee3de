"""Markets and definitions that the tests of the research functions share."""

import random

import stcgraph as sg
from tests.oracle import Oracle

GROUPS = [
    {"name": "walk", "capacity": 1, "priorities": ["c", "b"], "unlisted": "ineligible"},
    {"name": "open", "capacity": 1, "constrained": False},
]
ODD_MARKETS = {
    "empty": sg.Market({}),
    "no schools": sg.Market({"a": []}),
    "no students": sg.Market({}, capacities={"s": 2}),
    "integers": sg.Market({1: [1, 2], 2: [1, 2], 10: [1]}, {1: [10, 2, 1], 2: [[1, 2, 10]]}),
    "one name": sg.Market({"x": ["x", "y"], "y": ["x"]}, {"x": ["y", "x"], "y": []}),
    "capacities": sg.Market(
        {"a": ["shut", "vast"], "b": ["shut"], "c": []}, capacities={"shut": 0, "vast": 10**9}
    ),
    "seat groups": sg.Market(
        {"a": ["N", "S"], "b": ["S", "N"], "c": ["N", "S"], "d": ["N"]},
        {"N": ["b", "d", "a", "c"], "S": ["a", "c", "b", "d"]},
        seat_groups={"N": GROUPS},
    ),
}


def crowded(seed, students, schools, *, ties=0.0):
    """Full lists and barely enough seats, where mechanisms differ and misreports pay."""
    rng = random.Random(seed)
    pupils = [f"i{k + 1}" for k in range(students)]
    places = [f"s{k + 1}" for k in range(schools)]

    def school():
        levels = []
        for i in rng.sample(pupils, students):
            if levels and rng.random() < ties:
                levels[-1].append(i)
            else:
                levels.append([i])
        capacity = rng.randint(students // schools, -(-students // schools))
        return {"capacity": capacity, "priorities": levels, "constrained": rng.random() < 0.6}

    return {
        "students": {i: rng.sample(places, schools) for i in pupils},
        "schools": {s: school() for s in places},
        "lottery": dict(zip(pupils, rng.sample(range(students), students), strict=True)),
    }


def school_order(document, s):
    """The sort key of a school's order, from the document alone."""
    numbers = document["lottery"].get(s, document["lottery"])
    return lambda i: (Oracle(document).level(s, i), numbers[i])
