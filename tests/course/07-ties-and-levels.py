"""What the notebook of this name claims. Each block runs after the cell that it quotes."""
# ruff: noqa: F821

# after: da.draw(rounds=[1, 2, 3, 4])
assert da.matching == {"Ana": "East", "Bo": "North", "Cleo": "West"}

# after: verdict = sg.check(market, da.matching)
assert verdict.stable and not verdict.student_optimal

# after: run = sg.stc(market)
assert run.matching == {"Ana": "North", "Bo": "East", "Cleo": "West"}
assert run.rounds[1].waitlists["East"] == {"Bo", "Cleo"}

# after: answer = run.why("Cleo")
assert [reason.kind for reason in answer.reasons] == ["trade", "trade"]

# after: repaired = sg.stc(market, start="da")
assert repaired.matching == run.matching

# after: counts = {}
assert sorted((row["DA"], row["STC"]) for row in counts.values()) == [(0, 2)] * 4 + [(2, 2)] * 2

# after: means = {}
assert list(means["student_optimal"] == 1) == [True, True, False, True]
assert means["first_choice"].idxmin() == ("multiple", "da")

# after: town = sg.example("town")
assert town.constrained["Hillside"] == (1,)

# after: town_run = sg.stc(town)
assert first == {"Dara"} and second == set(town.students) - {"Dara"}

# after: [overridden] = sg.check(town, town_run.matching).overridden
assert (overridden.student, overridden.school) == ("Femi", "Hillside")

# after: answer = """
assert first_choices(sg.deferred_acceptance(redrawn)) == 0

# after: stricter = sg.stc(town.edit(constrained={"Hillside": [1, 2]}))
assert stricter.matching["Femi"] == town_run.matching["Femi"] == "Lakeview"
assert stricter.matching == sg.deferred_acceptance(town).matching
