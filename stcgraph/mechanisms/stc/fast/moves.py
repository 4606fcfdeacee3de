"""The moves of a run in arrays, read as a sequence of rounds."""

from __future__ import annotations

from array import array

from stcgraph.mechanisms.shared.trading import Cycles
from stcgraph.mechanisms.stc.fast.state import CYCLES, MOVES, ROUNDS, State
from stcgraph.mechanisms.stc.fast.tables import Tables, numbered
from stcgraph.model.cycle import Cycle, in_fixed_order
from stcgraph.model.lottery import Lottery
from stcgraph.model.names import Assignment
from stcgraph.runs.log import ByRound


class MoveArrays(ByRound[Cycles]):
    """Each round's cycles, exactly as the graph engine gives them, built when asked for."""

    def __init__(self, lottery: Lottery) -> None:
        self._names, self._school_names = numbered(lottery), lottery.market.schools
        self._students, self._schools = array("i"), array("i")  # who moved, and where to
        self._cycle_starts, self._round_starts = array("i", [0]), array("i", [0])

    def catch_up(self, m: Tables, x: State) -> None:
        """Copy the rounds that the kernel has run since the last call."""
        moves = x.moves[len(self._students) : x.totals[MOVES]]
        self._students.extend(map(x.student.__getitem__, moves))
        self._schools.extend(map(m.school.__getitem__, moves))
        self._cycle_starts.extend(x.cycle_ends[len(self._cycle_starts) - 1 : x.totals[CYCLES]])
        self._round_starts.extend(x.round_ends[len(self) : x.totals[ROUNDS]])

    def replay(self, mu: Assignment, start: int, stop: int) -> None:
        """Make the moves of `self[start:stop]` in `mu`, without building their cycles."""
        first, last = (self._cycle_starts[self._round_starts[k]] for k in (start, stop))
        students = map(self._names.__getitem__, self._students[first:last])
        schools = map(self._school_names.__getitem__, self._schools[first:last])
        mu.update(zip(students, schools, strict=True))

    def __len__(self) -> int:
        return len(self._round_starts) - 1

    def item(self, index: int) -> Cycles:
        cycles = map(self._cycle, range(*self._round_starts[index : index + 2]))
        return Cycles(in_fixed_order(cycles))

    def _cycle(self, index: int) -> Cycle:
        first, last = self._cycle_starts[index : index + 2]
        students = [self._names[i] for i in self._students[first:last]]
        schools = [self._school_names[s] for s in self._schools[first:last]]
        # Each student is pointed to by the school that the one before her moves to.
        return Cycle.from_pairs(zip(schools[-1:] + schools[:-1], students, strict=True))
