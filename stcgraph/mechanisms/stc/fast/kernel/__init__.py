"""A round of Stable Transfer Cycles on arrays, in the subset of Python that Numba compiles.

Throughout, `m` is the market's `Tables` and `x` the run's `State`. `i` is a student, `s` and `t`
are schools, `c` is a choice and `p` a place in a school's order. Nothing here allocates memory.

Step 1 has no module, because finalizing never changes the transfer sets.
"""
