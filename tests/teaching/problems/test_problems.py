"""Problems have the features that they promise, by the slow solver."""

import random
from itertools import permutations

import pytest

import stcgraph as sg
from stcgraph.teaching.problems.candidates import canonical
from tests.support.by_hand import DA, STC, TTC, Boston


def document(market):
    return {"lottery": {i: k for k, i in enumerate(market.students)}} | market.to_dict()


def ending(solver, market, **changes):
    return solver(document(market) | changes).work(random.Random(0))[-1][0]


def test_stc_problems_teach():
    for market in sg.problems(8):
        run = sg.stc(market)
        seats = tuple(run.matching.values())
        assert (len(market.students), len(market.schools)) == (5, 3)
        assert seats in STC(document(market)).endings() - {ending(DA, market), ending(TTC, market)}
        assert 3 <= len(run.rounds) <= 7
        assert any(len(cycle.students) > 1 for round in run.rounds for cycle in round.cycles)


@pytest.mark.parametrize(
    ("name", "solver", "others"),
    [("da", DA, [Boston, TTC]), ("ttc", TTC, [DA]), ("boston", Boston, [DA])],
)
def test_other_problems_tell_their_mechanism_from_others(name, solver, others):
    for market in sg.problems(8, mechanism=name):
        assert all(ending(solver, market) != ending(other, market) for other in others)


def test_what_the_teacher_asks_for():
    for market in sg.problems(3, 6, mechanism="da", ties=True, seats=[1, 2, 2]):
        backwards = {i: -number for i, number in market.lottery.items()}
        assert list(market.capacities.values()) == [1, 2, 2]
        assert ending(DA, market) != ending(DA, market, lottery=backwards)
    [market] = sg.problems(1, levels=True)
    [s] = [s for s, levels in market.constrained.items() if isinstance(levels, tuple)]
    for way in (True, False):
        assert dict(sg.stc(market.edit(constrained={s: way})).matching) != sg.stc(market).matching
    for name, mechanism in (("stc", sg.stc), ("boston", sg.boston)):
        [market] = sg.problems(1, mechanism=name, misreport=True)
        [found, *_] = sg.manipulations(market, name)
        i, lying = found.student, market.edit(preferences={found.student: found.report})
        rank = [*market.preferences[i], None].index
        assert rank(mechanism(lying).matching[i]) < rank(mechanism(market).matching[i])


def renamings(market):
    for pupils in permutations(market.students):
        for places in permutations(market.schools):
            new = dict(zip([*market.students, *market.schools], [*pupils, *places], strict=True))
            yield sg.Market(
                {new[i]: [new[s] for s in own] for i, own in market.preferences.items()},
                {
                    new[s]: [[new[i] for i in tier] for tier in own]
                    for s, own in market.priorities.items()
                },
            )


def test_no_two_are_the_same_up_to_renaming():
    markets = sg.problems(25, 3, 3, mechanism="da")
    texts = [{str(copy.to_dict()) for copy in renamings(market)} for market in markets]
    assert len(set().union(*texts)) == sum(map(len, texts))
    assert len({canonical(copy) for copy in renamings(markets[0])}) == 1


def test_a_seed_gives_the_same_set_for_ever():
    first, second = sg.problems(2, seed=1)
    assert first.to_dict()["students"] == {
        "i1": ["s1", "s3", "s2"],
        "i2": ["s2", "s3", "s1"],
        "i3": ["s2", "s1", "s3"],
        "i4": ["s1", "s2", "s3"],
        "i5": ["s1", "s3", "s2"],
    }
    assert sg.problems(1, seed=1) == [first] != [second]
    assert sg.problems(1, seed=-1) != [first]


@pytest.mark.parametrize(
    ("arguments", "options", "message"),
    [
        (
            (1, 2, 2),
            {"mechanism": "da"},
            "no market of 2 students and 2 schools in which there are 3",
        ),
        ((9, 2, 2), {"mechanism": "sd"}, "Found only 1 different market"),
        ((1,), {"mechanism": "ttc", "misreport": True}, "strategy-proof"),
        ((1,), {"mechanism": "da", "levels": True}, "levels is for stc"),
        ((1,), {"mechanism": "eadam"}, "not for eadam"),
        ((1,), {"seats": 5}, "everyone gets a first choice"),
        ((1,), {"seats": [1, 2]}, "one for each of the 3"),
        ((1, 100), {}, "students can be at most"),
        ((0,), {}, "count must be"),
        ((1,), {"seed": "a"}, "seed must be"),
    ],
)
def test_an_impossible_request_is_refused_with_its_reason(arguments, options, message):
    with pytest.raises(sg.MarketError, match=message):
        sg.problems(*arguments, **options)
