"""What the notebook of this name claims. Each block runs after the cell that it quotes."""
# ruff: noqa: F821

# after: step.draw(ax, legend=False)
assert [step.cycles for step in free.rounds] == [step.cycles for step in ttc.rounds]

# after: bound = sg.stc(market)
assert bound.rounds[0].after != da.rounds[0].after
assert bound.matching == da.matching

# after: verdict = sg.check(market, matching)
assert len(table.drop_duplicates(list(market.students))) == 4
assert not any(s in at for constrained, at in table["at"].items() for s in constrained.split())

# after: opening = sg.stc(market.replace(constrained=["East"])).rounds[0]
assert opening.waitlists["East"] == {"Eli"}
assert [cycle.students for cycle in opening.cycles] == [("Cleo",)]

# after: table = one_at_a_time("North", "West", "East")
assert list(table["at"]) == ["North", "West", "", ""]
assert outcome(["North", "West"]) == outcome(market.schools)
assert all(outcome([school])["violations"] for school in market.schools)
