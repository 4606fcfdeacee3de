"""What the notebook of this name claims. Each block runs after the cell that it quotes."""
# ruff: noqa: F821

# after: draws=30,
assert all(row["unassigned"] == 0 for study in studies.values() for row in study.rows)

# after: lines = [headings, [":--"] * len(headings), *rows]
for start in STARTS:
    gains = [gain(studies[share], start) for share in SHARES]
    assert gains[0] == (0, 0) and gains == sorted(gains)
    assert all(mean > margin for mean, margin in gains[1:])
assert all(study.mean("stc-from-da", "worse").mean == 0 for study in studies.values())
assert all(studies[share].mean("stc", "worse").low > 0 for share in SHARES[1:])

# after: lists = {
assert list(places.values()) == [[2, 2], [2, 2], [1, 1], [1, 1]]

# after: cities = in_cities(mechanisms)
for study in cities.values():
    assert study.difference("exam schools first", "first_choice").high < 0
    assert study.mean("exam schools first", "better").low > 0
    assert study.difference("joint, STC from DA", "first_choice").low > 0
    assert study.mean("joint, STC from DA", "worse").mean == 0

# after: parallel = in_cities({"side by side": side_by_side})
assert side_by_side(footnote) == one_after_another(footnote)
for study in parallel.values():
    assert study.mean("side by side", "better").mean == 0
    assert study.mean("side by side", "worse").low > 30
