"""Helpers that several test files use."""

import shutil
import socket
import subprocess
import time
from dataclasses import replace
from functools import cache
from pathlib import Path
from types import SimpleNamespace
from typing import NamedTuple

import numpy as np
import pytest

from eldlab import Curve, KronLoss, System, Unit, load_system
from eldlab.experiment.statistics import rank
from eldlab.io.formats.reader import Reader
from eldlab.io.formats.text import reading_only
from eldlab.io.meanings.results import read_results, read_table
from eldlab.model.precision import Precision
from eldlab.model.units import Emission
from eldlab.referee.tables.given import Given
from eldlab.referee.tables.judge import judge_table

ROOT = Path(__file__).parents[1]
RUN = ROOT / "run.py"


class Outcome(NamedTuple):
    """What a command gave: its exit status, all that it printed, and its result.json if any."""

    status: int
    text: str
    result: dict | None


def assert_refused(outcome, cause):
    """The command took its input as bad, and named the cause."""
    assert outcome.status == 2, f"The status is {outcome.status}, not 2:\n{outcome.text}"
    assert "Traceback" not in outcome.text, outcome.text
    assert cause in outcome.text, f"{cause!r} is not in:\n{outcome.text}"


def outcome_of(process, timeout=None):
    """Wait for a process of the `spawn` fixture."""
    text = process.communicate(timeout=timeout)[0]
    return Outcome(process.returncode, text, None)


# Saadat, "Power System Analysis", Example 7.6.
SAADAT_UNITS = (ROOT / "examples" / "three_units.csv").read_text()

# Table A4 of Awais, Malik and Ahmad, and Table 5 of Mustafa and Abdilahi, as printed.
AAA_FORTY = """
110.7998 110.7998 120.0000 179.7333 87.79990 140.0000 299.8777 284.5997 284.5995 130.0000 243.5994
168.7995 214.7596 214.7596 394.2794 304.5192 489.2793 550.0000 511.2793 331.7598 523.2793 523.2792
523.2793 523.2794 523.2793 523.2794 10.00000 10.00000 10.00000 87.80030 190.0000 190.0000 190.0000
220.0000 220.0000 220.0000 110.0000 110.0000 110.0000 511.2790
"""
CS_THIRTEEN = """
628.32 222.76 149.60 109.87 109.87 60.00 109.87 109.87 109.86 40.00 40.00 55.00 55.00
"""


def random_system(seed, count, zones=True, ramps=True, loss=True, fuels=False, odd=False):
    """A feasible system: its demand is what some allowed dispatch delivers.

    `odd` adds linear and concave costs, fixed units, and a B that may be indefinite.
    """
    rng = np.random.default_rng(seed)
    units = [_random_unit(rng, str(k + 1), zones, ramps, fuels, odd) for k in range(count)]
    dispatch = np.array([_allowed_output(rng, unit) for unit in units])
    if not loss:
        return System("random", units, dispatch.sum())
    root = rng.normal(size=(count, count))
    symmetric = root + root.T if odd else root @ root.T
    b = symmetric * 1e-4 / count**2
    formula = KronLoss(b, rng.normal(0, 1e-3, count), rng.uniform(0, 1))
    return System("random", units, dispatch.sum() - formula.loss(dispatch), formula)


def with_random_emission(system, seed):
    rng = np.random.default_rng(seed)
    units = []
    for unit in system.units:
        emission = Emission(*rng.uniform([20, -0.5, 0.002, 0, 0.005], [80, 0.5, 0.02, 0.5, 0.015]))
        units.append(replace(unit, emission=emission))
    return replace(system, units=tuple(units))


def random_horizon(seed, count, periods, **options):
    """A feasible one: its demands are what a random walk delivers, and its ramps just allow it."""
    system = random_system(seed, count, ramps=False, **options)
    rng = np.random.default_rng(seed)
    walk = np.array(
        [[_allowed_output(rng, unit) for unit in system.units] for _ in range(periods + 1)]
    )
    steps = np.diff(walk, axis=0)
    units = []
    for unit, start, changes in zip(system.units, walk[0], steps.T, strict=True):
        steepest = np.maximum([changes.max(), -changes.min()], 1)
        up, down = steepest * rng.uniform(1, 1.2, 2)
        units.append(replace(unit, p0=rng.choice([start, None]), ramp_up=up, ramp_down=down))
    demands = [_delivered(system, outputs) for outputs in walk[1:]]
    return replace(system, units=tuple(units)).at_demand(demands)


def smoothed(system):
    """The same without valve points."""
    units = [replace(u, curves=tuple(replace(c, e=0) for c in u.curves)) for u in system.units]
    return replace(system, units=tuple(units))


def steep_curve(system, seed, periods):
    """A feasible schedule that mostly ramps as fast as it can, and the system at its demands."""
    rng = np.random.default_rng(seed)
    schedule = []
    before = [unit.p0 for unit in system.units]
    for _ in range(periods):
        rising = rng.random() < 0.5
        outputs = []
        for unit, p0 in zip(system.units, before, strict=True):
            reach = replace(unit, p0=p0)
            if rng.random() < 0.1:
                outputs.append(_allowed_output(rng, reach))
            else:
                outputs.append(reach.highest if rising else reach.lowest)
        schedule.append(outputs)
        before = outputs
    schedule = np.array(schedule)
    demands = [_delivered(system, outputs) for outputs in schedule]
    return system.at_demand(demands), schedule


def _allowed_output(rng, unit):
    low, high = unit.intervals[rng.integers(len(unit.intervals))]
    return rng.uniform(low, high)


def _delivered(system, outputs):
    loss = system.loss.loss(outputs) if system.loss else 0
    return outputs.sum() - loss


def _random_curve(rng, start, odd):
    c0, c1, c2, e, f = rng.uniform([50, 6, 1e-3, 50, 0.03], [500, 12, 0.01, 250, 0.09])
    if odd:
        c2 *= rng.choice([1, 0, -1])
    has_valve_points = rng.random() < 0.8
    return Curve(start, c0, c1, c2, e if has_valve_points else 0.0, f)


def _random_unit(rng, name, zones, ramps, fuels, odd):
    pmin = rng.uniform(10, 100)
    is_fixed = odd and rng.random() < 0.1
    span = 0 if is_fixed else rng.uniform(50, 250)

    curves = [_random_curve(rng, pmin, odd)]
    if fuels and not is_fixed:
        curves.append(_random_curve(rng, pmin + span / 2, odd))

    zone_count = rng.integers(3)
    if is_fixed or not zones:
        zone_count = 0
    edges = pmin + span * np.sort(rng.random(2 * zone_count))
    prohibited = tuple(map(tuple, edges.reshape(-1, 2).tolist()))

    unit = Unit(name, pmin, pmin + span, tuple(curves), prohibited)
    if not ramps or rng.random() < 0.5:
        return unit
    p0 = rng.uniform(*unit.intervals[0])
    ramp_up, ramp_down = rng.uniform(30, 150, 2)
    return replace(unit, p0=p0, ramp_up=ramp_up, ramp_down=ramp_down)


def plain_unit(name="1", pmin=0.0, pmax=100.0, c1=10.0, c2=0.01, **more):
    return Unit(name, pmin, pmax, (Curve(pmin, 0, c1, c2),), **more)


def ranked(bound=0.0, **samples):
    """The ranking of made-up trials on one system, whose optimum is 0."""
    results = {}
    for label, sample in samples.items():
        values = np.array(sample, dtype=float)
        feasible = values[np.isfinite(values)]
        summary = {
            "mean": feasible.mean() if len(feasible) else None,
            "feasible_rate": len(feasible) / max(len(values), 1),
        }
        results[label] = SimpleNamespace(
            values=values,
            summary=summary,
            target=bound,
            goal=0.0,
            precision=Precision(0.01),
            sign=1,
        )
    return rank(results)


def save_blank(plot, folder, formats):
    """Stands in for `Plot.save`, which takes most of a short command's time."""
    for suffix in formats:
        (folder / f"{plot.name}.{suffix}").touch()


def typeset(source, columns="onecolumn"):
    """Compile a LaTeX document in one or two columns, and return the faults that its log names."""
    if not shutil.which("pdflatex"):
        pytest.skip("pdflatex is not installed")
    start = rf"\PassOptionsToClass{{{columns}}}{{article}}\input{{{source.name}}}"
    line = ["pdflatex", "-halt-on-error", "-draftmode", f"-jobname={source.stem}", start]
    for _ in range(2):  # the second run has the numbers that the text refers to
        run = subprocess.run(line, cwd=source.parent, input=b"", capture_output=True)
        log = run.stdout.decode(errors="replace")
        assert run.returncode == 0, log[-900:]
    faults = ("Overfull", "Float too large", "multiply defined", "undefined")
    return [text for text in log.splitlines() if any(fault in text for fault in faults)]


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


def wait_until(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.05)
    return value


def tracked_runs(uri=None, experiment="eldlab"):
    """The MLflow client for a store, and its runs from oldest to newest."""
    from mlflow import MlflowClient

    client = MlflowClient(uri or f"sqlite:///{Path('mlruns/mlflow.db').absolute()}")
    experiment_id = client.get_experiment_by_name(experiment).experiment_id
    return client, client.search_runs([experiment_id], order_by=["start_time ASC"])


def as_read_text(text, unit_names=()):
    """A pasted table, as it is read."""
    with reading_only({"table": text.encode()}):
        return read_table(Reader(), "table", unit_names)


@cache
def _built_in(name, demand):
    return load_system(name, demand)


def judged_text(text, system=None, demand=None, trials=None):
    """The verdicts on a pasted table, from the library."""

    def build(name, stated):
        return _built_in(name or system, stated or demand)

    given = Given(build, system is not None, demand, trials=trials)
    names = given.unit_names
    return judge_table(read_results(as_read_text(text, names), names), given)
