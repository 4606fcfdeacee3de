"""Keeping a user's own pyplot figure from showing twice in a notebook."""

from __future__ import annotations

from functools import partial
from importlib import import_module

import matplotlib
from matplotlib.figure import Figure


def show_once(figure: Figure) -> None:
    """A cell that ends with `round.draw(ax)` would show its result, and then all open figures."""
    if figure.canvas.manager is not None and "inline" in matplotlib.get_backend():
        vars(figure)["_ipython_display_"] = partial(_display, figure)


def _display(figure: Figure) -> None:
    del vars(figure)["_ipython_display_"]
    ipython = import_module("IPython")
    is_result = getattr(ipython.get_ipython().displayhook, "msg", None) is not None
    ipython.display.display(figure)
    if is_result:  # the inline backend was about to close it anyway
        import_module("matplotlib.pyplot").close(figure)
