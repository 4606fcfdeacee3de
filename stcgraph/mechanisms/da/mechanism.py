"""`deferred_acceptance`."""

from __future__ import annotations

from functools import partial

from stcgraph import gc_pause
from stcgraph.mechanisms.da.algorithm import schools_propose, students_propose
from stcgraph.mechanisms.da.story import (
    AfterOffers,
    AfterProposals,
    SchoolsPropose,
    StudentsPropose,
)
from stcgraph.mechanisms.shared.proposing import ProposalRound, ProposalView
from stcgraph.model.errors import option
from stcgraph.model.lottery import Lottery
from stcgraph.model.market import Market
from stcgraph.model.names import Assignment
from stcgraph.runs.log import Log, Mechanism
from stcgraph.runs.run import Run


def deferred_acceptance(
    market: Market,
    proposing: str = "students",
    *,
    seed: int | None = None,
    tie_breaking: str | None = None,
) -> Run[ProposalRound]:
    """The run of Gale and Shapley's deferred acceptance, with "students" or "schools" proposing.

    It respects every priority, constrained or not, so its matching has no blocking pair. `seed`
    and `tie_breaking` are as in `stc`.

    >>> import stcgraph as sg
    >>> sg.deferred_acceptance(sg.example("example-8")).matching
    Matching({'i1': 's1', 'i2': 's2', 'i3': 's3'})
    """
    lottery = Lottery(market, seed, tie_breaking)
    mu: Assignment = dict.fromkeys(market.students)
    if option("proposing", proposing, ("students", "schools")) == "students":
        mechanism, rounds = STUDENTS, students_propose(lottery, mu)
    else:
        mechanism, rounds = SCHOOLS, schools_propose(lottery, mu)
    return Run(market, Log(mechanism, lottery, gc_pause.paused(lambda: list(rounds))(), mu))


class OfferRound(ProposalRound):
    proposing = "schools"


STUDENTS = Mechanism(
    "da",
    "Deferred acceptance",
    deferred_acceptance,
    ProposalRound,
    StudentsPropose,
    ProposalView,
    AfterProposals,
    format=1,
)
SCHOOLS = Mechanism(
    "da-schools",
    "Deferred acceptance, schools proposing",
    partial(deferred_acceptance, proposing="schools"),
    OfferRound,
    SchoolsPropose,
    ProposalView,
    AfterOffers,
    format=1,
)
