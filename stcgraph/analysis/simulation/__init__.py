"""Monte Carlo studies: many lotteries in one market, or many markets."""

from __future__ import annotations

from collections.abc import Generator, Mapping
from contextlib import ExitStack, closing
from os import PathLike
from typing import Any

from stcgraph.analysis.generators import whole
from stcgraph.analysis.simulation.design import Design, Measure, Record, Source, design_of
from stcgraph.analysis.simulation.results import Simulation
from stcgraph.analysis.simulation.studyfile import StoredDraws, StudyFile
from stcgraph.analysis.simulation.tally import Tally
from stcgraph.mechanisms.calling import Several
from stcgraph.model.errors import MarketError, shown
from stcgraph.model.names import is_integer
from stcgraph.progress import progress_bar

MOST_DRAWS = 2**31  # each has a seed of its own below this
_WINDOW = 1024  # draws for each worker that may be under way or waiting to be written
_BATCH = 8  # the same, where an interruption would lose them all


def simulate(
    source: Source,
    draws: int = 100,
    *,
    mechanisms: Several = ("da", "stc", "stc-from-da", "ttc"),
    measures: Mapping[str, Measure] | None = None,
    seed: int = 0,
    tie_breaking: str | None = None,
    jobs: int | None = None,
    out: str | PathLike[str] | None = None,
    progress: bool = True,
    **options: Any,
) -> Simulation:
    """A `Simulation` of many draws, in each of which all mechanisms get one market and lottery.

    Parameters
    ----------
    source
        A `Market`, for many lotteries. For many markets, a kind that `generate` knows, with its
        `options`, or a function from a seed to a market. Each draw has a new lottery, which
        replaces any that the market has.
    mechanisms
        Short names or functions, or {label: either}. DA is the baseline, so it always runs.
    measures
        Further columns, as {name: a function from a run to a number, a truth value or None}.
    jobs
        How many processes share the draws, or -1 for one on each core. By default one, unless
        `joblib.parallel_config` says otherwise. The results do not depend on it.
    out
        A study file, which gets each draw as it finishes. The same call resumes from it, and a
        call with more draws extends it.
    progress
        Whether a slow study shows a bar in a terminal or a notebook.

    >>> from stcgraph import Market
    >>> study = simulate(Market({"Ana": ["North"], "Ben": ["North"]}), draws=200)
    >>> study.mean("stc", "unassigned").mean
    1.0
    >>> 0.4 < study.chances("stc")["Ana"]["North"] < 0.6
    True
    """
    design = design_of(source, options, mechanisms, measures, seed, tie_breaking)
    draws = whole("draws", draws, 1, MOST_DRAWS)
    if jobs is not None and not (is_integer(jobs) and jobs):
        raise MarketError(
            f"jobs must be a number of processes, or -1 for one on each core, not {shown(jobs)}."
        )
    tally = Tally(design)
    kept: list[Record] = []
    with ExitStack() as stack:
        update = stack.enter_context(progress_bar("draws", draws, show=progress))
        file = None if out is None else stack.enter_context(StudyFile(out, design))
        for record in file.resume(draws) if file else ():
            tally.add(record)
        design = file.design if file else design
        numbers = range(tally.draws + 1, draws + 1)
        for record in stack.enter_context(closing(_in_parallel(design, numbers, jobs))):
            if file:
                file.append(record)
            else:
                kept.append({key: record[key] for key in ("draw", "seed", "figures")})
            tally.add(record)
            update(tally.draws, "Simulating")
    return Simulation(design, tally, StoredDraws(file, draws) if file else kept)


def _in_parallel(design: Design, numbers: range, jobs: int | None) -> Generator[Record, None, None]:
    """The draws in order, so that every sum is the same whoever computed its terms."""
    if not numbers:
        return
    from joblib import Parallel, delayed, effective_n_jobs, wrap_non_picklable_objects
    from joblib.parallel import get_active_backend

    # The multiprocessing backend hands back only whole batches, and cannot send a lambda.
    streams = get_active_backend()[0].supports_return_generator
    draw = design.draw if streams else wrap_non_picklable_objects(design.draw)
    with Parallel(n_jobs=jobs, return_as="generator" if streams else "list") as parallel:
        # joblib starts new work whether or not the old has been taken, so bound what can pile up.
        step = (_WINDOW if streams else _BATCH) * max(1, effective_n_jobs(parallel.n_jobs))
        for first in range(0, len(numbers), step):
            yield from parallel(map(delayed(draw), numbers[first : first + step]))
