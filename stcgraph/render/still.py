"""A scene as a small SVG that stands alone, for an image: light, and with nothing for a script."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cache
from html import escape
from itertools import groupby
from string import ascii_letters

from stcgraph.render import svg
from stcgraph.render.scene import Box, Label, Mark, Scene, leaves
from stcgraph.render.styles import FONTS, STYLES, Style, light


def _short(k: int) -> str:
    return (_short(k // 52 - 1) if k >= 52 else "") + ascii_letters[k % 52]


_CLASSES = {name: _short(k) for k, name in enumerate([*FONTS, *STYLES])}
_UNSEEN = {name for name, style in STYLES.items() if style == Style()}
_FEW = 3  # a lone label that stands no more often is shorter written out
_USUAL = "entry"  # the font of text without a class. It is neither bold nor italic


def still_svg(scene: Scene) -> str:
    items = sorted(leaves(scene.items), key=lambda leaf: leaf[0].layer)
    shared, parts = _Shared(item.marks for item, _, _ in items), []
    drawn = [
        (part, item.at[0] + x + part.x, item.at[1] + y + part.y)
        for part, (item, x, y) in zip(shared.drawn, items, strict=True)
    ]
    for y, line in groupby(drawn, key=lambda placed: placed[2]):
        level = list(line)
        if len(level) > 3 and y:
            row = "".join([part.placed(x, 0) for part, x, _ in level])
            parts.append(f'<g transform="translate(0 {svg.number(y)})">{row}</g>')
        else:
            parts += [part.placed(x, y) for part, x, _ in level]
    styles = sorted({_USUAL, *shared.styles})
    rules = "".join(f".{_CLASSES[name]}{{{svg.declarations(name, light)}}}" for name in styles)
    size = f"{svg.number(scene.width)} {svg.number(scene.height)}"
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {size}" text-anchor="middle"'
        f' class="{_CLASSES[_USUAL]}" width="{round(scene.width * 4 / 3)}">'
        f"<style>text{{{svg.TEXT}}}path{{{svg.PATH}}}{rules}"
        f'</style><defs>{shared.defs}</defs><rect width="100%" height="100%"'
        f' fill="{light("paper")}"/>{"".join(parts)}</svg>'
    )


class _Part:
    """Marks, and the point among them by which they are placed. It may be made of `runs`."""

    def __init__(self, marks: tuple[Mark, ...], x: float, y: float) -> None:
        self.marks, self.x, self.y = marks, x, y
        self.runs: list[_Part] = []
        self.uses, self.id = 0, ""

    @property
    def is_common(self) -> bool:
        return self.uses > (_FEW if all(isinstance(x, Label) for x in self.marks) else 1)

    def placed(self, x: float, y: float) -> str:
        return f'<use href="#{self.id}"{svg.position(x, y)}/>' if self.id else self._written(x, y)

    def defined(self) -> str:
        if len(self.marks) == 1:
            return _mark(self.marks[0], -self.x, -self.y, f' id="{self.id}"')
        return f'<g id="{self.id}">{self._written(0, 0)}</g>'

    def _written(self, x: float, y: float) -> str:
        if self.runs:
            return "".join([run.placed(x, y) for run in self.runs])
        return "".join([_mark(mark, x - self.x, y - self.y) for mark in self.marks])


class _Shared:
    """What stands in several places is written once: a name in lists, or the box of many names."""

    def __init__(self, drawn: Iterable[tuple[Mark, ...]]) -> None:
        self._parts: dict[tuple[tuple[Mark, ...], float, float], _Part] = {}
        self.drawn = list(map(cache(self._whole), drawn))
        for part in self.drawn:
            part.uses += 1
        parts = sorted(self._parts.values(), key=lambda part: -part.uses)
        common = [part for part in parts if part.is_common]
        for k, part in enumerate(common):
            part.id = _short(k)
        self.defs = "".join([part.defined() for part in common])
        self.styles = {mark.style for part in parts for mark in part.marks}

    def _whole(self, marks: tuple[Mark, ...]) -> _Part:
        """What shows, placed by its first label, which then needs no position of its own."""
        seen = tuple([mark for mark in marks if mark.style not in _UNSEEN])
        x, y = next(((x.x, x.y) for x in seen if isinstance(x, Label)), (0, 0))
        whole = self._part(seen, x, y)
        runs = [tuple(run) for _, run in groupby(seen, key=lambda mark: isinstance(mark, Label))]
        if runs[1:] and not whole.runs:  # other words have the same under and over them
            whole.runs = [self._part(run, x, y) for run in runs]
            for run in whole.runs:
                run.uses += 1
        return whole

    def _part(self, marks: tuple[Mark, ...], x: float, y: float) -> _Part:
        return self._parts.setdefault((marks, x, y), _Part(marks, x, y))


def _mark(mark: Mark, x: float, y: float, id: str = "") -> str:
    style = id + f' class="{_CLASSES[mark.style]}"' * (mark.style != _USUAL)
    if isinstance(mark, Box):
        return f"<rect{style}{svg.position(x + mark.x, y + mark.y)}{svg.extent(mark)}/>"
    if isinstance(mark, Label):
        anchor = f' text-anchor="{mark.anchor}"' * (mark.anchor != "middle")
        text = escape(mark.text, quote=False)
        return f"<text{style}{svg.position(x + mark.x, y + mark.y)}{anchor}>{text}</text>"
    return f'<path{style} d="{svg.course(mark, x, y)}"/>'
