"""The lists of an excerpt as scenes: each one for beside its node, or several as a table."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache, cached_property, lru_cache
from itertools import starmap

from stcgraph.diagrams import lists, symbols
from stcgraph.diagrams.excerpt import Excerpt, is_small
from stcgraph.diagrams.lists import Level
from stcgraph.model.names import Name, Node, School, Student
from stcgraph.model.school import Seats
from stcgraph.render import typesetting
from stcgraph.render.scene import Item, Scene, beside, grouped, stack
from stcgraph.runs.round import BaseRound
from stcgraph.runs.view import View, view_of

HEADINGS = {"student": "preferences, best first", "school": "priorities, best first"}
_OWNER_WIDTH = 85
_VIEWS = 16  # more than a round has steps


def constraint_text(seats: Seats) -> str:
    if seats.constrained is True:
        return "constrained"
    return "partly constrained" if seats.constrained else "unconstrained"


class _Form:
    """A list as it is set, which no entry's standing changes."""

    def __init__(
        self, node: Node, levels: Sequence[Level], texts: tuple[str, ...], width: float
    ) -> None:
        side, owner = node
        others = [name for level in levels for name in level.names]
        pairs = {x: (owner, x) if side == "student" else (x, owner) for x in others}
        written = dict(zip(others, texts, strict=True))

        def entry(other: Name) -> Scene:
            (i, s), chip = pairs[other], symbols.chip(written[other], "wanted")
            about = ("student", i), ("school", s)
            return chip._replace(items=(chip.items[0]._replace(about=about),))

        self.pairs, self._texts = list(pairs.values()), texts
        self._scene = symbols.ranking(levels, entry, width)
        self._slots = [k for k, item in enumerate(self._scene.items) if item.role]
        self._chips: dict[tuple[int, str], Item] = {}

    def filled(self, standings: Sequence[str]) -> Scene:
        items, chips = list(self._scene.items), self._chips
        for k, text, standing in zip(self._slots, self._texts, standings, strict=True):
            if (k, standing) not in chips:
                [chip] = symbols.chip(text, standing).items
                chips[k, standing] = chip._replace(at=items[k].at, about=items[k].about)
            items[k] = chips[k, standing]
        return Scene(self._scene.width, self._scene.height, (grouped(items),) if items else ())


# A small market has the same lists in every round, and few of their entries change.
_form, _filled = lru_cache(maxsize=500)(_Form), lru_cache(maxsize=1_000)(_Form.filled)


class Entries:
    """Lists in lines of at most `width`, shortened to suit all the `views`.

    With no width there are no lists, and only their tags and a school's constraints are left.
    """

    def __init__(self, excerpt: Excerpt, views: Sequence[View[BaseRound]], width: float) -> None:
        self._excerpt, self.views, self._width = excerpt, views, width
        self._whole = views[0] if views[0].step is None else view_of(views[0].round)
        self._market, self._lottery = views[0].round.market, views[0].round.lottery
        self.shortens = not is_small(self._market)
        self.levels = {node: self._levels(node) for node in excerpt.nodes}
        # Most lists are the same from step to step, and are drawn once.
        self._block, self._row = cache(self._draw_block), cache(self._draw_row)
        self._all = lru_cache(_VIEWS)(self._draw_all)
        self._table = cache(lambda *rows: stack(rows, 7).grouped())
        self.blocks, self.rows = lru_cache(_VIEWS)(self._blocks), lru_cache(_VIEWS)(self._rows)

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
            for view in self.views:
                arrows = view.arrows(i)
                schools |= {a.school for a in arrows if a.kind != "empty seat" or a.school in drawn}
                schools.update(view.marked(i))
                if self._excerpt.puzzle and not arrows:  # any of these may be the answer
                    schools |= drawn.intersection(self._market.preferences[i])
            linked["student", i] = schools
            for s in schools & drawn:
                linked["school", s].add(i)
        return linked

    @cached_property
    def _forms(self) -> dict[Node, _Form]:
        forms = {}
        for node, levels in self.levels.items():
            texts = tuple([typesetting.name_text(x) for level in levels for x in level.names])
            forms[node] = _form(node, tuple(levels), texts, self._width)
        return forms

    def height(self, node: Node) -> float:
        """That of a list without its note, which is the same in every view."""
        return self._ranking(node, self._standings(self.views[0], node)).height

    def _standings(self, view: View[BaseRound], node: Node) -> tuple[str, ...]:
        return tuple(starmap(view.entry, self._forms[node].pairs))

    def _ranking(self, node: Node, standings: tuple[str, ...]) -> Scene:
        drawn = _filled(self._forms[node], standings)
        return self._tagged(node[1], drawn) if node[0] == "student" else drawn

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

    def _note(self, view: View[BaseRound], s: School) -> str:
        """What stands under a school's priorities."""
        seats = self._market.parts.seats[s]
        parts = [constraint_text(seats)] if self._whole.keeps_constraints else []
        if self._width:
            if seats.unlisted_level is None and len(seats.levels) < len(self._market.students):
                parts.append("others ineligible" if seats.levels else "nobody is eligible")
            if self.shortens:
                parts.append(view.remark(s))
        return " · ".join(filter(None, parts))

    def _blocks(self, view: View[BaseRound]) -> dict[Node, Scene]:
        """Each list with its note, which takes the room of the longest that it will have."""
        notes = tuple([self._note(view, s) for s in self._excerpt.schools])
        return self._all(tuple(starmap(view.entry, self._pairs)), notes)

    @cached_property
    def _pairs(self) -> list[tuple[Student, School]]:
        return list(dict.fromkeys(pair for form in self._forms.values() for pair in form.pairs))

    def _draw_all(self, standings: tuple[str, ...], notes: tuple[str, ...]) -> dict[Node, Scene]:
        standing = dict(zip(self._pairs, standings, strict=True)).__getitem__
        words = {("school", s): x for s, x in zip(self._excerpt.schools, notes, strict=True)}
        return {
            node: self._block(node, tuple(map(standing, form.pairs)), words.get(node, ""))
            for node, form in self._forms.items()
        }

    def _draw_block(self, node: Node, standings: tuple[str, ...], words: str) -> Scene:
        ranking = self._ranking(node, standings)
        if node[0] == "student":
            return ranking
        note = Scene(*self._note_sizes[node[1]], typesetting.paragraph(words, "aside").items)
        return stack([ranking, note], 2.5).grouped()

    @cached_property
    def _note_sizes(self) -> dict[School, tuple[float, float]]:
        views = [self._whole, *self.views]
        notes = {
            s: [typesetting.paragraph(self._note(view, s), "aside") for view in views]
            for s in self._excerpt.schools
        }
        return {
            s: (max(x.width for x in own), max(x.height for x in own)) for s, own in notes.items()
        }

    def _rows(self, view: View[BaseRound]) -> dict[Node, Scene]:
        """Each list after its owner's name. The first of each side is under a heading."""
        return {
            node: self._row(node, block, "name" if view.status(node) == "active" else "name-off")
            for node, block in self.blocks(view).items()
        }

    def _draw_row(self, node: Node, block: Scene, font: str) -> Scene:
        side, name = node
        lines, x = self._owners[node], self._indents[side] + 7
        label = Item(tuple(typesetting.labels(lines, font, 0, 1.5, "start")))
        height = max(typesetting.size(lines, font)[1] + 1.5, block.height)
        row = Scene(x + block.width, height, (label, *block.moved(x, 0)))
        is_first = (
            name == (self._excerpt.students if side == "student" else self._excerpt.schools)[0]
        )
        return stack([typesetting.paragraph(HEADINGS[side] * is_first, "note"), row], 5).grouped()

    def table(self, view: View[BaseRound], nodes: Sequence[Node]) -> Scene:
        return self._table(*map(self.rows(view).__getitem__, nodes))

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
