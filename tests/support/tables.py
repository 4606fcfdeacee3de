"""Small tables and ways to read them, for the tests of files."""

import csv
import io
import warnings

import pytest

import stcgraph as sg

SCHOOLS = "school,capacity\nNorth,2\nLatin,1\n"
WIDE = "student,choice 1,choice 2\nAna,North,Latin\nBen,Latin,\nCy,,\n"
LISTS = {"Ana": ("North", "Latin"), "Ben": ("Latin",), "Cy": ()}


def rows_of(text):
    return list(csv.reader(io.StringIO(text)))


def noting(function, *arguments, **keywords):
    """A call's result, and its notices."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        result = function(*arguments, **keywords)
    return result, [str(w.message) for w in caught if w.category is sg.MarketWarning]


class Reader:
    """Calls Market.from_tables, first putting text or bytes into files."""

    def __init__(self, folder):
        self.folder = folder

    def file(self, name, content):
        if not isinstance(content, str | bytes):
            return content
        path = self.folder / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    def __call__(self, students=WIDE, schools=SCHOOLS, priorities=None, **keywords):
        tables = {"students": students, "schools": schools, "priorities": priorities}
        sources = {kind: self.file(f"{kind}.csv", table) for kind, table in tables.items()}
        return sg.Market.from_tables(**sources, **keywords)

    def noted(self, *tables, **keywords):
        """The market, and its one notice."""
        market, (notice,) = noting(self, *tables, **keywords)
        return market, notice

    def refusal(self, *tables, **keywords):
        with pytest.raises(sg.MarketError) as caught:
            self(*tables, **keywords)
        return str(caught.value)


@pytest.fixture
def read(tmp_path):
    return Reader(tmp_path)
