"""Where everything stands: in two columns with the lists outermost, or in rings beside them."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from functools import cached_property, reduce
from typing import Any, NamedTuple

from stcgraph.diagrams import symbols
from stcgraph.diagrams.arrows import PORT
from stcgraph.diagrams.entries import HEADINGS, Entries
from stcgraph.diagrams.excerpt import Excerpt, excerpts
from stcgraph.diagrams.look import PLAIN, Look
from stcgraph.diagrams.rings import Rings, rings_of
from stcgraph.model.names import Node, School
from stcgraph.render import typesetting
from stcgraph.render.scene import Place, Point
from stcgraph.runs.round import BaseRound
from stcgraph.runs.view import View, view_of

NOTE_HEIGHT = 13
LIST_GAP = 11
_TOP = 16
_GUTTER = 26
_SCREEN = 1.9  # the proportions of the room that a picture gets on a slide


class Fit(NamedTuple):
    """How closely nodes are set."""

    name_width: float = 105
    tight: bool = False
    inline: bool = False  # a school's seats follow its name, and do not stand under it
    narrow: bool = False  # for a phone or for paper, where the lists go underneath


NARROW = Fit(80, tight=True, narrow=True)
_BARE = [Fit(w, True, inline) for inline in (False, True) for w in (105, 150, 230)]


class Layout:
    """The places of an excerpt. They suit all the given rounds, so nothing moves between them.

    In columns, those of a small market depend on the market alone. Rings are those of the first
    round. Without any, or where they would give an answer away, there are columns. To save finding
    the same again, give a layout that it is `like`: of the same excerpt and rounds, without lists.
    One in rings can also take the `entries` of one in columns.
    """

    def __init__(
        self,
        excerpt: Excerpt,
        rounds: Sequence[BaseRound],
        look: Look = PLAIN,
        fit: Fit | None = None,
        like: Layout | None = None,
        entries: Entries | None = None,
    ) -> None:
        self.excerpt, self.look, self._market = excerpt, look, rounds[0].market
        self._views: list[View[BaseRound]] = like._views if like else list(map(self._view, rounds))
        self._students: list[Node] = [("student", i) for i in excerpt.students]
        self._schools: list[Node] = [("school", s) for s in excerpt.schools]
        width = 245 if fit == NARROW else min(250 + 14 * max(len(excerpt.students) - 8, 0), 400)
        self.entries = entries or Entries(excerpt, self._views, width if look.lists else 0)

        self.rings: Rings | None = None
        self.places: dict[Node, Place] = {}
        self.dividers: list[float] = []  # between students whose lists run over several lines
        self.tables: list[tuple[list[Node], Point]] = []  # lists that are not beside their nodes
        if look.layout == "rings" and not (look.blank or excerpt.puzzle):
            self._set(Fit())
            self.rings = (like and like.rings) or rings_of(rounds[0], self._sizes)
        if self.rings:
            self._in_rings(self.rings)
        else:
            self._in_columns(fit or (Fit() if look.lists else min(_BARE, key=self._in_columns)))

    def _view(self, round: BaseRound) -> View[BaseRound]:
        """All that the places may depend on."""
        if self.look.blank:
            return view_of(round, 0)
        whole = view_of(round)
        return (
            view_of(round, whole.question - 1) if self.excerpt.puzzle and whole.question else whole
        )

    @property
    def stands(self) -> list[tuple[Node, Place]]:
        """Every drawing of a node. Only a school on several rings has more than one."""
        if not self.rings:
            return list(self.places.items())
        return [(node, place.moved(*self.rings.origin)) for node, place in self.rings.stands]

    @property
    def lists_beside(self) -> bool:
        return not (self.rings or self.fit.narrow)

    # Nodes

    def _set(self, fit: Fit) -> None:
        self.fit = fit
        self.names = {node: self._name(node) for node in self.excerpt.nodes}
        self._sizes = {node: self._size(node) for node in self.names}

    def _name(self, node: Node) -> list[str]:
        """A seat group's own name takes a line under its school's."""
        owner = self._market.parts.owners.get(node[1]) if node[0] == "school" else None
        parts = [owner[0], f"({owner[1]})"] if owner else [node[1]]
        most = self.fit.name_width
        return [
            x for p in parts for x in typesetting.wrap_name(typesetting.name_text(p), "name", most)
        ]

    def _size(self, node: Node) -> tuple[float, float]:
        width, height = typesetting.size(self.names[node], "name")
        roomy = len(self._students) < 7
        if node[0] == "student":
            padded = height + (6 if self.fit.tight else 12)
            return max(width + 16, 32), max(padded, 32 if roomy else 19 if self.fit.tight else 26)
        seats = symbols.seats_width(self._market.capacities[node[1]])
        if self.fit.inline:
            return width + seats + 21, height + 6
        padding = 7 if self.fit.tight and len(self._schools) > 5 else 14
        return max(width + 16, seats + 12, 38), height + symbols.SEATS_HEIGHT + padding

    # Rings

    def _in_rings(self, rings: Rings) -> None:
        """The lists go to the right of the rings or under them, whichever fills a screen better."""
        self.width, self.height = rings.width, rings.height
        if self.look.lists:
            sides = self._students, self._schools
            a, b = (self.entries.table(self.entries.views[0], nodes) for nodes in sides)
            tall, wide = a.height + 14 + b.height, a.width + _GUTTER + b.width
            beside = rings.width + _GUTTER + max(a.width, b.width), max(rings.height, tall)
            under = max(rings.width, wide), rings.height + 14 + max(a.height, b.height)
            self.width, self.height = min(beside, under, key=lambda size: _room(*size))
            if (self.width, self.height) == beside:
                x, y = rings.width + _GUTTER, (self.height - tall) / 2
                self.tables = [(sides[0], (x, y)), (sides[1], (x, y + a.height + 14))]
                self.rings = rings.moved(0, (self.height - rings.height) / 2)
            else:
                y = rings.height + 14
                self.tables = [(sides[0], (0, y)), (sides[1], (a.width + _GUTTER, y))]
                self.rings = rings.moved((self.width - rings.width) / 2, 0)
        self.places = dict(reversed(self.stands))
        self.excerpt = self.excerpt._replace(note=f"{rings.note} {self.excerpt.note}".strip())

    # Columns

    def _in_columns(self, fit: Fit) -> float:
        """Place the nodes, and return the room that they take."""
        self._set(fit)
        self.dividers = []
        students, schools, lettered = (
            self._students,
            self._schools,
            self.look.lists and not fit.narrow,
        )
        self.headings = HEADINGS if lettered else dict.fromkeys(HEADINGS, "")
        self._top = _TOP if lettered else 3
        self._rows = {node: self._row(node) for node in self.names}
        tall = max(self._needed(students), self._needed(schools))
        self.height = self._top + tall
        left = self._margin(students, typesetting.width(self.headings["student"], "note") - 30)
        left += self._column(students, left, tall)
        least, most = (90, 120) if fit.narrow else (140, 210 if self.entries.shortens else 300)
        right = left + min(max(0.5 * tall + (0 if fit.tight else 55), least), most)
        edge = right + self._column(schools, right, tall)
        self.lists_x = edge + LIST_GAP
        self.width = edge + self._margin(
            schools, typesetting.width(self.headings["school"], "note")
        )
        return _room(self.width, self.height)

    def _margin(self, nodes: list[Node], heading: float) -> float:
        """The room beside a column for its lists, or else for the stamps on its nodes."""
        blocks = (self.entries.blocks(self._views[0])[x] for x in nodes if self.lists_beside)
        widest = max([0, heading, *(block.width for block in blocks)])
        return widest + LIST_GAP if widest else 4

    def _list_height(self, node: Node) -> float:
        return self.entries.height(node) if self.lists_beside else 0

    def _row(self, node: Node) -> float:
        note = NOTE_HEIGHT if node[0] == "school" else 0
        return max(self._sizes[node][1], self._list_height(node) + note)

    def _leading(self, node: Node) -> float:
        if self.fit.tight and max(len(self._students), len(self._schools)) > 6:
            return 4
        return 7 if node[0] == "student" else 13

    def _needed(self, nodes: list[Node]) -> float:
        return sum(self._rows[node] + self._leading(node) for node in nodes)

    def _column(self, nodes: list[Node], x: float, tall: float) -> float:
        """Spread the nodes over the height, and return their common width."""
        width = max((self._sizes[node][0] for node in nodes), default=0)
        spare = (tall - sum(self._rows[node] for node in nodes)) / max(len(nodes), 1)
        wrapped = any(self._list_height(node) > 20 for node in nodes)
        y: float = self._top
        for node in nodes:
            row, height = self._rows[node] + spare, self._sizes[node][1]
            if node[0] == "school":  # a school grows into spare room, for its many arrows
                wanted = PORT * (self._most_arrows[node[1]] + 0.5)
                height = max(height, min(row - self._leading(node), wanted, 110))
            self.places[node] = Place(x, y + (row - height) / 2, width, height)
            y += row
            if node[0] == "student" and node != nodes[-1] and wrapped:
                self.dividers.append(y)
        return width

    @cached_property
    def _most_arrows(self) -> Counter[School]:
        students = self.excerpt.students
        if not self.entries.shortens:
            wishes = (s for i in students for s in self._market.preferences[i])
            return Counter([*wishes, *self.excerpt.schools])
        counts = (Counter(a.school for i in students for a in v.arrows(i)) for v in self._views)
        return reduce(Counter.__or__, counts)


def _room(width: float, height: float) -> float:
    """The width of the least screen that holds a picture."""
    return max(width, _SCREEN * height)


def layouts(
    excerpts: Sequence[Excerpt],
    rounds: Sequence[BaseRound],
    look: Look = PLAIN,
    fit: Fit | None = None,
) -> list[Layout]:
    """A layout for each round. In columns, rounds with the same excerpt share one."""
    pairs = list(zip(excerpts, rounds, strict=True))
    if look.layout == "rings":
        return [Layout(excerpt, [round], look, fit) for excerpt, round in pairs]
    shared = {
        excerpt: Layout(excerpt, [round for own, round in pairs if own == excerpt], look, fit)
        for excerpt in dict.fromkeys(excerpts)
    }
    return [shared[excerpt] for excerpt in excerpts]


def arranged(rounds: Sequence[BaseRound], look: Look, *asked: Any) -> list[Layout]:
    """`layouts` of the excerpts that suit the look, or of the students and schools `asked` for."""
    drawn = excerpts(rounds, *asked, puzzle=look.blank, followers=look.layout == "rings")
    return layouts(drawn, rounds, look)
