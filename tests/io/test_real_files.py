"""Other people's data, and the markets that trouble other libraries."""

import csv
import random

import numpy as np
import pytest

import stcgraph as sg
from tests.support import tables
from tests.support.markets import DATA, needs_data
from tests.support.tables import noting

read = tables.read


def raw(path):
    with open(DATA / path, newline="") as stream:
        return list(csv.reader(stream))


@needs_data
@pytest.mark.parametrize("column", ["stc", "stc_from_da", "da", "ttc"])
def test_wpi_tables_give_the_expected_matchings(column):
    market = sg.load(DATA / "wpi-2017" / "tables")
    solve = {
        "stc": sg.stc,
        "stc_from_da": lambda market: sg.stc(market, start="da"),
        "da": sg.deferred_acceptance,
        "ttc": sg.top_trading_cycles,
    }
    run, (header, *rows) = solve[column](market), raw("wpi-2017/expected.csv")
    assert run.matching == {row[0]: row[header.index(column)] or None for row in rows}
    assert column != "stc" or len(run.rounds) == 395


@needs_data
def test_wpi_as_published():
    files = ["student_preference.csv", "project_capacity.csv", "project_preference.csv"]
    paths = [DATA / "wpi-2017" / "raw" / name for name in files]
    market, (notice,) = noting(sg.Market.from_tables, *paths, cells="scores")
    assert "preference_seed" in notice
    ratings, capacities, scores = map(raw, paths)
    assert market.capacities == {s: int(seats) for s, seats in capacities[1:]}
    assert len(market.students) == 928
    for i, *cells in ratings[1:]:
        rating = dict(zip(ratings[0][1:], map(float, cells), strict=True))
        listed = [rating[s] for s in market.preferences[i.removesuffix(".0")]]
        assert listed == sorted(filter(None, rating.values()), reverse=True)
    for c, s in enumerate(scores[0][1:], 1):
        score = {row[0].removesuffix(".0"): float(row[c]) for row in scores[1:]}
        level = {value: k for k, value in enumerate(sorted(set(score.values()))[::-1], 1)}
        assert all(market.level(s, i) == level[score[i]] for i in score)


@needs_data
def test_messy_projects_give_the_serial_dictatorship_by_rank():
    paths = [DATA / "messy-projects" / name for name in ("students.csv", "projects.csv")]
    market, notices = noting(sg.Market.from_tables, *paths, merit="rank")
    assert len(notices) == 2 and "'supervisor'" in notices[0] and "repeated" in notices[1]
    seats = {code: int(capacity) for code, capacity, _ in raw(paths[1])[1:]}
    assert market.capacities == seats
    expected = {}
    for i, _, *choices in sorted(raw(paths[0])[1:], key=lambda row: int(row[1])):
        assert market.preferences[i] == tuple(dict.fromkeys(filter(None, choices)))
        expected[i] = next((s for s in choices if seats.get(s)), None)
        if expected[i]:
            seats[expected[i]] -= 1
    assert sg.stc(market).matching == expected


BOTH = "Ana,A,B\nBen,A,B"


@pytest.mark.parametrize(
    ("lists", "seats", "priorities", "unlisted", "expected"),
    [
        (BOTH, (0, 1), "B,Ben,1", "last", (None, "B")),  # a school with no seats
        ("Ana,B\nBen,A", (1, 1), "A,Ana,1\nA,Ben,2", None, ("B", "A")),  # it ranks a non-applicant
        (BOTH, (1, 1), "A,Ben,1\nA,Ana,2", None, ("B", "A")),  # an empty priority list
        (BOTH, (2, 2), "A,Ben,1", "last", ("A", "A")),  # a school that does not list her
        (BOTH, (2, 2), "A,Ben,1", "ineligible", (None, "A")),
        ("Ana\nBen,B", (1, 1), "", None, (None, "B")),  # no choices
        (BOTH, (10**9, 5), "", None, ("A", "A")),  # more seats than students
        (BOTH, (1, 0), "A,Ana,1\nA,Ben,2", None, ("A", None)),  # more students than seats
    ],
)
def test_markets_that_trouble_other_libraries(read, lists, seats, priorities, unlisted, expected):
    market = read(
        f"student,choice 1,choice 2\n{lists}",
        "school,capacity\nA,{}\nB,{}".format(*seats),
        f"school,student,priority\n{priorities}",
        unlisted=unlisted,
    )
    for solve in (sg.stc, sg.deferred_acceptance):
        assert tuple(solve(market).matching.values()) == expected


def test_complete_400_by_400_lists(read):
    size = range(400)
    header = "student," + ",".join(f"s{k}" for k in size)

    def matrix(shift):
        rows = (f"i{j}," + ",".join(str((k - j + shift) % 400 + 1) for k in size) for j in size)
        return "\n".join([header, *rows])

    # Each student has a first choice of her own, at which she has the worst priority.
    schools = "school,capacity\n" + "".join(f"s{k},1\n" for k in size)
    market = read(matrix(0), schools, matrix(-1), cells="ranks")
    assert {len(ranked) for ranked in market.preferences.values()} == {400}
    assert market.level("s7", "i7") == 400
    assert sg.stc(market).matching == {f"i{k}": f"s{k}" for k in size}


def test_runs_in_a_loop_leave_the_random_state_alone(read):
    before = random.getstate(), np.random.get_state()[1].tolist(), np.random.get_state()[2]
    results = []
    for seed in [1, 2, 1]:
        market, _ = read.noted(
            "student,North,Latin\nAna,1,1\nBen,1,1", cells="ranks", preference_seed=seed
        )
        results.append(dict(sg.stc(market, seed=seed).matching))
    assert results[0] == results[2]
    assert before == (
        random.getstate(),
        np.random.get_state()[1].tolist(),
        np.random.get_state()[2],
    )
