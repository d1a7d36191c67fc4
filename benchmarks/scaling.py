"""How time and memory grow with threads, units and budget."""

import time
from dataclasses import replace
from functools import partial

import psutil

import eldlab
from eldlab.algorithms import AAA, CS
from timing import fastest, seconds_per_evaluation, show

FORTY = eldlab.load_system("ieee40")


def wall_seconds(workers):
    started = time.perf_counter()
    eldlab.solve(FORTY, AAA(), trials=20, workers=workers)
    return time.perf_counter() - started


def repeated(times):
    units = [replace(unit, name=str(k)) for k, unit in enumerate(FORTY.units * times)]
    return eldlab.System("repeated", units, FORTY.demand * times)


def resident_megabytes_after(budget):
    result = eldlab.solve(FORTY, AAA(), trials=1, budget=budget)
    return [budget, psutil.Process().memory_info().rss / 2**20, result.traces.size]


def main():
    times = fastest({workers: partial(wall_seconds, workers) for workers in (1, 2)})
    rows = [[workers, seconds, times[1] / seconds] for workers, seconds in times.items()]
    show("20 trials of aaa on ieee40", {"Threads": "d", "Seconds": ".2f", "Speed-up": ".2f"}, rows)

    rows = [resident_megabytes_after(budget) for budget in (10**4, 10**6, 10**8)]
    show("Memory after one trial", {"Budget": ",d", "MB": ".0f", "Trace points": "d"}, rows)

    systems = {40 * times: repeated(times) for times in (1, 10, 100)}
    times = fastest(
        {
            (size, kind): partial(seconds_per_evaluation, system, kind(), 50_000)
            for size, system in systems.items()
            for kind in (AAA, CS)
        }
    )
    rows = [[size, *(times[size, kind] * 1e9 / size for kind in (AAA, CS))] for size in systems]
    show("Nanoseconds per evaluation and unit", {"Units": ",d", "aaa": ".1f", "cs": ".1f"}, rows)


if __name__ == "__main__":
    main()
