"""What the notebook of this name claims. Each block runs after the cell that it quotes."""
# ruff: noqa: F821

# after: def losers(market, mechanism="stc"):
assert all(holds.values())

# after: return sg.generate("uniform", students=12, schools=4, constrained=0.5, seed=seed)
assert found

# after: market = found.market
assert (len(market.students), len(market.schools)) == (3, 2)

# after: sg.diff(sg.deferred_acceptance(market), sg.stc(market))
assert list(losers(market)) == ["i9"]

# after: answer = run.why("i9")
assert [(reason.kind, reason.by) for reason in answer.reasons] == [("overridden", "i2")]

# after: optimal = sg.all_matchings(market, "student-optimal")
assert len(optimal) == 2
assert run.matching in optimal and sg.deferred_acceptance(market).matching in optimal

# after: eleven = sg.example("example-11")
assert losers(eleven) == ("3",)

# after: repaired = sg.find_counterexample(
assert not repaired

# after: answer = """
assert sg.stc(eleven).matching["3"] == "s3"

# after: outcome = sg.compare(market, ["stc"])["stc"]
assert winners_match_losers(market)
assert (outcome.better, outcome.worse) == (("i2",), ("i4", "i5"))
