"""Rows of text in columns, as wide as a terminal shows their letters."""

from collections.abc import Iterator

from rich.cells import cell_len


def aligned(lines: list[list[str]]) -> Iterator[str]:
    widths = [max(map(cell_len, column)) for column in zip(*lines, strict=True)]
    for line in lines:
        padded = (c + " " * (w - cell_len(c)) for c, w in zip(line, widths, strict=True))
        yield "  ".join(padded).rstrip()
