"""The result of `mark`."""

from __future__ import annotations

import base64
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, cast

from stcgraph.display.markup import block, escaped, paragraph
from stcgraph.model.errors import MarketError
from stcgraph.model.matching import Matching
from stcgraph.teaching.marking.rules import Picture

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from stcgraph.render.canvas import Sheet

NO_ANSWER = "No answer yet."


@dataclass(frozen=True, repr=False)
class Mark:
    """How an answer fared. It is true when the answer is right.

    Attributes
    ----------
    correct
        True or False, or None if the search over choices of cycles was too large to tell.
    feedback
        The verdict on its first line, and then each slip with the rule that it broke.
    round
        The first wrong round, from 1, or None. After an early stop it is the first one missing.
    score
        From 0 to 1: the right rounds, as a share of those written and those missing.
    """

    correct: bool | None
    feedback: str
    round: int | None = None
    score: float | None = 0.0
    picture: Picture | None = field(default=None, compare=False)

    @property
    def is_blank(self) -> bool:
        """Whether there was no answer to mark."""
        return self.feedback.startswith(NO_ANSWER)

    def __bool__(self) -> bool:
        return self.correct is True

    def draw(self) -> Figure:
        """A figure of the first wrong round as it should go, or of a wrong final matching."""
        if self.picture is None:
            raise MarketError("There is no mistake to draw.")
        return self.picture.draw()

    def to_dict(self) -> dict[str, Any]:
        """The four attributes as plain data for JSON."""
        return {name: getattr(self, name) for name in ("correct", "round", "score", "feedback")}

    def __repr__(self) -> str:
        return self.feedback

    def _repr_html_(self) -> str:
        verdict, *lines = self.feedback.split("\n")
        sign = "✓ " if self else "✗ " if self.picture is not None else ""
        parts = [f"<p><strong>{sign}{escaped(verdict)}</strong></p>", *map(paragraph, lines)]
        if self.picture is not None:
            png, size = cast("Sheet", self.draw())._repr_png_()
            data = base64.b64encode(png).decode()
            what = "Your matching" if isinstance(self.picture, Matching) else "A right round"
            image = (
                f'<img alt="{what}" width="{size["width"]}" '
                f'style="max-width:100%" src="data:image/png;base64,{data}">'
            )
            parts.append(f"<details open><summary>{what}</summary>{image}</details>")
        return block(*parts)
