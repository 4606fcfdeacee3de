"""Drawn lotteries are a fixed function of the seed and the names."""

import random

import numpy as np
import pytest

import stcgraph as sg
from stcgraph.model.lottery import mix

ONE_SEAT = sg.Market({name: ["North"] for name in ("Ana", "Ben", "Cy")})


def test_numbers_are_the_documented_hash():
    # From: printf '0:student:Ana' | sha256sum, and likewise for the school.
    ana, north = 0x6253A17B0770B6EF, 0xC8A6D2B92F17D4B1
    assert sg.stc(ONE_SEAT).lottery.number("North", "Ana") == ana
    multiple = sg.stc(ONE_SEAT, tie_breaking="multiple").lottery
    assert multiple.number("North", "Ana") == mix(ana ^ north)
    assert mix(0x9E3779B97F4A7C15) == 0xE220A8397B1DCDAF  # SplitMix64's first output from seed 0


@pytest.mark.parametrize("tie_breaking", ["single", "multiple"])
def test_every_student_wins_about_as_often(tie_breaking):
    winners = [
        sg.deferred_acceptance(ONE_SEAT, seed=seed, tie_breaking=tie_breaking).matching.by_school
        for seed in range(900)
    ]
    for name in ONE_SEAT.students:
        assert 255 < winners.count({"North": (name,)}) < 345  # three standard deviations


def test_the_markets_own_lottery_holds_until_a_seed_is_passed():
    market = ONE_SEAT.replace(lottery={"Ana": 3, "Ben": 0.5, "Cy": 2})
    assert sg.stc(market).matching["Ben"] == "North"
    for seed in range(6):
        assert sg.stc(market, seed=seed).matching == sg.stc(ONE_SEAT, seed=seed).matching
    with pytest.raises(sg.MarketError, match="has its own"):
        sg.stc(market, tie_breaking="single")


def test_global_random_state_is_left_alone():
    before = random.getstate(), np.random.get_state()[1].tolist()
    sg.stc(ONE_SEAT, seed=3, tie_breaking="multiple")
    assert (random.getstate(), np.random.get_state()[1].tolist()) == before
