"""What the benchmarks share."""

import os
import subprocess
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

import eldlab
from eldlab.report.table import Column, Table

ROUNDS = 5


def fastest(contenders):
    """Each contender's least result. They take turns, so that a busy spell hits all alike."""
    rounds = [{name: run() for name, run in contenders.items()} for _ in range(ROUNDS)]
    return {name: min(results[name] for results in rounds) for name in contenders}


def seconds_per_evaluation(system, algorithm, budget, **settings):
    """One trial on one core, repair included."""
    result = eldlab.solve(
        system, algorithm, trials=1, budget=budget, workers=1, bound_seconds=0, **settings
    )
    return result.trials[0].seconds / result.trials[0].evaluations


def show(title, columns, rows):
    """`columns` maps each heading to the format of its numbers."""
    print(Table("", title, [Column(*column) for column in columns.items()], rows).to_markdown())


@contextmanager
def checked_out(commit):
    """The environment in which Python imports eldlab as it was at that commit."""
    with TemporaryDirectory() as folder:
        files = subprocess.check_output(["git", "archive", commit], cwd=Path(__file__).parents[1])
        subprocess.run(["tar", "-x", "-C", folder], input=files, check=True)
        for name in ("conf", "pipelines"):
            Path(folder, name).rename(Path(folder, "src/eldlab", name))
        yield os.environ | {"PYTHONPATH": f"{folder}/src"}
