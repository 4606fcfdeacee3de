"""Small bar charts for the summary of a long run."""

from __future__ import annotations

from collections.abc import Sequence

from stcgraph.render import typesetting
from stcgraph.render.scene import Box, Item, Label, Mark, Scene, Stroke, stack

_WIDTH, _HEIGHT = 215, 80


def bar_chart(
    title: str, values: Sequence[float], top: float, top_text: str, ticks: Sequence[str]
) -> Scene:
    """Bars from 0 to `top`. `ticks` name every bar, or else the two ends of the axis."""
    left = max(typesetting.width(top_text, "note"), 29) + 5
    pitch = _WIDTH / max(len(values), 1)
    below = _HEIGHT + 11
    marks: list[Mark] = []
    for y, words in ((0, top_text), (_HEIGHT, "0")):
        marks.append(Stroke(((left, y), (left + _WIDTH, y)), "rule"))
        marks.append(Label(left - 4, typesetting.baseline(y, "note"), words, "note", "end"))
    for k, value in enumerate(values):
        tall = _HEIGHT * value / (top or 1)
        marks.append(Box(left + (k + 0.1) * pitch, _HEIGHT - tall, 0.8 * pitch, tall, 0, "bar"))
    if len(ticks) == len(values) and all(typesetting.width(t, "note") < 1.2 * pitch for t in ticks):
        for k, tick in enumerate(ticks):
            marks.append(Label(left + (k + 0.5) * pitch, below, tick, "note", "middle"))
    elif ticks:
        marks.append(Label(left, below, ticks[0], "note"))
        marks.append(Label(left + _WIDTH, below, ticks[-1], "note", "end"))
    plot = Scene(left + _WIDTH, below + 2, (Item(tuple(marks)),))
    return stack([typesetting.paragraph(title, "name", plot.width), plot], 9).padded(6)
