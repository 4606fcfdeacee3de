"""A round of any mechanism in plain sentences."""

from __future__ import annotations

from stcgraph.display.markup import Text
from stcgraph.narration.da import SchoolsPropose, StudentsPropose
from stcgraph.narration.stc import TransferStory
from stcgraph.narration.story import Story
from stcgraph.narration.ttc import TradingStory
from stcgraph.runs.rounds import BaseRound, ProposalRound, Round, TradingRound


def story(round: BaseRound) -> Story[BaseRound]:
    """The round's narrator. It stays with the round, which is asked about each node in turn."""
    if "_story" not in vars(round):
        vars(round)["_story"] = _new_story(round)
    kept: Story[BaseRound] = vars(round)["_story"]
    return kept


def _new_story(round: BaseRound) -> Story[BaseRound]:
    if isinstance(round, Round):
        return TransferStory(round)
    if isinstance(round, TradingRound):
        return TradingStory(round)
    if isinstance(round, ProposalRound):
        return (StudentsPropose if round.proposing == "students" else SchoolsPropose)(round)
    return Story(round)


def step_titles(round: BaseRound) -> list[tuple[str, str]]:
    """The title and the rule of each step: six for STC, four for TTC, two for DA, or else one."""
    return list(story(round).titles)


def step_sentences(round: BaseRound) -> list[list[str]]:
    """What happens in each step of `step_titles`. No step is left without a sentence."""
    return story(round).steps()


def caption(round: BaseRound, most: int = 4) -> list[str]:
    """At most `most` short lines to stand under the round's figure.

    >>> import stcgraph as sg
    >>> print(*caption(sg.stc(sg.example("example-8")).rounds[2]), sep="\\n")
    Cycle s1 → i1 → s2 → i2 → s1. i1 and i2 swap schools.
    This overrides i3's priority at s1, which is unconstrained.
    """
    return story(round).caption(most)[:most]


def explain(round: BaseRound) -> Text:
    """The whole round, step by step."""
    name = round._name()
    lines = [name if round.is_final or round._total is None else f"{name} of {round._total:,}"]
    steps = list(zip(step_titles(round), step_sentences(round), strict=True))
    for number, ((title, _), sentences) in enumerate(steps, 1):
        if len(steps) > 1:
            lines.append(f"{number}. {title}")
        lines += [f"   {sentence}" for sentence in sentences]
    return Text("\n".join(lines))
