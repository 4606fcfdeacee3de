"""What the notebook of this name claims. Each block runs after the cell that it quotes."""
# ruff: noqa: F821

# after: mu = {"i1": "s1", "i2": "s2", "i3": "s3", "i4": "s4"}
assert list(sg.all_matchings(example1, "stable")) == [mu]
assert not sg.check(example1, nu).pseudo_stable

# after: run6.rounds[1]
assert run6.rounds[0].transfer_students == {"i1", "i2"}
assert run6.matching == sg.deferred_acceptance(run6.market).matching
assert run6.matching == {"i1": "s1", "i2": "s2", "i3": "s3"}

# after: run7 = sg.stc(sg.example("example-7"))
assert run7.matching == sg.top_trading_cycles(run7.market).matching
assert run7.matching == {"i1": "s2", "i2": "s1", "i3": "s3"}

# after: run8.rounds[1].explain()
assert run8.rounds[1].waitlists["s2"] == run8.rounds[1].waitlists["s3"] == {"i2"}

# after: run8.rounds[2]
assert len(run8.rounds) == 4
assert run8.rounds[2].waitlists == {"s1": {"i2", "i3"}, "s2": {"i1"}, "s3": {"i3"}}

# after: run8.rounds[3]
assert run8.rounds[2].before == run6.rounds[1].before
assert run8.matching == run7.matching

# after: truth, lie = sg.example("example-11"), sg.example("example-11-misreport")
assert sg.stc(truth).matching == {"1": "s1", "2": "s2", "3": "s3"}

# after: for name, start in [("empty", None), ("DA", "da")]:
assert [sg.stc(one, start=x).matching["1"] for x in (None, "da") for one in (truth, lie)] == [
    "s1",
    "s1",
    "s3",
    "s1",
]

# after: lies = sg.manipulations(sg.example("manipulation"))
assert {found.student for found in lies} == {"i2"}

# after: answer = """
assert sg.stc(only_s2).matching == run6.matching

# after: return example1.replace(constrained=[s for s in example1.schools if s != school])
assert results == {"s1": nu, "s2": mu, "s3": mu, "s4": mu}
