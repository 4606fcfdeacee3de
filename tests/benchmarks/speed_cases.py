"""The measurements of `speed`, one to a process: speed_cases CLOCK CASE [ARGUMENT ...]

The last line printed is the result as JSON. Imports are local, so that each case loads only what
it measures and the other libraries' cases run in their own environments.
"""

import io
import json
import pickle
import resource
import sys
import tempfile
import time
from pathlib import Path

clock = time.perf_counter


def timed(function, *arguments, **options):
    begun = clock()
    result = function(*arguments, **options)
    return clock() - begun, result


def peak_megabytes():
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak / (1e6 if sys.platform == "darwin" else 1e6 / 1024)


def read(path):
    return pickle.loads(Path(path).read_bytes())


def generate(path, students, schools, share):
    from tests.benchmarks.markets import EXPECTED, digest, market

    document = market(int(students), int(schools), float(share))
    Path(path).write_bytes(pickle.dumps(document))
    expected = EXPECTED.get(f"{students} {schools} {share}")
    # Where NumPy's generator has changed, the recorded answer is for another market.
    return {"expected": expected if expected and expected["market"] == digest(document) else None}


def baseline(path):
    from tests.benchmarks import markets

    seconds, matching = timed(markets.baseline, read(path))
    return {"seconds": seconds, "matching": markets.digest(matching)}


def load_kernel():
    """Load Numba, and the kernel from its cache or by compiling it."""
    import stcgraph as sg
    from stcgraph.mechanisms.stc.fast import driver

    market, usual = sg.example("example-8"), driver.SMALL
    sg.stc(market)
    driver.SMALL, driver._interpreted = 0, driver.COMPILING
    seconds, _ = timed(sg.stc, market, engine="fast")
    driver.SMALL = usual
    return {"seconds": seconds, "compiled": bool(sys.modules.get("numba"))}


def stc(path, variant="default"):
    import stcgraph as sg
    from tests.benchmarks.markets import digest

    if variant == "without Numba":
        sys.modules["numba"] = None
    options = {"seed": 0, "tie_breaking": "multiple"} if variant == "multiple lottery" else {}
    loading, document = load_kernel()["seconds"], read(path)
    seconds, run = timed(lambda: sg.stc(sg.Market.from_dict(document), **options))
    peak = peak_megabytes()
    moves = sum(len(cycle.students) for one in run.rounds for cycle in one.cycles)
    answer = {"matching": digest(dict(run.matching)), "rounds": len(run.rounds), "moves": moves}
    return {"seconds": seconds, "loading": loading, "peak": peak, **answer}


def generate_exam(folder, students, schools):
    from tests.benchmarks.markets import exam_tables

    exam_tables(folder, int(students), int(schools))
    return {}


def exam(folder):
    """From the two tables of `markets.exam_tables` to the matching, and then to files and back."""
    import stcgraph as sg

    load_kernel()
    reading, market = timed(sg.load, folder, merit="score")
    running, run = timed(sg.stc, market)
    result = {"seconds": reading + running, "reading": reading, "peak": peak_megabytes()}
    assert run.matching == sg.deferred_acceptance(market).matching
    with tempfile.TemporaryDirectory() as scratch:
        for what, saved in (("market", market), ("run", run)):
            path = Path(scratch, "saved.json")
            result[what] = timed(saved.save, path)[0], path.stat().st_size / 1e6
    return result


def generate_shape(path, name, students):
    from tests.benchmarks.shapes import SHAPES

    Path(path).write_bytes(pickle.dumps(SHAPES[name][0](int(students))))
    return {}


def shape(path, name):
    import stcgraph as sg
    from tests.benchmarks.shapes import SHAPES

    load_kernel()
    document, judge = read(path), sg.check
    seconds, run = timed(lambda: sg.stc(sg.Market.from_dict(document), **SHAPES[name][2]))
    result = {"seconds": seconds, "peak": peak_megabytes(), "rounds": len(run.rounds)}
    result["check"], verdict = timed(judge, run.market, run.matching)
    assert verdict.student_optimal
    result["why"] = timed(run.why, run.market.students[-1])[0]
    result["graph"] = timed(lambda: run.rounds[len(run.rounds) // 3].graph)[0]
    return result


def tiny_markets():
    import stcgraph as sg

    markets = [sg.generate("uniform", 5, 3, seed=seed) for seed in range(1001)]
    sg.stc(markets.pop())
    return {"seconds": timed(lambda: [sg.stc(market) for market in markets])[0]}


def first_run(way):
    """400 students with the same 400 choices. The caller gives Numba an empty cache."""
    import stcgraph as sg
    from stcgraph.mechanisms.stc.fast import driver
    from tests.benchmarks.shapes import same_list

    if way == "compiling":
        driver._interpreted = driver.COMPILING
    elif way == "plain":
        driver.SMALL = float("inf")
    document, solve = same_list(400, 400), sg.stc
    return {"seconds": timed(lambda: solve(sg.Market.from_dict(document)))[0]}


def classic(path, name):
    import stcgraph as sg
    from tests.benchmarks.markets import digest

    document, mechanism, market = read(path), getattr(sg, name), sg.Market
    seconds, run = timed(lambda: mechanism(market.from_dict(document)))
    peak, assigned = peak_megabytes(), {i: s for i, s in run.matching.items() if s}
    listing, _ = timed(lambda: len(run.rounds))
    return {"seconds": seconds, "peak": peak, "matching": digest(assigned), "listing": listing}


def save_run(path, target):
    import stcgraph as sg

    run = sg.stc(sg.Market.from_dict(read(path)))
    Path(target).write_bytes(pickle.dumps((run, dict(run.matching))))
    return {}


def check(path, saved):
    import stcgraph as sg

    document, matching, judge, market = read(path), read(saved)[1], sg.check, sg.Market
    seconds, verdict = timed(lambda: judge(market.from_dict(document), matching))
    assert verdict.student_optimal
    return {"seconds": seconds}


def draw(saved, fraction):
    """One round rebuilt and saved as a picture, the first that this process draws."""
    run, _ = read(saved)
    chosen = run.rounds[round(float(fraction) * (len(run.rounds) - 1))]
    seconds, _ = timed(lambda: chosen.draw().savefig(io.BytesIO(), format="png"))
    return {"seconds": seconds, "round": chosen.number}


def graph(saved, fraction):
    run, _ = read(saved)
    chosen = run.rounds[round(float(fraction) * (len(run.rounds) - 1))]
    return {"seconds": timed(lambda: chosen.graph)[0], "round": chosen.number}


def why(saved):
    """For an unassigned student, who has a reason to hear about every school on her list."""
    run, _ = read(saved)
    return {"seconds": timed(lambda: str(run.why(run.matching.unassigned[0])))[0]}


def paper_example():
    import stcgraph as sg

    market = sg.example("example-8")
    return {"seconds": sorted(timed(sg.stc, market)[0] for _ in range(101))[50]}


def real_market(path, engine):
    import stcgraph as sg

    market, solve = sg.load(path), sg.stc
    return {"seconds": timed(solve, market, engine=engine)[0]}


def _strict_lists(document):
    """Each school's applicants, best first. Where all schools are constrained there are no ties."""
    return {s: spec["priorities"] for s, spec in document["schools"].items()}


def _rival(solve, path):
    from tests.benchmarks.markets import digest

    document = read(path)
    seats = {s: spec["capacity"] for s, spec in document["schools"].items()}
    seconds, assigned = timed(solve, document["students"], _strict_lists(document), seats)
    return {"seconds": seconds, "matching": digest(assigned)}


def fairpyx(path):
    from fairpyx import Instance, divide
    from fairpyx.algorithms.sonmez_unver import gale_shapley

    def solve(lists, priorities, seats):
        bids = {i: dict.fromkeys(ranked, 0) for i, ranked in lists.items()}
        for s, ranked in priorities.items():
            for position, i in enumerate(ranked):
                bids[i][s] = len(lists) - position  # a course takes its highest bidders
        instance = Instance(
            valuations=lambda i, s: bids[i].get(s, 0),
            agent_capacities=dict.fromkeys(lists, 1),
            item_capacities=seats,
        )
        bundles = divide(gale_shapley, instance=instance, course_order_per_student=lists)
        return {i: bundle[0] for i, bundle in bundles.items() if bundle}

    return _rival(solve, path)


def matching(path):
    from matching.games import HospitalResident

    def solve(lists, priorities, seats):
        result = HospitalResident.create_from_dictionaries(lists, priorities, seats).solve()
        return {i.name: s.name for s, held in result.items() for i in held}

    return _rival(solve, path)


if __name__ == "__main__":
    _, kind, case, *arguments = sys.argv
    clock = time.process_time if kind == "cpu" else time.perf_counter
    measured = globals()[case](*arguments)
    print(json.dumps({"peak": peak_megabytes(), **measured}))
