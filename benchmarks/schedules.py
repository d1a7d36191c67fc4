"""Schedules: our solver beside a piecewise-linear MILP in HiGHS, and an evaluation's time."""

import argparse
import time
import tracemalloc
from concurrent.futures import ProcessPoolExecutor
from functools import partial

import numpy as np
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, milp

import eldlab
from eldlab.algorithms import CS, Exact
from eldlab.bounds.horizon.constraints import kinks
from eldlab.model.check import check
from timing import fastest, seconds_per_evaluation, show


def chords(unit, parts):
    """Each chord's ends, slope and intercept, lowered so that it never lies above the cost."""
    corners = kinks(unit)
    mw = np.interp(np.arange(0, len(corners) - 1 + 1e-9, 1 / parts), range(len(corners)), corners)
    low, high = (mw[:-1], mw[1:]) if len(mw) > 1 else (mw, mw)
    at_low, at_high = (np.array([unit.cost(end) for end in ends]) for ends in (low, high))
    slope = (at_high - at_low) / np.maximum(high - low, 1e-9)
    return low, high, slope, at_low - slope * low - unit.curves[0].c2 * (high - low) ** 2 / 4


def piecewise(system, seconds, parts):
    """The true cost of the MILP's schedule, and its bound. Each output chooses one chord."""
    each, periods = [chords(unit, parts) for unit in system.units], len(system.demands)
    low, high, slope, intercept = np.tile(np.hstack(each), periods)
    summed = sparse.block_diag([np.ones((1, len(starts))) for starts, *_ in each] * periods)
    size, same = len(each), sparse.eye(len(low))
    step = sparse.kron(np.diff(np.eye(periods), axis=0), np.eye(size)) @ summed
    total = sparse.kron(np.eye(periods), np.ones(size)) @ summed
    up, down = np.tile([(u.ramp_up, u.ramp_down) for u in system.units], (periods - 1, 1)).T
    rows = [
        ([same, -sparse.diags(low)], 0, np.inf),
        ([same, -sparse.diags(high)], -np.inf, 0),
        ([0 * summed, summed], 1, 1),
        ([step, 0 * step], -down, up),
        ([total, 0 * total], system.demands, system.demands),
    ]
    solution = milp(
        np.r_[slope, intercept],
        constraints=[LinearConstraint(sparse.hstack(row), *ends) for row, *ends in rows],
        integrality=np.repeat([0, 1], len(low)),
        bounds=Bounds(0, np.r_[high, np.ones(len(low))]),
        options={"time_limit": seconds, "mip_rel_gap": 0},
    )
    if solution.x is None:
        return np.inf, -np.inf
    schedule = (summed @ solution.x[: len(low)]).reshape(periods, size)
    return check(system, schedule).cost, solution.mip_dual_bound


def other_load(name):
    """The load backwards in time, each hour changed by up to 2%."""
    system, rng = eldlab.load_system(name), np.random.default_rng(0)
    return system.at_demand(np.round(system.demands[::-1] * rng.uniform(0.98, 1.02, 24)))


def solvers(seconds):
    systems = {
        name: eldlab.load_system(name) for name in ("ded5_lossless", "ded5", "ded10", "deed10")
    }
    systems["ded10 ten times over"] = eldlab.Case(copies=10).apply(systems["ded10"])
    systems |= {f"{name}, another load": other_load(name) for name in ("ded5_lossless", "ded10")}
    rows = []
    for name, system in systems.items():
        ours, theirs = eldlab.solve(system, Exact(time_limit=seconds)), [None, None]
        if not system.loss and len(system.units) <= 10:
            with ProcessPoolExecutor(2) as pool:  # it gets the better of a coarse and a fine model
                costs, bounds = zip(
                    *pool.map(partial(piecewise, system, seconds), (2, 4)), strict=True
                )
            theirs = [min(costs), max(bounds)]
        gap = 1 - ours.lower_bound / ours.best.cost
        rows.append([name, ours.best.cost, ours.lower_bound, gap, ours.reference.seconds, *theirs])
    ours = {"System": "", "Cost": ",.2f", "Bound": ",.2f", "Gap": ".3%", "Seconds": ".0f"}
    show("Schedules", ours | {"MILP's cost": ",.2f", "MILP's bound": ",.2f"}, rows)


def time_limits(seconds=3):
    """Shapes that strain a time limit, up to the largest allowed."""
    day = eldlab.load_system("ded10")
    systems = {
        "ieee6 for a steep month": eldlab.load_system("ieee6", [1330, 787, 900, 1100] * 180),
        "ded10 for a year": day.at_demand(np.tile(day.demands, 365)),
        "ded10 400 times over": eldlab.Case(copies=400).apply(day),
    }
    rows = []
    for name, system in systems.items():
        started = time.perf_counter()
        searched = eldlab.solve(system, Exact(time_limit=seconds)).reference.seconds
        rows.append([name, searched / seconds, (time.perf_counter() - started) / seconds])
    columns = {"System": "", "Search": ".2f", "With the check and the prices": ".2f"}
    show(f"Time taken, as a ratio to a limit of {seconds} s", columns, rows)


def evaluations():
    day = eldlab.load_system("ded10")
    systems = {1: day.at_demand(1628), 24: day, 240: day.at_demand(day.demands * 10)}
    seconds = fastest(
        {n: partial(seconds_per_evaluation, s, CS(), 5000) for n, s in systems.items()}
    )
    rows = []
    for periods, system in systems.items():
        tracemalloc.start()
        seconds_per_evaluation(system, CS(), 500)
        memory = tracemalloc.get_traced_memory()[1] / 1e6
        tracemalloc.stop()
        rows.append([periods, seconds[periods] * 1e6, seconds[periods] / seconds[1], memory])
    show("cs on ded10", {"Periods": "d", "µs": ".2f", "Ratio": ".1f", "Arrays (MB)": ".2f"}, rows)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=60)
    evaluations()
    solvers(parser.parse_args().seconds)
    time_limits()
