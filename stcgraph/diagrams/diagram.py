"""The scene of one frame: nodes, their lists, and the arrows between them."""

from __future__ import annotations

from stcgraph.diagrams import arrows, symbols
from stcgraph.diagrams.excerpt import Excerpt
from stcgraph.diagrams.layout import LIST_GAP, Layout
from stcgraph.model.names import Node
from stcgraph.render import typesetting
from stcgraph.render.scene import Item, Layer, Place, Scene, Stroke
from stcgraph.runs.round import BaseRound
from stcgraph.runs.view import Arrow, View


def arrows_within(view: View[BaseRound], excerpt: Excerpt) -> list[Arrow]:
    schools = set(excerpt.schools)
    return [arrow for i in excerpt.students for arrow in view.arrows(i) if arrow.school in schools]


def diagram(view: View[BaseRound], layout: Layout) -> Scene:
    items = _headings(layout) if layout.lists_beside else []
    for node, place in layout.stands:
        items += _node(view, layout, node, place)
        items += _list(view, layout, node) if layout.lists_beside else []
    for nodes, at in layout.tables:
        items += layout.entries.table(view, nodes).moved(*at)
    drawn, numbered = arrows_within(view, layout.excerpt), len(view.round.cycles) > 1
    if rings := layout.rings:
        items += arrows.draw({a: rings.curves[a.route] for a in drawn}, numbered=False)
        firsts = {a.cycle: a for a in reversed(drawn) if numbered and a.route in rings.centres}
        items += [
            arrows.badge(a, rings.centres[a.route]) for k, a in firsts.items() if k is not None
        ]
    else:
        items += arrows.draw(arrows.across(drawn, layout.places), numbered=numbered)
    return worded(Scene(layout.width, layout.height, tuple(items)), view, layout)


def worded(scene: Scene, view: View[BaseRound], layout: Layout) -> Scene:
    """With the mechanism's own words for the legend, and with subscripts if they are asked for."""
    own = view.meanings
    items = tuple(x._replace(meaning=own[x.key]) if x.key in own else x for x in scene.items)
    return layout.look.lettered(scene._replace(items=items), view.round.market)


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


def _node(view: View[BaseRound], layout: Layout, node: Node, place: Place) -> list[Item]:
    side, name = node
    status, lines = view.status(node), layout.names[node]
    font = "name" if status == "active" else "name-off"
    tall = typesetting.size(lines, font)[1]
    x, top, seats = place.width / 2, (place.height - tall) / 2, []
    if side == "school":
        capacity = view.round.market.capacities[name]
        if layout.fit.inline:
            half = symbols.seats_width(capacity) / 2
            x, at = x - half - 2, (place.x + place.width - half - 7, place.middle)
        else:
            top -= symbols.SEATS_HEIGHT / 2
            at = place.x + x, place.middle + tall / 2
        seats = [symbols.seats(view.filled[name], capacity, *at)]
    marks = (
        *symbols.outline(side, status, place.width, place.height),
        *typesetting.labels(lines, font, x, top, "middle"),
    )
    key = "" if status == "active" else status
    return [Item(marks, (place.x, place.y), Layer.NODE, key, "node", (node,)), *seats]


def _list(view: View[BaseRound], layout: Layout, node: Node) -> list[Item]:
    place, block = layout.places[node], layout.entries.block(view, node)
    if node[0] == "school":
        return block.moved(layout.lists_x, place.middle - block.height / 2)
    items = block.moved(0, place.middle - block.height / 2)
    far = layout.look.lists and place.x - block.width > 3 * LIST_GAP
    if far and not layout.dividers:  # lead the eye to its owner
        leader = Stroke(((block.width + 6, place.middle), (place.x - 6, place.middle)), "rule")
        items.append(Item((leader,), layer=Layer.BACK))
    return items
