"""The script behind the gain curve, on small markets."""

import importlib.util
import statistics

import pytest

import stcgraph as sg
from tests.support.markets import ROOT


@pytest.fixture
def gain():
    spec = importlib.util.spec_from_file_location("gain", ROOT / "figures" / "gain.py")
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


def test_the_curve_runs_from_da_to_ttc(gain):
    size = {"students": 12, "schools": 4, "seats": 9}
    first, last = (gain.study(source="uniform", draws=8, **size, constrained=c) for c in (1, 0))
    assert {gain.estimate(first, s, row) for s in gain.STARTS for row in gain.ROWS} == {(0, 0)}
    steps = []
    for seed in {row["seed"] for row in last.rows}:
        market = sg.generate("uniform", **size, seed=seed)
        da, ttc = (
            f(market, seed=seed).matching for f in (sg.deferred_acceptance, sg.top_trading_cycles)
        )
        steps += [(market.rank(i, da[i]) or 5) - (market.rank(i, ttc[i]) or 5) for i in da]
    found = {row: gain.estimate(last, "stc", row)[0] for row in gain.ROWS}
    assert found["better"] > 0
    assert found == pytest.approx(
        {
            "gain": statistics.mean(steps),
            "better": 100 * statistics.mean(step > 0 for step in steps),
            "worse": 100 * statistics.mean(step < 0 for step in steps),
        }
    )


def test_the_script_draws_and_prints_the_rows_that_the_page_has(gain, tmp_path, capsys):
    vars(gain).update(STUDENTS=6, SCHOOLS=3, DRAWS=2, CITY_STUDENTS=6, CITY_SCHOOLS=4, CITY_DRAWS=2)
    gain.main(tmp_path)
    assert (tmp_path / "gain.png").read_bytes().startswith(b"\x89PNG")

    def labels(text):
        return [line.split("|")[1:3] for line in text.splitlines() if line.startswith("|")]

    assert labels(capsys.readouterr().out) == labels((ROOT / "docs/gain.md").read_text("utf-8"))
