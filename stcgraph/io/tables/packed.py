"""A whole list in one cell: [A,B], A;B; or A > B."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator

from stcgraph.io.cells import Tidied, folded

SEPARATORS = (">", "≻", "→", ";", "|", "\n", ",", "，", "、", "/", " ")  # the surest first
BRACKETED = re.compile(r"\[(.*)\]|\(([^()]*)\)|\{(.*)\}", re.DOTALL)
_QUOTED = re.compile(r"""\s*(?:'([^']*)'|"([^"]*)")\s*""")
_LONGEST_NAME = 12  # pieces that may be one name


class Packing:
    """Cuts cells at a separator. A known or quoted name stays whole though it has one in it.

    >>> Packing(",").names("['A', 'B']"), Packing(",", ["Art, Law"]).names("Art, Law, Music,")
    (['A', 'B'], ['Art, Law', 'Music'])
    """

    def __init__(self, separator: str, known: Collection[str] = ()) -> None:
        self.separator, self._known, self._tidied = separator, known, Tidied()
        self._compounds = {folded(name) for name in known if separator in name}

    def names(self, cell: str) -> list[str]:
        if cell in self._known:
            return [cell]
        if inside := BRACKETED.fullmatch(cell):
            cell = inside[inside.lastindex or 0]
        pieces = (cell.replace("->", ">") if self.separator == ">" else cell).split(self.separator)
        if self._compounds or "'" in cell or '"' in cell:
            pieces = list(self._rejoined(pieces))
        return list(filter(None, map(self._tidied.__getitem__, pieces)))

    def tiers(self, cell: str) -> list[list[str]]:
        """The same with ties, which a list such as A > B = C may have."""
        return [
            [name] if self.separator not in ">≻" or name in self._known else self._tied(name)
            for name in self.names(cell)
        ]

    def _tied(self, entry: str) -> list[str]:
        return list(filter(None, map(self._tidied.__getitem__, re.split("[=~]", entry))))

    def _rejoined(self, pieces: list[str]) -> Iterator[str]:
        start = 0
        while start < len(pieces):
            for stop in range(min(len(pieces), start + _LONGEST_NAME), start, -1):
                text = self.separator.join(pieces[start:stop])
                if (quoted := _QUOTED.fullmatch(text)) or folded(text) in self._compounds:
                    break
            yield quoted[quoted.lastindex or 0] if quoted else text
            start = stop
