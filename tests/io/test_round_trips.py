"""Whatever is saved comes back exactly, and damage raises only MarketError."""

import json
import random
import tempfile
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from openpyxl import load_workbook

import stcgraph as sg
from stcgraph.io.cells import protect, unprotect
from tests.support.markets import AWKWARD_NAMES, ROOT, random_document
from tests.support.tables import damaged, noting, rows_of

FORMULAS = ["=1+1", "+44", "-x", "@home", '=HYPERLINK("x")', "a;=1", "\t=1"]
NAMES = [
    *AWKWARD_NAMES, *FORMULAS, "NA", "na", "None", "-", "007", "7", "7.0", "7,0", "1e3", "TRUE",
    "#N/A", " Ana", "Ana ", "Ana", "ANA", "a\xa0b", "e\u0301", "\xe9", "a,b", "a\nb", "'", "''",
    "'=x", "'x'", "=x'", "'t Hooft", "unlisted", "student", "school", "choice 1", "matching",
    "Total", "../up", "\ufeff", "北京", "Unnamed: 0", "sep=;", "{", "# late", "#1",
    "#x y", "// x", "[a", "b]", "0", "-1", "9:00", "A > B", "---",
    "lottery", "(x)", "a = b",
]  # fmt: skip
MARKET_FILES = ["market.json", "market.xlsx", "tables"]
MATCHING_FILES = ["m.csv", "m.tsv", "m.xlsx", "m.json"]


def awkward_market(seed):
    """A random market with seat groups, odd lottery numbers and awkward names."""
    rng = random.Random(seed)
    document = random_document(seed)
    donors = list(document["schools"].values())
    for spec in donors:
        if rng.random() < 0.3:
            spec["seat_groups"] = [
                {"name": name, "capacity": rng.randint(0, 2)}
                | rng.choice([{}, {"priorities": [], "constrained": [1]}, {"constrained": False}])
                | rng.choice([{}, {k: rng.choice(donors)[k] for k in ["unlisted"]}])
                | rng.choice([{}, {k: donors[0][k] for k in ("priorities", "constrained")}])
                for name in rng.sample(NAMES, rng.randint(1, 3))
            ]
            del spec["capacity"]
    odd = rng.choice([lambda n: n, lambda n: -n / 7, lambda n: n + 2**63, lambda n: 1 + n / 1000])
    names = {}
    for kind in ("students", "schools"):
        names |= zip(document[kind], rng.sample(NAMES, len(document[kind])), strict=True)

    def renamed(value, in_lottery=False):
        if isinstance(value, dict):
            return {
                names.get(k, k): renamed(v, in_lottery or k == "lottery") for k, v in value.items()
            }
        if isinstance(value, list):
            return list(map(renamed, value))
        return odd(value) if in_lottery else names.get(value, value)

    if rng.random() < 0.2:
        del document["lottery"]
    return sg.Market.from_dict(renamed(document))


def reloaded(market, path):
    market.save(path)
    return noting(sg.load, path)[0]


@pytest.mark.parametrize("name", MARKET_FILES)
def test_markets_round_trip(tmp_path, name):
    for seed in range(60 if name.endswith("xlsx") else 300):
        market = awkward_market(seed)
        assert reloaded(market, tmp_path / name).to_dict() == market.to_dict(), seed


@pytest.mark.parametrize("name", MARKET_FILES)
def test_plain_markets_round_trip_with_no_notice(tmp_path, name):
    markets = [sg.Market.from_dict(random_document(seed)) for seed in range(20)]
    markets += [sg.Market({}), sg.Market({}, lottery={}), sg.Market({"Ana": []})]
    markets += [sg.Market({}, capacities={"North": 10**9}, lottery={"North": {}})]
    markets += [sg.Market({1: [2, 1], 2: [1]}, {1: [2, 1], 2: []})]
    for market in markets:
        market.save(tmp_path / name)  # over the one before, of which nothing may remain
        assert sg.load(tmp_path / name) == market


def test_markets_round_trip_as_text(tmp_path):
    for seed in range(300):
        market = awkward_market(seed).per_group
        assert noting(sg.Market.from_text, market.to_text()) == (market, []), seed
        assert reloaded(market, tmp_path / "market.txt").to_dict() == market.to_dict(), seed


@pytest.mark.parametrize("name", MATCHING_FILES)
def test_matchings_round_trip(tmp_path, name):
    for seed in range(40 if name.endswith("xlsx") else 150):
        matching = sg.deferred_acceptance(awkward_market(seed)).matching
        matching.save(tmp_path / name)
        assert sg.load_matching(tmp_path / name, matching.market).per_group == matching.per_group


@given(st.text("'=-@ \t\r\n\xa07.0e\u0301", max_size=6) | st.text())
@settings(max_examples=300)
def test_protection_is_undone_exactly(text):
    assert unprotect(protect(text)) == text
    assert not protect(text).lstrip().startswith(("=", "+", "-", "@"))


@given(st.lists(st.text(min_size=1).filter(str.strip), min_size=1, max_size=3, unique=True))
@settings(max_examples=40)
def test_any_name_comes_back_or_is_refused(names):
    market = sg.Market(dict.fromkeys(names, names), dict.fromkeys(names, names))
    with tempfile.TemporaryDirectory() as folder:
        for name in [*MARKET_FILES, "market.txt"]:
            try:
                market.save(Path(folder, name))
            except sg.MarketError:
                assert name != "market.json" and not "".join(names).isprintable()
            else:
                assert noting(sg.load, Path(folder, name))[0] == market


@pytest.mark.parametrize(
    ("file", "name"),
    [
        ("m.xlsx", "a\x07"),
        ("m.xlsx", "a\rb"),
        ("m.xlsx", "_x0041_"),
        ("m.xlsx", "a" * 40_000),
        ("t", "a\0"),
        ("t", "\ud800"),
    ],
    ids=range(6),
)
def test_a_name_that_a_format_cannot_hold_is_refused(tmp_path, file, name):
    before, market = sg.example("district"), sg.Market({"Ana": []}, {name: []})
    before.save(tmp_path / file)
    with pytest.raises(sg.MarketError, match="cannot hold"):
        market.save(tmp_path / file)
    assert sg.load(tmp_path / file) == before
    assert reloaded(market, tmp_path / "m.json") == market


def test_no_written_cell_is_a_formula(tmp_path):
    market = sg.Market(dict.fromkeys(FORMULAS, FORMULAS), dict.fromkeys(FORMULAS, FORMULAS))
    market.save(tmp_path)
    sg.stc(market).matching.save(tmp_path / "matching.csv")
    files = list(tmp_path.glob("*.csv"))
    cells = {cell for file in files for row in rows_of(file.read_text()) for cell in row}
    assert len(files) == 4 and "'=1+1" in cells
    assert not any(cell.startswith(("=", "+", "-", "@", "\t")) for cell in cells)
    market.save(tmp_path / "m.xlsx")
    cells = [c for sheet in load_workbook(tmp_path / "m.xlsx") for row in sheet for c in row]
    assert {c.data_type for c in cells if c.value in FORMULAS} == {"s"}


def refusals(read, spoil, tries):
    """How many spoilt inputs are refused. Any error but MarketError fails the test."""
    count = 0
    for seed in range(tries):
        spoil(random.Random(seed))
        try:
            noting(read)
        except sg.MarketError:
            count += 1
    return count


@pytest.mark.parametrize("name", MARKET_FILES + MATCHING_FILES)
def test_damaged_files_raise_only_market_error(tmp_path, name):
    market, path = sg.load(ROOT / "tests/formats/market.json"), tmp_path / name
    (market if name in MARKET_FILES else sg.stc(market).matching).save(path)
    whole = {file: file.read_bytes() for file in sorted(path.glob("*")) or [path]}

    def spoil(rng):
        victim = rng.choice(list(whole))
        for file, data in whole.items():
            file.write_bytes(damaged(data, rng) if file == victim else data)

    def read():
        return sg.load(path) if name in MARKET_FILES else sg.load_matching(path, market)

    assert refusals(read, spoil, 200) > 100


def test_json_of_any_structure_raises_only_market_error(tmp_path):
    def places(value):
        keys = (
            value if isinstance(value, dict) else range(len(value)) if type(value) is list else ()
        )
        for key in keys:
            yield value, key
            yield from places(value[key])

    def spoil(rng):
        document = json.loads((ROOT / "tests/formats/market.json").read_bytes())
        holder, key = rng.choice(list(places(document)))
        holder[key] = rng.choice([None, True, -1, 1.5, "", "x", [], [[["x"]]], {}, {"x": {}}, [{}]])
        (tmp_path / "m.json").write_text(json.dumps(document))

    assert refusals(lambda: sg.load(tmp_path / "m.json"), spoil, 500) > 250


@pytest.mark.parametrize("name", MARKET_FILES)
def test_files_of_format_1_open_whole(name):
    """These files are frozen. If this fails, mend the reader and leave them as they are."""
    groups = [
        {"name": "walk zone", "capacity": 1, "priorities": ["007", "Ana"], "constrained": [1]},
        {"name": "open", "capacity": 1},
    ]
    students = ["007", "=Cy", "Ana", "María José"]
    assert sg.load(ROOT / "tests" / "formats" / name) == sg.Market(
        {
            "Ana": ["North", "Latin"],
            "007": ["Latin", "Arts", "North"],
            "María José": ["Arts"],
            "=Cy": [],
        },
        {"Latin": ["Ana", "007"], "Arts": ["=Cy", [], ["Ana", "María José"]], "North": ["=Cy"]},
        {"Latin": 1, "Arts": 0, "North": 2},
        {"Latin": True, "Arts": [1, 4], "North": False},
        {"Latin": "ineligible", "Arts": "last", "North": "last"},
        {
            "Latin": {"Ana": 0.5, "007": 0.25},
            "Arts": dict(zip(students, [4, 3, 2, 1], strict=True)),
            "North": dict(zip(students, [1, 2, 3, 2**63], strict=True)),
        },
        seat_groups={"North": groups},
    )
