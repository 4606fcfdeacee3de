"""What the notebook of this name claims. Each block runs after the cell that it quotes."""
# ruff: noqa: F821

# after: sg.Matching(market, generous).draw()
assert sum(market.rank(i, s) == 1 for i, s in generous.items()) == 4
assert set(sg.check(market, generous).blocking_pairs) == {("Bo", "North"), ("Bo", "West")}

# after: da = sg.deferred_acceptance(market)
assert [step.after["Bo"] for step in da.rounds] == ["North", "North", None, "West", "West"]
assert da.rounds[2].after["Dara"] == "North"

# after: da.why("Eli")
assert not sg.check(market, da.matching).blocking_pairs

# after: classic = sg.example("gale-shapley-1")
assert len(sg.all_matchings(classic)) == 3
assert {classic.rank(*pair) for pair in sg.deferred_acceptance(classic).matching.items()} == {1}
assert {classic.rank(*pair) for pair in matching.items()} == {3}

# after: knuth = sg.example("knuth")
assert len(stable) == 10
assert all(knuth.rank(i, best[i]) <= knuth.rank(i, mu[i]) for mu in stable for i in mu)

# after: verdict = sg.check(market, da.matching)
assert verdict.stable and not verdict.pareto_efficient

# after: answer = """
assert len(sg.all_matchings(second)) == 1
assert all(second.rank(*pair) > 1 for pair in sg.deferred_acceptance(second).matching.items())
