"""A run's table of rounds."""

import re

import stcgraph as sg
from stcgraph.runs.table import rounds_table
from tests.support.markets import HARD


def test_a_small_market_has_a_column_for_each_student():
    table = rounds_table(sg.stc(sg.example("example-8")).log)
    assert table.headings == ["round", "cycles", "i1", "i2", "i3"]
    assert table.rows == [
        ["1", "s1 → i1 → s1", "s1", "–", "–"],
        ["2", "s2 → i2 → s2", "s1", "s2", "–"],
        ["3", "s1 → i1 → s2 → i2 → s1", "s2", "s1", "–"],
        ["4", "s3 → i3 → s3", "s2", "s1", "s3"],
    ]


def test_a_start_and_rejections_are_shown():
    market = sg.example("example-8")
    da = sg.deferred_acceptance(market)
    assert rounds_table(sg.stc(market, start="da").log).rows[0][2:] == list(da.matching.values())
    rejected = [re.findall(r"(\w+): (\w+)", row[1]) for row in rounds_table(da.log).rows]
    assert rejected == [list(round.rejections) for round in da.rounds]


def test_the_changes_of_a_large_market_add_up_to_its_matching():
    for mechanism in sg.stc, sg.deferred_acceptance, lambda m: sg.stc(m, start="da"):
        run = mechanism(HARD["large"]())
        cells = " ".join(row[-1] for row in rounds_table(run.log).rows)
        seats = {i: s for i, s in dict(re.findall(r"(\w+): (\w+|–)", cells)).items() if s != "–"}
        assert seats == {i: s for i, s in run.matching.items() if s is not None}
