"""One 30-bus evaluation beside lightsim2grid's and PYPOWER's power flows."""

import sys
import time
from functools import partial
from pathlib import Path

import numpy as np
from lightsim2grid.algorithm import AlgorithmType
from lightsim2grid.network import init_from_matpower

import eldlab
from eldlab.power_flow.controlled import ControlledFlow
from timing import fastest, show

sys.path.append(str(Path(__file__).parents[1] / "tests"))
from oracles import pypower_case, pypower_case_at, pypower_flow

TOLERANCE = 1e-9  # per-unit, as in eldlab's flow
POINTS = 5_000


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


def lightsim_seconds_at_controls(system, points):
    """The same, with every control changed between one flow and the next."""
    controls = system.controls
    names = [control.name for control in controls]
    grid = init_from_matpower(pypower_case_at(system, dict(zip(names, points[0], strict=True))))
    grid.change_algorithm(AlgorithmType.NRSing_KLU)
    grid.deactivate_result_computation()
    transformers = [(t.bus1_id, t.bus2_id) for t in grid.get_trafos()]
    shunts = [shunt.bus_id for shunt in grid.get_shunts()]
    branches = system.network.branches
    voltages = np.ones(system.network.size, complex)
    spent = 0.0
    for point in points:
        for control, value in zip(controls, point, strict=True):
            place = control.place
            if control.kind == "output":
                grid.change_p_gen(place, value)
            elif control.kind == "set_point":
                grid.change_v_gen(system.unit_buses.tolist().index(place), value)
            elif control.kind == "shunt":
                grid.change_q_shunt(shunts.index(place), -value)
            else:
                ends = branches.start[place], branches.end[place]
                grid.change_ratio_trafo(transformers.index(ends), value)
        started = time.perf_counter()
        voltages = grid.ac_pf(voltages, 20, TOLERANCE)
        spent += time.perf_counter() - started
        assert len(voltages)
    ours = ControlledFlow(system).solve(points[-1]).voltages
    assert np.allclose(np.abs(voltages), np.abs(ours), atol=1e-7), "the two solve different flows"
    return spent / len(points)


def random_points(system):
    """Repaired, so that both sides are given the same ones."""
    evaluator = eldlab.Evaluator(system, POINTS)
    drawn = evaluator.rng.uniform(evaluator.lower, evaluator.upper, (POINTS, len(evaluator.lower)))
    return evaluator.evaluate(drawn)[0]


def show_times(title, times):
    ours = next(iter(times.values()))
    rows = [[name, seconds * 1e6, seconds / ours] for name, seconds in times.items()]
    show(title, {"Solver": "", "Microseconds": ",.1f", "Ratio": ",.1f"}, rows)


def optimal_power_flow():
    system = eldlab.load_system("opf30")
    points = random_points(system)
    times = fastest(
        {
            "eldlab": partial(eldlab_seconds, system, points),
            "lightsim2grid": partial(lightsim_seconds_at_controls, system, points),
        }
    )
    show_times("Random controls of opf30", times)


def dispatch():
    switching, plain = (eldlab.load_system("ieee30", q_limits=q) for q in ("switch", "none"))
    points = random_points(plain)
    case = pypower_case(plain, [0, *points[0]])
    times = fastest(
        {
            "eldlab, q_limits=switch": partial(eldlab_seconds, switching, points),
            "eldlab, q_limits=none": partial(eldlab_seconds, plain, points),
            "lightsim2grid": partial(lightsim_seconds, case, points),
            "PYPOWER": partial(pypower_seconds, plain, points[:30]),
        }
    )
    show_times("Random dispatches of ieee30", times)


if __name__ == "__main__":
    dispatch()
    optimal_power_flow()
