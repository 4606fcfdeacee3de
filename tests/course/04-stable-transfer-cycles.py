"""What the notebook of this name claims. Each block runs after the cell that it quotes."""
# ruff: noqa: F821

# after: run = sg.stc(market)
assert run.matching == {"Ana": "Academy", "Bo": "Park", "Cleo": "River", "Dara": "River"}

# after: swap = run.rounds[2].cycles[0]
assert dict(swap.moves) == {"Ana": "Academy", "Bo": "Park"}

# after: verdict = sg.check(market, run.matching)
assert verdict.student_optimal and verdict.pareto_efficient
assert len(verdict.overridden) == 1

# after: answer = run.why("Cleo")
assert [(reason.kind, reason.by) for reason in answer.reasons] == [("overridden", "Bo")]

# after: enforced = sg.stc(market.replace(constrained=["Academy", "Park"]))
assert enforced.matching == {"Ana": "Park", "Bo": "Academy", "Cleo": "River", "Dara": "River"}

# after: answer = """
assert sg.stc(remarked).matching == enforced.matching
assert sg.stc(remarked).final.waitlists["Academy"] == {"Dara"}
