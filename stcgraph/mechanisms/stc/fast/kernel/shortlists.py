"""Whom an empty seat points to among the unlisted, under a drawn multiple lottery.

Each school then orders all students in its own way, which is too much to store. It keeps a
shortlist instead, with every transfer student from outside it up to some lottery number, and
goes through all transfer students again only when that runs out.
"""

from __future__ import annotations

from stcgraph.mechanisms.stc.fast.state import ENTRIES, POOL, SHORTLIST, State
from stcgraph.mechanisms.stc.fast.tables import Tables
from stcgraph.model.lottery import mix


def number(m: Tables, s: int, i: int) -> int:
    return mix(m.hashed[i] ^ m.salt[s])


def note_entry(x: State, i: int) -> None:
    """She has entered the transfer set. Each school reads of it when it next needs to."""
    x.entries[x.totals[ENTRIES] % len(x.entries)] = i
    x.totals[ENTRIES] += 1
    if not x.pooled[i]:
        x.pooled[i] = True
        x.pool[x.totals[POOL]] = i
        x.totals[POOL] += 1


def first_shortlisted(m: Tables, x: State, s: int) -> int:
    if x.totals[ENTRIES] - x.entries_seen[s] > x.totals[POOL]:
        x.shortlisted[s] = 0  # starting afresh is quicker, and the ring may have wrapped
    if x.shortlisted[s]:
        catch_up(m, x, s)
    x.entries_seen[s] = x.totals[ENTRIES]
    first = s * SHORTLIST
    while x.shortlisted[s] and not is_candidate(x, s, x.shortlist[first]):
        x.shortlisted[s] -= 1
        for k in range(first, first + x.shortlisted[s]):
            x.shortlist[k] = x.shortlist[k + 1]
    if not x.shortlisted[s]:
        refill(m, x, s)
    return x.shortlist[first]


def is_candidate(x: State, s: int, i: int) -> bool:
    return x.wanted[i] > 0 and x.own[i] != s


def last_number(m: Tables, x: State, s: int) -> int:
    return number(m, s, x.shortlist[s * SHORTLIST + x.shortlisted[s] - 1])


def catch_up(m: Tables, x: State, s: int) -> None:
    bound = last_number(m, x, s)
    for entry in range(x.entries_seen[s], x.totals[ENTRIES]):
        i = x.entries[entry % len(x.entries)]
        if is_candidate(x, s, i) and number(m, s, i) < bound:
            add_to_shortlist(m, x, s, i)
            bound = last_number(m, x, s)


def refill(m: Tables, x: State, s: int) -> None:
    bound = m.salt[s]  # any number: it is not read until the shortlist is full
    kept = 0
    for k in range(x.totals[POOL]):
        i = x.pool[k]
        if not x.wanted[i]:
            x.pooled[i] = False
            continue
        x.pool[kept] = i
        kept += 1
        if (x.shortlisted[s] < SHORTLIST or number(m, s, i) < bound) and x.own[i] != s:
            add_to_shortlist(m, x, s, i)
            bound = last_number(m, x, s)
    x.totals[POOL] = kept


def add_to_shortlist(m: Tables, x: State, s: int, i: int) -> None:
    """Put her in order, if need be at the cost of the last. A repeat does no harm."""
    first, hers = s * SHORTLIST, number(m, s, i)
    x.shortlisted[s] = min(x.shortlisted[s] + 1, SHORTLIST)
    k = first + x.shortlisted[s] - 1
    while k > first and hers < number(m, s, x.shortlist[k - 1]):
        x.shortlist[k] = x.shortlist[k - 1]
        k -= 1
    x.shortlist[k] = i
