"""Everything that changes in a run, as arrays that are allocated once."""

from __future__ import annotations

from dataclasses import dataclass

from stcgraph.mechanisms.stc.fast.kernel.containers import ABSENT, new_bitset, new_worklist
from stcgraph.mechanisms.stc.fast.tables import NONE, Ints, NewInts, Tables, numbered
from stcgraph.model.lottery import Lottery
from stcgraph.model.names import Assignment

# The entries of `State.totals`.
ROUNDS, CYCLES, MOVES, SEATED = range(4)
DROPS = 4  # how often a school has left the transfer set
LEAD = 5  # no transfer student has a lower index
POOL, POOLED_IN = 6, 7  # the length of `pool`, and the round that it is for


@dataclass(slots=True)
class State:
    """Each module of the kernel explains its own group. Brackets say what indexes an array."""

    totals: Ints
    # The matching
    held: Ints  # [student] her choice that she holds, or else the end of her list
    own: Ints  # [student] her school, or NONE
    empty: Ints  # [school] empty seats
    # Places, which are filled once
    first_place: Ints  # [school] it has room for all its applicants
    places_end: Ints  # [school]
    choice_at: Ints  # [place]
    level_at: Ints  # [place]
    student: Ints  # [choice]
    grade: Ints  # [choice] or NONE if she is ineligible
    constrained: Ints  # [choice] whether her level is
    last_of_order: Ints  # [order] the last choice of a school with it, or NONE
    earlier: Ints  # [choice] the one before it of a school with the same order, or NONE
    unplaced: Ints  # [student] her last choice of a school with the order at hand, or NONE
    next_constrained: Ints  # [school] how far its places have come in `constrained_levels`
    # Waitlists
    waitlist: Ints  # [place] choices in no order, each school's from its first place on
    waiting: Ints  # [place] the students who made those choices
    waiting_in: Ints  # [place] their own schools
    length: Ints  # [school]
    seated_end: Ints  # [school] where the unassigned begin in `waitlist`
    waits_at: Ints  # [choice] its school while it is on the waitlist, or else NONE
    slot: Ints  # [choice] where it is in `waitlist`
    cut: Ints  # [school] the first place that the waitlist has not reached
    blockers: Ints  # [school] waitlisted students with a constrained level
    unblocked: Ints  # worklist of schools whose cut may move
    rejoining: Ints  # the choices of the student who is moving
    # Transfer sets
    trading: Ints  # [school] whether it is a transfer school
    wanted: Ints  # [student] transfer schools that waitlist her
    support: Ints  # [school] the sum of `wanted` over its students
    dropped_at: Ints  # [school]
    joining: Ints  # worklist of schools
    doubtful: Ints  # worklist of schools
    # Pointers
    enrolled: Ints  # [place] tickets in order, each school's from its first place on
    enrolled_end: Ints  # [school]
    # Searches
    candidates: Ints  # bitset of the ranks that may hold a transfer student
    lead: Ints  # [order] no rank before it holds one
    watched: Ints  # [student] the first of her watched ranks, or NONE
    next_watched: Ints  # [rank] the next of hers, or NONE, or ABSENT if it is not watched
    changes: Ints  # [order] how often a student whom it watched has changed
    awake: Ints  # worklist of the orders whose empty seats may lie on a new cycle
    # Empty seats
    restless: Ints  # worklist of the orders that stay awake, since a lottery chose their pointer
    tie_winner: Ints  # [school] a student
    won_at: Ints  # [school] its order's `changes` when she won
    pool: Ints  # the transfer students
    pooled_in: Ints  # [student] a round
    # The walk
    supported: Ints  # worklist of the schools with support, and some that had it
    vacant: Ints  # schools that may have an empty seat, each order's from its first member on
    vacancies: Ints  # [order] how many
    filed: Ints  # [school] whether it is in `vacant`
    starts: Ints  # room to go through a worklist and keep it
    visited_in: Ints  # [school] a round
    moved_in: Ints  # [student] a round
    pointer: Ints  # [school] the student it points to now, or NONE
    offer: Ints  # [school] the ticket that its empty seat has yet to point to, or NONE
    by_own_lot: Ints  # [school] whether a lottery of its own chose her
    cursor: Ints  # [school] where in `enrolled` to seek its next pointer
    support_left: Ints  # [school] its support from the students it has yet to point to
    prospects: Ints  # [school] its support from waitlists of schools that are not dead ends
    dead_in: Ints  # [school] a round
    dying: Ints  # worklist of schools
    depth: Ints  # [school] where it is on the path, or NONE
    path: Ints  # [depth] a school
    via: Ints  # [depth] the choice by which the path leaves that school
    # The log
    moves: Ints  # choices, cycle after cycle
    cycle_ends: Ints  # [cycle] a count of moves
    round_ends: Ints  # [round] a count of cycles


def new_state(m: Tables, lottery: Lottery, mu: Assignment, ints: NewInts) -> State:
    """The state at the matching `mu`, which `kernel.rounds.begin` completes."""
    students, schools, orders, ranks = m.students, m.schools, m.orders, len(m.student_of)
    choices = places = len(m.school)
    drawn, parts = len(m.salt), lottery.market.parts
    zero, none, false = ints("i", [0]), ints("i", [NONE]), ints("b", [False])
    long_zero, long_none = ints("q", [0]), ints("q", [NONE])
    x = State(
        totals=ints("q", [0] * POOLED_IN + [NONE]),
        held=m.first_choice[1:],
        own=none * students,
        empty=ints("i", [min(s.capacity, students + 1) for s in parts.seats.values()]),
        first_place=zero * (schools + 1),
        places_end=zero * schools,
        choice_at=zero * places,
        level_at=zero * places,
        student=zero * choices,
        grade=none * choices,
        constrained=false * choices,
        last_of_order=none * orders,
        earlier=zero * choices,
        unplaced=none * students,
        next_constrained=m.first_constrained[:],
        waitlist=zero * places,
        waiting=zero * places,
        waiting_in=zero * places,
        seated_end=zero * schools,
        length=zero * schools,
        waits_at=none * choices,
        slot=zero * choices,
        cut=zero * schools,
        blockers=zero * schools,
        unblocked=new_worklist(ints, schools),
        rejoining=zero * schools,
        trading=ints("b", [True] * schools),
        wanted=ints("h" if schools < 2**15 else "i", [0]) * students,  # the most read
        support=zero * schools,
        dropped_at=long_zero * schools,
        joining=new_worklist(ints, schools),
        doubtful=new_worklist(ints, schools),
        enrolled=long_zero * places,
        enrolled_end=zero * schools,
        candidates=new_bitset(ints, ranks),
        lead=m.first_rank[:-1],
        watched=none * students,
        next_watched=ints("i", [ABSENT]) * ranks,
        changes=long_zero * orders,
        awake=new_worklist(ints, orders),
        restless=new_worklist(ints, orders),
        tie_winner=zero * drawn,
        won_at=long_none * drawn,
        pool=zero * (students if drawn else 0),
        pooled_in=none * (students if drawn else 0),
        supported=new_worklist(ints, schools),
        vacant=zero * schools,
        vacancies=zero * orders,
        filed=false * schools,
        starts=zero * schools,
        visited_in=none * schools,
        moved_in=none * students,
        pointer=zero * schools,
        offer=long_none * schools,
        by_own_lot=false * schools,
        cursor=zero * schools,
        support_left=zero * schools,
        prospects=zero * schools,
        dead_in=none * schools,
        dying=new_worklist(ints, schools),
        depth=none * schools,
        path=zero * schools,
        via=zero * schools,
        # Every move takes a student up her list, so no choice is used twice.
        moves=zero * choices,
        cycle_ends=zero * choices,
        round_ends=zero * choices,
    )
    for i, student in enumerate(numbered(lottery)):
        if (school := mu[student]) is not None:
            x.held[i] = m.first_choice[i] + parts.preferences[student].index(school)
            x.own[i] = m.school[x.held[i]]
            x.empty[x.own[i]] -= 1
            x.totals[SEATED] += 1
    return x
