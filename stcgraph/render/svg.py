"""Scenes as SVG for the web. Colours are CSS variables, so a page can give them a dark theme."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from html import escape
from typing import NamedTuple

from stcgraph.model.names import Node
from stcgraph.render import typesetting
from stcgraph.render.scene import Box, Item, Label, Mark, Place, Scene
from stcgraph.render.styles import FONTS, STYLES, light

# Verdana is as wide as the font that text is measured with, and the usual defaults are narrower.
_BASE = (
    f'.stc-scene text{{font-family:"{typesetting.FAMILY}",Verdana,sans-serif;white-space:pre;'
    "text-rendering:geometricPrecision}.stc-scene path{stroke-linejoin:round}"
)


class Target(NamedTuple):
    """The area of a node that takes the pointer and the focus, and what is said of it."""

    place: Place
    name: str
    reason: str


def svg(
    frames: Sequence[Scene],
    description: str,
    *,
    first: int = 0,
    targets: Mapping[Node, Target] | Sequence[tuple[Node, Target]] = (),
    nodes: Sequence[Node] = (),
) -> str:
    """One picture holding all the frames, of which `first` shows.

    An item is written once, and `data-frames` lists the frames that have it, unless all do.
    Items name the nodes that they are about by their order in `targets`, or else in `nodes`.
    """
    found: dict[Item, set[int]] = {}
    for index, frame in enumerate(frames):
        for item in frame.items:
            found.setdefault(item, set()).add(index)
    areas = list(targets.items() if isinstance(targets, Mapping) else targets)
    ids = {node: str(k) for k, node in enumerate(dict(areas) or nodes)}
    groups = []
    for item in sorted(found, key=lambda item: item.layer):
        attributes: dict[str, object] = {}
        if len(found[item]) < len(frames):
            attributes["data-frames"] = "".join(map(str, sorted(found[item])))
        if first not in found[item]:
            attributes["display"] = "none"
        if item.role:
            about = " ".join(ids.get(node, "-") for node in item.about)
            attributes[f"data-{item.role}"] = about
        if item.cycle is not None:
            attributes["data-cycle"] = item.cycle
        marks = "".join(_mark(mark, *item.at) for mark in item.marks)
        groups.append(_element("g", attributes, marks) if attributes else marks)
    width, height = max(f.width for f in frames), max(f.height for f in frames)
    root = {
        "xmlns": "http://www.w3.org/2000/svg",
        "class": "stc-scene",
        "viewBox": f"0 0 {_number(width)} {_number(height)}",
        "width": round(width * 4 / 3),
        "role": "group" if targets else "img",
        "aria-label": typesetting.printable(description),
    }
    parts = [
        _element("style", {}, _css({mark.style for item in found for mark in item.marks})),
        f'<rect width="100%" height="100%" style="fill:{_colour("paper")}"/>',
        _element("g", {"aria-hidden": "true"}, "".join(groups)),
        *(_target(ids[node], target) for node, target in areas),
    ]
    return _element("svg", root, "".join(parts))


def _target(id: str, target: Target) -> str:
    x, y, width, height = target.place
    attributes = {"x": x - 2, "y": y - 2, "width": width + 4, "height": height + 4, "rx": 6}
    reason = typesetting.printable(target.reason)
    label = f"{target.name}. {reason}"
    access = {"tabindex": 0, "role": "img", "aria-label": label, "data-reason": reason}
    return _element("rect", {**attributes, "fill": "none", "data-target": id, **access})


def _mark(mark: Mark, x: float, y: float) -> str:
    style = {"class": f"stc-{mark.style}"}
    if isinstance(mark, Box):
        box = {"x": x + mark.x, "y": y + mark.y, "width": mark.width, "height": mark.height}
        return _element("rect", {**style, **box, "rx": mark.radius})
    if isinstance(mark, Label):
        place = {"x": x + mark.x, "y": y + mark.y, "text-anchor": mark.anchor}
        return _element("text", {**style, **place}, escape(mark.text, quote=False))
    start, *rest = (f"{_number(x + dx)} {_number(y + dy)}" for dx, dy in mark.points)
    return _element(
        "path", {**style, "d": f"M{start}{'C' if mark.curved else 'L'}{' '.join(rest)}"}
    )


def _element(tag: str, attributes: Mapping[str, object], content: str = "") -> str:
    written = "".join(
        f' {name}="{_number(value) if isinstance(value, float) else escape(str(value))}"'
        for name, value in attributes.items()
    )
    return f"<{tag}{written}>{content}</{tag}>" if content else f"<{tag}{written}/>"


def _number(value: float) -> str:
    return f"{value:.1f}".removesuffix(".0")


def _colour(name: str | None) -> str:
    return f"var(--stc-{name},{light(name)})" if name else "none"


def _css(used: Iterable[str]) -> str:
    rules = [_BASE]
    for name in sorted(used):
        if name in FONTS:
            font = FONTS[name]
            rule = f"fill:{_colour(font.colour)};font-size:{font.size}px"
            rule += ";font-weight:bold" * font.bold + ";font-style:italic" * font.italic
        else:
            style = STYLES[name]
            rule = f"fill:{_colour(style.fill)};stroke:{_colour(style.stroke)}"
            rule += f";stroke-width:{style.width}"
            if style.dash:
                rule += f";stroke-dasharray:{' '.join(map(str, style.dash))}"
        rules.append(f".stc-scene .stc-{name}{{{rule}}}")
    return "".join(rules)
