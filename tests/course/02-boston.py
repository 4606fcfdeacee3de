"""What the notebook of this name claims. Each block runs after the cell that it quotes."""
# ruff: noqa: F821

# after: boston = sg.boston(market)
assert boston.matching == {"Ana": "North", "Bo": "East", "Cleo": "West", "Dara": "East"}

# after: boston.why("Bo")
assert sg.check(market, boston.matching).blocking_pairs == (("Bo", "West"),)

# after: parting = sg.diff(boston, sg.deferred_acceptance(market))
assert parting.round == 2 and parting.moved["Bo"] == ("East", "West")

# after: lies = sg.manipulations(market, "boston")
assert [(lie.student, lie.report[0], lie.gets) for lie in lies] == [("Bo", "West", "West")]

# after: honest = sg.manipulations(market, "da")
assert honest.exhaustive and not honest

# after: result = sg.compare(market, ["boston", "da"])
assert (result["boston"].ranks[1], result["da"].ranks[1]) == (2, 1)

# after: answer = """
assert sg.boston(shrewd).matching == sg.deferred_acceptance(market).matching
