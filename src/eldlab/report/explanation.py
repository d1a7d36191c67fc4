"""The exact solver's answer as a textbook gives it: incremental costs, penalty factors, lambda."""

from collections.abc import Iterator

import numpy as np

from eldlab.algorithms.exact import Exact
from eldlab.experiment.explanation import Explanation
from eldlab.experiment.job import Job
from eldlab.model.convexity import is_convex
from eldlab.model.incremental import Hold
from eldlab.model.system import System, has_losses
from eldlab.report.table import Column, Table

_PRICE = "#,.6g"
_IN_ONE_WORD: dict[Hold, str] = {
    "out of service": "out",
    "fixed output": "fixed",
    "lower limit": "min",
    "upper limit": "max",
    "prohibited zone": "zone",
    "ramp-up limit": "ramp",
    "ramp-down limit": "ramp",
    "ramp to the next period": "ramp",
    "valve point": "valve",
    "change of fuel": "fuel",
    "branch rating": "rating",
    "network": "network",
}


def price_unit(job: Job) -> str:
    return "$/MWh" if job.objective.name == "cost" else "per MW"


def increment_name(job: Job) -> str:
    """Such as "incremental cost", or "incremental emission"."""
    return f"incremental {job.objective.name}"


def heading_of(unit_name: str) -> str:
    return f"P{unit_name}" if unit_name.isdigit() else unit_name


def full_table(system: System, explanation: Explanation) -> Table:
    """A row for each unit in each period, for a file or a DataFrame."""
    periods, count = explanation.mw.shape
    figures = {
        "period": np.repeat(np.arange(periods) + 1, count),
        "unit": np.array([unit.name for unit in system.units] * periods),
        "mw": explanation.mw,
        "incremental_cost": explanation.incremental_cost,
        "incremental_cost_below": explanation.incremental_cost_below,
        "penalty_factor": explanation.penalty_factor,
        "penalised_cost": explanation.penalised,
        "lambda": np.repeat(explanation.prices, count),
        "held_by": np.array([", ".join(holds) for row in explanation.held_by for holds in row]),
    }
    if not system.horizon:
        del figures["period"]
    rows = list(zip(*(values.ravel().tolist() for values in figures.values()), strict=True))
    return Table("incremental_costs", "Incremental costs", list(map(Column, figures)), rows)


def table_of_units(job: Job, explanation: Explanation) -> Table:
    """Of a single period. It is also the dispatch."""
    system = job.system
    columns = [
        Column("Unit"),
        Column("MW", ".4f"),
        Column(increment_name(job).capitalize(), _PRICE),
    ]
    if has_losses(system):
        columns += [Column("Penalty factor", ".5f"), Column("Product", _PRICE)]
    columns.append(Column("Held by"))

    costs = _cells(explanation.incremental_cost_below, explanation.incremental_cost)
    products = _cells(explanation.penalised_below, explanation.penalised)
    rows = []
    for k, unit in enumerate(system.units):
        row = [unit.name, explanation.mw[0, k], costs[k]]
        if has_losses(system):
            row += [explanation.penalty_factor[0, k], products[k]]
        rows.append([*row, ", ".join(explanation.held_by[0][k])])

    note = ""
    if any(isinstance(cell, str) for cell in costs):
        note = "At a kink, the two figures are the slopes just below and just above it."
    title = f"Best dispatch (MW), with each unit's {increment_name(job)} ({price_unit(job)})"
    return Table("explanation", title, columns, rows, note)


def _cells(below: np.ndarray, above: np.ndarray) -> list[float | str]:
    """One figure for each unit, or at a kink the two."""
    cells: list[float | str] = []
    for last, following in zip(below[0].tolist(), above[0].tolist(), strict=True):
        if np.isclose(last, following, rtol=1e-9, atol=0, equal_nan=True):
            cells.append(following)
        else:
            cells.append(f"{last:,.5g} to {following:,.5g}")
    return cells


def table_of_periods(job: Job, explanation: Explanation) -> Table:
    columns = [Column("period", "d")]
    columns += [Column(heading_of(unit.name), ",.5g") for unit in job.system.units]
    columns.append(Column("lambda", ",.5g"))
    penalised = explanation.penalised
    rows = []
    for t, held_by in enumerate(explanation.held_by):
        cells = [
            _IN_ONE_WORD[holds[0]] if holds else penalised[t, k] for k, holds in enumerate(held_by)
        ]
        rows.append([t + 1, *cells, explanation.prices[t, 0]])
    title = f"What holds each unit, or else its {_compared(job)} ({price_unit(job)})"
    return Table("explanation", title, columns, rows)


def _compared(job: Job) -> str:
    """What equals lambda."""
    if has_losses(job.system):
        return f"{increment_name(job)} times penalty factor"
    return increment_name(job)


def lambda_sentence(job: Job, explanation: Explanation) -> str:
    """It says that the free units run at lambda only where they do."""
    is_free = explanation.is_free
    if np.isnan(explanation.prices).any():
        return "There is no lambda: no unit can give another MW, or the time ran out."
    if not is_free.any():
        return "Every unit is held, so lambda is only what the next MW of demand would add."
    if explanation.is_at_lambda[is_free].all():
        return f"Every unit that is free to move has the same {_compared(job)}, which is lambda."
    distances = np.abs(explanation.penalised - explanation.prices)[is_free]
    if np.isnan(distances).any():
        return "Not every penalty factor could be found."
    return (
        f"For the units that are free to move, the {_compared(job)} is up to "
        f"{distances.max():.2g} from lambda. At an exact optimum the two are equal."
    )


def advice_on_convexity(*jobs: Job) -> Iterator[str]:
    """For jobs on the same problem, unless the exact solver is among them."""
    if any(isinstance(job.method, Exact) for job in jobs):
        return
    if is_convex(jobs[0].system, jobs[0].objective):
        yield "This problem is convex: algo=exact solves it outright, and gives lambda."
