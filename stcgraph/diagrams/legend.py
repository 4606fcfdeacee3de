"""The legend: a sample of each symbol that a picture uses, and of no other."""

from __future__ import annotations

from collections.abc import Set
from functools import lru_cache

from stcgraph.diagrams import arrows, symbols
from stcgraph.render import typesetting
from stcgraph.render.scene import Box, Item, Scene, beside, flow, stack
from stcgraph.runs.view import Arrow

MEANINGS = {
    "wants": "student points",
    "enrols": "school points to its student",
    "empty seat": "empty seat points",
    "proposes": "student proposes",
    "offers": "school proposes",
    "holds": "held so far",
    "assigned": "assigned",
    "blocking": "blocking pair",
    "cross": "rejected now",
    "cycle": "cycle carried out",
    "number": "cycle number",
    "held": "holds the seat",
    "waitlisted": "waitlisted",
    "stalled": "waitlisted; school dropped out",
    "new proposes": "new proposal",
    "new offers": "new proposal",
    "envied": "in a blocking pair",
    "wanted": "wanted by the student",
    "closed": "wanted, but out of reach",
    "unwanted": "not wanted now",
    "unranked": "not on the student's list",
    "rejected": "already rejected",
    "ineligible": "ineligible",
    "tie": "tie, in lottery order",
    "unlisted": "unlisted: last, in lottery order",
    "locked": "constrained level",
    "gap": "entries left out",
    "seats": "seat taken, seat empty",
    "dropped": "dropped out of this round",
    "final": "final",
    "left": "has left the market",
}


def in_order(keys: Set[tuple[str, str]]) -> list[tuple[str, str]]:
    return sorted(keys, key=lambda pair: (list(MEANINGS).index(pair[0]), pair))


def meaning_of(key: tuple[str, str]) -> str:
    """The words for a symbol: a mechanism's own, or else the usual ones."""
    return key[1] or MEANINGS[key[0]]


def legend(keys: Set[tuple[str, str]], width: float, *, column: bool = False) -> Scene:
    """The entries for these keys, in lines of at most `width`, or one to a line."""
    entries = [entry(key, column) for key in in_order(keys)]
    return stack(entries, 4.5) if column else flow(entries, width, 13, 4)


@lru_cache(maxsize=200)
def entry(key: tuple[str, str], column: bool = False) -> Scene:
    """A sample and its meaning. In a `column`, all samples take the same room."""
    sample = _sample(key[0])
    if column:
        sample = Scene(34, 14, tuple(_centred(sample, 34, 14)))
    return beside([sample, typesetting.paragraph(meaning_of(key), "small")], 5)


def _centred(scene: Scene, width: float, height: float) -> list[Item]:
    return scene.moved((width - scene.width) / 2, (height - scene.height) / 2)


def _sample(key: str) -> Scene:
    if key in arrows.LINES or key == "cycle":
        arrow = Arrow("", "", "wants", 0) if key == "cycle" else Arrow("", "", key)
        curve = arrows.curve_of(arrow, arrows.Port(7j, 1), arrows.Port(26 + 7j, -1))
        items = list(arrows.arrow_items(arrow, curve))
    elif key in ("cross", "number"):
        items = [arrows.badge(Arrow("", "", "wants", 0 if key == "number" else None), (6, 7))]
        return Scene(12, 14, (items[0]._replace(role="", about=(), cycle=None),))
    elif key in symbols.CHIPS:
        chip = symbols.chip("a", key)
        return chip._replace(items=(chip.items[0]._replace(role=""),))
    elif key in ("tie", "unlisted"):
        blank = Scene(10, 8, (Item((Box(0, 0, 10, 8, 2, "open"),)),))
        return symbols.tray(beside([blank, blank], 2.5), key)
    elif key == "locked":
        return symbols.padlock()
    elif key == "gap":
        return symbols.gap(5)
    elif key == "seats":
        return Scene(18, 14, (symbols.seats(1, 2, 9, 7),))
    else:
        items = [Item(symbols.outline("student", key, 22, 13), (3, 1))]
    return Scene(26, 14, tuple(item._replace(role="", about=(), cycle=None) for item in items))
