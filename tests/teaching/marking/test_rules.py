"""`mark` against a slow solver that chooses at random, and against slips put into its work."""

import re

import pytest

import stcgraph as sg
from stcgraph.mechanisms.stc import choices
from tests.support.answers import cases, slipped, typed
from tests.support.by_hand import SOLVERS, STC
from tests.support.markets import ODD_MARKETS, crowded

each_mechanism = pytest.mark.parametrize("name", SOLVERS)


def first_wrong(name, solver, rounds):
    """By brute force, keeping every state that the rounds so far could have left."""
    states = {solver.start}
    for number, mu in enumerate(rounds, 1):
        if name == "da":
            after = {x for state in states for x in solver.options(state)}
            after = solver.reachable(after)
        else:
            after, queue = set(), list(states)
            while queue:  # a round in which nothing happens need not be written
                state = queue.pop()
                after.update(options := solver.options(state))
                queue += [x for x in options if x[0] == state[0]]
        after |= {state for state in states if is_over(solver, state)}
        if not (states := {state for state in after if solver.mu(state) == mu}):
            return number
    return None if any(is_over(solver, state) for state in states) else len(rounds) + 1


def is_over(solver, state):
    return all(x[0] == state[0] for x in solver.reachable([state]))


@each_mechanism
def test_every_right_working_is_right(name):
    for rng, solver, marked in cases(name, 30):
        rounds = list(map(solver.mu, solver.work(rng))) or [solver.mu(solver.start)]
        changes = [mu for k, mu in enumerate(rounds) if not k or mu != rounds[k - 1]]
        for answer in (rounds, changes, typed(rounds), rounds[-1], [*rounds, rounds[-1]]):
            result = marked(answer)
            assert (result.correct, result.round, result.score) == (True, None, 1), result


@each_mechanism
def test_a_slip_is_found_in_its_round_and_costs_once(name):
    wrong = 0
    for rng, solver, marked in cases(name, 50):
        rounds = list(map(solver.mu, solver.work(rng)))
        if not rounds:
            continue
        k = rng.randrange(len(rounds))
        rounds[k] = slipped(rng, solver, rounds[k])
        if not any(s for mu in rounds for s in mu.values()):
            continue
        result, truth = marked(rounds), first_wrong(name, solver, rounds)
        if (
            name == "da"
            and truth
            and 1 < truth <= len(rounds)
            and rounds[truth - 1] == rounds[truth - 2]
        ):
            continue  # a repeated line is let pass wherever a proposal could be refused
        assert (result.correct, result.round) == (truth is None, truth), (rounds, result)
        if truth == k + 1:
            wrong += 1
            assert len(re.findall(r"(?m)^Round \d+:", result.feedback)) == 1, (rounds, result)
            assert result.score < 1
    assert wrong > 15


@pytest.mark.parametrize("name", ["stc", "ttc", "boston", "sd"])
def test_later_rounds_are_judged_from_the_answers_own_state(name):
    carried = 0
    for rng, solver, marked in cases(name, 60):
        states = solver.work(rng)
        if not states:
            continue
        k = rng.randrange(len(states))
        mu = slipped(rng, solver, solver.mu(states[k]))
        rounds = [*map(solver.mu, states[:k]), mu]
        if mu not in list(solver.matchings()) or first_wrong(name, solver, rounds) != k + 1:
            continue
        if name == "sd" and any(list(mu.values())[k + 1 :]):
            continue  # the solver would give her a second turn
        start, solver.start = solver.start, (tuple(mu.values()), states[k][1])
        rounds += map(solver.mu, solver.work(rng))
        solver.start = start
        if any(s for mu in rounds for s in mu.values()):
            result = marked(rounds)
            assert re.findall(r"(?m)^Round (\d+):", result.feedback) == [str(k + 1)], rounds
            assert "early" not in result.feedback
            carried += "given what went before" in result.feedback
    assert carried > 3


@each_mechanism
def test_a_final_matching_is_right_just_when_some_working_ends_there(name):
    for rng, solver, marked in cases(name, 8):
        endings = solver.endings()
        passed = {state[0] for state in solver.reachable([solver.start])}
        matchings = [mu for mu in solver.matchings() if any(mu.values())]
        for mu in rng.sample(matchings, min(12, len(matchings))):
            result, seats = marked(mu), tuple(mu.values())
            assert result.correct is (seats in endings), (mu, result)
            if name != "da":
                assert ("stopped early" in result.feedback) == (seats in passed - endings), mu


@each_mechanism
def test_stopping_early_is_named(name):
    for rng, solver, marked in cases(name, 12):
        rounds = list(map(solver.mu, solver.work(rng)))
        for k in range(1, len(rounds)):
            if rounds[k - 1] != rounds[-1] and any(rounds[k - 1].values()):
                result = marked(rounds[:k])
                assert result.feedback.startswith("You stopped early.")
                assert (result.correct, result.round) == (False, k + 1)
                assert 0 < result.score < 1


def test_each_ending_of_stc_is_right_and_none_is_wrong_for_want_of_search(monkeypatch):
    solver = STC(document := crowded(3, 5, 3, ties=0.3))
    market, endings = sg.Market.from_dict(document), [solver.mu([x]) for x in solver.endings()]
    assert all(sg.mark(market, mu).correct for mu in endings)
    monkeypatch.setattr(choices, "LIMIT", 5)
    other = next(mu for mu in endings if mu != dict(sg.stc(market).matching))
    result = sg.mark(market, other)
    assert (result.correct, result.score, bool(result)) == (None, None, False)
    assert "too many choices" in result.feedback


@pytest.mark.parametrize("market", ODD_MARKETS.values(), ids=ODD_MARKETS)
def test_our_own_runs_of_odd_markets_are_right(market):
    runs = sg.stc, sg.deferred_acceptance, sg.top_trading_cycles, sg.boston, sg.serial_dictatorship
    for mechanism in runs:
        run = mechanism(market, seed=3)
        for answer in (run, run.matching, dict(run.matching)):
            assert sg.mark(market, answer, mechanism, seed=3).correct
