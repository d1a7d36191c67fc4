"""The algorithms and the exact solvers, side by side with an earlier commit's.

Each side runs in a process of its own, and uses public names only. They take turns on each figure.
"""

import argparse
import itertools
import os
import subprocess
import sys
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from tempfile import TemporaryDirectory

import eldlab
from eldlab.algorithms import CS, HEURISTICS, Exact
from timing import checked_out, seconds_per_evaluation, show

QUICK_TURNS = 40
SLOW_TURNS = 3
DAY_SECONDS = 10

_calls = itertools.count()


def solved_afresh(system, seconds):
    """A time limit that differs each time keeps an earlier proof from being reused."""
    return eldlab.solve(system, Exact(time_limit=seconds + 1e-6 * next(_calls)))


def microseconds_per_evaluation(system, algorithm, budget, **settings):
    return seconds_per_evaluation(system, algorithm, budget, **settings) * 1e6


def milliseconds_to_prove(system):
    proof = solved_afresh(system, 600).reference
    assert proof.status == "optimal"
    return proof.seconds * 1e3


def gap_left(system):
    result = solved_afresh(system, DAY_SECONDS)
    return result.best.cost - result.lower_bound


def figures():
    """By label: a function that measures the figure, and how many turns each side gets."""
    load = eldlab.load_system
    wanted = {}
    for name, kind in HEURISTICS.items():
        measure = partial(microseconds_per_evaluation, load("ieee40"), kind(), 200_000)
        wanted[f"{name} on ieee40: an evaluation (µs)"] = measure, QUICK_TURNS
    for name in ("ieee15", "ieee30", "ded5", "ded10"):
        measure = partial(microseconds_per_evaluation, load(name), CS(), 10_000)
        wanted[f"cs on {name}: an evaluation (µs)"] = measure, QUICK_TURNS
    measure = partial(
        microseconds_per_evaluation, load("ieee40"), CS(), 50_000, constraints="shift"
    )
    wanted["cs on ieee40, by shifting: an evaluation (µs)"] = measure, QUICK_TURNS

    day = load("ded5")
    smooth = [replace(unit, curves=(replace(unit.curves[0], e=0),)) for unit in day.units]
    systems = {name: load(name) for name in ("ieee13", "ieee15", "ieee40", "korea140", "ieee30")}
    systems["ieee40 ten times over"] = eldlab.Case(copies=10).apply(load("ieee40"))
    systems["a convex week"] = replace(day, units=smooth).at_demand(day.demands * 7)
    for name, system in systems.items():
        wanted[f"{name}: the proof (ms)"] = partial(milliseconds_to_prove, system), QUICK_TURNS

    measure = partial(milliseconds_to_prove, day.at_demand(day.demands[:6]))
    wanted["six hours of ded5: the proof (ms)"] = measure, SLOW_TURNS
    for name in ("ded5", "ded10"):
        measure = partial(gap_left, load(name))
        wanted[f"{name}: the gap after {DAY_SECONDS} s ($)"] = measure, SLOW_TURNS
    return wanted


def serve():
    """Answer each number on standard input with that figure."""
    measures = [measure for measure, _ in figures().values()]
    for line in sys.stdin:
        print(measures[int(line)](), flush=True)


@contextmanager
def side(environment):
    """A function that has a figure measured in that environment, by its number."""
    command = [sys.executable, __file__, "--serve"]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    # Both sides compile afresh: the same code can run a fifth slower from a cache with a history.
    with (
        TemporaryDirectory() as cache,
        subprocess.Popen(
            command, env=environment | {"ELDLAB_CACHE_DIR": cache}, **pipes
        ) as process,
    ):

        def measure(number):
            print(number, file=process.stdin, flush=True)
            return float(process.stdout.readline())

        yield measure


def compare_with(commit):
    rows = []
    with checked_out(commit) as earlier, side(os.environ) as now, side(earlier) as then:
        for number, (label, (_, turns)) in enumerate(figures().items()):
            pairs = [(now(number), then(number)) for _ in range(turns)]
            best_now, best_then = map(min, zip(*pairs, strict=True))
            rows.append([label, best_now, best_then, best_now / best_then])
    columns = {"Less is better": "", "Now": ",.3f", "Against": ",.3f", "Ratio": ".2f"}
    show(f"Beside {commit}", columns, rows)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--against", default="cda9eb2", help="a commit; by default 0.2.0")
    parser.add_argument("--serve", action="store_true", help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    if arguments.serve:
        serve()
    else:
        compare_with(arguments.against)
