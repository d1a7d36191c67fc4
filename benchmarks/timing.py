"""What the benchmarks share."""

import eldlab
from eldlab.report.table import Column, Table

ROUNDS = 5


def fastest(contenders):
    """Each contender's least result. They take turns, so that a busy spell hits all alike."""
    rounds = [{name: run() for name, run in contenders.items()} for _ in range(ROUNDS)]
    return {name: min(results[name] for results in rounds) for name in contenders}


def seconds_per_evaluation(system, algorithm, budget):
    """One trial on one core, repair included."""
    result = eldlab.solve(system, algorithm, trials=1, budget=budget, workers=1, bound_seconds=0)
    return result.trials[0].seconds / result.trials[0].evaluations


def show(title, columns, rows):
    """`columns` maps each heading to the format of its numbers."""
    print(Table("", title, [Column(*column) for column in columns.items()], rows).to_markdown())
