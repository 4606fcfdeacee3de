"""Where everything stands. Students are on the left and schools on the right, lists outermost."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property

from stcgraph.diagrams import lists, symbols
from stcgraph.diagrams.excerpt import Excerpt, is_small
from stcgraph.diagrams.lists import Level
from stcgraph.diagrams.look import PLAIN, Look
from stcgraph.model.names import Name, Node, School, Student
from stcgraph.model.school import Seats
from stcgraph.render import typesetting
from stcgraph.render.scene import Place, Scene, beside
from stcgraph.runs.round import BaseRound
from stcgraph.runs.view import View, view_of

HEADINGS = {"student": "preferences, best first", "school": "priorities, best first"}
PORT = 8.5  # the room that one arrowhead needs
NOTE_HEIGHT = 13
LIST_GAP = 11
_TOP = 16
_NAME_WIDTH = 105


def constraint_text(seats: Seats) -> str:
    if seats.constrained is True:
        return "constrained"
    return "partly constrained" if seats.constrained else "unconstrained"


class Layout:
    """The places of an excerpt. They suit all the given rounds, so nothing moves between them.

    For a small market they depend on the market alone.
    """

    def __init__(self, excerpt: Excerpt, rounds: Sequence[BaseRound], look: Look = PLAIN) -> None:
        self.excerpt, self.look = excerpt, look
        self._views = [view_of(round, 0 if look.blank else None) for round in rounds]
        self.whole_round = view_of(rounds[0])
        self._market, self._lottery = rounds[0].market, rounds[0].lottery
        self.shortens = not is_small(self._market)
        self.list_width = min(250 + 14 * max(len(excerpt.students) - 8, 0), 400)
        students: list[Node] = [("student", i) for i in excerpt.students]
        schools: list[Node] = [("school", s) for s in excerpt.schools]

        self.levels = {node: self._levels(node) for node in (*students, *schools)}
        self.names = {node: self._name(node) for node in self.levels}
        self._blocks = {node: self._block(node) for node in self.levels}
        self.places: dict[Node, Place] = {}
        self.dividers: list[float] = []  # between students whose lists run over several lines

        tall = max(self._needed(students), self._needed(schools))
        self.headings = HEADINGS if look.lists else {"student": "", "school": ""}
        self._top = _TOP if look.lists else 3
        self.height = self._top + tall
        heading = typesetting.width(self.headings["student"], "note")
        left = max([heading - 30, 0, *self._widths(students)]) + LIST_GAP
        left += self._column(students, left, tall)
        right = left + min(max(0.5 * tall + 55, 140), 210 if self.shortens else 300)
        self.lists_x = right + self._column(schools, right, tall) + LIST_GAP
        self.width = self.lists_x + self._priorities_width(schools)

    # Lists

    def _levels(self, node: Node) -> list[Level]:
        side, name = node
        if not self.look.lists:
            return []
        linked = self._linked[node] if self.shortens else None
        if side == "student":
            return lists.preferences(self._market.preferences[name], linked)
        locks = self.whole_round.keeps_constraints
        return lists.priorities(self._lottery, name, linked, locks=locks)

    @cached_property
    def _linked(self) -> dict[Node, set[Name]]:
        """Whom a shortened list must keep: the other ends of its owner's arrows and seats."""
        linked: dict[Node, set[Name]] = {("school", s): set() for s in self.excerpt.schools}
        for i in self.excerpt.students:
            schools: set[School] = set()
            for view in self._views:
                arrows = view.arrows(i)
                schools |= {a.school for a in arrows if self._is_telling(a.kind, a.school)}
                schools.update(view.marked(i))
            linked["student", i] = schools
            for s in schools.intersection(self.excerpt.schools):
                linked["school", s].add(i)
        return linked

    def _is_telling(self, kind: str, s: School) -> bool:
        return kind != "empty seat" or s in self.excerpt.schools

    def _block(self, node: Node) -> Scene:
        def entry(name: Name) -> Scene:
            return symbols.chip(typesetting.name_text(name), "wanted")

        block = symbols.ranking(self.levels[node], entry, self.list_width)
        return self.tagged(node[1], block) if node[0] == "student" else block

    @cached_property
    def _tags(self) -> dict[Student, Scene]:
        tags = map(self.whole_round.tag, self.excerpt.students)
        scenes = [typesetting.paragraph(tag, "aside") for tag in tags]
        width = max(scene.width for scene in scenes)
        return {
            i: x._replace(width=width) for i, x in zip(self.excerpt.students, scenes, strict=True)
        }

    def tagged(self, i: Student, block: Scene) -> Scene:
        """Her list after her tag. The tags are equally wide, so that the lists line up."""
        return beside([self._tags[i], block], 5) if self._tags[i].width else block

    def note(self, view: View[BaseRound], s: School) -> str:
        """What stands under a school's priorities."""
        seats = self._market.parts.seats[s]
        parts = []
        if self.whole_round.keeps_constraints:
            parts.append(constraint_text(seats))
        if not self.look.lists:
            return "".join(parts)
        if seats.unlisted_level is None and len(seats.levels) < len(self._market.students):
            parts.append("others ineligible" if seats.levels else "nobody is eligible")
        if self.shortens:
            parts.append(view.remark(s))
        return " · ".join(filter(None, parts))

    def _widths(self, nodes: list[Node]) -> list[float]:
        return [self._blocks[node].width for node in nodes]

    def _priorities_width(self, schools: list[Node]) -> float:
        notes = (self.note(view, s) for view in self._views for _, s in schools)
        widths = [typesetting.width(note, "aside") for note in notes]
        heading = typesetting.width(self.headings["school"], "note")
        return max([heading, *widths, *self._widths(schools)])

    # Nodes

    def _name(self, node: Node) -> list[str]:
        """A seat group's own name takes a line under its school's."""
        owner = self._market.parts.owners.get(node[1]) if node[0] == "school" else None
        parts = [owner[0], f"({owner[1]})"] if owner else [node[1]]
        return [
            line
            for p in parts
            for line in typesetting.wrap(typesetting.name_text(p), "name", _NAME_WIDTH)
        ]

    def _size(self, node: Node) -> tuple[float, float]:
        width, height = typesetting.size(self.names[node], "name")
        if node[0] == "student":
            return max(width + 16, 32), max(
                height + 12, 32 if len(self.excerpt.students) < 7 else 26
            )
        seats = symbols.seats_width(self._market.capacities[node[1]])
        return max(width + 16, seats + 12, 38), height + symbols.SEATS_HEIGHT + 14

    def _row(self, node: Node) -> float:
        note = NOTE_HEIGHT if node[0] == "school" else 0
        return max(self._size(node)[1], self._blocks[node].height + note)

    def _needed(self, nodes: list[Node]) -> float:
        return sum(self._row(node) + (7 if node[0] == "student" else 13) for node in nodes)

    def _column(self, nodes: list[Node], x: float, tall: float) -> float:
        """Spread the nodes over the height, and return their common width."""
        width = max((self._size(node)[0] for node in nodes), default=0)
        spare = (tall - sum(map(self._row, nodes))) / max(len(nodes), 1)
        wrapped = any(self._blocks[node].height > 20 for node in nodes)
        y: float = self._top
        for node in nodes:
            row, height = self._row(node) + spare, self._size(node)[1]
            if node[0] == "school":  # a school grows into spare room, for its many arrows
                height = max(height, min(row - 13, PORT * (self._most_arrows(node[1]) + 0.5), 110))
            self.places[node] = Place(x, y + (row - height) / 2, width, height)
            y += row
            if node[0] == "student" and node != nodes[-1] and wrapped:
                self.dividers.append(y)
        return width

    def _most_arrows(self, s: School) -> int:
        students: Sequence[Student] = self.excerpt.students
        if self.shortens:
            return max(
                sum(a.school == s for i in students for a in view.arrows(i)) for view in self._views
            )
        applicants = sum(s in self._market.preferences[i] for i in students)
        return applicants + 1


def layouts(
    excerpts: Sequence[Excerpt], rounds: Sequence[BaseRound], look: Look = PLAIN
) -> list[Layout]:
    """A layout for each round. Rounds with the same excerpt share one."""
    shared = {
        excerpt: Layout(
            excerpt,
            [round for round, own in zip(rounds, excerpts, strict=True) if own == excerpt],
            look,
        )
        for excerpt in dict.fromkeys(excerpts)
    }
    return [shared[excerpt] for excerpt in excerpts]
