"""What a run stores: where it began and what each round did. All else is rebuilt from that."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TypeAlias

from stcgraph.engine.da import Proposals
from stcgraph.mechanisms.stc.fast.log import Log
from stcgraph.model.cycle import Cycle
from stcgraph.model.lottery import Lottery
from stcgraph.model.names import Assignment

Step: TypeAlias = tuple[Cycle, ...] | Proposals


class Trace:
    """The log of a run, in the names of the market per seat group.

    `complete` is False while `iter_rounds` is still adding steps.
    """

    def __init__(
        self,
        mechanism: str,
        lottery: Lottery,
        start: Assignment,
        steps: Sequence[Step],
        *,
        complete: bool = True,
    ) -> None:
        self.mechanism, self.lottery, self.start = mechanism, lottery, start
        self.steps, self.complete = steps, complete
        self._last = 0, start  # the latest replay, so that going through in order stays linear

    def after(self, count: int) -> Assignment:
        """The matching after this many rounds. Callers must not change it."""
        done, mu = self._last if self._last[0] <= count else (0, self.start)
        if done < count:
            mu = dict(mu)
            self._replay(mu, done, count)
            self._last = count, mu
        return mu

    def _replay(self, mu: Assignment, start: int, stop: int) -> None:
        if isinstance(self.steps, Log):
            self.steps.replay(mu, start, stop)
            return
        for k in range(start, stop):
            step = self.steps[k]
            if isinstance(step, Proposals):
                step.apply(mu)
            else:
                for cycle in step:
                    mu.update(cycle.moves)
