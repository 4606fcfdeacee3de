"""A round of Top Trading Cycles, and what its picture shows."""

from __future__ import annotations

from functools import cached_property

import networkx as nx

from stcgraph.mechanisms.shared.trading import Cycles, CycleView
from stcgraph.mechanisms.ttc.algorithm import Pointers
from stcgraph.model.names import NameSet, School, Student
from stcgraph.runs.round import BaseRound, Graph


class TradingRound(BaseRound):
    """A round of Top Trading Cycles. Assigned students have left, so only empty seats point."""

    no_moves = Cycles()

    @cached_property
    def _state(self) -> Pointers:
        return Pointers(self.lottery, self.mu)

    @cached_property
    def _best(self) -> dict[Student, School]:
        waiting = self.before.unassigned
        return {i: s for i in waiting if (s := self._state.best_school(i)) is not None}

    @cached_property
    def available_students(self) -> NameSet:
        """The unassigned students for whom some seat is left."""
        return NameSet(self._best)

    @cached_property
    def available_schools(self) -> NameSet:
        """The schools with a seat left."""
        return NameSet(s for s, left in self._state.seats.items() if left)

    def build_graph(self) -> Graph:
        graph: Graph = nx.DiGraph()
        for i, s in self._best.items():
            graph.add_edge(("student", i), ("school", s), kind="wants", cycle=None)
        for s in self.available_schools:
            if step := self._state.follow(s):
                graph.add_edge(("school", s), ("student", step[0]), kind="empty seat", cycle=None)
        return graph


class TradingView(CycleView[TradingRound]):
    question = 3

    def student_status(self, i: Student) -> str:
        return "active" if i in self.round.available_students else "left"

    def school_status(self, s: School) -> str:
        return "active" if s in self.round.available_schools else "left"
