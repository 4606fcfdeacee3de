"""What the notebook of this name claims. Each block runs after the cell that it quotes."""
# ruff: noqa: F821

# after: ttc = sg.top_trading_cycles(market)
assert dict(ttc.rounds[0].cycles[0].moves) == {"Cleo": "East", "Eli": "North"}

# after: print(*verdict.violations, sep="\n")
assert verdict.pareto_efficient and not verdict.stable

# after: stable = sg.all_matchings(market, "stable")
assert not any(sg.check(market, matching).pareto_efficient for matching in stable)
