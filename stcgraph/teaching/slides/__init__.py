"""A run as slides.

`deck` says what is on each `Slide`, and `composing` where. A writer for each format follows.
"""
