"""From an answer that has been read to its mark, whatever the mechanism."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress

from stcgraph.mechanisms.stc.choices import TooManyChoices
from stcgraph.model.names import Assignment
from stcgraph.teaching.marking import confusions
from stcgraph.teaching.marking.result import Mark
from stcgraph.teaching.marking.rules import Picture, Rules, State
from stcgraph.words import agree, count, cut, joined, shortened

_FAULTS_TOLD, _ROUNDS_TOLD = 3, 10


def _told(faults: Sequence[str]) -> str:
    rest = len(faults) - _FAULTS_TOLD
    more = [f"There {'is' if rest == 1 else 'are'} {count(rest, 'more fault')}."] * (rest > 0)
    return " ".join(filter(None, [*faults[:_FAULTS_TOLD], *more]))


def mark_final(rules: Rules, nu: Assignment) -> Mark:
    picture: Picture = rules.matching(nu)
    verdict = "This is not the final matching."
    if faults := rules.illegal(nu):
        return Mark(False, f"{verdict}\n{_told(faults)}", picture=picture)
    try:
        if rules.is_result(nu):
            which = (
                "the final matching" if nu == rules.result else "where some choices of cycles end"
            )
            return Mark(True, f"Correct: this is {which}.", score=1.0)
    except TooManyChoices:
        return Mark(
            None,
            "Not marked: there are too many choices of cycles to search.\nThis matching is "
            "student optimal stable, so it may be right. Give the rounds to have it checked.",
            score=None,
        )
    faults, picture = rules.against_result(nu)
    with suppress(TooManyChoices):
        if state := rules.passes_through(nu):
            verdict = "You stopped early: the run can pass through this matching, but goes on."
            faults = [rules.still_to_do(state)]
    hints = confusions.other_mechanisms(rules, nu) + confusions.mistaken_result(rules, nu)
    lines = [verdict, _told(faults), " ".join(hints)]
    return Mark(False, "\n".join(filter(None, lines)), picture=picture)


def mark_rounds(rules: Rules, rounds: Sequence[Assignment]) -> Mark:
    """Each round is judged from the one before it, so that one slip costs once.

    The round after a slip is also right if it follows from what should have been written.
    """
    own: State | None = rules.start  # None while the working is no legal matching
    mended: list[State] = []
    first: tuple[int, State] | None = None
    lines, right, wrong, unjudged = [], [], [], []
    for number, nu in enumerate(rounds, 1):
        judged = [(state, *rules.judge(state, nu)) for state in ([own] if own else []) + mended]
        legal = not rules.illegal(nu)
        if passed := next((found for found in judged if not found[1]), None):
            right += [number] * (nu != passed[0].mu)  # a round that moves nobody earns nothing
            own, mended = passed[2], []
        elif own is None:
            unjudged.append(number)
            own, mended = rules.resumed(nu, number) if legal else None, []
        else:
            before, faults, after = judged[0]
            hints = [] if first else confusions.mistaken_round(rules, before, nu)
            lines.append(" ".join([f"Round {number}:", _told(faults), *hints]))
            wrong.append(number)
            first = first or (number, before)
            own, mended = after if legal else None, list(rules.mended(before))

    lines = shortened(lines, _ROUNDS_TOLD)
    if wrong and (later := sorted({*range(wrong[0], len(rounds) + 1)} - {*wrong, *unjudged})):
        lines.append(f"{_rounds(later)} {agree(later, 'is', 'are')} right, given what went before.")
    last = mended[0] if mended else own
    missing = _rounds_left(rules, last) if last else 0
    total = len(right) + len(wrong) + len(unjudged) + missing
    verdict = f"Round {wrong[0]} is the first wrong round." if wrong else "You stopped early."
    if missing and own and len(rounds) not in wrong:
        if wrong:
            lines.append(f"You also stopped early. {rules.still_to_do(own)}")
        else:
            lines.append(f"What you wrote is right, but the run goes on. {rules.still_to_do(own)}")
        first = first or (len(rounds) + 1, own)
    if first is None:
        return Mark(True, "Correct: every round is right, and the run ends there.", score=1.0)

    if unjudged:
        lines.append(
            f"{_rounds(unjudged)} could not be judged: the round before is no possible matching."
        )
    if wrong and not rules.illegal(rounds[-1]):
        with suppress(TooManyChoices):
            if rules.is_result(rounds[-1]):
                lines.append("Your final matching is right all the same.")
            elif same := confusions.other_mechanisms(rules, rounds[-1]):
                lines.append(f"Look at your final matching. {' '.join(same)}")
    picture = rules.picture(first[1], first[0], rounds[first[0] - 1] if wrong else None)
    return Mark(False, "\n".join([verdict, *lines]), first[0], len(right) / total, picture)


def _rounds(numbers: list[int]) -> str:
    first, rest = cut(numbers, _ROUNDS_TOLD)
    which = joined([*map(str, first), *[f"{rest:,} more"] * (rest > 0)])
    return f"{agree(numbers, 'Round', 'Rounds')} {which}"


def _rounds_left(rules: Rules, state: State) -> int:
    left = 0
    while after := next(rules.following(state), None):
        state, left = after, left + 1
    return left
