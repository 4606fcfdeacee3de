"""The lists of an excerpt as scenes: each one for beside its node, or several as a table."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property

from stcgraph.diagrams import lists, symbols
from stcgraph.diagrams.excerpt import Excerpt, is_small
from stcgraph.diagrams.lists import Level
from stcgraph.model.names import Name, Node, School, Student
from stcgraph.model.school import Seats
from stcgraph.render import typesetting
from stcgraph.render.scene import Item, Scene, beside, stack
from stcgraph.runs.round import BaseRound
from stcgraph.runs.view import View, view_of

HEADINGS = {"student": "preferences, best first", "school": "priorities, best first"}
_OWNER_WIDTH = 85


def constraint_text(seats: Seats) -> str:
    if seats.constrained is True:
        return "constrained"
    return "partly constrained" if seats.constrained else "unconstrained"


class Entries:
    """Lists in lines of at most `width`, shortened to suit all the `views`.

    With no width there are no lists, and only their tags and a school's constraints are left.
    """

    def __init__(self, excerpt: Excerpt, views: Sequence[View[BaseRound]], width: float) -> None:
        self._excerpt, self._views, self._width = excerpt, views, width
        self._whole = view_of(views[0].round)
        self._market, self._lottery = views[0].round.market, views[0].round.lottery
        self.shortens = not is_small(self._market)
        self.levels = {node: self._levels(node) for node in excerpt.nodes}
        self._drawn: dict[tuple[Node, tuple[str, ...]], Scene] = {}

    def _levels(self, node: Node) -> list[Level]:
        side, name = node
        if not self._width:
            return []
        linked = self._linked[node] if self.shortens else None
        if side == "student":
            return lists.preferences(self._market.preferences[name], linked)
        return lists.priorities(self._lottery, name, linked, locks=self._whole.keeps_constraints)

    @cached_property
    def _linked(self) -> dict[Node, set[Name]]:
        """Whom a shortened list must keep: the other ends of its owner's arrows and seats."""
        drawn = set(self._excerpt.schools)
        linked: dict[Node, set[Name]] = {("school", s): set() for s in drawn}
        for i in self._excerpt.students:
            schools: set[School] = set()
            for view in self._views:
                arrows = view.arrows(i)
                schools |= {a.school for a in arrows if a.kind != "empty seat" or a.school in drawn}
                schools.update(view.marked(i))
                if self._excerpt.puzzle and not arrows:  # any of these may be the answer
                    schools |= drawn.intersection(self._market.preferences[i])
            linked["student", i] = schools
            for s in schools & drawn:
                linked["school", s].add(i)
        return linked

    def ranking(self, view: View[BaseRound], node: Node) -> Scene:
        """A node's list as it stands. Its size is the same in every view."""
        side, owner = node
        others = [name for level in self.levels[node] for name in level.names]
        pairs = {x: (owner, x) if side == "student" else (x, owner) for x in others}
        standings = {other: view.entry(*pair) for other, pair in pairs.items()}

        def entry(other: Name) -> Scene:
            i, s = pairs[other]
            chip = symbols.chip(typesetting.name_text(other), standings[other])
            about = ("student", i), ("school", s)
            return chip._replace(items=(chip.items[0]._replace(about=about),))

        key = node, tuple(standings.values())
        if key not in self._drawn:  # most lists are the same from step to step
            block = symbols.ranking(self.levels[node], entry, self._width)
            self._drawn[key] = self._tagged(owner, block) if side == "student" else block
        return self._drawn[key]

    @cached_property
    def _tags(self) -> dict[Student, Scene]:
        """They are equally wide, so that the lists line up."""
        tags = {
            i: typesetting.paragraph(self._whole.tag(i), "aside") for i in self._excerpt.students
        }
        width = max(tag.width for tag in tags.values())
        return {i: tag._replace(width=width) for i, tag in tags.items()}

    def _tagged(self, i: Student, block: Scene) -> Scene:
        if self._width and not block.items:
            block = typesetting.paragraph("no choices", "aside")
        return beside([self._tags[i], block], 5) if self._tags[i].width else block

    def note(self, view: View[BaseRound], s: School) -> Scene:
        """What stands under a school's priorities."""
        seats = self._market.parts.seats[s]
        parts = [constraint_text(seats)] if self._whole.keeps_constraints else []
        if self._width:
            if seats.unlisted_level is None and len(seats.levels) < len(self._market.students):
                parts.append("others ineligible" if seats.levels else "nobody is eligible")
            if self.shortens:
                parts.append(view.remark(s))
        return typesetting.paragraph(" · ".join(filter(None, parts)), "aside")

    def block(self, view: View[BaseRound], node: Node) -> Scene:
        """The list with its note, which takes the room of the longest that it will have."""
        ranking = self.ranking(view, node)
        if node[0] == "student":
            return ranking
        note = self.note(view, node[1])
        return stack([ranking, Scene(*self._note_sizes[node[1]], note.items)], 2.5)

    @cached_property
    def _note_sizes(self) -> dict[School, tuple[float, float]]:
        views = [self._whole, *self._views]
        notes = {s: [self.note(view, s) for view in views] for s in self._excerpt.schools}
        return {
            s: (max(x.width for x in own), max(x.height for x in own)) for s, own in notes.items()
        }

    def row(self, view: View[BaseRound], node: Node) -> Scene:
        """A list after its owner's name. The first of each side is under a heading."""
        side, name = node
        lines, font = self._owners[node], "name" if view.status(node) == "active" else "name-off"
        label = Item(tuple(typesetting.labels(lines, font, 0, 1.5, "start")))
        block, x = self.block(view, node), self._indents[side] + 7
        height = max(typesetting.size(lines, font)[1] + 1.5, block.height)
        row = Scene(x + block.width, height, (label, *block.moved(x, 0)))
        is_first = (
            name == (self._excerpt.students if side == "student" else self._excerpt.schools)[0]
        )
        return stack([typesetting.paragraph(HEADINGS[side] * is_first, "note"), row], 5)

    def table(self, view: View[BaseRound], nodes: Sequence[Node]) -> Scene:
        return stack((self.row(view, node) for node in nodes), 7)

    @cached_property
    def _owners(self) -> dict[Node, list[str]]:
        names = {node: typesetting.name_text(node[1]) for node in self.levels}
        return {
            node: typesetting.wrap_name(text, "name", _OWNER_WIDTH) for node, text in names.items()
        }

    @cached_property
    def _indents(self) -> dict[str, float]:
        indents = dict.fromkeys(HEADINGS, 0.0)
        for (side, _), lines in self._owners.items():
            indents[side] = max(indents[side], typesetting.size(lines, "name")[0])
        return indents
