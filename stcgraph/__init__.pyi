from .checks.stability import check as check
from .checks.verdict import Verdict as Verdict
from .engine.cycles import disjoint_cycles as disjoint_cycles
from .examples import example as example
from .mechanisms.classic import deferred_acceptance as deferred_acceptance
from .mechanisms.classic import top_trading_cycles as top_trading_cycles
from .mechanisms.stc import iter_rounds as iter_rounds
from .mechanisms.stc import stc as stc
from .mechanisms.transfers import implement as implement
from .mechanisms.transfers import transfer_graph as transfer_graph
from .model.cycle import Cycle as Cycle
from .model.errors import MarketError as MarketError
from .model.errors import MarketWarning as MarketWarning
from .model.market import Market as Market
from .model.matching import Matching as Matching
from .runs.rounds import Round as Round
from .runs.run import Run as Run

__version__: str
