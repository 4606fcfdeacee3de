"""A still writes repeated marks once, and must show each of them where the scene has it."""

import re
from xml.etree import ElementTree

import pytest

import stcgraph as sg
from stcgraph.diagrams.pages import round_page
from stcgraph.render.scene import Box, Label, Stroke
from stcgraph.render.still import still_svg
from stcgraph.render.styles import light
from stcgraph.render.svg import declarations
from tests.support.markets import HARD


def shown(svg):
    """The tag, CSS, text and place of each element, in the order in which they are painted."""
    root = ElementTree.fromstring(re.sub(' xmlns="[^"]*"', "", svg, count=1))
    style, defs, _paper, *drawn = root
    rules = dict(re.findall(r"\.([a-zA-Z]+)\{(.*?)\}", style.text))
    named = {f"#{element.get('id')}": element for element in defs}

    def expanded(element, x, y):
        own = re.findall(r"-?[\d.]+", element.get("d") or element.get("transform", ""))
        right, down = map(float, own[:2] or (element.get("x", 0), element.get("y", 0)))
        if element.tag in ("g", "use"):
            for child in element if element.tag == "g" else [named[element.get("href")]]:
                yield from expanded(child, x + right, y + down)
        else:
            css = rules[element.get("class", root.get("class"))]
            yield element.tag, css, element.text, x + right, y + down

    return [found for element in drawn for found in expanded(element, 0, 0)]


@pytest.mark.parametrize("name", ["district", "names", "crowded", "large"])
@pytest.mark.parametrize("mechanism", [sg.stc, sg.deferred_acceptance])
def test_a_still_shows_the_marks_of_its_scene(name, mechanism):
    scene = round_page(mechanism(HARD[name]()).rounds[-1])
    expected = []
    for item in sorted(scene.flat().items, key=lambda item: item.layer):
        for mark in item.marks:
            if (css := declarations(mark.style, light)) != "fill:none":
                tag = {Box: "rect", Label: "text", Stroke: "path"}[type(mark)]
                place = mark.points[0] if tag == "path" else mark[:2]
                near = (pytest.approx(a + b, abs=0.11) for a, b in zip(item.at, place, strict=True))
                expected.append((tag, css, getattr(mark, "text", None), *near))
    svg = still_svg(scene)
    assert "<use" in svg and shown(svg) == expected
