"""A run as a quiz.

Each round gives a few `Question`s, which know the right answer and the objection to every wrong
one. The page holds them as data, so that its script knows no mechanism.
"""
