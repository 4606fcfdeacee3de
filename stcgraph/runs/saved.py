"""Saving a run, and loading it by running it again."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from itertools import count, zip_longest
from os import PathLike
from typing import Any

from stcgraph.io.jsonfile import naming, read_json, write_json
from stcgraph.mechanisms.registry import MECHANISMS
from stcgraph.mechanisms.stc.cycles import Rule
from stcgraph.mechanisms.stc.steps import Graph
from stcgraph.model.errors import MarketError, option, shown
from stcgraph.model.faults import Faults
from stcgraph.model.market import Market
from stcgraph.model.names import Node, is_integer
from stcgraph.runs.record import FORMAT, SECTIONS, checksum, names, record, with_names
from stcgraph.runs.run import Run

Document = Mapping[str, Any]
_ABSENT = object()


def save_run(run: Run[Any], path: str | PathLike[str]) -> None:
    """Write a run's market, lottery, options and moves as JSON."""
    found = {**record(run), "market": run.market.to_dict(), "names": names(run.market)}
    sections = {key: found[key] for key in SECTIONS}
    checksums = {key: checksum(section) for key, section in sections.items()}
    write_json(path, {"format": FORMAT, "kind": "run", **sections, "checksums": checksums})


def load_run(path: str | PathLike[str]) -> Run[Any]:
    """The run that `run.save(path)` wrote. It draws and explains exactly as the original did.

    The mechanism is run again on the saved market and lottery, and a file whose moves or matching
    differ from that is refused, with the place named. So is one that was edited in any other way.
    A custom cycle rule is not saved: its choices are, and each is checked against its round.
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
            _require_same(document, record(run))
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
    if not is_integer(version := document.get("format")) or version != FORMAT:
        raise MarketError(
            f"This run has format {shown(version)}, and this stcgraph reads format {FORMAT}."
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
    mechanism = MECHANISMS[option("'mechanism'", document["mechanism"], MECHANISMS)]
    keywords = _keywords(market, document)
    if (seed := document["lottery"].get("seed")) is not None:
        keywords |= {"seed": seed, "tie_breaking": document["lottery"].get("tie_breaking")}
    with naming("The run cannot be replayed"):
        run = mechanism(market, **keywords)
    if run.engine:  # the engines give the same rounds, so the replay took the quicker
        run.engine = option("'engine'", document["engine"], ("graph", "fast"))
    return run


def _keywords(market: Market, document: Document) -> dict[str, Any]:
    """The arguments that the saved options stand for."""
    options = document["options"]
    match document["mechanism"]:
        case "stc":
            origin = option("'options': start", options.get("start"), ("null", "da", "given"))
            start = {"null": None, "da": "da", "given": document["start"]}[origin]
            rule = _saved_rule(market, document["moves"]) if options.get("custom_rule") else None
            return {"start": start, "select": rule}
        case "sd":
            return {"order": options.get("order")}
        case "eadam" if options.get("consenting") != "all":
            return {"consenting": options.get("consenting")}
    return {}


def _saved_rule(market: Market, moves: Document) -> Rule:
    """A cycle rule that makes the saved choices. The engine checks them as it does any rule's."""
    split, numbers = market.per_group, count(1)

    def nodes(s: object, i: object) -> list[Node]:
        return [("school", split.parts.school(s)), ("student", split.parts.student(i))]

    def select(graph: Graph) -> list[list[Node]]:
        number = next(numbers)
        with naming(f"'moves', round {number}"):
            if (cycles := moves.get(str(number))) is None:
                raise MarketError("it is missing, though the round's graph has a cycle.")
            if not _is_list_of_cycles(cycles):
                raise MarketError(f"expected cycles of [school, student], not {shown(cycles)}.")
            return [[node for pair in cycle for node in nodes(*pair)] for cycle in cycles]

    return select


def _is_list_of_cycles(value: Any) -> bool:
    with suppress(TypeError):
        return all(isinstance(pair, list) and len(pair) == 2 for cycle in value for pair in cycle)
    return False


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
