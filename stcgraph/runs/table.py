"""A run as a table with a row for each round."""

from __future__ import annotations

from collections.abc import Iterator

from stcgraph.display.tables import Table
from stcgraph.model.names import School, Student
from stcgraph.runs.log import Log
from stcgraph.words import grouped

_NONE = "–"
_ROOM = 40  # characters for the students' columns


def rounds_table(log: Log) -> Table:
    """What each round does, and where it leaves the students. No round is rebuilt.

    Students get a column each if there is room. Otherwise each round lists those who move.
    """
    everyone = log.lottery.market.students
    cycles = ["; ".join(map(str, moves.cycles)) for moves in log.moves]
    rejections = _rejections(log)
    done = {"cycles": cycles, "rejected": rejections}
    done = {heading: cells for heading, cells in done.items() if any(cells)}
    longest = max(len(str(name)) for name in ("", *everyone, *log.lottery.market.schools))
    if wide := len(everyone) * (longest + 3) <= _ROOM:
        headings = list(map(str, everyone))
        states = [
            [_NONE if (s := log.after(k)[i]) is None else str(s) for i in everyone]
            for k in range(len(log.moves) + 1)
        ]
        note = "Under each student is the school held after the round."
    else:
        headings, states = ["new seats"], [[_pairs(changes)] for changes in _changes(log)]
        note = "Only those whose seat changes in a round are listed."
    if any(_NONE in (row if wide else row[0]) for row in states[1:]):
        note += " A dash is no seat."
    rows = [
        [str(k + 1), *(cells[k] for cells in done.values()), *state]
        for k, state in enumerate(states[1:])
    ]
    if any(s is not None for s in log.start.values()):
        rows.insert(0, ["start", *[""] * len(done), *states[0]])
    return Table(log.mechanism.title, ["round", *done, *headings], rows, note)


def _pairs(pairs: list[tuple[Student, School | None]]) -> str:
    return "; ".join(f"{i}: {_NONE if s is None else s}" for i, s in pairs)


def _rejections(log: Log) -> list[str]:
    histories = log.histories(set(log.start))
    found = grouped(
        (event.round, (i, event.place))
        for i in log.lottery.market.students
        for event in histories[i]
        if event.kind == "rejection"
    )
    return [_pairs(found.get(k + 1, [])) for k in range(len(log.moves))]


def _changes(log: Log) -> Iterator[list[tuple[Student, School | None]]]:
    """The seats of the start, and then those that each round changes."""
    before = dict.fromkeys(log.lottery.market.students)
    for k in range(len(log.moves) + 1):
        after = log.after(k)
        yield [(i, after[i]) for i, s in before.items() if after[i] != s]
        before = {i: after[i] for i in before}
