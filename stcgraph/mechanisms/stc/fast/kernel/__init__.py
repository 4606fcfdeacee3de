"""A round of Stable Transfer Cycles on arrays, in the subset of Python that Numba compiles.

Throughout, `m` is the market's `Tables` and `x` the run's `State`. `i` is a student, `s` and `t`
are schools, `c` is a choice, `p` a place, `o` an order and `r` a rank. Nothing here allocates
memory, takes an array's length or indexes one from its end: compiled, an array is a bare pointer.

Start with `rounds`. Step 1 has no module, because finalizing never changes the transfer sets.
"""
