"""Warnings about a valid market that may not be the one meant."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from stcgraph.model.errors import shown, some, suggestion, warn
from stcgraph.model.names import School, Student, in_order
from stcgraph.model.parts import Parts
from stcgraph.model.school import Seats


def warn_of_unlisted(
    preferences: Mapping[Student, tuple[School, ...]], unsaid: Mapping[School, list[Seats]]
) -> None:
    partial = {
        s: lists
        for s, parts in unsaid.items()
        if (lists := [part.levels for part in parts if 0 < len(part.levels) < len(preferences)])
    }
    if not partial:
        return
    cases = [
        (i, s)
        for i, ranked in preferences.items()
        for s in ranked
        if s in partial and any(i not in levels for levels in partial[s])
    ]
    if cases:
        student, school = cases[0]
        warn(
            f"In {len(cases):,} case{'s' * (len(cases) > 1)} an applicant is missing from the "
            f"school's priorities (first: {shown(student)} at {shown(school)}) and was placed "
            "last. Set unlisted to 'last' to confirm this, or to 'ineligible' to bar them."
        )


def warn_of_twins(
    capacities: Mapping[School, Any],
    priorities: Mapping[School, Any],
    preferences: Mapping[Student, tuple[School, ...]],
) -> None:
    """A misspelt key declares a second school and leaves the real one without its data."""
    sized, ranked = capacities.keys() - priorities.keys(), priorities.keys() - capacities.keys()
    if not (sized and ranked):
        return
    listed = {s for choices in preferences.values() for s in choices}
    for lone, others in ((sized, ranked), (ranked, sized)):
        for s in in_order(lone - listed)[:5]:
            if hint := suggestion(s, others & listed):
                warn(
                    f"No student lists school {shown(s)}, which only one of capacities and "
                    f"priorities names.{hint}"
                )


def warn_of_erased(old: Parts, new: Parts, priorities: Any) -> None:
    """Passing one school's priorities to `replace` looks like an edit, and is not."""
    if priorities is None:
        return
    given = dict(priorities)
    erased = [s for s in new.seats if s not in given and s in old.seats and old.seats[s].levels]
    if erased:
        warn(
            f"replace() takes priorities as a whole, so it erased those of {some(erased)}. "
            "To change only the schools that you name, use market.edit(priorities=...). "
            "To erase a school's without this warning, give it an empty list."
        )
