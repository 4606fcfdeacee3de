"""A scene as a small SVG that stands alone, for an image: light, and with nothing for a script."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from functools import lru_cache
from html import escape
from itertools import groupby
from string import ascii_letters
from typing import NamedTuple

from stcgraph.render import svg
from stcgraph.render.scene import Box, Label, Mark, Scene
from stcgraph.render.styles import FONTS, STYLES, Style, light


def _short(k: int) -> str:
    return (_short(k // 52 - 1) if k >= 52 else "") + ascii_letters[k % 52]


_CLASSES = {name: _short(k) for k, name in enumerate([*FONTS, *STYLES])}
_UNSEEN = {name for name, style in STYLES.items() if style == Style()}
_FEW = 3  # a lone label that stands no more often is shorter written out


class _Part(NamedTuple):
    """Marks, and the point among them by which they are placed."""

    marks: tuple[Mark, ...]
    x: float = 0
    y: float = 0

    def split(self) -> list[_Part]:
        """Its words apart from what is under and over them, which other words have too."""
        runs = groupby(self.marks, key=lambda mark: isinstance(mark, Label))
        return [_Part(tuple(run), self.x, self.y) for _, run in runs]


@lru_cache(maxsize=1_000)
def _part(marks: tuple[Mark, ...]) -> _Part:
    """What shows, placed by its first label, which then needs no position of its own."""
    seen = tuple([mark for mark in marks if mark.style not in _UNSEEN])
    return next((_Part(seen, x.x, x.y) for x in seen if isinstance(x, Label)), _Part(seen))


def still_svg(scene: Scene) -> str:
    items = sorted((item for item in scene.flat().items if item.marks), key=lambda x: x.layer)
    drawn = [(part := _part(x.marks), x.at[0] + part.x, x.at[1] + part.y) for x in items]
    shared, parts = _Shared([part for part, _, _ in drawn]), []
    for y, line in groupby(drawn, key=lambda placed: placed[2]):
        level = list(line)
        if len(level) > 3 and y:
            row = "".join([shared.placed(part, x, 0) for part, x, _ in level])
            parts.append(f'<g transform="translate(0 {svg.number(y)})">{row}</g>')
        else:
            parts += [shared.placed(*placed) for placed in level]
    styles = sorted(shared.styles)
    rules = "".join(f".{_CLASSES[name]}{{{svg.declarations(name, light)}}}" for name in styles)
    size = f"{svg.number(scene.width)} {svg.number(scene.height)}"
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {size}" text-anchor="middle"'
        f' width="{round(scene.width * 4 / 3)}"><style>text{{{svg.TEXT}}}path{{{svg.PATH}}}{rules}'
        f'</style><defs>{shared.defs}</defs><rect width="100%" height="100%"'
        f' fill="{light("paper")}"/>{"".join(parts)}</svg>'
    )


class _Shared:
    """What stands in several places is written once: a name in lists, or the box of many names."""

    def __init__(self, drawn: Sequence[_Part]) -> None:
        uses = Counter(drawn)
        self.styles = {mark.style for part in uses for mark in part.marks}
        self._runs = {part: runs for part in uses if len(runs := part.split()) > 1}
        uses.update(run for runs in self._runs.values() for run in runs)
        often = (x for x, n in uses.most_common() if n > (_FEW if _is_label(x) else 1))
        self._ids = {part: _short(k) for k, part in enumerate(often)}
        self.defs = "".join(map(self._defined, self._ids))

    def placed(self, part: _Part, x: float, y: float) -> str:
        id = self._ids.get(part)
        return f'<use href="#{id}"{svg.position(x, y)}/>' if id else self._written(part, x, y)

    def _defined(self, part: _Part) -> str:
        written, id = self._written(part, 0, 0), f' id="{self._ids[part]}"'
        if len(part.marks) == 1:  # its first space follows the tag's name
            return written.replace(" ", f"{id} ", 1)
        return f"<g{id}>{written}</g>"

    def _written(self, part: _Part, x: float, y: float) -> str:
        if runs := self._runs.get(part):
            return "".join([self.placed(run, x, y) for run in runs])
        return "".join([_mark(mark, x - part.x, y - part.y) for mark in part.marks])


def _is_label(part: _Part) -> bool:
    return len(part.marks) == 1 and isinstance(part.marks[0], Label)


def _mark(mark: Mark, x: float, y: float) -> str:
    style = f'class="{_CLASSES[mark.style]}"'
    if isinstance(mark, Box):
        return f"<rect {style}{svg.position(x + mark.x, y + mark.y)}{svg.extent(mark)}/>"
    if isinstance(mark, Label):
        anchor = f' text-anchor="{mark.anchor}"' * (mark.anchor != "middle")
        text = escape(mark.text, quote=False)
        return f"<text {style}{svg.position(x + mark.x, y + mark.y)}{anchor}>{text}</text>"
    return f'<path {style} d="{svg.course(mark, x, y)}"/>'
