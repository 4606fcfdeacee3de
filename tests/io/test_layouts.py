"""A random market, written in each layout and with its rows in any order, reads back the same."""

import json
import random

import pytest
import yaml

import stcgraph as sg
from tests.support import tables
from tests.support.tables import damaged, noting, table

read = tables.read

PEOPLE = "Ava Bo Cy Dee Eli Fay Gus Hal Ivy Jo Kim Lee".split()  # noqa: SIM905
STUDENTS = [PEOPLE, [f"#{k}" for k in range(1, 13)], [f"s{k}" for k in range(1, 13)]]
STUDENTS += [[str(k) for k in range(1, 13)], [f"{i} Stone" for i in PEOPLE]]
SCHOOLS = [["Oak", "Elm", "Ash", "Yew", "Fir"], [f"Project{k}" for k in range(1, 6)]]
SCHOOLS += [list("12345"), list("01234"), ["Art, Music", "Old Oak", "R&D", "Law", "Zoë's"]]
HEADINGS = ["choice {}", "Wahl {}", "Vœu {}", "{}. tercih", "第{}志愿"]


class Sample:
    """A market as plain lists. Those of `plain` names can be parted by spaces."""

    def __init__(self, seed, *, plain=False):
        self.rng = rng = random.Random(seed)
        self.students = rng.sample(
            rng.choice(STUDENTS[:1] + STUDENTS[2:4] if plain else STUDENTS), 12
        )
        self.schools = rng.choice(SCHOOLS[:4] if plain else SCHOOLS)[: rng.randint(3, 5)]
        self.width = rng.randint(2, len(self.schools))
        shortest = rng.choice([1, self.width])
        self.lists = {
            i: rng.sample(self.schools, rng.randint(shortest, self.width)) for i in self.students
        }
        self.orders = {s: rng.sample(self.students, 12) for s in self.schools}
        self.seats = {s: rng.randint(1, 3) for s in self.schools}
        self.market = sg.Market(self.lists, self.orders, self.seats)

    def rows(self, filler=""):
        return [[i, *own, *[filler] * (self.width - len(own))] for i, own in self.lists.items()]

    def heading(self):
        return ["Name", *map(self.rng.choice(HEADINGS).format, range(1, self.width + 1))]

    def applications(self):
        rows = [[i, s, k] for i, own in self.lists.items() for k, s in enumerate(own, 1)]
        return self.rng.sample(rows, len(rows))

    def ranks(self):
        return [
            [i, *(own.index(s) + 1 if s in own else "" for s in self.schools)]
            for i, own in self.lists.items()
        ]


def turned(rows):
    return list(zip(*rows, strict=True))


def commented(m):
    rows = m.rows()
    rows.insert(m.rng.randint(0, len(rows)), ["# handed in late"])
    return table([["# spring term"], m.heading(), *rows])


def form(m):
    rows = [[f"{k + 13}.03.2026 09:{k + 10}:00", "7a", *row] for k, row in enumerate(m.rows())]
    return table([["Zeitstempel", "Klasse", "Wie heißt du?", *m.heading()[1:]], *rows])


def packed(before, between, after):
    def write(m):
        cells = [[i, before + between.join(own) + after] for i, own in m.lists.items()]
        return table([["Name", "Reihenfolge"], *cells])

    return write


def rated(m):
    words = ["", "super", "good", "fair, I guess", "poor", "bad"]
    rows = [[i, *(words[rank or 0] or "never" for rank in own)] for i, *own in m.ranks()]
    return table([["Name", *m.schools], *rows])


LAYOUTS = {
    "headed": (lambda m: table([m.heading(), *m.rows()], m.rng.choice(",;\t")), {}),
    "bare": (lambda m: table(m.rows()), {}),
    "ragged": (lambda m: table([i, *own] for i, own in m.lists.items()), {}),
    "columns": (lambda m: table(turned(m.rows())), {}),
    "labelled columns": (lambda m: table(turned([m.heading(), *m.rows()])), {}),
    "comments": (commented, {}),
    "form": (form, {}),
    "brackets": (packed("[", ",", "]"), {}),
    "semicolons": (packed("", ";", ";"), {}),
    "arrows": (packed("", " > ", ""), {}),
    "long": (lambda m: table([["Wer", "Kurs", "Rang"], *m.applications()]), {}),
    "bare long": (lambda m: table(m.applications()), {}),
    "matrix": (lambda m: table([["Wer", *m.schools], *m.ranks()]), {"cells": "ranks"}),
    "words": (rated, {"scale": "super,good,fair, I guess,poor,bad", "unacceptable": "never"}),
    "json": (lambda m: json.dumps(m.lists), {}),
    "yaml": (lambda m: yaml.safe_dump(m.lists), {}),
}
SCHOOL_LAYOUTS = [
    lambda m: table([["school", "capacity"], *m.seats.items()]),
    lambda m: table([["Kurs", "Plätze"], *m.seats.items()], ";"),
    lambda m: table(m.seats.items()),
]
PRIORITY_LAYOUTS = [
    lambda m: table([s, *own] for s, own in m.orders.items()),
    lambda m: table(turned([[s, *own] for s, own in m.orders.items()])),
    lambda m: table([["school", "order"], *([s, " > ".join(o)] for s, o in m.orders.items())]),
    lambda m: table(
        [["Kurs", "Kind", "Rang"]]
        + [[s, i, k] for s, own in m.orders.items() for k, i in enumerate(own, 1)]
    ),
]


def files_of(m, layout, folder):
    texts = {
        "students": LAYOUTS[layout][0](m),
        "schools": m.rng.choice(SCHOOL_LAYOUTS)(m),
        "priorities": m.rng.choice(PRIORITY_LAYOUTS)(m),
    }
    for kind, text in texts.items():
        (folder / f"{kind}.txt").write_text(text, "utf-8")
    return {kind: folder / f"{kind}.txt" for kind in texts}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_layout_of_tables(tmp_path, layout):
    for seed in range(40):
        m, keywords = Sample(seed), LAYOUTS[layout][1]
        seen = sg.inspect(**files_of(m, layout, tmp_path), **keywords)
        assert seen.market == m.market, (seed, seen)
        fixed = sg.inspect(tmp_path, **keywords, **seen.options)
        assert (fixed.market, fixed.options) == (m.market, {}), (seed, fixed)


@pytest.mark.parametrize("layout", ["headed", "bare", "ragged", "columns", "brackets", "long"])
def test_layouts_with_no_table_of_schools(read, layout):
    for seed in range(40):
        m = Sample(seed, plain=True)
        seen = sg.inspect(students=read.file("students.csv", LAYOUTS[layout][0](m)))
        assert seen.market and seen.market.preferences == m.market.preferences, (seed, seen)


def test_spaces_and_zeros(read):
    for seed in range(40):
        m = Sample(seed, plain=True)
        filler = "0" if "0" not in m.schools else "-"
        students = "\n".join(" ".join(row) for row in m.rows(filler))
        schools = "\n".join(f"{s}  {seats}" for s, seats in m.seats.items())
        priorities = "\n".join(" ".join([s, *own]) for s, own in m.orders.items())
        assert noting(read, students, schools, priorities)[0] == m.market, seed


def counted(m, colon):
    lines = [f"{len(m.students)} {len(m.schools)}"]
    lines += [f"{i}{colon}{' '.join(own)}" for i, own in m.lists.items()]
    lines += [f"{s}{colon}{m.seats[s]}{colon}{' '.join(o)}" for s, o in m.orders.items()]
    return "\n".join(lines)


def keyed(m):
    return {"residents": m.lists, "hospitals": m.orders, "capacities": m.seats}


def preflib(m):
    names = [f"# ALTERNATIVE NAME {k}: {s}" for k, s in enumerate(m.schools, 1)]
    orders = [",".join(str(m.schools.index(s) + 1) for s in own) for own in m.lists.values()]
    return "\n".join(["# DATA TYPE: soi", *names, *(f"1: {order}" for order in orders)])


FORMS = {
    "colons.txt": lambda m: counted(m, " : "),
    "spaces.txt": lambda m: counted(m, " "),
    "market.json": lambda m: json.dumps(keyed(m), indent=1),
    "market.yml": lambda m: yaml.safe_dump(keyed(m)),
    "flow.yaml": lambda m: yaml.safe_dump(keyed(m), default_flow_style=True),
    "board.txt": lambda m: m.market.to_text(),
}


@pytest.mark.parametrize("name", FORMS)
def test_every_form_of_a_whole_market(read, name):
    for seed in range(40):
        m = Sample(seed, plain=name in ("colons.txt", "spaces.txt"))
        assert noting(sg.load, read.file(name, FORMS[name](m)))[0] == m.market, seed


def test_preflib_voters_are_numbered_in_order(read):
    for seed in range(20):
        m = Sample(seed)
        market = sg.load(read.file("a.soi", preflib(m)), capacity=2)
        lists = {str(k): own for k, own in enumerate(m.lists.values(), 1)}
        assert market == sg.Market(lists, capacities=dict.fromkeys(m.schools, 2))


MARKS = [b":", b"(", b")", b">", b"=", b"#", b" ", b"*a", b"&a ", b"- ", b"0", b"9" * 5000, b"\\"]


@pytest.mark.parametrize("layout", LAYOUTS)
def test_damaged_tables_end_in_market_error_or_a_market(tmp_path, layout):
    refused = 0
    for seed in range(60):
        m = Sample(seed)
        path = m.rng.choice(list(files_of(m, layout, tmp_path).values()))
        path.write_bytes(damaged(path.read_bytes(), m.rng, MARKS))
        seen = sg.inspect(tmp_path, **LAYOUTS[layout][1])  # it catches MarketError alone
        refused += seen.market is None
        assert repr(seen)
    assert refused > 20


@pytest.mark.parametrize(("name", "write"), [*FORMS.items(), ("a.soi", preflib)])
def test_damaged_forms_end_in_market_error_or_a_market(read, name, write):
    refused = 0
    for seed in range(150):
        m = Sample(seed, plain=True)
        path = read.file(name, damaged(write(m).encode(), m.rng, MARKS))
        refused += sg.inspect(path).market is None
    assert refused > 75
