"""Solve the built-in days and networks at length, and store what is found in the package."""

import json
from typing import get_args

import eldlab
from eldlab.algorithms import Exact
from eldlab.data import catalog, variants
from eldlab.data.best_known import FILE
from eldlab.model.network import ReactiveLimits
from eldlab.model.objective import stored_weights
from timing import show

SECONDS = 300
SECONDS_FOR_OPF = 60


def problems():
    """Each system, after the arguments of `load_system` and any variant's label."""
    for name in catalog():
        system = eldlab.load_system(name)
        if system.controls:
            yield {"name": name}, system
            for label, variant in variants(system):
                if label not in catalog():
                    yield {"name": name, "variant": label}, variant
        elif system.horizon:
            yield {"name": name}, system
        elif system.network:
            for q_limits in get_args(ReactiveLimits):
                arguments = {"name": name, "q_limits": q_limits}
                yield arguments, eldlab.load_system(**arguments)


def long_run(arguments, system):
    seconds = SECONDS_FOR_OPF if system.controls else SECONDS
    result = eldlab.solve(system, Exact(time_limit=seconds))
    reference = result.reference
    entry = {
        "system": arguments,
        "system_hash": system.digest,
        "weights": stored_weights(result.job.objective),
        "status": reference.status,
        "value": reference.value,
        "lower_bound": reference.lower_bound,
        "method": reference.method,
        "nodes": reference.nodes,
        "seconds": round(reference.seconds, 1),
        "time_limit": seconds,
        "dispatch": result.best.dispatch.tolist(),
    }
    if system.controls:
        entry["controls"] = result.best.controls
    return entry


def main():
    entries = [long_run(arguments, system) for arguments, system in problems()]
    lines = ",\n".join(json.dumps(entry) for entry in entries)
    FILE.write_text(f"[\n{lines}\n]\n", encoding="utf-8")
    rows = [
        [" ".join(e["system"].values()), e["value"], e["lower_bound"], e["status"], e["seconds"]]
        for e in entries
    ]
    columns = {"System": "", "Cost": ",.2f", "Bound": ",.2f", "Status": "", "Seconds": ".1f"}
    show("Stored", columns, rows)


if __name__ == "__main__":
    main()
