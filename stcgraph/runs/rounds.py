"""The rounds of STC, TTC and DA. Each rebuilds its state from the trace when first asked."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping, Set
from functools import cached_property
from typing import TYPE_CHECKING

import networkx as nx

from stcgraph import gc_pause
from stcgraph.engine import ttc
from stcgraph.engine.da import Pair, Proposals
from stcgraph.engine.trace import Trace
from stcgraph.mechanisms.stc import steps
from stcgraph.mechanisms.stc.steps import Graph
from stcgraph.model.cycle import Cycle
from stcgraph.model.lottery import Lottery
from stcgraph.model.market import Market
from stcgraph.model.matching import Matching, assignment_of, matching_from
from stcgraph.model.names import Name, NameSet, Node, ReadOnlyDict, School, Student

if TYPE_CHECKING:
    import pydot
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


class BaseRound(ABC):
    """What the rounds of all mechanisms share. Seat groups appear in them as schools."""

    def __init__(self, trace: Trace, number: int) -> None:
        self._trace = trace
        self._number = number

    @property
    def number(self) -> int:
        """From 1. The final state follows the last round."""
        return self._number

    @property
    def is_final(self) -> bool:
        return self.number > len(self._trace.steps)

    @property
    def market(self) -> Market:
        return self._trace.lottery.market

    @property
    def lottery(self) -> Lottery:
        return self._trace.lottery

    @property
    def _total(self) -> int | None:
        """The number of rounds, unless the run is being stepped and has not ended."""
        return len(self._trace.steps) if self._trace.complete else None

    @cached_property
    def before(self) -> Matching:
        return matching_from(self.market, self._trace.after(self.number - 1))

    @cached_property
    def after(self) -> Matching:
        before = self.before  # first, so that the replay only goes forward
        return (
            before if self.is_final else matching_from(self.market, self._trace.after(self.number))
        )

    @cached_property
    def cycles(self) -> tuple[Cycle, ...]:
        """The cycles implemented in this round."""
        step = () if self.is_final else self._trace.steps[self.number - 1]
        return () if isinstance(step, Proposals) else step

    @cached_property
    def graph(self) -> Graph:
        """The round's pointers. This graph is the caller's: changing it changes nothing else."""
        return self._build_graph()

    @cached_property
    def _graph(self) -> Graph:
        """The same graph for our own drawing and narration."""
        return self._build_graph()

    @gc_pause.paused
    def _build_graph(self) -> Graph:
        graph = self._pointers()
        for index, cycle in enumerate(self.cycles):
            for edge in cycle.edges:
                graph.edges[edge]["cycle"] = index
        return graph

    @abstractmethod
    def _pointers(self) -> Graph: ...

    def draw(
        self,
        ax: Axes | None = None,
        *,
        students: Iterable[Student] | None = None,
        schools: Iterable[School] | None = None,
        legend: bool = True,
    ) -> Figure:
        """Draw this round, in a figure of its own or scaled to fit `ax`.

        A market of up to 24 students and 24 schools is drawn whole, and a larger one by the
        round's cycles. Name `students`, `schools` or both to draw those instead.
        """
        from stcgraph.diagrams.figures import draw_round

        return draw_round(self, ax, students=students, schools=schools, legend=legend)

    def to_pydot(
        self, *, students: Iterable[Student] | None = None, schools: Iterable[School] | None = None
    ) -> pydot.Dot:
        """The nodes and arrows of `draw` as styled DOT. `save_dot` renders it."""
        from stcgraph.diagrams.dot import to_pydot

        return to_pydot(self, students=students, schools=schools)

    def _repr_png_(self) -> tuple[bytes, dict[str, int]]:
        from stcgraph.diagrams.pages import round_page
        from stcgraph.render.canvas import figure

        return figure(round_page(self))._repr_png_()

    def explain(self) -> str:
        """This round in plain sentences."""
        from stcgraph.narration.rounds import explain

        return explain(self)

    def __eq__(self, other: object) -> bool:
        """A run makes a new object each time that it is asked for a round."""
        if not isinstance(other, BaseRound):
            return NotImplemented
        return self._trace is other._trace and self.number == other.number

    def __hash__(self) -> int:
        return hash((self._trace, self.number))

    def _name(self) -> str:
        return "Final state" if self.is_final else f"Round {self.number}"

    def __repr__(self) -> str:
        cycles = [str(cycle) for cycle in self.cycles[:3]]
        if len(self.cycles) > 3:
            cycles.append(f"{len(self.cycles) - 3:,} more cycles")
        return f"<{self._name()}: {'; '.join(cycles) or 'no cycle'}>"


class Round(BaseRound):
    """A round of Stable Transfer Cycles, with the result of each of its steps.

    >>> import stcgraph as sg
    >>> third = sg.stc(sg.example("example-8")).rounds[2]
    >>> third.waitlists
    {'s1': {'i3', 'i2'}, 's2': {'i1'}, 's3': {'i3'}}
    >>> print(third.cycles[0])
    s1 → i1 → s2 → i2 → s1
    """

    @cached_property
    def _wants(self) -> steps.Wishes:
        return steps.wishes(self.market, assignment_of(self.before))

    @cached_property
    def _available(self) -> steps.Sets:
        return steps.finalize(self.market, assignment_of(self.before), self._wants)

    @cached_property
    def _waiting(self) -> steps.Waitlists:
        return steps.waitlists(self.market, self._wants, self._available.schools)

    @cached_property
    def _transfer(self) -> steps.Sets:
        return steps.transfer_sets(
            self.market, assignment_of(self.before), self._available, self._waiting
        )

    def _pointers(self) -> Graph:
        mu = assignment_of(self.before)
        return steps.pointers(self.lottery, mu, self._wants, self._waiting, self._transfer)

    @cached_property
    def available_students(self) -> NameSet:
        return _among(self.market.students, self._available.students)

    @cached_property
    def available_schools(self) -> NameSet:
        return _among(self.market.schools, self._available.schools)

    @cached_property
    def waitlists(self) -> Mapping[School, NameSet]:
        """For each available school, its waitlist in its own order."""
        return ReadOnlyDict(
            (s, NameSet(sorted(students, key=self.lottery.key(s))))
            for s, students in self._waiting.items()
        )

    @cached_property
    def transfer_students(self) -> NameSet:
        return _among(self.market.students, self._transfer.students)

    @cached_property
    def transfer_schools(self) -> NameSet:
        return _among(self.market.schools, self._transfer.schools)


class TradingRound(BaseRound):
    """A round of Top Trading Cycles. Assigned students have left, so only empty seats point."""

    @cached_property
    def _state(self) -> ttc.Pointers:
        return ttc.Pointers(self.lottery, assignment_of(self.before))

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

    def _pointers(self) -> Graph:
        graph: Graph = nx.DiGraph()
        for i, s in self._best.items():
            graph.add_edge(("student", i), ("school", s), kind="wants", cycle=None)
        for s in self.available_schools:
            if step := self._state.follow(s):
                graph.add_edge(("school", s), ("student", step[0]), kind="empty seat", cycle=None)
        return graph


class ProposalRound(BaseRound):
    """A round of deferred acceptance. Pairs are (student, school) whichever side proposes.

    In `graph`, an edge of kind "proposes" runs from the proposer, and one of kind "holds" from
    the other side to a proposer it held as the round began. Each says whether it is `rejected`.
    """

    @property
    def proposing(self) -> str:
        return "schools" if self._trace.mechanism == "da-schools" else "students"

    @cached_property
    def _step(self) -> Proposals:
        step = None if self.is_final else self._trace.steps[self.number - 1]
        return step if isinstance(step, Proposals) else Proposals([], [])

    def _sorted(self, pairs: Iterable[Pair]) -> tuple[Pair, ...]:
        place = {i: k for k, i in enumerate(self.market.students)}
        ranked = self.market.preferences
        return tuple(sorted(pairs, key=lambda p: (place[p[0]], ranked[p[0]].index(p[1]))))

    @cached_property
    def proposals(self) -> tuple[Pair, ...]:
        return self._sorted(self._step.made)

    @cached_property
    def rejections(self) -> tuple[Pair, ...]:
        """New proposals that were turned down, and held ones that were let go."""
        return self._sorted(self._step.rejected)

    def _pointers(self) -> Graph:
        graph: Graph = nx.DiGraph()
        rejected = set(self.rejections)
        held = [(i, s) for i, s in self.before.items() if s is not None]
        for kind, pairs in (("proposes", self.proposals), ("holds", held)):
            from_student = (kind == "proposes") == (self.proposing == "students")
            for i, s in pairs:
                ends: list[Node] = [("student", i), ("school", s)]
                source, target = ends if from_student else ends[::-1]
                graph.add_edge(source, target, kind=kind, cycle=None, rejected=(i, s) in rejected)
        return graph

    def __repr__(self) -> str:
        made, rejected = map(len, self._step)
        return f"<{self._name()}: proposals {made:,}, rejections {rejected:,}>"


class Outcome(BaseRound):
    """The final state of a mechanism that is not told in rounds: a matching, and no pointers."""

    def _pointers(self) -> Graph:
        return nx.DiGraph()


def _among(everyone: Iterable[Name], chosen: Set[Name]) -> NameSet:
    return NameSet(filter(chosen.__contains__, everyone))
