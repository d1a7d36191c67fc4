"""What a release promises, as data. Run this file under that release to record it.

It writes <version>.json and the store <version>.zip beside itself. Never record again under
later code: the point is that the files come from the release.
"""

import inspect
import itertools
import json
import os
import shutil
import socket
import sys
from contextlib import suppress
from dataclasses import fields, is_dataclass
from pathlib import Path
from unittest.mock import patch

import eldlab
from eldlab.algorithms import HEURISTICS
from eldlab.app import cli
from eldlab.app.arguments import GROUPS, choices
from eldlab.app.config import Config
from eldlab.app.session import Session
from eldlab.data import catalog
from eldlab.report.document import Plot

SYSTEMS = ("ieee13", "ieee15", "chiang10", "ieee30")
REPAIRS = ("park", "proportional", "penalty")
SMALL = "trials=3 budget=300"
FINISHED = {
    "solve": f"algo=cs algo.pa=0.7 system=ieee6 {SMALL}",
    "network": f"algo=mcsos system=ieee26 case=bus25_load {SMALL}",
    "compare": f"pipeline=compare algos=[aaa,pso] system=ieee13 {SMALL}",
    "study": f"pipeline=tune algo=cs n_points=3 system=ieee13 {SMALL}",
}
INTERRUPTED = {  # each after two configurations
    "compare": f"pipeline=compare algos=[cs,sos,abc] system=ieee3 {SMALL}",
    "study": f"pipeline=tune algo=cs search.space.pa=[0.1,0.5,0.9] system=ieee3 {SMALL}",
}


def arguments(function):
    """Each argument's name, kind and default, where that is plain."""
    found = inspect.signature(function).parameters.values()
    plain = (int, float, str, type(None))
    return [
        [a.name, a.kind.name, "required" if a.default is a.empty else None]
        + [a.default] * (isinstance(a.default, plain) and a.default != float("inf"))
        for a in found
    ]


def interface():
    found = {}
    for module in (eldlab, eldlab.algorithms):
        for name in set(module.__all__) - {"algorithms"}:
            thing = getattr(module, name)
            if isinstance(thing, type) and issubclass(thing, Exception):
                found[name] = []
                continue
            found[name] = arguments(thing)
            own = [spec.name for spec in fields(thing)] if is_dataclass(thing) else []
            for member in [*dir(thing), *own] if isinstance(thing, type) else []:
                if not member.startswith("_"):
                    value = getattr(thing, member, None)
                    routine = inspect.isroutine(value) and callable(value)
                    found[f"{name}.{member}"] = arguments(value) if routine else []
    return dict(sorted(found.items()))


def keys():
    named = [f"{group}={name}" for group in GROUPS for name in choices(group)]
    return sorted(named + [spec.name for spec in fields(Config)])


def digests():
    return {name: eldlab.load_system(name).digest for name in catalog()}


def seeded_costs(algorithm):
    costs = {}
    for name, repair in itertools.product(SYSTEMS, REPAIRS):
        system, method = eldlab.load_system(name), HEURISTICS[algorithm]()
        result = eldlab.solve(system, method, trials=2, seed=7, budget=1500, constraints=repair)
        costs[f"{name} {repair}"] = [trial.cost for trial in result.trials]
    return costs


def _write_store():
    run_ids = {}
    for label, line in FINISHED.items():
        assert cli.run([*line.split(), "out=out"]) == 0
        run_ids[label] = json.loads(Path("out/result.json").read_text())["run_id"]
    for line in INTERRUPTED.values():
        calls = itertools.count(1)

        def stopping(*given, solve=Session.solve, calls=calls, **more):
            if next(calls) == 3:
                raise KeyboardInterrupt
            return solve(*given, **more)

        with patch.object(Session, "solve", stopping), suppress(KeyboardInterrupt):
            cli.run(line.split())
    for lock in Path("mlruns").glob("*.lock"):
        lock.unlink()
    return run_ids


if __name__ == "__main__":
    sys.path.append(str(Path(__file__).absolute().parents[1]))
    from support import save_blank

    stem = Path(__file__).absolute().parent / eldlab.__version__
    os.chdir(sys.argv[1])  # an empty folder
    with patch.object(Plot, "save", save_blank), patch.object(socket, "gethostname", lambda: "lab"):
        promised = {"runs": _write_store()}
    shutil.make_archive(str(stem), "zip", ".", "mlruns")
    promised |= {"interface": interface(), "keys": keys(), "digests": digests()}
    promised["costs"] = {name: seeded_costs(name) for name in HEURISTICS}
    Path(f"{stem}.json").write_text(json.dumps(promised) + "\n")
