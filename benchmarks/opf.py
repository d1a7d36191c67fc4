"""Optimal power flow: the exact solver's gaps, and the algorithms under the papers' protocol."""

import eldlab
from eldlab import Objective
from eldlab.algorithms import BUILT_IN, Exact
from timing import show

OBJECTIVES = [
    Objective(cost=1),
    Objective(cost=1, voltage_deviation=100),
    Objective(cost=1, loss=40),
    Objective(loss=1),
    Objective(emission=1),
    Objective(voltage_deviation=1),
]
TRIALS = 30


def gaps():
    problems = [("opf30", objective) for objective in OBJECTIVES]
    problems += [(name, Objective(cost=1)) for name in ("opf30_valve", "opf57", "opf118")]
    rows = []
    for name, objective in problems:
        proof = eldlab.solve(name, Exact(), objective=objective).reference
        gap = 1 - proof.lower_bound / proof.value
        rows.append([name, str(objective), proof.value, proof.lower_bound, gap, proof.seconds])
    columns = {"System": "", "Objective": "", "Local optimum": ",.7g", "Bound": ",.7g"}
    show("The exact solver, within 60 s", columns | {"Gap": ".4%", "Seconds": ".0f"}, rows)


def algorithms():
    rows = []
    for name in BUILT_IN:
        if name != "exact":
            summary = eldlab.solve("opf30", name, trials=TRIALS).summary
            rows.append([name, *(summary[key] for key in ("feasible_rate", "min", "mean", "max"))])
    rows.sort(key=lambda row: row[3])
    columns = {"Algorithm": "", "Feasible": ".0%", "Best": ".3f", "Mean": ".3f", "Worst": ".3f"}
    show(f"{TRIALS} trials on opf30", columns, rows)


if __name__ == "__main__":
    gaps()
    algorithms()
