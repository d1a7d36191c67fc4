"""The exact solver beside SCIP on the direct formulation, both to a gap of 0.001 $/h."""

import sys
import time
from dataclasses import replace
from pathlib import Path

import numpy as np

import eldlab
from eldlab.bounds.formula.solver import branch_and_bound
from eldlab.model.objective import COST
from timing import ROUNDS, show

sys.path.append(str(Path(__file__).parents[1] / "tests"))
from oracles import scip_solve

SCIP_SECONDS = 120


def prove(system, rounds=ROUNDS):
    """The fastest run, and its gap."""
    best = min(
        (branch_and_bound(system, COST, 1e-3, 10) for _ in range(rounds)), key=lambda o: o.seconds
    )
    cost = sum(unit.cost(mw) for unit, mw in zip(system.units, best.dispatch, strict=True))
    return [best.seconds * 1000, best.nodes, cost - best.lower_bound]


def fleet(units, share):
    low, high = (sum(getattr(unit, limit) for unit in units) for limit in ("pmin", "pmax"))
    named = [replace(unit, name=str(k)) for k, unit in enumerate(units)]
    return eldlab.System("fleet", named, low + share * (high - low))


def random_unit(rng):
    pmin = rng.uniform(10, 250)
    curve = eldlab.Curve(pmin, *rng.uniform([100, 5, 2e-4, 100, 0.035], [1800, 13, 0.02, 300, 0.1]))
    return eldlab.Unit("", pmin, pmin + rng.uniform(50, 400), (curve,))


def perturbed(unit, rng):
    factors = {name: rng.uniform(0.99, 1.01) for name in ("c1", "c2", "e", "f")}
    curves = [replace(c, **{k: getattr(c, k) * x for k, x in factors.items()}) for c in unit.curves]
    return replace(unit, curves=tuple(curves))


def main():
    columns = {"System": "", "eldlab (ms)": ",.1f", "Nodes": ",d", "Gap ($/h)": ".4f"}
    rows = []
    for name in ("ieee6", "basu10", "ieee13", "ieee15", "ieee40"):
        system = eldlab.load_system(name)
        ours, started = prove(system), time.perf_counter()
        cost, bound = scip_solve(system, SCIP_SECONDS)
        scip = (time.perf_counter() - started) * 1000
        rows.append([name, *ours, scip, cost - bound, scip / ours[0]])
    peer = {"SCIP (ms)": ",.0f", "SCIP's gap": ",.4f", "Times faster": ",.0f"}
    show(f"Beside SCIP, which is stopped at {SCIP_SECONDS} s", columns | peer, rows)

    forty, rng = eldlab.load_system("ieee40"), np.random.default_rng(0)
    sweep = [prove(forty.at_demand(mw), rounds=1) for mw in np.linspace(4817, 12722, 200)]
    chiang = eldlab.load_system("chiang10")
    tenfold = fleet(forty.units * 10, 0).at_demand(105_000)
    alike = fleet([perturbed(unit, rng) for unit in forty.units * 25], 0.7)
    rows = [
        ["ieee40, slowest of 200 demands", *max(sweep)],
        ["korea140", *prove(eldlab.load_system("korea140"))],
        ["ieee40 ten times over", *prove(tenfold)],
        *(
            [f"chiang10 {n} times over", *prove(eldlab.Case(copies=n).apply(chiang))]
            for n in (16, 64)
        ),
        [
            "160 units within 1% of chiang10's",
            *prove(fleet([perturbed(u, rng) for u in chiang.units * 16], 0.6), 1),
        ],
        ["1,000 random units", *prove(fleet([random_unit(rng) for _ in range(1000)], 0.6), 1)],
        ["1,000 units within 1% of ieee40's", *prove(alike, 1)],
    ]
    show("Larger systems, stopped at 10 s", columns, rows)


if __name__ == "__main__":
    main()
