"""What 0.2.0 added to the promises, as data. Run this file under that release to record it.

It writes 0.2.0.json and 0.2.0.zip beside itself. The archive holds a store, two `out` folders
and the user's files that they came from. Never record again under later code.
"""

import json
import os
import shutil
import socket
import sys
from pathlib import Path
from unittest.mock import patch

import eldlab
from eldlab.algorithms import CS, HEURISTICS, Custom
from eldlab.app import cli
from eldlab.app.config import Config
from eldlab.report.document import Plot

HERE = Path(__file__).absolute().parent
USERS_FILES = ("my_de.py", "jaya.m", "my_paper.yaml")
FEW = {"trials": 2, "seed": 7, "budget": 600, "bound_seconds": 0}
SMALL = "trials=2 budget=300 bound_seconds=0"
FINISHED = {
    "day": f"algo=cs system=ded5 {SMALL}",
    "outside": f"algo=my_de.py system=ieee13 {SMALL}",
    "trade-off": f"algo=pso system=guvenc6 objective=cost+emission {SMALL}",
    "verify": "pipeline=verify system=ieee3 dispatch=[300.27,400.00,149.73] claimed=8234.07",
}
# With zones and losses, this curve is too steep for the repair without its feasible schedule.
STEEP_CURVE = [1300, 850, 900, 1200]


def _costs(system, method, **settings):
    return [trial.cost for trial in eldlab.solve(system, method, **FEW, **settings).trials]


def costs_on_days(algorithm):
    days = {name: eldlab.load_system(name) for name in ("ded5", "ded10")}
    days["steep"] = eldlab.load_system("ieee6", STEEP_CURVE)
    return {name: _costs(system, HEURISTICS[algorithm]()) for name, system in days.items()}


def costs_under_new_repairs():
    systems = {
        "hour": eldlab.load_system("ieee15"),
        "day": eldlab.load_system("ieee6", [1200, 1263]),
    }
    costs = {}
    for name, system in systems.items():
        for repair in ("shift", "slack"):
            costs[f"{name} {repair}"] = _costs(system, CS(), constraints=repair)
    return costs


def _one_point_at_a_time(evaluator):
    while True:
        evaluator(evaluator.rng.uniform(evaluator.lower, evaluator.upper))


def costs_of_python_optimisers():
    system = eldlab.load_system("ieee15")
    return {
        "populations": _costs(system, Custom.from_file("my_de.py")),
        "single points": _costs(system, _one_point_at_a_time),
    }


def costs_in_octave():
    job = Config(algo={"name": "jaya.m"}, system={"name": "ieee13"}).job()
    return _costs(job.system, job.method)


def weights_of_trade_offs():
    """`scale=range` takes them from the exact solver, and seeded costs follow from them."""
    problems = {
        "guvenc6": {"system": {"name": "guvenc6"}},
        "basu10": {"system": {"name": "basu10"}},
        "guvenc6 over two hours": {"system": {"name": "guvenc6"}, "demand": [700, 900]},
    }
    return {
        label: Config(objective="cost+emission", **keys).job().objective.emission
        for label, keys in problems.items()
    }


def _write_users_folder():
    run_ids = {}
    for label, line in FINISHED.items():
        assert cli.run([*line.split(), "out=out"]) == 0
        run_ids[label] = json.loads(Path("out/result.json").read_text())["run_id"]
    shutil.rmtree("out")
    untracked = ["system=ieee6", "tracking.enabled=false"]
    assert cli.run(["pipeline=certify", "out=proof", *untracked]) == 0
    assert cli.run(["pipeline=verify", "claimed=15440.39", "out=review", *untracked]) == 1
    for lock in Path("mlruns").glob("*.lock"):
        lock.unlink()
    return run_ids


if __name__ == "__main__":
    sys.path.append(str(HERE.parent))
    from compatibility import snapshot
    from support import ROOT, save_blank

    os.chdir(sys.argv[1])  # an empty folder
    for name in USERS_FILES:
        shutil.copy(ROOT / "examples" / name, name)
    with patch.object(Plot, "save", save_blank), patch.object(socket, "gethostname", lambda: "lab"):
        promised = {"runs": _write_users_folder()}
    shutil.make_archive(str(HERE / "0.2.0"), "zip", ".")
    promised |= {
        "interface": snapshot.interface(),
        "keys": snapshot.keys(),
        "digests": snapshot.digests(),
        "days": {name: costs_on_days(name) for name in HEURISTICS},
        "repairs": costs_under_new_repairs(),
        "python": costs_of_python_optimisers(),
        "octave": costs_in_octave(),
        "weights": weights_of_trade_offs(),
    }
    (HERE / "0.2.0.json").write_text(json.dumps(promised) + "\n")
