"""Counts and then lists, PrefLib, and dictionaries in JSON or YAML."""

import pytest

import stcgraph as sg
from stcgraph.io import limits
from tests.support import tables
from tests.support.markets import ROOT
from tests.support.tables import lines, lists_of, noting

read = tables.read


@pytest.fixture
def load(read):
    def call(text, name="market.txt", **keywords):
        market, notices = noting(sg.load, read.file(name, lines(text)), **keywords)
        return market, " ".join(notices)

    return call


HOSPITALS = sg.Market(
    {"1": ["1", "2"], "2": ["2", "1"], "3": ["2"]},
    {"1": [["1", "2"]], "2": ["3", "2", "1"]},
    {"1": 2, "2": 1},
)


@pytest.mark.parametrize(
    "text",
    [
        "3 2 / 1 1 2 / 2 2 1 / 3 2 / 1 2 (1 2) / 2 1 3 2 1",
        "3 2 / 1: 1 2 / 2: 2 1 / 3: 2 /  / 1: 2: ( 1 2 ) / 2: 1: 3 2 1",
        "# residents, hospitals / 3 / 2 / 1: 1, 2 / 2: 2, 1 / 3: 2 / 1 2: (1, 2) / 2 1: 3, 2, 1",
        "3 2 / 1: 1 2 / 2: 2 1 / 3: 2 / 1: 2 (1 2) / 2: 1 3 2 1",
        "2 3 / 1: 2: (1 2) / 2: 1: 3 2 1 / 1: 1 2 / 2: 2 1 / 3: 2",
    ],
)
def test_counts_and_then_lists(load, text):
    assert load(text) == (HOSPITALS, "")


def test_a_marriage_market_has_no_capacities(load):
    market, notices = load("2 2 / 1 1 2 / 2 2 1 / 1 2 1 / 2 1 2")
    assert market == sg.Market({1: [1, 2], 2: [2, 1]}, {1: [2, 1], 2: [1, 2]})
    assert "one seat" in notices


@pytest.mark.parametrize("start", [0, 1])
def test_lists_without_names_are_numbered(load, start):
    a, b = start, start + 1
    market, notices = load(f"2 / {a} {b} / {a} {b} / {b} {a} / {a} {b}")
    assert market == sg.Market({a: [a, b], b: [a, b]}, {a: [b, a], b: [a, b]})
    assert "first 2 lists were read as the students'" in notices


def test_a_line_of_capacities_marks_the_schools(load):
    market, _ = load("2 3 / 2 1 / 3 2 1 / 1 2 3 / 1 2 / 2 1 / 1 2")
    assert market.capacities == {"1": 2, "2": 1} and lists_of(market) == "1:1>2 2:2>1 3:1>2"


def test_a_number_that_could_be_a_capacity_or_a_student_gets_a_notice(load):
    assert "was read as its capacity" in load("3 1 / 1 1 / 2 1 / 3 / 1 3 1")[1]


SOI = "# DATA TYPE: toi / # NUMBER VOTERS: 3 / # ALTERNATIVE NAME 1: Art, old / "
SOI += "# ALTERNATIVE NAME 2: B / # ALTERNATIVE NAME 3: C / 2: 2, 1 / 1: {1}"


@pytest.mark.parametrize(
    ("name", "text"),
    [("a.toi", SOI), ("a.txt", SOI), ("a.soi", "3 / 1,Art, old / 2,B / 3,C / 3,3,2 / 2,2,1 / 1,1")],
)
def test_preflib(load, name, text):
    market, _ = load(text, name)
    assert lists_of(market) == "1:B>Art, old 2:B>Art, old 3:Art, old"
    assert market.schools == ("Art, old", "B", "C")


def test_preflib_ties_are_broken_for_each_voter(load):
    market, notices = load("40: {1,2}, 3", "a.toc")
    assert set(market.preferences.values()) == {("1", "2", "3"), ("2", "1", "3")}
    assert "preference_seed" in notices


def test_preflib_as_the_students_beside_tables(read):
    schools = 'school,capacity\n"Art, old",3\nB,1\nC,1'
    market = read(read.file("a.toi", lines(SOI)), schools, "school,student 1,student 2\nB,2,1")
    assert sg.stc(market).matching == {"1": "Art, old", "2": "B", "3": "Art, old"}


NAMES = sg.Market(
    {"No": ["007", "1e3"], "null": [], "1.10": ["007"]}, {"007": ["1.10", "No"], "1e3": []}, 2
)


@pytest.mark.parametrize(
    "text",
    [
        "residents: /   No: [007, 1e3] /   null: /   1.10: [007] / hospitals: / "
        "  007: [1.10, No] /   1e3: [] / capacities: {007: 2, 1e3: 2}",
        "students: {No: [007, 1e3], null: ~, 1.10: [007]} / schools: / "
        "  1e3: &two {capacity: 2} /   007: {<<: *two, preferences: [1.10, No]}",
        "{'resident_prefs': {'No': ['007', '1e3'], 'null': [], '1.10': ['007']}, "
        "'hospital_prefs': {'007': ['1.10', 'No']}, 'hospital_capacities': {'007': 2, '1e3': 2}}",
    ],
)
@pytest.mark.parametrize("name", ["market.yaml", "market.txt"])
def test_yaml_keeps_every_name(load, text, name):
    assert load(text, name) == (NAMES, "")


@pytest.mark.parametrize("name", ["market.yml", "market.txt", "market.soc", "market"])
def test_a_saved_market_opens_under_any_name(read, name):
    saved = ROOT / "tests" / "formats" / "market.json"
    assert sg.load(read.file(name, saved.read_bytes())) == sg.load(saved)


def test_one_side_to_a_file(read):
    students = read.file("a.json", '{"residents": {"Ana": [7], "Ben": [7]}}')
    schools = read.file("b.json", '{"7": {"capacity": 2, "preferences": [["Ana", "Ben"]]}}')
    assert read(students, schools) == sg.Market({"Ana": [7], "Ben": [7]}, {7: [["Ana", "Ben"]]}, 2)


def test_keys_that_are_not_read_are_named(load):
    text = '{"residents": {"a": ["X"]}, "capacities": {"X": 2}, "couples": []}'
    assert load(text, "a.json")[1].endswith("ignored the keys 'couples'.")


LAUGHS = "a0: &a0 [x, x] / " + " / ".join(
    f"a{k}: &a{k} [{', '.join([f'*a{k - 1}'] * 10)}]" for k in range(1, 12)
)
DEEP = "a0: &a0 [x] / " + " / ".join(f"a{k}: &a{k} [*a{k - 1}]" for k in range(1, 40))


@pytest.mark.parametrize(
    ("name", "text", "told"),
    [
        ("a.txt", "2 2 / a x y / x a", "line 1: the counts call for 2 and 2 lists, but 2 lines"),
        ("a.txt", "1 1 1 / 1 1 / 1 1 1 / 1 1 1", "students, projects and lecturers"),
        ("a.txt", "1 1 / a: (x / x: a", "line 2: a bracket is never closed"),
        ("a.txt", "1 1 / a: y / x: a", "line 2: there is no school 'y'"),
        ("a.txt", "2 1 / a: x / a: x / x: a", "line 3: student 'a' already has a list, in line 2"),
        ("a.txt", "999999999999 1 / a: x", "limit of 100,000,000 entries"),
        ("a.toi", SOI.replace("{1}", "4"), "line 7: there is no alternative 4"),
        ("a.toi", SOI.replace("2: 2", "5: 2"), "says that it has 3 voters, but has 6"),
        ("a.toi", SOI.replace("{1}", "{1"), "line 7: expected a count and an order"),
        ("a.cat", SOI.replace("toi", "cat"), "PrefLib data of the type 'cat'"),
        ("a.soc", "999999999999: 1,2", "limit of 100,000,000 entries"),
        ("a.soi", "999999999999:", "limit of 100,000,000 entries"),
        ("a.yml", LAUGHS, "limit of 100,000,000 entries"),
        ("a.yml", DEEP, "limit of 32 levels"),
        ("a.yml", "[" * 100_000, "limit of 32 levels"),
        ("a.yml", "a: &a [*a]", "line 1: the alias"),
        ("a.yml", "a: !!python/name:print", "line 1: the tag"),
        ("a.yml", "residents: /   a: [X] /   a: [Y]", "the key 'a' is repeated"),
        ("a.yml", "residents: /   a: [X /   b: [Y]", "line 3: this is not valid YAML"),
        ("a.json", '{"residents": {"a": [true]}}', "entry 'a': True is not a name"),
        ("a.json", '{"residents": {"a": ["Y"]}, "hospitals": {"X": []}}',
         "entry 'a': there is no school"),
        ("a.json", '{"residents": {"a": ["X"]}, "capacities": {"X": "two"}}',
         "'two' is not a number"),
    ],
    ids=lambda value: value[:20],
)  # fmt: skip
def test_faults_name_their_cause_and_place(load, name, text, told):
    with pytest.raises(sg.MarketError, match=f"{name}.*{told}"):
        load(text, name)


@pytest.mark.parametrize(
    ("name", "content", "looks"),
    [
        ("a.txt", "Dear colleagues", "plain text"),
        ("a.json", "Dear colleagues", "plain text"),
        ("a.txt", "Ava Oak Elm\nBo Elm Oak", "one table"),
        ("a.json", "student,choice 1\nAva,Oak", "one table"),
        ("a", b"%PDF-1.7\n\0", "a PDF document"),
        ("a.xls", "<html><table>", "a web page"),
        ("a.py", "residents = {'a': ['X']}", "Python code"),
        ("a.json", '{"Ana": ["North"]}', "one side's lists"),
        ("a.json", '{"matching": {"Ana": "North"}}', "a matching"),
        ("a.yml", "North: 2", "capacities"),
        ("a.jsonl", '{"type":"stcgraph study"}\n{}', "a study"),
    ],
)
def test_any_other_file_is_told_what_it_looks_like(read, name, content, looks):
    with pytest.raises(sg.MarketError, match=f"looks like {looks}") as caught:
        sg.load(read.file(name, content))
    assert "not valid JSON" not in str(caught.value)


@pytest.mark.parametrize(
    ("name", "text"), [("a.yml", "a: [X, Y]"), ("a.soi", "1: 1,2"), ("a.txt", "1 1 / a x / x a")]
)
def test_the_limit_on_size_holds(load, monkeypatch, name, text):
    monkeypatch.setattr(limits, "FILE_BYTES", 5)
    with pytest.raises(sg.MarketError, match="limit of 5 bytes"):
        load(text, name)
