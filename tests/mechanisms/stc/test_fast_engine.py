"""The fast engine against the graph engine, round by round, with and without the compiler."""

import os
import pickle
import random
import signal
import subprocess
import sys
import warnings

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import stcgraph as sg
from stcgraph.mechanisms.stc.fast import driver, state, tables
from stcgraph.model import lottery
from tests.benchmarks import markets
from tests.support.markets import CASES, ROOT, documents, random_document, with_shared_orders

LOTTERIES = [{}, {"seed": 1}, {"seed": 2, "tie_breaking": "multiple"}]
lotteries = st.sampled_from(LOTTERIES)


@pytest.fixture(scope="class", params=["plain", "compiled"])
def kernel(request):
    """Run the kernel in this form whatever the market's size."""
    with pytest.MonkeyPatch.context() as patch:
        if request.param == "compiled":
            pytest.importorskip("numba")
            patch.setattr(driver, "SMALL", 0)
            patch.setattr(driver, "_interpreted", driver.COMPILING)
            patch.setattr(driver, "rounds", Unusable)
        else:
            patch.setattr(driver, "SMALL", 10**9)
        yield


class Unusable:
    @staticmethod
    def advance(*_):
        raise AssertionError("the plain kernel ran")


def cycles(run):
    return [one.cycles for one in run.rounds]


def assert_engines_agree(market, **options):
    graph, fast = (sg.stc(market, engine=engine, **options) for engine in ("graph", "fast"))
    assert (graph.engine, fast.engine) == ("graph", "fast")
    assert cycles(fast) == cycles(graph)
    assert list(fast.matching.per_group.items()) == list(graph.matching.per_group.items())
    return graph, fast


def with_seat_groups(document, seed):
    rng = random.Random(seed)
    for spec in document["schools"].values():
        if rng.random() < 0.6:
            favoured = [i for i in document["students"] if rng.random() < 0.4]
            spec["seat_groups"] = [
                {"name": "a", "capacity": spec.pop("capacity")},
                {"name": "b", "capacity": 1, "priorities": [favoured], "constrained": [1]},
            ]
            spec["seat_groups"][1]["unlisted"] = rng.choice(["last", "ineligible"])
    return document


def district(seed, students, schools):
    """Short lists, so that most of those whom a school may point to never applied to it."""
    rng = random.Random(seed)
    document = markets.market(students, schools, rng.choice([0.3, 0.5, 0.7]), seed)
    for i, ranked in document["students"].items():
        document["students"][i] = ranked[: rng.randint(2, 6)]
    for spec in document["schools"].values():
        spec["priorities"] = spec["priorities"][: rng.choice([1, 2, students // 4, students])]
        spec["unlisted"] = rng.choice(["last", "last", spec["unlisted"]])
        if rng.random() < 0.3:
            spec["constrained"] = [1]
    return document


def exam_town(seed, *, tied):
    """Five schools share an order, and the three with their own make students come and go."""
    rng = random.Random(seed)
    students, schools = [f"i{k}" for k in range(24)], list("abcdefgh")
    preferences = {i: rng.sample(schools, rng.randint(2, 5)) for i in students}
    priorities = {s: rng.sample(students, 24) for s in schools[:3]}
    priorities |= dict.fromkeys(schools[3:], [students[:12], students[12:]] if tied else students)
    return sg.Market(preferences, priorities, capacities=3, constrained=schools[:4])


@pytest.mark.usefixtures("kernel")
class TestBothEngines:
    def test_recorded_cases(self):
        for case in CASES:
            _, fast = assert_engines_agree(sg.Market.from_dict(case["market"]), **case["options"])
            assert fast.matching == case["matching"]

    @settings(max_examples=200)
    @given(st.one_of(documents(6, 4), documents(16, 6)), lotteries)
    def test_from_the_null_matching(self, document, options):
        assert_engines_agree(sg.Market.from_dict(document), **options)

    @given(documents(16, 6), lotteries, st.randoms(use_true_random=False))
    def test_from_a_warm_start(self, document, options, rng):
        market = sg.Market.from_dict(document)
        other = sg.stc(market, seed=9, engine="fast")
        halfway = rng.choice([*other.rounds, other.final]).before
        pessimal = sg.deferred_acceptance(market, "schools", seed=5).matching
        for start in ("da", halfway, pessimal):
            assert_engines_agree(market, start=start, **options)

    @settings(max_examples=50)
    @given(documents(10, 4), st.integers(0, 99), lotteries, st.sampled_from([None, "da"]))
    def test_with_seat_groups(self, document, seed, options, start):
        market = sg.Market.from_dict(with_seat_groups(document, seed))
        assert_engines_agree(market, start=start, **options)

    @settings(max_examples=150)
    @given(documents(16, 6), st.integers(0, 99), lotteries, st.sampled_from([None, None, "da"]))
    def test_with_shared_orders(self, document, seed, options, start):
        market = sg.Market.from_dict(with_shared_orders(document, seed))
        assert_engines_agree(market, start=start, **options)

    @pytest.mark.parametrize("seed", [4, 39, 44, 188])
    def test_a_tie_is_broken_anew_when_a_student_enters_it_or_leaves_the_school(self, seed):
        assert_engines_agree(exam_town(seed, tied=True), seed=seed, tie_breaking="multiple")

    @pytest.mark.parametrize("seed", [405, 2014])
    def test_a_seat_that_is_empty_again_closes_a_cycle_of_unchanged_pointers(self, seed):
        assert_engines_agree(exam_town(seed, tied=False))

    @pytest.mark.parametrize("seed", range(6))
    def test_hundreds_of_students(self, seed):
        document = district(seed, 300, 25) if seed < 3 else random_document(seed, 200, 14)
        assert_engines_agree(sg.Market.from_dict(document), **LOTTERIES[seed % 3])

    @pytest.mark.parametrize(
        "market",
        [
            sg.Market({}),
            sg.Market({"a": []}),
            sg.Market({}, capacities={"s": 1}),
            sg.Market({"a": ["s", "t"], "b": ["s"]}, capacities={"s": 0, "t": 10**30}),
            sg.Market({2: [10, 2], 10: [2, 10]}, {2: [2, 10], 10: [10, 2]}, constrained=False),
            sg.Market({"a": ["s"], "b": ["s"]}, lottery={"a": 10**30, "b": -0.5}),
        ],
    )
    def test_edge_cases(self, market):
        for options in LOTTERIES:
            assert_engines_agree(market, **options)

    def test_rounds_rebuild_in_any_order_and_after_pickling(self):
        graph, fast = assert_engines_agree(sg.Market.from_dict(district(0, 40, 8)))
        fast = pickle.loads(pickle.dumps(fast))
        for k in random.Random(0).sample(range(len(graph.rounds)), len(graph.rounds)):
            ours, theirs = fast.rounds[k], graph.rounds[k]
            assert (ours.before, ours.after) == (theirs.before, theirs.after)
            assert list(ours.graph.edges(data=True)) == list(theirs.graph.edges(data=True))
        assert not fast.final.graph

    def test_stepping_computes_one_round_at_a_time(self):
        market = sg.Market.from_dict(district(1, 40, 8))
        stepped = sg.iter_rounds(market, engine="fast")
        for ours, theirs in zip(stepped, sg.stc(market, engine="graph").rounds, strict=True):
            assert len(ours.log.moves) == ours.number == theirs.number
            assert (ours.cycles, ours.after) == (theirs.cycles, theirs.after)


@settings(max_examples=60)
@given(st.integers(0, 10**6), lotteries, st.integers(1, 3))
def test_tuning_constants_change_no_round(seed, options, tiny):
    """Tiny ones make small markets run past the heads of lotteries."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(driver, "SMALL", 10**9)
        patch.setattr(lottery, "_MANY", 0)
        patch.setattr(tables, "HEAD", (tiny - 1) / 8)
        document = district(seed, 36, 9)
        document = with_shared_orders(document, seed) if seed % 2 else document
        assert_engines_agree(sg.Market.from_dict(document), **options)


@pytest.mark.parametrize("has_numpy", [True, False])
def test_a_multiple_lottery_drawn_in_batches_is_the_documented_one(has_numpy, monkeypatch):
    if not has_numpy:
        monkeypatch.setitem(sys.modules, "numpy", None)
    market = sg.Market({f"i{k}": ["s"] for k in range(3000)})
    drawn = lottery.Lottery(market, 7, "multiple")
    assert list(drawn.order("s")) == sorted(market.students, key=drawn.numbers("s"))


@pytest.mark.parametrize("share", ["0", "0.5", "1"])
def test_recorded_digests(share):
    pytest.importorskip("numba")
    document, expected = (
        markets.market(9000, 70, float(share)),
        markets.EXPECTED[f"9000 70 {share}"],
    )
    if markets.digest(document) != expected["market"]:
        pytest.skip("this NumPy generates another market")
    run = sg.stc(sg.Market.from_dict(document))
    assert markets.digest(dict(run.matching)) == expected["matching"]
    assert len(run.rounds) == expected["rounds"]
    assert sum(len(c.students) for step in cycles(run) for c in step) == expected["moves"]


def test_auto_is_fast_but_keeps_the_graph_for_a_custom_rule():
    def queue(students):
        return sg.Market({k: ["s"] for k in range(students)})

    assert [sg.stc(queue(n)).engine for n in (3, 51)] == ["fast", "fast"]
    assert sg.stc(queue(51), select=sg.disjoint_cycles).engine == "graph"
    for solve in (sg.stc, sg.iter_rounds):
        with pytest.raises(sg.MarketError, match="select needs each round's graph"):
            solve(queue(3), select=sg.disjoint_cycles, engine="fast")


def test_switching_to_the_compiler_in_mid_run(monkeypatch):
    compiled = pytest.importorskip("stcgraph.mechanisms.stc.fast.compiled")
    switched_at, bind = [], compiled.bind

    def spy(m, x, note):
        switched_at.append(x.totals[state.ROUNDS])
        return bind(m, x, note)

    monkeypatch.setattr(compiled, "bind", spy)
    for name, value in {"SMALL": 0, "PATIENCE": 1e-9, "COMPILING": 0, "_interpreted": 0.0}.items():
        monkeypatch.setattr(driver, name, value)
    assert_engines_agree(sg.Market.from_dict(district(2, 60, 9)))
    assert len(switched_at) == 1 and switched_at[0] > 0


def test_without_numba_only_a_large_market_gives_a_hint(monkeypatch):
    monkeypatch.setitem(sys.modules, "numba", None)
    monkeypatch.delitem(sys.modules, "stcgraph.mechanisms.stc.fast.compiled", raising=False)
    monkeypatch.setattr(driver, "_interpreted", driver.PATIENCE)
    market = sg.Market.from_dict(markets.market(100, 12, 0.5))
    with warnings.catch_warnings(action="error"):
        quiet = sg.stc(market)
    monkeypatch.setattr(driver, "LARGE", 1200)
    with pytest.warns(RuntimeWarning, match=r'pip install ".\[fast\]"') as caught:
        assert cycles(sg.stc(market)) == cycles(quiet)
    assert [warning.filename for warning in caught] == [__file__]


def test_a_market_of_hundreds_needs_nothing_that_a_browser_lacks():
    code = (
        "import sys, time, stcgraph as sg\n"
        "del time.thread_time\n"
        "run = sg.stc(sg.Market({k: list('abc') for k in range(600)}, capacities=100))\n"
        "print(run.engine, {'numba', 'numpy'} & sys.modules.keys())"
    )
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, cwd=ROOT)
    assert done.stdout == "fast set()\n", done.stderr


@pytest.mark.usefixtures("kernel")
class TestLongRuns:
    market = sg.Market({k: ["s"] for k in range(2000)}, capacities=2000)  # one seat a round

    def solve(self, report):
        return driver.run(lottery.Lottery(self.market), dict.fromkeys(self.market.students), report)

    def test_progress_is_reported_between_batches(self):
        reports = []
        self.solve(lambda seated, note: reports.append((seated, note)))
        reports = [report for report in reports if report[0]]  # not those of the compiler
        assert len(reports) > 8 and reports[-1] == (2000, "Round 2,000")
        assert all(note == f"Round {seated:,}" for seated, note in reports)

    @pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals")
    def test_ctrl_c_stops_a_run_and_the_next_one_works(self):
        def interrupt(seated, note):
            assert seated < 2000
            if seated > 100:
                signal.raise_signal(signal.SIGINT)

        usual = signal.signal(signal.SIGINT, signal.default_int_handler)
        try:
            with pytest.raises(KeyboardInterrupt):
                self.solve(interrupt)
        finally:
            signal.signal(signal.SIGINT, usual)
        assert len(self.solve(lambda seated, note: None)) == 2000


def test_a_first_run_that_is_short_waits_neither_for_numba_nor_for_its_compiler(tmp_path):
    pytest.importorskip("numba")
    code = """
import sys, stcgraph as sg
from stcgraph.mechanisms.stc.fast import driver
driver.LARGE, driver.PATIENCE, driver.COMPILING = driver.SMALL, 1e8, 1e9
market = sg.Market({k: range(30) for k in range(30)})
run = sg.stc(market)
assert len(run.rounds) == 30 and not run.matching.unassigned
assert "numba" not in sys.modules
driver.PATIENCE = 0
assert sg.stc(market).matching == run.matching
assert not sys.modules["stcgraph.mechanisms.stc.fast.compiled"]._advance.signatures
"""
    env = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, env=env)
    assert done.returncode == 0, done.stderr


def test_a_damaged_cache_of_the_compiler_is_written_afresh(tmp_path):
    pytest.importorskip("numba")
    code = """
import pathlib, stcgraph as sg
from stcgraph.mechanisms.stc.fast import compiled, driver
index = pathlib.Path(compiled._advance._cache._cache_file._index_path)
index.parent.mkdir(parents=True, exist_ok=True)
assert driver._lacks_cache()
index.write_bytes(b"")
assert not driver._lacks_cache()
driver.SMALL = driver.LARGE = driver.COMPILING = 0
market = sg.example("district")
assert sg.stc(market, engine="fast").matching == sg.stc(market, engine="graph").matching
assert compiled._advance.signatures and index.stat().st_size and list(index.parent.glob("*.nbc"))
"""
    env = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, env=env)
    assert done.returncode == 0, done.stderr
