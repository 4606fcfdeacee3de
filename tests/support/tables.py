"""Small tables and ways to read them, for the tests of files."""

import csv
import io
import re
import warnings
import zipfile

import pytest
from openpyxl import Workbook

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


def table(rows, delimiter=","):
    stream = io.StringIO()
    csv.writer(stream, delimiter=delimiter, lineterminator="\n").writerows(rows)
    return stream.getvalue()


def lines(text):
    """A small file written on one line, with " / " for each line break."""
    return text.replace(" / ", "\n")


def lists_of(market):
    """The students' lists in short: "Ana:North>Latin Ben:"."""
    return " ".join(f"{i}:{'>'.join(ranked)}" for i, ranked in market.preferences.items())


def damaged(data, rng, more=()):
    pieces = [b",", b'"', b"\n", b";", b"\xff", b"\0", b"[", b"{}", b"-1", b"null", b"1e999", b""]
    for _ in range(rng.randint(1, 3)):
        at, to = rng.randint(0, len(data)), rng.randint(0, len(data))
        new = rng.choice([*pieces, *more, data[to : to + 12]])
        data = data[:at] + new + data[at + rng.choice([0, 1, 1, 5, 40]) :]
    return data


def workbook(rows, formats=None):
    book = Workbook()
    for row in rows:
        book.active.append(row)
    for cell, style in (formats or {}).items():
        book.active[cell].number_format = style
    book.save(stream := io.BytesIO())
    return stream.getvalue()


_EMPTY = re.compile(rb"<(\w+)((?: [^<>]*?[^ ])?)(?: ?/>|></\1>)")


def edited(data, old, new):
    """An archive with some bytes replaced in its members."""
    with (
        zipfile.ZipFile(io.BytesIO(data)) as source,
        zipfile.ZipFile(out := io.BytesIO(), "w") as z,
    ):
        # openpyxl spells an empty element in other ways where lxml is installed.
        members = {name: _EMPTY.sub(rb"<\1\2 />", source.read(name)) for name in source.namelist()}
        assert any(old in member for member in members.values())
        for name, member in members.items():
            z.writestr(name, member.replace(old, new))
    return out.getvalue()
