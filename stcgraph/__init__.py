"""Stable Transfer Cycles for school choice, on NetworkX, with every round drawn.

>>> import stcgraph as sg
>>> run = sg.stc(sg.example("example-8"))
>>> run.matching["i1"], len(run.rounds)
('s2', 4)

The public names are listed in `__init__.pyi`; all others are private. Each loads on first use,
which keeps `import stcgraph` and `stcgraph --help` quick.
"""

import lazy_loader

__version__ = "0.1.0"
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
