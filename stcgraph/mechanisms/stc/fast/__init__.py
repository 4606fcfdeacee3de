"""The fast engine: the graph engine's rounds, from state that is kept current between rounds.

`tables` numbers a market, `kernel` runs it, `moves` holds its result, and `driver` joins the three.
The kernel is plain Python on arrays, which `compiled` hands to Numba where that pays.
"""
