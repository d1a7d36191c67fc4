"""The slack between the exact front and the ceiling, and each multi-objective library class."""

import time

import eldlab
from eldlab.algorithms.outside.portable.libraries import ADAPTERS
from eldlab.experiment.exact_front import exact_front
from eldlab.experiment.reference import forget_references
from timing import show

BOUND_SECONDS = 2.0  # the default
TRADE_OFFS = [
    ("abido6_lossless", "emission"),
    ("abido6", "emission"),
    ("basu10", "emission"),
    ("ieee30_moep", "loss"),
    ("opf30", "emission"),
    ("deed10", "emission"),
]


def slack(name, second):
    system = eldlab.load_system(name)
    exact_front(system, ("cost", second), seconds=0.01)  # compiles
    forget_references()
    started = time.perf_counter()
    front = exact_front(system, ("cost", second), BOUND_SECONDS)
    seconds = time.perf_counter() - started
    share = 1 - front.hypervolume / front.ceiling
    return [name, second, len(front.values), front.hypervolume, front.ceiling, share, seconds]


def library_classes():
    for library, adapter in ADAPTERS.items():
        for name in adapter.multi_objective_classes():
            front = eldlab.pareto("abido6", f"{library}.{name}", trials=2, budget=5000)
            kinds = ", ".join(note.kind for note in front.warnings)
            yield [f"{library}.{name}", front.hypervolume, front.evaluations, kinds]


if __name__ == "__main__":
    columns = {"System": "", "Cost against": "", "Points": "d", "Hypervolume": ".5f"}
    columns |= {"Ceiling": ".5f", "Slack": ".2%", "Seconds": ".1f"}
    show("The exact front", columns, [slack(*trade_off) for trade_off in TRADE_OFFS])
    columns = {"Class": "", "Hypervolume": ".5f", "Evaluations": ",d", "Warnings": ""}
    show("Multi-objective classes on abido6", columns, list(library_classes()))
