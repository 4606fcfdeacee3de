"""Tables, read in three stages of which only the middle one guesses.

`grid` turns a file into rows of text. `plan` says which way they run, whether they have headings,
and each column's role, with the evidence. `build` makes the arguments of `Market` of the two.
"""
