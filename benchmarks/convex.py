"""Convex days: the whole of `eldlab.solve` beside a bare call of Clarabel."""

import time
from dataclasses import replace
from functools import partial

import clarabel
import numpy as np
from scipy import sparse

import eldlab
from eldlab.algorithms import Exact
from eldlab.experiment.reference import forget_references
from timing import fastest, show

DAYS = {"a day": 1, "a week": 7, "a year": 365}


def seven_units(days):
    """The largest units of ded10 without their valve points, on its load with 1% of noise."""
    day = eldlab.load_system("ded10")
    units = [replace(unit, curves=(replace(unit.curves[0], e=0),)) for unit in day.units[:7]]
    noise = np.random.default_rng(0).uniform(0.99, 1.01, 24 * days)
    return replace(day, units=units).at_demand(0.85 * np.tile(day.demands, days) * noise)


def quadratic_program(system):
    """Clarabel's arguments, and the constant that its objective leaves out."""
    periods, count = system.shape
    curves = [unit.curves[0] for unit in system.units]

    def each_output(values, rows=periods):
        return np.tile(np.array(values, dtype=float), rows)

    balance = sparse.kron(sparse.eye(periods), np.ones((1, count)))
    later_less_earlier = sparse.eye(periods - 1, periods, 1) - sparse.eye(periods - 1, periods)
    rise = sparse.kron(later_less_earlier, sparse.eye(count))
    outputs = sparse.eye(periods * count)
    rows = sparse.vstack([balance, rise, -rise, outputs, -outputs], "csc")
    rows.eliminate_zeros()
    sides = np.concatenate(
        [
            system.demands,
            each_output([unit.ramp_up for unit in system.units], periods - 1),
            each_output([unit.ramp_down for unit in system.units], periods - 1),
            each_output([unit.pmax for unit in system.units]),
            each_output([-unit.pmin for unit in system.units]),
        ]
    )
    hessian = sparse.diags(each_output([2 * curve.c2 for curve in curves]), format="csc")
    linear = each_output([curve.c1 for curve in curves])
    cones = [clarabel.ZeroConeT(periods), clarabel.NonnegativeConeT(len(sides) - periods)]
    settings = clarabel.DefaultSettings()
    settings.verbose = False
    constant = periods * sum(curve.c0 for curve in curves)
    return (hessian, linear, rows, sides, cones, settings), constant


def bare(arguments, constant):
    started = time.perf_counter()
    solution = clarabel.DefaultSolver(*arguments).solve()
    return time.perf_counter() - started, solution.obj_val + constant


def ours(system):
    """With the bound, the plain check and the marginal prices."""
    forget_references()
    fresh = replace(system)  # without what the system has cached
    started = time.perf_counter()
    result = eldlab.solve(fresh, Exact())
    seconds = time.perf_counter() - started
    assert result.reference.status == "optimal"
    return seconds, result.best.cost, result.reference.seconds


def main():
    rows = []
    for name, days in DAYS.items():
        system = seven_units(days)
        best = fastest(
            {"bare": partial(bare, *quadratic_program(system)), "ours": partial(ours, system)}
        )
        bare_seconds, bare_cost = best["bare"]
        seconds, cost, proving_seconds = best["ours"]
        ratios = proving_seconds / bare_seconds, seconds / bare_seconds
        rows.append([name, bare_seconds, seconds, *ratios, cost / bare_cost - 1])
    columns = {"Seven units": "", "Clarabel (s)": ".3g", "eldlab (s)": ".3g"}
    columns |= {"Ratio, to the proof": ".1f", "Ratio, in all": ".1f", "Relative difference": ".0e"}
    show("Convex days", columns, rows)


if __name__ == "__main__":
    main()
