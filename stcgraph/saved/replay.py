"""Loading a saved run by running it again."""

from __future__ import annotations

from collections.abc import Mapping
from itertools import zip_longest
from os import PathLike
from typing import Any

from stcgraph.io.jsonfile import naming, read_json
from stcgraph.mechanisms.registry import saved_as
from stcgraph.model.errors import MarketError, option, shown
from stcgraph.model.faults import Faults
from stcgraph.model.market import Market
from stcgraph.model.names import is_integer
from stcgraph.runs.run import Run
from stcgraph.saved.record import FORMAT, SECTIONS, checksum, record, with_names

Document = Mapping[str, Any]
_ABSENT = object()


def load_run(path: str | PathLike[str]) -> Run[Any]:
    """The run that `run.save(path)` wrote. It draws and explains exactly as the original did.

    The mechanism is run again on the saved market and lottery, and a file whose moves or matching
    differ from that is refused, with the place named. So is one that was edited in any other way.
    A file never holds code: of your own cycle rule or mechanism, only the moves are saved.

    >>> import stcgraph as sg
    >>> sg.stc(sg.example("example-8")).save("run.json")
    >>> len(load_run("run.json").rounds)
    4
    """
    document = read_json(path)
    with naming(path):
        _require_shape(document)
        faults = [
            f"'{key}' has been changed since the run was saved: its checksum differs."
            for key in SECTIONS
            if checksum(document[key]) != document["checksums"].get(key)
        ]
        try:
            run = _replay(document)
            replayed = record(run)
            if document["format"] < run.log.mechanism.format:  # it had no rounds to save
                replayed["moves"] = {}
            _require_same(document, replayed)
        except MarketError as error:
            raise MarketError(*error.faults, *faults) from None
        if faults:
            raise MarketError(*faults)
    return run


def _require_shape(document: Any) -> None:
    if not isinstance(document, dict) or document.get("kind") != "run":
        market = isinstance(document, dict) and "students" in document
        hint = " It looks like a market, which load(path) reads." * market
        raise MarketError(f"This is not a saved run.{hint}")
    if not is_integer(version := document.get("format")) or version not in range(1, FORMAT + 1):
        raise MarketError(
            f"This run has format {shown(version)}, and this stcgraph reads formats up to {FORMAT}."
        )
    faults, shapes = Faults(), {**SECTIONS, "checksums": dict}
    faults.keys(document, "The run", ("format", "kind", *shapes))
    for key, shape in shapes.items():
        if key not in document:
            faults.add(f"The run has no '{key}'.")
        elif not isinstance(document[key], shape):
            faults.add(f"'{key}' cannot be {shown(document[key])}.")
    faults.raise_any()


def _replay(document: Document) -> Run[Any]:
    with naming("'market'"):
        market = Market.from_dict(document["market"])
    market = with_names(market, document["names"])
    mechanism = saved_as(document["mechanism"])
    if mechanism.arguments:
        keywords = mechanism.arguments(market, document)
    else:
        keywords = {key: x for key, x in document["options"].items() if mechanism.takes(key)}
    if (seed := document["lottery"].get("seed")) is not None:
        keywords |= {"seed": seed, "tie_breaking": document["lottery"].get("tie_breaking")}
    with naming("The run cannot be replayed"):
        run: Run[Any] = mechanism.function(market, **keywords)
    if run.engine:  # the engines give the same rounds, so the replay took the quicker
        run.engine = option("'engine'", document["engine"], ("graph", "fast"))
    return run


def _require_same(document: Document, replayed: Document) -> None:
    entries = {"start": "student ", "moves": "round ", "matching": "student "}
    for key, true in replayed.items():
        if (saved := document[key]) == true:
            continue
        where = f"'{key}'"
        if isinstance(true, dict):
            entry = next(k for k in true | saved if saved.get(k, _ABSENT) != true.get(k, _ABSENT))
            where += f", {entries.get(key, '')}{entry[:80]}"
            saved, true = _first_difference(saved.get(entry, _ABSENT), true.get(entry, _ABSENT))
        raise MarketError(
            f"{where}: the file has {_told(saved)}, but replaying the run gives {_told(true)}."
        )


def _first_difference(saved: Any, true: Any) -> tuple[Any, Any]:
    """Narrow a round down to one cycle or proposal, since it may hold thousands."""
    if isinstance(saved, dict) and isinstance(true, dict) and saved.keys() == true.keys():
        saved, true = next((saved[key], true[key]) for key in true if saved[key] != true[key])
    if isinstance(saved, list) and isinstance(true, list):
        return next((a, b) for a, b in zip_longest(saved, true, fillvalue=_ABSENT) if a != b)
    return saved, true


def _told(value: Any) -> str:
    return "nothing" if value is _ABSENT else shown(value)
