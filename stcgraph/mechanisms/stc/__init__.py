"""Stable Transfer Cycles. Beside the paper, read `loop`, then `steps` and `cycles`."""
