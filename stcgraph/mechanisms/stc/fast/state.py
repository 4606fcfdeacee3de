"""Everything that changes in a run, as arrays that are allocated once."""

from __future__ import annotations

from array import array
from typing import NamedTuple

from stcgraph.mechanisms.stc.fast.kernel.containers import ABSENT, new_bitset, new_worklist
from stcgraph.mechanisms.stc.fast.tables import NONE, Ints, Tables, numbered
from stcgraph.model.lottery import Lottery
from stcgraph.model.names import Assignment

# The entries of `State.totals`.
ROUNDS, CYCLES, MOVES, SEATED = range(4)
DROPS = 4  # how often a school has left the transfer set
LEAD = 5  # no transfer student has a lower index
POOL, POOLED_IN = 6, 7  # the length of `pool`, and the round that it is for


class State(NamedTuple):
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
    to_tell: Ints  # room for the watched students of one waitlist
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


def new_state(m: Tables, lottery: Lottery, mu: Assignment) -> State:
    """The state at the matching `mu`, which `kernel.rounds.begin` completes."""
    students, schools, orders = m.students, m.schools, m.orders
    choices, places, ranks = len(m.school), len(m.school), len(m.student_of)
    drawn, parts = len(m.salt), lottery.market.parts

    def filled(count: int, value: int = 0, kind: str = "i") -> Ints:
        return array(kind, [value]) * count

    x = State(
        totals=array("q", [0] * POOLED_IN + [NONE]),
        held=m.first_choice[1:],
        own=filled(students, NONE),
        empty=array("i", [min(s.capacity, students + 1) for s in parts.seats.values()]),
        first_place=filled(schools + 1),
        places_end=filled(schools),
        choice_at=filled(places),
        level_at=filled(places),
        grade=filled(choices, NONE),
        constrained=filled(choices, False, "b"),
        last_of_order=filled(orders, NONE),
        earlier=filled(choices),
        unplaced=filled(students, NONE),
        next_constrained=m.first_constrained[:],
        waitlist=filled(places),
        waiting=filled(places),
        waiting_in=filled(places),
        seated_end=filled(schools),
        length=filled(schools),
        waits_at=filled(choices, NONE),
        slot=filled(choices),
        cut=filled(schools),
        blockers=filled(schools),
        unblocked=new_worklist(schools),
        rejoining=filled(schools),
        trading=array("b", [True] * schools),
        wanted=filled(students, 0, "h" if schools < 2**15 else "i"),  # the most read: keep it small
        support=filled(schools),
        dropped_at=filled(schools, 0, "q"),
        joining=new_worklist(schools),
        doubtful=new_worklist(schools),
        enrolled=filled(places, 0, "q"),
        enrolled_end=filled(schools),
        candidates=new_bitset(ranks),
        lead=m.first_rank[:-1],
        watched=filled(students, NONE),
        next_watched=filled(ranks, ABSENT),
        to_tell=filled(students),
        changes=filled(orders, 0, "q"),
        awake=new_worklist(orders),
        restless=new_worklist(orders),
        tie_winner=filled(drawn),
        won_at=filled(drawn, NONE, "q"),
        pool=filled(students if drawn else 0),
        pooled_in=filled(students if drawn else 0, NONE),
        supported=new_worklist(schools),
        vacant=filled(schools),
        vacancies=filled(orders),
        filed=filled(schools, False, "b"),
        starts=filled(schools),
        visited_in=filled(schools, NONE),
        moved_in=filled(students, NONE),
        pointer=filled(schools),
        offer=filled(schools, NONE, "q"),
        by_own_lot=filled(schools, False, "b"),
        cursor=filled(schools),
        support_left=filled(schools),
        prospects=filled(schools),
        dead_in=filled(schools, NONE),
        dying=new_worklist(schools),
        depth=filled(schools, NONE),
        path=filled(schools),
        via=filled(schools),
        # Every move takes a student up her list, so no choice is used twice.
        moves=filled(choices),
        cycle_ends=filled(choices),
        round_ends=filled(choices),
    )
    for i, student in enumerate(numbered(lottery)):
        if (school := mu[student]) is not None:
            x.held[i] = m.first_choice[i] + parts.preferences[student].index(school)
            x.own[i] = m.school[x.held[i]]
            x.empty[x.own[i]] -= 1
            x.totals[SEATED] += 1
    return x
