"""The round in which two runs part, and why ours moved there as it did."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from itertools import islice, zip_longest
from typing import Any, TypeAlias, cast

from stcgraph.mechanisms.traced.mechanism import TRACED
from stcgraph.model.matching import Matching, assignment_of, matching_from
from stcgraph.model.names import ReadOnlyDict, School, Student, in_order
from stcgraph.runs.round import BaseRound
from stcgraph.runs.run import Run
from stcgraph.runs.story import story_of
from stcgraph.saved.record import seated
from stcgraph.words import count, school, student

Moved: TypeAlias = Mapping[Student, tuple[School | None, School | None]]

_STUDENTS_EXPLAINED = 3


def is_traced(run: Run[Any]) -> bool:
    return run.mechanism == TRACED.name


def is_bare(run: Run[Any]) -> bool:
    """Whether it is a user's matching, without rounds."""
    return is_traced(run) and not run.rounds


def moved_between(a: Matching, b: Matching) -> Moved:
    """Each student whose school differs, with the two. A name is its text."""
    first, second = ({str(i): s for i, s in matching.items()} for matching in (a, b))
    names = {**b.market.parts.students_by_text, **a.market.parts.students_by_text}
    pairs = {i: (first.get(text), second.get(text)) for text, i in names.items()}
    moved = [i for i, (s, t) in pairs.items() if (s is None) != (t is None) or str(s) != str(t)]
    return ReadOnlyDict((i, pairs[i]) for i in in_order(moved))


def _after(run: Run[Any], number: int) -> Matching:
    return matching_from(run.market, run.log.after(min(number, len(run.rounds))))


def parting(a: Run[Any], b: Run[Any]) -> int | None:
    """Two of ours are compared by their moves. Of a user's rounds we know only the matchings."""
    if is_bare(a) or is_bare(b):
        return None
    if is_traced(a) or is_traced(b):
        numbers = range(1, max(len(a.rounds), len(b.rounds)) + 1)
        return next((k for k in numbers if moved_between(_after(a, k), _after(b, k))), None)
    if seated(a.log.start) != seated(b.log.start):
        return 1
    pairs = zip_longest(*((moves.to_json() for moves in run.log.moves) for run in (a, b)))
    return next((number for number, (x, y) in enumerate(pairs, 1) if x != y), None)


def _present(run: Run[Any], names: Iterable[Student]) -> list[Student]:
    known = run.market.parts.students_by_text
    return [known[str(i)] for i in names if str(i) in known]


def _last_seats(run: Run[Any], moved: Moved) -> dict[Student, int]:
    """The round in which each of these students gets the seat that she keeps, earliest first."""
    mu, histories = assignment_of(run.matching), run.log.histories(set(_present(run, moved)))
    rounds = {
        i: event.round
        for i in _present(run, moved)
        for event in histories[i]
        if event.arrives and mu[i] is not None and event.place == mu[i]
    }
    return dict(sorted(rounds.items(), key=lambda pair: pair[1]))


def shown_round(run: Run[Any], number: int | None, moved: Moved) -> BaseRound:
    number = number or next(iter(_last_seats(run, moved).values()), None)
    return cast(
        BaseRound, run.rounds[number - 1] if number and number <= len(run.rounds) else run.final
    )


def explain(
    labels: Sequence[str], runs: Sequence[Run[Any]], number: int | None, moved: Moved
) -> list[str]:
    """A line for each of the first students who differ, and under it what our runs say of her."""
    if number is None:
        return [
            line
            for side, run in enumerate(runs)
            if not is_traced(run)
            for line in _against_a_matching(labels[side], run, moved, 1 - side)
        ]
    lines = []
    apart = moved_between(*(_after(run, number) for run in runs))
    for i, seats in islice(apart.items(), _STUDENTS_EXPLAINED):
        where = (f"{school(s)} ({label})" for s, label in zip(seats, labels, strict=True))
        lines.append(f"After round {number:,}, {student(i)} has {' against '.join(where)}.")
        for label, run, other in zip(labels, runs, seats[::-1], strict=True):
            for own in _present(run, [i]) * (not is_traced(run)):
                if number <= len(run.rounds):
                    told = story_of(run.rounds[number - 1]).account(own)
                else:
                    told = [
                        f"It has ended, after {count(len(run.rounds), 'round')}.",
                        *_why(run, own, other),
                    ]
                lines.append(f"   {label}: {' '.join(told)}")
    return lines


def _why(run: Run[Any], i: Student, other: School | None) -> list[str]:
    """Where she ends, how, and why not at the `other` school if she prefers it."""
    answer = run.why(i)
    reasons = [reason for reason in answer.reasons if str(reason.school) == str(other)]
    last = [stop for stop in answer.path if stop.round == answer.path[-1].round]
    return [answer.summary, *map(str, last), *map(str, reasons)]


def _against_a_matching(label: str, run: Run[Any], moved: Moved, other: int) -> list[str]:
    last = _last_seats(run, moved)
    heading = f"{label}:"
    if last:
        heading = (
            f"{label} first gives a seat on which they end apart in round {min(last.values()):,}."
        )
    names = {str(i): seats[other] for i, seats in moved.items()}
    first = list(dict.fromkeys([*last, *_present(run, moved)]))[:_STUDENTS_EXPLAINED]
    return [heading, *(f"   {' '.join(_why(run, i, names[str(i)]))}" for i in first)]
