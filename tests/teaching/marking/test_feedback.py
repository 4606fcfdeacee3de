"""What the feedback says of a slip is true, by the slow solver."""

import re
from collections import Counter

import pytest

import stcgraph as sg
from tests.support.answers import cases, slipped
from tests.support.by_hand import STC
from tests.support.markets import crowded


def at(mu, s):
    return [i for i in mu if mu[i] == s]


def ahead(x, s, i, j, grounds):
    return x.ordered(s, [i, j]) == [i, j] and (x.level(s, i) == x.level(s, j)) == (grounds == "on")


def would_hold(x, mu, s, i):
    return i in x.ordered(s, {i, *at(mu, s)})[: x.capacity(s)]


def right(x, state):
    """The matching after the next round that seats anybody."""
    while (state_after := x.options(state)[0])[0] == state[0]:
        state = state_after
    return x.mu(state_after)


# Each claim is tested on the solver `x`, the matchings before and after the round, and its names.
SHARED = {
    "I cannot be at S: she did not list it": lambda x, mu, nu, i, s: s not in x.lists[i],
    "I cannot be at S: she is not eligible": lambda x, mu, nu, i, s: not x.ordered(s, [i]),
}
FOR_GOOD = {"I already has a seat at S for good": lambda x, mu, nu, i, s: mu[i] == s != nu[i]}
CYCLES = {
    "I points to S, not to S": lambda x, mu, nu, i, s, t: x.pointers(mu)[0][i] == s != t == nu[i],
    "I points to S, but that points to I, whom": lambda x, mu, nu, i, s, j: (
        x.pointers(mu)[0][i] == s and x.pointers(mu)[1][s] == [j] and mu[j] == nu[j]
    ),
    "Nobody moves": lambda x, mu, nu: mu == nu,
}
CLAIMS = {
    "stc": {
        **CYCLES,
        "I is not on S's waitlist, since I wants it too and is ahead of her at a constrained": (
            lambda x, mu, nu, i, s, j: (
                i not in x.waitlist(mu, s)
                and s in x.wants(mu, j)
                and x.level(s, j) < x.level(s, i)
                and x.constrained(s, x.level(s, j))
            )
        ),
        "I would not leave S for S": lambda x, mu, nu, i, s, t: x.place(i, s) < x.place(i, t),
        "I has a seat at S, but you leave her": lambda x, mu, nu, i, s: mu[i] == s and not nu[i],
        "S, which is not available: it is full, and I is there for good": lambda x, mu, nu, s, i: (
            not x.room(mu, s) and all(x.mu([end])[i] == s for end in x.endings(x.state))
        ),
        "S, which is not a transfer school: it is full": lambda x, mu, nu, s: (
            s not in x.pointers(mu)[1] and not x.room(mu, s)
        ),
    },
    "ttc": {
        **CYCLES,
        **FOR_GOOD,
        "S, which has no seat left": lambda x, mu, nu, s: not x.room(mu, s),
    },
    "da": {
        "I proposes to S before S, and it would not reject her": lambda x, mu, nu, i, s, t: (
            x.place(i, s) < x.place(i, t) and would_hold(x, nu, s, i) and would_hold(x, mu, s, i)
        ),
        "S would not let I go": lambda x, mu, nu, s, i: mu[i] == s and would_hold(x, nu, s, i),
        r"S would not let I go: \w+ is ahead of I (on|in)": lambda x, mu, nu, s, i, j, grounds: (
            nu[j] == s and ahead(x, s, i, j, grounds)
        ),
        "I is held at S, and cannot go back up her list to S": lambda x, mu, nu, i, s, t: (
            mu[i] == s and x.place(i, t) < x.place(i, s)
        ),
        r"S has (\d) seats?, but": lambda x, mu, nu, s, n: len(at(nu, s)) > int(n) == x.capacity(s),
    },
    "boston": {
        **FOR_GOOD,
        "I applies to S and is admitted": lambda x, mu, nu, i, s: right(x, x.state)[i] == s,
        "I applies to S and is rejected: I is ahead of i. (on|in)": (
            lambda x, mu, nu, i, s, j, grounds: (
                right(x, x.state)[j] == s != right(x, x.state)[i] and ahead(x, s, j, i, grounds)
            )
        ),
        "S and is rejected: it is full": lambda x, mu, nu, s: not x.room(mu, s),
        "I applies to S, even though it is full": lambda x, mu, nu, i, s: (
            not x.room(mu, s) and s in x.acceptable(i)[x.state[1] :]
        ),
    },
    "sd": {
        **FOR_GOOD,
        "S, which has no seat left": lambda x, mu, nu, s: not x.room(mu, s),
        "It is I's turn, and her best school with a seat left is S": lambda x, mu, nu, i, s: (
            right(x, x.state)[i] == s
        ),
        "It is not I's turn": lambda x, mu, nu, i: list(mu).index(i) != x.state[1],
    },
}


@pytest.mark.parametrize("name", CLAIMS)
def test_each_reason_is_true(name):
    claims, seen = SHARED | CLAIMS[name], Counter()
    for rng, solver, marked in cases(name, 50 if name == "stc" else 130):
        states = [solver.start, *solver.work(rng)]
        for k in range(1, len(states)):
            solver.state, mu = states[k - 1], solver.mu(states[k - 1])
            nu = slipped(rng, solver, solver.mu(states[k]))
            result = marked([*map(solver.mu, states[1:k]), nu])
            told = result.feedback.split("\n")[1] if result.round == k else ""
            for claim, holds in claims.items():
                pattern = re.sub(r"\bI\b", r"(i\\d)", re.sub(r"\bS\b", r"(s\\d)", claim))
                for found in re.finditer(pattern, told):
                    assert holds(solver, mu, nu, *found.groups()), (told, mu, nu)
                    seen[claim] += 1
    assert [claim for claim in claims if not seen[claim]] == []


def test_cycles_that_share_a_student():
    """s1 and s2 both point to i3 alone, and i3 can close only one cycle."""
    market = sg.Market(
        {"i1": ["s1"], "i2": ["s2"], "i3": ["s3"]},
        {"s1": ["i3", "i1"], "s2": ["i3", "i2"], "s3": ["i1", "i2", "i3"]},
        {"s1": 1, "s2": 1, "s3": 2},
        constrained=False,
    )
    told = sg.mark(market, [{"i1": "s1", "i2": "s2", "i3": "s3"}], "ttc").feedback
    assert "i1 and i2 cannot move in the same round" in told
    assert "s1 and s2 point only to i3, and cycles may not share a student" in told


def test_the_usual_confusions_are_named_when_true_and_only_then():
    others = {"DA": sg.deferred_acceptance, "TTC": sg.top_trading_cycles, "Boston": sg.boston}
    named = freed = 0
    for seed in range(40):
        document = crowded(seed, 5, 3, ties=0.2)
        market, endings = sg.Market.from_dict(document), STC(document).endings()
        answers = {title: dict(run(market).matching) for title, run in others.items()}
        for mu in answers.values():
            told, wrong = sg.mark(market, mu).feedback, tuple(mu.values()) not in endings
            for title, theirs in answers.items():
                assert (f"what {title} gives, in" in told) == (wrong and mu == theirs)
            named += wrong
            if found := re.search(r"if (s\d) were (free|constrained)", told):
                school = document["schools"][found[1]]
                assert school["constrained"] == (found[2] == "free")
                changed = {found[1]: school | {"constrained": not school["constrained"]}}
                solver = STC(document | {"schools": document["schools"] | changed})
                assert tuple(mu.values()) in solver.endings()
                freed += 1
    assert named > 20 and freed > 5


def test_a_round_that_takes_a_constrained_school_for_free():
    market = sg.example("example-8")
    free = sg.stc(market.replace(constrained=False))
    result = sg.mark(market, free)
    assert result.round == 1
    assert "This round would be right if s2 were free to trade, but it is constrained." in str(
        result
    )


def test_a_stable_matching_that_is_not_the_students_best():
    market = sg.Market({"a": ["X", "Y"], "b": ["Y", "X"]}, {"X": ["b", "a"], "Y": ["a", "b"]})
    told = sg.mark(market, "a-Y, b-X", "da").feedback
    assert "It is stable" in told and "when the schools propose" in told
    assert "No proposals lead here" in sg.mark(market, ["a-X, b-Y", "a-Y, b-X"], "da").feedback


def test_a_named_student_is_not_called_she():
    market = sg.Market({"Ben": ["North"], "Cy": ["North"]}, {"North": ["Ben", "Cy"]})
    for name in CLAIMS:
        told = sg.mark(market, ["Cy-North"], name).feedback
        assert "Ben" in told and not re.search(r"\b(she|her)\b", told, re.I)


@pytest.mark.parametrize("name", CLAIMS)
def test_a_wrong_answer_has_a_picture_and_shows_in_a_notebook(name):
    market = sg.Market({"<b>": ["$x$", "y"], "Cy": ["$x$", "y"]}, {"$x$": ["<b>", "Cy"], "y": []})
    for answer in ([{"<b>": "y", "Cy": "y"}], {"<b>": "y", "Cy": "y"}, {"<b>": "y"}):
        result = sg.mark(market, answer, name)
        assert not result and "<img" in (page := result._repr_html_()) and "<b>" not in page
    with pytest.raises(sg.MarketError, match="no mistake"):
        sg.mark(sg.example("example-8"), "i1-s2, i2-s1, i3-s3").draw()


@pytest.mark.parametrize("name", CLAIMS)
def test_the_picture_is_a_right_round_from_the_answers_own_state(name):
    drawn = 0
    for rng, solver, marked in cases(name, 16):
        states = [solver.start, *solver.work(rng)]
        k = rng.randrange(len(states))
        rounds = [*map(solver.mu, states[1 : k + 1]), slipped(rng, solver, solver.mu(states[k]))]
        if (result := marked(rounds)).round == k + 1 and hasattr(round := result.picture, "nu"):
            assert round.mu == solver.mu(states[k])
            assert marked([*rounds[:k], round.nu]).round not in range(1, k + 2)
            assert "No proposal is left" not in round.explain()
            drawn += 1
    assert drawn > 3


def test_a_turn_that_seats_nobody_need_not_be_written_before_a_slip():
    market = sg.Market({"a": ["X"], "b": ["X"], "c": ["Y", "Z"]})
    told = sg.mark(market, ["a-X", "a-X, c-Z"], "sd", order=["a", "b", "c"]).feedback
    assert "It is c's turn, and her best school with a seat left is Y" in told
