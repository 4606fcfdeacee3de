"""The scene of one frame: nodes, their lists, and the arrows between them."""

from __future__ import annotations

from collections.abc import Mapping
from functools import cache, lru_cache

from stcgraph.diagrams import arrows, symbols
from stcgraph.diagrams.excerpt import Excerpt
from stcgraph.diagrams.layout import LIST_GAP, Layout
from stcgraph.diagrams.look import relabelled
from stcgraph.model.names import Node
from stcgraph.render import typesetting
from stcgraph.render.scene import Group, Item, Layer, Place, Scene, Stroke, grouped
from stcgraph.runs.round import BaseRound
from stcgraph.runs.view import Arrow, View


def arrows_within(view: View[BaseRound], excerpt: Excerpt) -> list[Arrow]:
    schools = set(excerpt.schools)
    return [arrow for i in excerpt.students for arrow in view.arrows(i) if arrow.school in schools]


def diagram(view: View[BaseRound], layout: Layout) -> Scene:
    return Painter(layout, view).frame(view).flat()


class Painter:
    """Draws views in one layout. What two of them have in common is drawn once.

    `whole` is any view of the same class, for the mechanism's own words in the legend.
    """

    def __init__(self, layout: Layout, whole: View[BaseRound]) -> None:
        self.layout, self._capacities = layout, whole.round.market.capacities
        self._meanings: Mapping[str, str] = whole.meanings
        self._write = layout.look.writer(whole.round.market)
        self._headings = [grouped(_headings(layout))] if layout.lists_beside else []
        self._nodes, self._arrows = cache(self._draw_nodes), cache(self._draw_arrows)
        self._list, self._lists = cache(self._draw_list), cache(self._draw_lists)
        self._group = cache(self._reword)

    def frame(self, view: View[BaseRound]) -> Scene:
        layout = self.layout
        nodes, entries = layout.excerpt.nodes, layout.entries
        filled = tuple([view.filled[s] for s in layout.excerpt.schools])
        items = [*self._headings, self._nodes(tuple(map(view.status, nodes)), filled)]
        if layout.lists_beside:
            items.append(self._lists(tuple(entries.blocks(view).items())))
        for side, at in layout.tables:
            items += entries.table(view, side).moved(*at)
        drawn = tuple(arrows_within(view, layout.excerpt))
        items.append(self._arrows(drawn, len(view.round.cycles) > 1))
        return self.worded(Scene(layout.width, layout.height, tuple(items)))

    def worded(self, scene: Scene) -> Scene:
        """With the mechanism's words for the legend, and with subscripts if they are asked for."""
        if not (self._meanings or self.layout.look.subscripts):
            return scene
        return scene._replace(items=tuple(map(self._worded, scene.items)))

    def _worded(self, item: Item) -> Item:
        if item.group:
            return item._replace(group=self._group(item.group))
        if item.key in self._meanings:
            item = item._replace(meaning=self._meanings[item.key])
        return relabelled(item, self._write) if self.layout.look.subscripts else item

    def _reword(self, group: Group) -> Group:
        unchanged = not any(key in self._meanings for key, _ in group.keys)
        if unchanged and not self.layout.look.subscripts:
            return group
        return Group(map(self._worded, group.items))

    def _draw_nodes(self, statuses: tuple[str, ...], filled: tuple[int, ...]) -> Item:
        layout, capacities = self.layout, self._capacities
        status = dict(zip(layout.excerpt.nodes, statuses, strict=True))
        taken = dict(zip(layout.excerpt.schools, filled, strict=True))
        items = []
        for node, place in (layout.rings or layout).stands:
            seats = (taken[node[1]], capacities[node[1]]) if node[0] == "school" else None
            lines = tuple(layout.names[node])
            items += _node(node, lines, place, status[node], seats, layout.fit.inline)
        return grouped(items, layout.rings.origin if layout.rings else (0, 0))

    def _draw_arrows(self, drawn: tuple[Arrow, ...], numbered: bool) -> Item:
        rings = self.layout.rings
        if not rings:
            curves = arrows.across(drawn, self.layout.places)
            return grouped(arrows.draw(curves, numbered=numbered))
        items = arrows.draw({a: rings.curves[a.route] for a in drawn}, numbered=False)
        firsts = {a.cycle: a for a in reversed(drawn) if numbered and a.route in rings.centres}
        items += [
            arrows.badge(a, rings.centres[a.route]) for k, a in firsts.items() if k is not None
        ]
        return grouped(items, rings.origin)

    def _draw_lists(self, blocks: tuple[tuple[Node, Scene], ...]) -> Item:
        return grouped([item for node, block in blocks for item in self._list(node, block)])

    def _draw_list(self, node: Node, block: Scene) -> list[Item]:
        layout, place = self.layout, self.layout.places[node]
        if node[0] == "school":
            return block.moved(layout.lists_x, place.middle - block.height / 2)
        items = block.moved(0, place.middle - block.height / 2)
        far = layout.look.lists and place.x - block.width > 3 * LIST_GAP
        if far and not layout.dividers:  # lead the eye to its owner
            leader = Stroke(((block.width + 6, place.middle), (place.x - 6, place.middle)), "rule")
            items.append(Item((leader,), layer=Layer.BACK))
        return items


def _headings(layout: Layout) -> list[Item]:
    """The words over the lists, and the rules between them."""
    items: list[Item] = []
    if layout.excerpt.students:
        items += typesetting.paragraph(layout.headings["student"], "note").moved(0, 3)
    if layout.excerpt.schools:
        items += typesetting.paragraph(layout.headings["school"], "note").moved(layout.lists_x, 3)
    for y in layout.dividers:
        end = layout.places["student", layout.excerpt.students[0]].x - LIST_GAP
        items.append(Item((Stroke(((0, y), (end, y)), "rule"),), layer=Layer.BACK))
    return items


@lru_cache(maxsize=1_000)  # in columns, most nodes are the same from round to round
def _node(
    node: Node,
    lines: tuple[str, ...],
    place: Place,
    status: str,
    seats: tuple[int, int] | None,
    inline: bool,
) -> list[Item]:
    """A school has `seats`: those that are filled, and all."""
    font = "name" if status == "active" else "name-off"
    tall = typesetting.size(lines, font)[1]
    x, top, dots = place.width / 2, (place.height - tall) / 2, []
    if seats:
        if inline:
            half = symbols.seats_width(seats[1]) / 2
            x, at = x - half - 2, (place.x + place.width - half - 7, place.middle)
        else:
            top -= symbols.SEATS_HEIGHT / 2
            at = place.x + x, place.middle + tall / 2
        dots = [symbols.seats(*seats, *at)]
    marks = (
        *symbols.outline(node[0], status, place.width, place.height),
        *typesetting.labels(lines, font, x, top, "middle"),
    )
    key = "" if status == "active" else status
    return [Item(marks, (place.x, place.y), Layer.NODE, key, "node", (node,)), *dots]
