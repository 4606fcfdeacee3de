"""The markets that come with the package."""

from __future__ import annotations

import json
from contextlib import AbstractContextManager
from importlib.resources import as_file, files
from pathlib import Path

from stcgraph.model.errors import MarketError, shown, suggestion
from stcgraph.model.market import Market

EXAMPLES = {
    "example-1": "The paper's Example 1: respecting every priority costs i1 and i2 a better school",
    "example-1-relaxed": "Example 1 with s1 unconstrained, so that i1 and i2 may swap",
    "example-6": "Example 6: every school is constrained, and STC gives the DA matching",
    "example-7": "Example 7: no school is constrained, and STC is Top Trading Cycles",
    "example-8": "Example 8: one unconstrained school beside two constrained ones",
    "example-11": "Example 11, with truthful reports",
    "example-11-misreport": "Example 11, with student 1's misreport",
    "manipulation": "Three students, of whom i2 gains by a misreport",
    "manipulation-misreport": "The same market with i2's misreport",
    "gale-shapley-1": "Gale and Shapley (1962), Example 1: three stable matchings",
    "gale-shapley-2": "Gale and Shapley (1962), Example 2: one stable matching, no first choices",
    "knuth": "Knuth (1976), as Example 2.17 of Roth and Sotomayor (1990): ten stable matchings",
    "abdulkadiroglu-sonmez": "Abdulkadiroğlu and Sönmez (2003): their example of TTC with seats",
    "town": "An invented town where STC beats DA and, unlike TTC, keeps every protected priority",
    "district": "An invented district: an exam school, ties, several seats, protected siblings",
}


def example(name: str) -> Market:
    """A ready-made market. `stcgraph examples` lists them.

    >>> example("example-8").constrained
    {'s1': False, 's2': True, 's3': True}
    """
    if not isinstance(name, str) or name not in EXAMPLES:
        raise MarketError(
            f"There is no example {shown(name)}.{suggestion(name, EXAMPLES)} "
            f"The examples are {', '.join(EXAMPLES)}."
        )
    with example_file(name) as path:
        return Market.from_dict(json.loads(path.read_bytes()))


def example_file(name: str) -> AbstractContextManager[Path]:
    return as_file(files(__name__) / f"{name}.json")
