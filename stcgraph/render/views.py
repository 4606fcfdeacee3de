"""What is true at one step of a round, in terms that all mechanisms share."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from functools import cached_property
from typing import ClassVar, Generic, NamedTuple, TypeVar

from stcgraph.engine.da import Pair, Proposals
from stcgraph.model.matching import assignment_of
from stcgraph.model.names import Assignment, Node, School, Student
from stcgraph.runs.rounds import BaseRound, ProposalRound, Round, TradingRound

R = TypeVar("R", bound=BaseRound, covariant=True)


class Arrow(NamedTuple):
    """`kind` is an edge kind of the round's graph, or "offers", "holds" or "assigned"."""

    student: Student
    school: School
    kind: str
    cycle: int | None = None
    rejected: bool = False

    @property
    def ends(self) -> tuple[Node, Node]:
        """The tail and the head."""
        ends = ("student", self.student), ("school", self.school)
        return ends[::-1] if self.kind in ("enrols", "empty seat", "offers") else ends


class View(Generic[R]):
    """A round at one of its steps, from 1, or with None as one picture tells all of it.

    On its own this class shows a bare matching.
    """

    steps: ClassVar[int] = 1
    question: ClassVar[int | None] = None  # the step whose outcome a reader can predict
    keeps_constraints: ClassVar[bool] = False

    def __init__(self, round: R, step: int | None = None) -> None:
        self.round, self.step = round, step

    def reached(self, step: int) -> bool:
        return self.step is None or self.step >= step

    @property
    def is_result(self) -> bool:
        return self.round.is_final and self.reached(self.steps)

    @property
    def has_moved(self) -> bool:
        """Whether this is the last step, which shows the matching that the round leaves."""
        return self.step == self.steps

    @cached_property
    def mu(self) -> Assignment:
        return assignment_of(self.round.after if self.has_moved else self.round.before)

    @cached_property
    def filled(self) -> Counter[School | None]:
        return Counter(self.mu.values())

    def status(self, node: Node) -> str:
        """ "active", "dropped", "final" or "left"."""
        return "active"

    def entry(self, i: Student, s: School) -> str:
        """How the two stand to each other. It is drawn alike in her list and in the school's."""
        if not self.round.market.parts.seats[s].is_eligible(i):
            return "ineligible"
        return "held" if self.mu[i] == s else self._standing(i, s)

    def _standing(self, i: Student, s: School) -> str:
        ranked, own = self.round.market.preferences[i], self.mu[i]
        wanted = ranked[: ranked.index(own)] if own in ranked else ranked
        return "wanted" if s in wanted else "unwanted"

    def remark(self, s: School) -> str:
        """What a shortened list of priorities cannot show."""
        return ""

    def arrows(self, i: Student) -> list[Arrow]:
        """The arrows from and to a student."""
        if self.is_result:
            return [] if (s := self.mu[i]) is None else [Arrow(i, s, "assigned")]
        return list(self._arrows(i))

    def _arrows(self, i: Student) -> Iterator[Arrow]:
        return iter(())

    def neighbours(self, s: School) -> list[Student]:
        """The students with an arrow from or to a school, those on cycles first."""
        if self.round.is_final:
            return list(self.round.before.by_school[s])
        graph, node = self.round._graph, ("school", s)
        edges = [*graph.succ[node].items(), *graph.pred[node].items()] if node in graph else []
        edges.sort(key=lambda edge: (edge[1]["cycle"] is None, edge[1]["kind"] != "empty seat"))
        return list(dict.fromkeys(i for (_, i), _ in edges))


class CycleView(View[R]):
    """STC and TTC end a round alike: pointers, then cycles, then moves."""

    def _arrows(self, i: Student) -> Iterator[Arrow]:
        graph, node = self.round._graph, ("student", i)
        if not self.reached(self.steps - 2) or node not in graph:
            return
        for (_, s), edge in (*graph.succ[node].items(), *graph.pred[node].items()):
            if not self.has_moved:
                cycle = edge["cycle"] if self.reached(self.steps - 1) else None
                yield Arrow(i, s, edge["kind"], cycle)
            elif edge["kind"] == "wants" and edge["cycle"] is not None:
                yield Arrow(i, s, "wants", edge["cycle"])


class TransferView(CycleView[Round]):
    steps, question, keeps_constraints = 6, 5, True

    def status(self, node: Node) -> str:
        side = 0 if node[0] == "student" else 1
        if self.is_result:
            return "active"
        if node[1] not in (self.round._available.students, self.round._available.schools)[side]:
            return "final"
        trading = (self.round._transfer.students, self.round._transfer.schools)[side]
        return "dropped" if self.reached(3) and node[1] not in trading else "active"

    def _standing(self, i: Student, s: School) -> str:
        if self._shows_waitlists and i in self.round._waiting.get(s, ()):
            return "stalled" if self.status(("school", s)) == "dropped" else "waitlisted"
        return super()._standing(i, s)

    @property
    def _shows_waitlists(self) -> bool:
        return self.reached(2) and not self.has_moved and not self.is_result

    def remark(self, s: School) -> str:
        if self._shows_waitlists and s in self.round._waiting:
            return f"{len(self.round._waiting[s]):,} waitlisted"
        return ""


class TradingView(CycleView[TradingRound]):
    steps, question = 4, 3

    def status(self, node: Node) -> str:
        round = self.round
        if self.is_result:
            return "active"
        remaining = round.available_students if node[0] == "student" else round.available_schools
        return "active" if node[1] in remaining else "left"


class ProposalView(View[ProposalRound]):
    steps, question = 2, 2

    @cached_property
    def _kind(self) -> str:
        return "proposes" if self.round.proposing == "students" else "offers"

    @cached_property
    def _made(self) -> dict[Student, list[School]]:
        made: dict[Student, list[School]] = {}
        for i, s in self.round._step.made:
            made.setdefault(i, []).append(s)
        return made

    @cached_property
    def _rejected_now(self) -> set[Pair]:
        return set(self.round._step.rejected) if self.reached(2) else set()

    @cached_property
    def _rejected_so_far(self) -> set[Pair]:
        steps = self.round._trace.steps[: self.round.number - (not self.has_moved)]
        return {pair for step in steps if isinstance(step, Proposals) for pair in step.rejected}

    def _standing(self, i: Student, s: School) -> str:
        if (i, s) in self._rejected_so_far:
            return "rejected"
        if s in self._made.get(i, ()):
            return f"new {self._kind}"
        return super()._standing(i, s)

    def _arrows(self, i: Student) -> Iterator[Arrow]:
        for s in self._made.get(i, ()):
            yield Arrow(i, s, self._kind, rejected=(i, s) in self._rejected_now)
        if (own := self.round.before[i]) is not None:
            yield Arrow(i, own, "holds", rejected=(i, own) in self._rejected_now)

    def neighbours(self, s: School) -> list[Student]:
        step = self.round._step
        active = [i for i, school in (*step.rejected, *step.made) if school == s]
        return list(dict.fromkeys([*active, *self.round.before.by_school[s]]))


def view_of(round: BaseRound, step: int | None = None) -> View[BaseRound]:
    if isinstance(round, Round):
        return TransferView(round, step)
    if isinstance(round, TradingRound):
        return TradingView(round, step)
    if isinstance(round, ProposalRound):
        return ProposalView(round, step)
    return View(round, step)
