"""Simulation: its rows, intervals and chances, against direct runs and exact answers."""

import csv
import itertools
import math
import pickle
import random
import statistics
from collections import Counter

import numpy as np
import pytest
from matplotlib.figure import Figure

import stcgraph as sg
from stcgraph.analysis.simulation.intervals import student_t, wilson
from tests.support.oracle import Oracle

SMALL = {"students": 12, "schools": 4}


@pytest.fixture(scope="module")
def study():
    return sg.simulate("correlated", 20, **SMALL, measures={"rounds": lambda run: len(run.rounds)})


@pytest.fixture(scope="module")
def lotteries():
    return sg.simulate(sg.example("district"), 20)


def column(study, mechanism, measure):
    return [row[measure] for row in study.rows if row["mechanism"] == mechanism]


def test_a_row_is_what_its_seed_gives_by_hand(study):
    rows = [row for row in study.rows if row["mechanism"] == "stc"]
    assert [row["draw"] for row in rows] == list(range(1, 21))
    for row in rows:
        market = sg.generate("correlated", **SMALL, seed=row["seed"])
        run = sg.stc(market, seed=row["seed"])
        da = sg.deferred_acceptance(market, seed=row["seed"]).matching
        oracle, mu = Oracle(market.to_dict()), run.matching
        gains = [oracle.place(i, da[i]) - oracle.place(i, mu[i]) for i in mu]
        assert row["mean_rank"] == statistics.mean(oracle.place(i, mu[i]) + 1 for i in mu)
        assert row["better"] == sum(gain > 0 for gain in gains)
        assert row["worse"] == sum(gain < 0 for gain in gains)
        assert row["overridden"] == len(oracle.violated(mu, constrained=False))
        assert row["rounds"] == len(run.rounds)
    assert any(row["better"] for row in rows)


def test_means_and_paired_differences_have_students_intervals(study):
    stc, da = (column(study, m, "first_choice") for m in ("stc", "da"))
    paired = [a - b for a, b in zip(stc, da, strict=True)]
    for estimate, values in ((study.mean, stc), (study.difference, paired)):
        for confidence, t in ((0.95, 2.093), (0.99, 2.861)):  # from a table, at 19 degrees
            mean, margin = statistics.mean(values), t * statistics.stdev(values) / math.sqrt(20)
            found = estimate("stc", "first_choice", confidence=confidence)
            assert found == pytest.approx((mean, mean - margin, mean + margin, 20), abs=1e-3)


@pytest.mark.parametrize(
    ("df", "t"),
    [(1, 12.706), (2, 4.303), (3, 3.182), (4, 2.776), (30, 2.042), (1000, 1.962), (10**9, 1.960)],
)
def test_t_is_as_in_the_tables(df, t):
    assert student_t(0.95, df) == pytest.approx(t, abs=5e-4)


def test_the_two_ways_to_t_meet():
    step = student_t(0.999, 1999) - student_t(0.999, 2000)
    assert student_t(0.999, 2000) - student_t(0.999, 2001) == pytest.approx(step, abs=1e-7)


@pytest.mark.parametrize(("hits", "n"), [(0, 20), (1, 29), (81, 263), (20, 20)])
def test_wilsons_bounds_are_where_the_score_test_turns(hits, n):
    share, low, high, _ = wilson(hits, n, 0.95)
    assert 0 <= low <= share <= high <= 1 and high - low > 0.1
    for p in (low, high):
        assert (share - p) ** 2 == pytest.approx(1.959964**2 * p * (1 - p) / n, abs=1e-7)


def test_a_property_that_always_held_is_not_reported_as_certain(study):
    assert study.mean("stc", "student_optimal") == pytest.approx((1, 0.8389, 1, 20), abs=1e-4)


@pytest.mark.parametrize("tie_breaking", ["single", "multiple"])
def test_chances_approach_those_of_all_lotteries_listed(tie_breaking):
    market = sg.Market({"a": ["x", "y"], "b": ["x", "y"], "c": ["y", "x"]})
    orders = [dict(zip("abc", order, strict=True)) for order in itertools.permutations(range(3))]
    if tie_breaking == "multiple":
        orders = [{"x": x, "y": y} for x in orders for y in orders]
    matchings = [sg.deferred_acceptance(market.replace(lottery=o)).matching for o in orders]
    exact = Counter(pair for mu in matchings for pair in mu.items())
    own = market.replace(lottery=orders[0])  # which a study must set aside
    chances = sg.simulate(own, 1500, mechanisms="da", tie_breaking=tie_breaking).chances("da")
    for i, ranked in market.preferences.items():
        expected = {s: exact[i, s] / len(orders) for s in (*ranked, None)}
        assert chances[i] == pytest.approx(expected, abs=0.04)
    assert (chances["c"]["x"] > 0) == (tie_breaking == "multiple")


def test_chances_are_per_school_where_seats_come_in_groups():
    market = sg.generate("boston", 12, 4)
    study = sg.simulate(market, 5, mechanisms="stc")
    matchings = [sg.stc(market, seed=seed).matching for seed in column(study, "stc", "seed")]
    for i, chances in study.chances().items():
        assert list(chances) == [*market.preferences[i], None]
        assert chances == {s: sum(mu[i] == s for mu in matchings) / 5 for s in chances}


def test_integer_names_stay_integers_and_odd_markets_work():
    market = sg.Market({1: [1, 2], 2: [], 3: [1]}, capacities={1: 0, 2: 10**9})
    study = sg.simulate(market, 2)
    assert study.chances() == {1: {1: 0, 2: 1, None: 0}, 2: {None: 1}, 3: {1: 0, None: 1}}
    assert [repr(s) for s in study.to_frame("chances").school[:3]] == ["1", "2", "None"]


def test_too_few_draws_give_no_interval_rather_than_a_false_one():
    empty = sg.simulate(sg.Market({}), 1)
    assert empty.chances() == {}
    assert empty.mean("stc", "mean_rank").n == 0
    assert math.isnan(empty.mean("stc", "assigned").low)
    assert "no value" in repr(empty) and "nan" not in repr(empty)
    assert len(empty.draw().axes) == 6


def test_a_function_of_a_seed_is_a_source_like_a_kind():
    made = sg.simulate(lambda seed: sg.generate("nyc", 12, 4, seed=seed), 3)
    assert made.rows == sg.simulate("nyc", 3, **SMALL).rows


def test_studies_with_neighbouring_seeds_share_no_draw():
    seeds = [column(sg.simulate(sg.Market({}), 30, seed=k), "da", "seed") for k in (0, 1)]
    assert len({*seeds[0], *seeds[1]}) == 60


def test_own_mechanisms_get_the_lottery_and_da_is_always_there():
    def seeded(market, seed):
        return dict(sg.stc(market, seed=seed).matching)

    mechanisms = {"ours": "stc", "plain": lambda market: sg.stc(market), "seeded": seeded}
    study = sg.simulate(sg.example("district"), 8, mechanisms=mechanisms)
    assert study.mechanisms == ("da", "ours", "plain", "seeded")
    assert study.chances("ours") == study.chances("plain") == study.chances("seeded")
    assert sg.simulate("uniform", 1, **SMALL, mechanisms={"GS": "da"}).mechanisms == ("GS",)


def test_a_school_off_her_list_has_a_chance_and_no_rank():
    market = sg.Market({"a": ["x"]}, capacities={"x": 1, "y": 1})
    study = sg.simulate(market, 2, mechanisms={"odd": lambda market: {"a": "y"}})
    assert study.chances("odd") == {"a": {"x": 0, "y": 1, None: 0}}
    assert study.to_frame("chances")["rank"].count() == 2


def test_own_measures_may_be_numpy_values_or_missing():
    measures = {
        "odd": lambda run: np.bool_(run.lottery.seed % 2),
        "some": lambda run: np.float32(0.5) if run.lottery.seed % 2 else np.nan,
    }
    study = sg.simulate(sg.Market({}), 10, measures=measures)
    assert Counter(column(study, "stc", "some")) == {0.5: 5, None: 5}
    assert study.mean("stc", "some") == (0.5, 0.5, 0.5, 5)
    assert study.mean("stc", "odd") == wilson(5, 10, 0.95)


def test_no_global_random_state_is_touched():
    before = random.getstate(), str(np.random.get_state())
    sg.simulate("uniform", 2, **SMALL)
    assert (random.getstate(), str(np.random.get_state())) == before


def test_frames_are_tidy(study, lotteries):
    frame = study.to_frame()
    assert frame.to_dict("records") == study.rows
    summary = study.to_frame("summary").set_index(["measure", "mechanism"])
    means = frame.groupby("mechanism").mean_rank.mean()
    assert summary.loc["mean_rank", "mean"].to_dict() == pytest.approx(means.to_dict())
    assert summary.loc["mean_rank", "difference"].to_dict() == pytest.approx(
        (means - means["da"]).to_dict()
    )
    chances = lotteries.to_frame("chances")
    assert np.allclose(chances.groupby(["mechanism", "student"]).chance.sum(), 1)
    assert ((chances.low <= chances.chance) & (chances.chance <= chances.high)).all()


def test_tables_are_saved_with_names_as_text(tmp_path):
    study = sg.simulate(sg.Market({"=1+1": ["North"]}), 3, mechanisms="da")
    for table, length in (("rows", 3), ("summary", 12), ("chances", 2)):
        study.save(tmp_path / "table.csv", table)
        rows = list(csv.DictReader((tmp_path / "table.csv").read_text("utf-8").splitlines()))
        assert len(rows) == length
    assert rows[0]["student"] == "'=1+1" and rows[0]["chance"] == "1.0"


def test_a_result_pickles(lotteries):
    twin = pickle.loads(pickle.dumps(lotteries))
    assert (twin.rows, twin.chances()) == (lotteries.rows, lotteries.chances())


def test_it_reads_well_and_labels_stay_text(study):
    assert "20 draws: synthetic 'correlated' markets (students 12" in repr(study)
    assert str(study.difference("stc", "mean_rank")) in repr(study)
    assert str(wilson(81, 263, 0.95)) == "0.308 [0.255, 0.366]"
    odd = sg.simulate(sg.Market({}), 2, mechanisms={"<script>": "stc", "$5 or $1^^0": "ttc"})
    assert "<script>" not in odd._repr_html_() and "&lt;script&gt;" in odd._repr_html_()
    odd.draw().draw_without_rendering()  # as mathematics, the second label would not parse


def test_the_plot_shows_the_estimates(study):
    ax = Figure().subplots()
    assert study.draw("mean_rank", difference=True, ax=ax) is ax.figure
    labels = [label.get_text() for label in ax.get_yticklabels()]
    assert labels == ["stc", "stc-from-da", "ttc"]
    points, _, [bars] = ax.containers[0]
    for label, x, bar in zip(labels, points.get_xdata(), bars.get_segments(), strict=True):
        assert (x, *bar[:, 0]) == pytest.approx(study.difference(label, "mean_rank")[:3])
    assert [ax.get_title() for ax in study.draw().axes][-1] == "rounds"


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"source": "nyk"}, "Did you mean 'nyc'"),
        ({"source": {"students": {}}}, "source must be a Market"),
        ({"source": lambda seed: None}, "must return a Market"),
        ({"source": sg.Market({}), "students": 5}, "students is for generated markets"),
        ({"student": 5}, "Did you mean 'students'"),
        ({"students": "5"}, "students must be a number"),
        ({"constrained": 2}, "from 0 to 1"),
        ({"draws": 0}, "draws must be a whole number"),
        ({"jobs": 0}, "jobs must be"),
        ({"seed": 0.5}, "seed must be an integer"),
        ({"tie_breaking": "multi"}, "Did you mean 'multiple'"),
        ({"mechanisms": ["sct"]}, "no mechanism 'sct'"),
        ({"mechanisms": {"da": "ttc"}}, "needed for the baseline"),
        ({"measures": [len]}, "measures must be a dictionary"),
        ({"measures": {"seed": len}}, "'seed' cannot name a measure"),
        ({"measures": {"x": 3}}, "must be a function"),
        ({"measures": {"x": str}}, "'x' must give a finite number"),
        ({"measures": {"x": lambda run: math.inf}}, "'x' must give a finite number"),
        ({"out": 3}, "out must be the path"),
    ],
)
def test_bad_arguments_are_named(arguments, message):
    with pytest.raises(sg.MarketError, match=message):
        sg.simulate(**{"source": "uniform", "draws": 1, "mechanisms": "da"} | arguments)


@pytest.mark.parametrize(
    ("ask", "message"),
    [
        (lambda study: study.mean("eadam", "better"), "mechanism must be"),
        (lambda study: study.mean("stc", "meanrank"), "Did you mean 'mean_rank'"),
        (lambda study: study.mean("stc", "better", confidence=95), "between 0 and 1"),
        (lambda study: study.chances(), "give simulate a Market"),
        (lambda study: study.to_frame("chances"), "give simulate a Market"),
        (lambda study: study.to_frame("row"), "Did you mean 'rows'"),
        (lambda study: study.save("study.jsonl"), "suffix of a table"),
        (lambda study: study.draw([]), "at least one"),
        (lambda study: study.draw(ax=Figure().subplots()), "One ax holds one measure"),
    ],
)
def test_bad_questions_are_named(study, ask, message):
    with pytest.raises(sg.MarketError, match=message):
        ask(study)
