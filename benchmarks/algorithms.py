"""Time per evaluation on ieee40, beside pygmo, NiaPy and mealpy."""

import argparse
import json
import subprocess
from functools import partial
from timeit import timeit

import numpy as np

import eldlab
import peers
from eldlab.algorithms import HEURISTICS
from eldlab.compiled.random import fill_uniform, seeded
from timing import ROUNDS, fastest, seconds_per_evaluation, show

BUDGET = 500_000

# Each library's own version of our algorithms.
PYGMO = {"pso": "pso", "abc": "bee_colony", "lshade": "sade"}
NIAPY = {
    "cs": "CuckooSearch",
    "pso": "ParticleSwarmAlgorithm",
    "abc": "ArtificialBeeColonyAlgorithm",
    "bees": "BeesAlgorithm",
    "lshade": "LpsrSuccessHistoryAdaptiveDifferentialEvolution",
}
MEALPY = {
    "cs": "OriginalCSA",
    "sos": "OriginalSOS",
    "pso": "OriginalPSO",
    "abc": "OriginalABC",
    "bees": "OriginalBeesA",
    "ep": "OriginalEP",
    "lshade": "L_SHADE",
}


def mealpy_times(python, table, demand):
    request = json.dumps([table, demand, list(MEALPY.values()), 5_000])
    command = [python, peers.__file__]
    runs = [
        json.loads(subprocess.check_output(command, input=request, text=True).splitlines()[-1])
        for _ in range(ROUNDS)
    ]
    return {("mealpy", ours): min(run[theirs] for run in runs) for ours, theirs in MEALPY.items()}


def draws_per_evaluation(system, algorithm):
    """The generator counts its own draws."""
    evaluator = eldlab.Evaluator(system, BUDGET)
    before = evaluator.state.rng.counter
    algorithm.search(evaluator)
    return int(evaluator.state.rng.counter - before) / BUDGET


def seconds_per_draw():
    rng = seeded(0)
    draws = np.zeros(4_000)
    return timeit(lambda: fill_uniform(rng, draws), number=1_000) / (1_000 * len(draws))


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--mealpy", help="the Python of an environment with mealpy and numba")
    mealpy = parser.parse_args().mealpy

    system = eldlab.load_system("ieee40")
    table = [[u.pmin, u.pmax, c.c0, c.c1, c.c2, c.e, c.f] for u in system.units for c in u.curves]
    problem = peers.objective_for(table, system.demand), *np.array(table).T[:2]
    contenders = {
        ("eldlab", name): partial(seconds_per_evaluation, system, kind(), BUDGET)
        for name, kind in HEURISTICS.items()
    }
    for ours, theirs in PYGMO.items():
        contenders["pygmo", ours] = partial(peers.pygmo_seconds, theirs, *problem, 100_000)
    for ours, theirs in NIAPY.items():
        contenders["NiaPy", ours] = partial(peers.niapy_seconds, theirs, *problem, 10_000)
    contenders["draw"] = seconds_per_draw
    times = fastest(contenders) | (mealpy_times(mealpy, table, system.demand) if mealpy else {})

    best_peer = min(times["pygmo", name] for name in PYGMO)
    libraries = ("pygmo", "NiaPy", "mealpy")
    rows = []
    for name, kind in HEURISTICS.items():
        draws = draws_per_evaluation(system, kind())
        ours = times["eldlab", name]
        ratios = [times[lib, name] / ours if (lib, name) in times else None for lib in libraries]
        rows.append([name, ours * 1e9, draws, best_peer / ours, *ratios])
    columns = {"Algorithm": "", "ns": ".0f", "Random draws": ".0f", "pygmo's fastest": ".1f"}
    columns |= {f"{library}'s own": ".1f" for library in libraries}
    show(
        f"Times faster than each peer; pygmo's fastest takes {best_peer * 1e9:,.0f} ns, "
        f"and a uniform draw {times['draw'] * 1e9:.2f} ns",
        columns,
        rows,
    )


if __name__ == "__main__":
    main()
