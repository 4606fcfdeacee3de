"""The scene of one frame: nodes, their lists, and the arrows between them."""

from __future__ import annotations

from stcgraph.diagrams import arrows, symbols
from stcgraph.diagrams.excerpt import Excerpt
from stcgraph.diagrams.layout import LIST_GAP, Layout
from stcgraph.model.names import Name, Node
from stcgraph.render import typesetting
from stcgraph.render.scene import Item, Layer, Scene, Stroke, stack
from stcgraph.runs.round import BaseRound
from stcgraph.runs.view import Arrow, View


def arrows_within(view: View[BaseRound], excerpt: Excerpt) -> list[Arrow]:
    schools = set(excerpt.schools)
    return [arrow for i in excerpt.students for arrow in view.arrows(i) if arrow.school in schools]


def diagram(view: View[BaseRound], layout: Layout) -> Scene:
    items: list[Item] = []
    if layout.excerpt.students:
        items += typesetting.paragraph(layout.headings["student"], "note").moved(0, 3)
    if layout.excerpt.schools:
        items += typesetting.paragraph(layout.headings["school"], "note").moved(layout.lists_x, 3)
    for node in layout.places:
        items += _node(view, layout, node) + _list(view, layout, node)
    for y in layout.dividers:
        end = layout.places["student", layout.excerpt.students[0]].x - LIST_GAP
        items.append(Item((Stroke(((0, y), (end, y)), "rule"),), layer=Layer.BACK))
    numbered = len(view.round.cycles) > 1
    items += arrows.draw(arrows_within(view, layout.excerpt), layout.places, numbered=numbered)
    own = view.meanings
    worded = (x._replace(meaning=own[x.key]) if x.key in own else x for x in items)
    scene = Scene(layout.width, layout.height, tuple(worded))
    return layout.look.lettered(scene, view.round.market)


def _node(view: View[BaseRound], layout: Layout, node: Node) -> list[Item]:
    side, name = node
    place, status, lines = layout.places[node], view.status(node), layout.names[node]
    font = "name" if status == "active" else "name-off"
    tall = typesetting.size(lines, font)[1]
    top = (place.height - tall - (symbols.SEATS_HEIGHT if side == "school" else 0)) / 2
    marks = (
        *symbols.outline(side, status, place.width, place.height),
        *typesetting.labels(lines, font, place.width / 2, top, "middle"),
    )
    key = "" if status == "active" else status
    items = [Item(marks, (place.x, place.y), Layer.NODE, key, "node", (node,))]
    if side == "school":
        x, y = place.x + place.width / 2, place.y + top + tall + symbols.SEATS_HEIGHT / 2
        items.append(symbols.seats(view.filled[name], view.round.market.capacities[name], x, y))
    return items


def _list(view: View[BaseRound], layout: Layout, node: Node) -> list[Item]:
    side, owner = node
    place = layout.places[node]

    def entry(other: Name) -> Scene:
        i, s = (owner, other) if side == "student" else (other, owner)
        chip = symbols.chip(typesetting.name_text(other), view.entry(i, s))
        about = ("student", i), ("school", s)
        return chip._replace(items=(chip.items[0]._replace(about=about),))

    block = symbols.ranking(layout.levels[node], entry, layout.list_width)
    if side == "school":
        note = typesetting.paragraph(layout.note(view, owner), "aside")
        room = typesetting.paragraph(layout.note(layout.whole_round, owner), "aside").height
        block = stack([block, note._replace(height=room)], 2.5)
        return block.moved(layout.lists_x, place.middle - block.height / 2)
    if not block.items and layout.look.lists:
        block = typesetting.paragraph("no choices", "aside")
    block = layout.tagged(owner, block)
    items = block.moved(0, place.middle - block.height / 2)
    far = layout.look.lists and place.x - block.width > 3 * LIST_GAP
    if far and not layout.dividers:  # lead the eye to its owner
        leader = Stroke(((block.width + 6, place.middle), (place.x - 6, place.middle)), "rule")
        items.append(Item((leader,), layer=Layer.BACK))
    return items
