"""One 30-bus evaluation beside lightsim2grid's and PYPOWER's power flows."""

import sys
import time
from functools import partial
from pathlib import Path

import numpy as np
from lightsim2grid.algorithm import AlgorithmType
from lightsim2grid.network import init_from_matpower

import eldlab
from timing import fastest, show

sys.path.append(str(Path(__file__).parents[1] / "tests"))
from oracles import pypower_case, pypower_flow

TOLERANCE = 1e-9  # per-unit, as in eldlab's flow


def eldlab_seconds(system, points):
    """A whole evaluation: repair, flow and price."""
    evaluator = eldlab.Evaluator(system, len(points))
    started = time.perf_counter()
    evaluator.evaluate(points)
    return (time.perf_counter() - started) / len(points)


def lightsim_seconds(case, points):
    """Only the time inside ac_pf, with KLU, started from the previous solution."""
    grid = init_from_matpower(case)
    grid.change_algorithm(AlgorithmType.NRSing_KLU)
    grid.deactivate_result_computation()
    voltages, spent = grid.ac_pf(np.ones(len(case["bus"]), complex), 20, TOLERANCE), 0.0
    for point in points:
        for unit, mw in enumerate(point, 1):
            grid.change_p_gen(unit, mw)
        started = time.perf_counter()
        voltages = grid.ac_pf(voltages, 20, TOLERANCE)
        spent += time.perf_counter() - started
        assert len(voltages)
    return spent / len(points)


def pypower_seconds(system, points):
    cases = [pypower_case(system, [0, *point]) for point in points]
    started = time.perf_counter()
    for case in cases:
        pypower_flow(case, TOLERANCE)
    return (time.perf_counter() - started) / len(points)


def main():
    switching, plain = (eldlab.load_system("ieee30", q_limits=q) for q in ("switch", "none"))
    evaluator = eldlab.Evaluator(plain, 5_000)
    drawn = evaluator.rng.uniform(evaluator.lower, evaluator.upper, (5_000, len(plain.free)))
    points = evaluator.evaluate(drawn)[0]
    case = pypower_case(plain, [0, *points[0]])
    times = fastest(
        {
            "eldlab, q_limits=switch": partial(eldlab_seconds, switching, points),
            "eldlab, q_limits=none": partial(eldlab_seconds, plain, points),
            "lightsim2grid": partial(lightsim_seconds, case, points),
            "PYPOWER": partial(pypower_seconds, plain, points[:30]),
        }
    )
    ours = times["eldlab, q_limits=switch"]
    rows = [[name, seconds * 1e6, seconds / ours] for name, seconds in times.items()]
    show(
        "Random dispatches of ieee30", {"Solver": "", "Microseconds": ",.1f", "Ratio": ",.1f"}, rows
    )


if __name__ == "__main__":
    main()
