"""Tables on slides. What does not fit one slide at a legible size is continued on the next."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from math import inf

from stcgraph.diagrams.pages import rule
from stcgraph.display.tables import Table
from stcgraph.render import typesetting
from stcgraph.render.scene import Item, Scene, stack
from stcgraph.teaching.slides.slide import BODY

LARGEST, _SMALLEST = 2.2, 1.3  # times the figures' type, so 21 and 12 points
_WIDTH, _HEIGHT = BODY.width / _SMALLEST, BODY.height / _SMALLEST
_GUTTER, _APART = 12, 26


def on_one_slide(tables: Sequence[Table], widths: Sequence[float] = (inf,)) -> Scene | None:
    """The tables as large as any of these widths lets them be, if that is legible."""
    best = min((scene for most in widths for scene in _together(tables, most)), key=_crowding)
    return best if _crowding(best) <= 1 else None


def _together(tables: Sequence[Table], most: float) -> list[Scene]:
    """Abreast, and one under another."""
    scenes = [_table(table, _widths(table, most), table.rows) for table in tables]
    items: list[Item] = []
    x = 0.0
    for scene in scenes:
        items += scene.moved(x, 0)
        x += scene.width + _APART
    abreast = Scene(x - _APART, max(scene.height for scene in scenes), tuple(items))
    return [abreast, stack(scenes, _GUTTER)]


def _crowding(scene: Scene) -> float:
    return max(scene.width / _WIDTH, scene.height / _HEIGHT)


def paged(tables: Sequence[Table]) -> list[Scene]:
    """The tables one under another, on as many slides as it takes, in type of one size."""
    if whole := on_one_slide(tables, (inf, _WIDTH, 0.75 * _WIDTH)):
        return [whole]
    pages: list[Scene] = []
    for part in (part for table in tables for part in _parts(table)):
        if pages and pages[-1].height + _GUTTER + part.height <= _HEIGHT:
            part = stack([pages.pop(), part], _GUTTER)
        pages.append(part)
    return [page._replace(width=_WIDTH) for page in pages]


def _parts(table: Table) -> Iterator[Scene]:
    widths, start = _widths(table, _WIDTH), 0
    for end in range(2, len(table.rows) + 1):
        if _table(table, widths, table.rows[start:end]).height > _HEIGHT:
            yield _table(table._replace(note=""), widths, table.rows[start : end - 1])
            start = end - 1
    yield _table(table, widths, table.rows[start:])


def _widths(table: Table, most: float) -> list[float]:
    """Each column is as wide as its cells. The widest share the room that the others leave."""
    widths = [
        _GUTTER + max(_width(heading, "name"), *(_width(cell, "caption") for cell in cells), 0)
        for heading, *cells in zip(table.headings, *table.rows, strict=True)
    ]
    if sum(widths) > most:  # the lists need the room more than their owners' names
        widths[0] = min(widths[0], most / 4)
    for done, k in enumerate(sorted(range(len(widths)), key=widths.__getitem__)):
        widths[k] = min(widths[k], most / (len(widths) - done))
        most -= widths[k]
    return widths


def _width(text: str, style: str) -> float:
    return typesetting.width(typesetting.prose(text), style) + 0.1


def _table(table: Table, widths: Sequence[float], rows: Sequence[Sequence[str]]) -> Scene:
    def row(cells: Sequence[str], style: str) -> Scene:
        items: list[Item] = []
        x = height = 0.0
        for cell, width in zip(cells, widths, strict=True):
            text = typesetting.paragraph(cell, style, width - _GUTTER)
            items += text.moved(x, 0)
            x, height = x + width, max(height, text.height)
        return Scene(x - _GUTTER, height, tuple(items))

    line = rule(sum(widths) - _GUTTER)
    around = max(line.width, 230)
    parts = [typesetting.paragraph(table.caption, "name", around), line]
    parts += [
        row(table.headings, "name-off"),
        line,
        *(row(cells, "caption") for cells in rows),
        line,
    ]
    return stack([*parts, typesetting.paragraph(table.note, "note", around)], 2.5)


def turned(table: Table, heading: str) -> Table:
    """A table of the market with a row for each name, and each whole list in one cell."""
    listed = [row for row in table.rows if row[0][-1].isdigit() or row[0] == "…"]
    others = [row for row in table.rows if row not in listed]
    rows = [
        [name, " > ".join(row[k] for row in listed if row[k]), *(row[k] for row in others)]
        for k, name in enumerate(table.headings)
    ]
    note = table.note.replace("left to right", "top to bottom")
    return Table(table.caption, [rows[0][0], heading, *rows[0][2:]], rows[1:], note)
