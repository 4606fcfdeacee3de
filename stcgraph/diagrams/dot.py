"""A round as Graphviz DOT: the nodes and arrows of its diagram, in the same styles."""

from __future__ import annotations

import shutil
import subprocess
import textwrap
from collections.abc import Iterable
from os import PathLike
from pathlib import Path
from typing import Any, cast

import pydot

from stcgraph.diagrams import symbols
from stcgraph.diagrams.arrows import LINES, is_thick
from stcgraph.diagrams.diagram import arrows_within
from stcgraph.diagrams.entries import Entries, constraint_text
from stcgraph.diagrams.excerpt import excerpts
from stcgraph.diagrams.lists import Level, written
from stcgraph.diagrams.pages import round_title
from stcgraph.io.atomic import replacing
from stcgraph.model.errors import MarketError, missing_extra, option
from stcgraph.model.names import Node
from stcgraph.render import typesetting
from stcgraph.render.styles import CYCLE_COLOURS, STYLES, light
from stcgraph.runs.round import BaseRound
from stcgraph.runs.story import story_of
from stcgraph.runs.view import HEADLESS, Arrow, View, view_of

_SOURCE = (".dot", ".gv")
_RENDERED = (".svg", ".png", ".pdf")


class Dot(pydot.Dot):
    """A pydot graph whose `create_*` and `write_*` also work through the `graphviz` extra."""

    def create(  # type: ignore[override]  # pydot declares str, but returns bytes too
        self,
        prog: list[str] | tuple[str] | str | None = None,
        format: str = "ps",
        encoding: str | None = None,
    ) -> bytes:
        program = prog or self.prog
        if not isinstance(program, str):  # a command with arguments
            return cast(bytes, super().create(prog, format, encoding or "utf-8"))
        return _render(self.to_string(), format, program)

    def write(
        self,
        path: str | bytes,
        prog: str | None = None,
        format: str = "raw",
        encoding: str | None = None,
    ) -> bool:
        return super().write(path, prog, format, encoding or "utf-8")  # what Graphviz reads


def to_pydot(
    round: BaseRound,
    *,
    students: Iterable[Any] | None = None,
    schools: Iterable[Any] | None = None,
    lists: bool = False,
) -> Dot:
    [drawn] = excerpts([round], students, schools)
    view = view_of(round)
    levels = Entries(drawn, [view], 1).levels if lists else {}
    lines = [
        f"{round.log.mechanism.title}: {round_title(round)}",
        *story_of(round).brief(),
        drawn.note,
    ]
    wrapped = [part for line in lines for part in textwrap.wrap(typesetting.prose(line), 90)]
    font: dict[str, Any] = {
        "fontname": f'"{typesetting.FAMILY},Verdana,sans-serif"',
        "fontcolor": light("ink"),
    }
    dot = Dot("round", rankdir="LR", ranksep=2, nodesep=0.3, pad=0.2, fontsize=11, **font)
    dot.set("label", _quoted(wrapped, r"\l"))
    dot.set("labeljust", "l")

    # Names never become ids: DOT would read "PS 1: East" as a port and "node" as a keyword.
    ids: dict[Node, str] = {}
    for side, names, rank in (("student", drawn.students, "min"), ("school", drawn.schools, "max")):
        column = pydot.Subgraph(f"{side}s", rank=rank)
        for k, name in enumerate(names, 1):
            ids[side, name] = f"{side}{k}"
            dot.add_node(
                pydot.Node(
                    ids[side, name],
                    **_node(view, (side, name), levels.get((side, name), [])),
                    **font,
                )
            )
            column.add_node(pydot.Node(ids[side, name]))
        dot.add_subgraph(column)
    for arrow in arrows_within(view, drawn):
        tail, head = arrow.ends
        dot.add_edge(pydot.Edge(ids[tail], ids[head], **_edge(view, arrow), **font))
    return dot


def _quoted(lines: Iterable[str], ending: str = "") -> str:
    """A label that shows as typed. Graphviz expands both backslashes and HTML entities."""
    escaped = (
        line.replace("\\", "\\\\").replace('"', '\\"').replace("&", "&amp;") for line in lines
    )
    return '"' + (ending or r"\n").join(escaped) + ending + '"'


def _node(view: View[BaseRound], node: Node, levels: list[Level]) -> dict[str, Any]:
    side, name = node
    status = view.status(node)
    style = STYLES[symbols.node_style(side, status)]
    lines = [typesetting.name_text(name)]
    if side == "school":
        seats = view.round.market.parts.seats[name]
        lines.append(symbols.seats_text(view.filled[name], seats.capacity))
        if view.keeps_constraints:
            lines.append(constraint_text(seats))
    lines += textwrap.wrap(written(levels), 44, break_long_words=False)
    return {
        "label": _quoted(
            lines if status == "active" else [*lines, f"({view.meanings.get(status, status)})"]
        ),
        "shape": "ellipse" if side == "student" else "box",
        "style": "filled",
        "color": light(style.stroke),
        "fillcolor": light(style.fill),
        "penwidth": style.width,
        "fontsize": 11,
    }


def _edge(view: View[BaseRound], arrow: Arrow) -> dict[str, Any]:
    line = LINES[arrow.kind]
    style = STYLES[f"{line}-thick" if is_thick(arrow) else line]
    attributes: dict[str, Any] = {
        "class": f'"{arrow.kind.replace(" ", "-")}"',
        "color": light(style.stroke),
        "penwidth": style.width * (1.5 if is_thick(arrow) else 1),
        "style": "dashed" if style.dash else "solid",
        "arrowhead": "none" if arrow.kind in HEADLESS else "normal",
        "arrowsize": 0.7,
        "fontsize": 10,
    }
    if arrow.rejected:
        attributes["label"] = view.meanings.get("cross", "rejected")
    elif arrow.cycle is not None and len(view.round.cycles) > 1:
        colour = light(f"cycle-{arrow.cycle % CYCLE_COLOURS}")
        cell = f'<td bgcolor="{colour}">{arrow.cycle + 1}</td>'
        attributes["label"] = f'<<table border="0" cellspacing="0"><tr>{cell}</tr></table>>'
    return attributes


def save_dot(dot: pydot.Dot, path: str | PathLike[str]) -> None:
    """Write a pydot graph as SVG, PNG or PDF, or as its source (.dot or .gv), by suffix.

    It is rendered by Graphviz's `dot` if that is on the PATH, or else by the `graphviz` extra.

    >>> import stcgraph as sg
    >>> run = sg.stc(sg.example("example-8"))
    >>> save_dot(run.rounds[0].to_pydot(), "round-1.dot")
    """
    if not isinstance(dot, pydot.Dot):
        raise MarketError(f"save_dot takes the result of to_pydot(), not {type(dot).__name__}.")
    suffix = option("The suffix", Path(path).suffix.lower(), (*_RENDERED, *_SOURCE))
    source = dot.to_string()
    content = source.encode() if suffix in _SOURCE else _render(source, suffix[1:])
    with replacing(path) as scratch:
        scratch.write_bytes(content)


def _render(source: str, format: str, program: str = "dot") -> bytes:
    if command := shutil.which(program):
        done = subprocess.run([command, f"-T{format}"], input=source.encode(), capture_output=True)
        if done.returncode:
            raise OSError(f"{program} failed: {done.stderr.decode(errors='replace').strip()}")
        return done.stdout
    try:
        import pygraphviz
    except ImportError:
        raise missing_extra("Without Graphviz on the PATH, rendering DOT", "graphviz") from None
    return bytes(pygraphviz.AGraph(string=source).draw(format=format, prog=program))
