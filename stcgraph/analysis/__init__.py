"""Questions about mechanisms: comparisons, incentives, conjectures and simulations."""
