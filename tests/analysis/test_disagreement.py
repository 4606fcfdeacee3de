"""`find_difference`, on STC as a researcher would write it, with and without her slips."""

from functools import partial

import networkx as nx
import pytest

import stcgraph as sg
from tests.support.figures import words
from tests.support.mechanisms import parallel


def my_stc(market, slip=None):
    mu = dict.fromkeys(market.students)

    def level(s, i):
        own = market.level(s, i)
        dropped = slip == "unlisted schools" and s not in market.preferences[i]
        return 99 if own and dropped else own

    def key(s):
        return lambda i: (level(s, i), market.lottery[i])

    def wants(i):
        ranked = [s for s in market.preferences[i] if level(s, i)]
        return ranked[: ranked.index(mu[i])] if mu[i] else ranked

    def waitlist(s):
        status, queue = market.constrained[s], sorted((i for i in mu if s in wants(i)), key=key(s))
        whole = slip == "levels" or isinstance(status, bool)
        for k, i in enumerate(queue):
            if status if whole else level(s, i) in status:
                return (
                    queue[: k + 1]
                    if slip == "ties"
                    else [j for j in queue if level(s, j) <= level(s, i)]
                )
        return queue

    def pointed_to(s, students):
        own = [i for i in students if mu[i] == s]
        others = sorted((i for i in students if mu[i] != s and level(s, i)), key=key(s))
        room = list(mu.values()).count(s) < market.capacities[s]
        if slip == "empty seats" and own:
            room = False
        return sorted(own + others[:room], key=key(s))

    while True:
        students, schools = set(mu), set(market.schools)
        for _ in market.students + market.schools:  # step 1
            students = {i for i in students if schools.intersection(wants(i))}
            final = [s for i, s in mu.items() if i not in students]
            schools = {s for s in schools if final.count(s) < market.capacities[s]}
        for _ in [1] if slip == "pruned once" else market.students + market.schools:  # step 3
            students = {i for s in schools for i in waitlist(s)}
            schools = {s for s in schools if pointed_to(s, students)}
        graph = nx.DiGraph()
        for s in sorted(schools):
            graph.add_edges_from((("school", s), ("student", i)) for i in pointed_to(s, students))
        for i in sorted(students):
            for s in [s for s in wants(i) if s in schools and i in waitlist(s)][:1]:
                graph.add_edge(("student", i), ("school", s))
        if not (cycles := sg.disjoint_cycles(graph)):
            return
        mu.update(move for cycle in cycles for move in sg.Cycle.from_nodes(cycle).moves)
        yield sg.Step(mu, graph)


def size(market):
    return len(market.students), len(market.schools)


def test_right_code_differs_nowhere():
    found = sg.find_difference(my_stc, "stc", rounds=True, tries=400)
    assert not found and found.diff is None
    assert repr(found) == "No difference in 400 markets, which proves nothing."


@pytest.mark.parametrize(
    "slip", ["ties", "pruned once", "unlisted schools", "levels", "empty seats"]
)
def test_a_slip_is_found_on_a_market_from_which_nothing_can_go(slip):
    mine = partial(my_stc, slip=slip)

    def differs(market):
        return sg.trace(market, mine(market)).matching != sg.stc(market).matching

    found = sg.find_difference(mine, "stc")
    market = found.market
    assert differs(market) and found.diff.moved and size(market) <= (4, 4)
    assert not any(differs(market.without([i])) for i in market.students)
    assert not any(differs(market.without(schools=[s])) for s in market.schools)
    assert "Stable Transfer Cycles: " in repr(found)


def test_rounds_are_compared_only_when_asked():
    def all_at_once(market):
        yield sg.stc(market).matching

    assert not sg.find_difference(all_at_once, "stc", tries=50)
    found = sg.find_difference(all_at_once, "stc", rounds=True, tries=50)
    assert (size(found.market), found.diff.round, found.diff.moved) == ((2, 1), 1, {})
    assert "Round 1 of 2" in words(found.draw()) and "<table" in found._repr_html_()
    with pytest.raises(sg.MarketError, match="yield rounds"):
        sg.find_difference(lambda market: {}, "stc", rounds=True)


def test_your_own_markets_keep_their_names_and_gain_a_lottery():
    found = sg.find_difference(
        parallel, "da", lambda seed: sg.generate("correlated", 9, 4, seed=seed)
    )
    assert found.market.lottery and set(found.market.students) < set(found.original.students)
    assert found.diff.runs[0].title == "parallel"


def test_it_says_how_soon_it_was_found_and_which_side_is_hers():
    def all_free(market):
        return sg.stc(market.replace(constrained=False))

    assert sg.find_difference("boston", "da", tries=5).tried <= 5
    found = sg.find_difference(all_free, "stc", tries=100)
    assert "(all_free) against" in repr(found) and {"all_free", "stc"} <= set(words(found.draw()))
