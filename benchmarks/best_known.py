"""Solve the built-in days and networks at length, and store what is found in the package."""

import json
from dataclasses import asdict
from typing import get_args

import eldlab
from eldlab.algorithms import Exact
from eldlab.data import catalog
from eldlab.data.best_known import FILE
from eldlab.model.network import ReactiveLimits
from timing import show

SECONDS = 300


def problems():
    """The arguments of `load_system` for each."""
    for name in catalog():
        system = eldlab.load_system(name)
        if system.horizon:
            yield {"name": name}
        elif system.network:
            for q_limits in get_args(ReactiveLimits):
                yield {"name": name, "q_limits": q_limits}


def long_run(arguments):
    system = eldlab.load_system(**arguments)
    result = eldlab.solve(system, Exact(time_limit=SECONDS))
    reference = result.reference
    return {
        "system": arguments,
        "system_hash": system.digest,
        "weights": asdict(result.job.objective),
        "status": reference.status,
        "value": reference.value,
        "lower_bound": reference.lower_bound,
        "method": reference.method,
        "nodes": reference.nodes,
        "seconds": round(reference.seconds, 1),
        "time_limit": SECONDS,
        "dispatch": result.best.dispatch.tolist(),
    }


def main():
    entries = [long_run(arguments) for arguments in problems()]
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
