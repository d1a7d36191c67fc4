"""The report of one configuration."""

import math
from collections.abc import Iterator
from pathlib import Path

from eldlab.algorithms.exact import Exact
from eldlab.experiment.job import Job
from eldlab.experiment.reference import Reference
from eldlab.experiment.result import STATISTICS, Result
from eldlab.experiment.trial import FIGURES
from eldlab.model.check import Check
from eldlab.model.precision import Precision
from eldlab.model.system import System
from eldlab.report.document import Block, write_csv
from eldlab.report.table import Column, Table

_PRINTED_UNITS = 200


def statistic_columns(result: Result) -> list[Column]:
    return [Column(name.capitalize(), result.precision.spec) for name in STATISTICS]


def effort_phrase(job: Job) -> str:
    trials = job.settings.trials
    return f"{trials} trial{'s' * (trials != 1)} of {job.budget:,} evaluations"


def introduction(job: Job) -> list[str]:
    system = job.system
    what = (
        f"{job.method.name} on {system.name}: {len(system.units)} units, {system.demand:,.10g} MW"
    )
    if len(job.method.checkpoints(job.budget)):
        what += f", {effort_phrase(job)}"
    if job.objective.name != "cost":
        what += f", minimising {job.objective}"
    return [what, *system.notes]


def summary(result: Result) -> Iterator[Block]:
    """What the terminal shows after a run."""
    if result.best is None:
        yield from _without_solution(result)
        return
    best, exact = result.best.check, isinstance(result.job.method, Exact)
    if len(best.dispatch) <= _PRINTED_UNITS:
        yield _folded_dispatch(result.job.system, best)
    yield totals(best)
    yield from result.job.problem.remarks(best)
    if not exact:
        yield _statistics_table(result)
    yield ""
    yield optimum_sentence(result)
    if exact and result.reference:
        yield from _solver_details(result.job, result.reference)
    elif (share := result.summary["success_rate"]) is not None:
        yield f"{share:.0%} of the trials came within {result.precision.tolerance:g} of it."
    yield from _saving(result, best)


def _statistics_table(result: Result) -> Table:
    objective, stats = result.job.objective, result.summary
    rows = [[objective.name, *(stats[name] for name in STATISTICS)]]
    if result.target is not None:
        rows.append(["gap", stats["gap_min"], stats["gap_mean"], stats["gap_max"], "", ""])
    feasible = f"{sum(trial.feasible for trial in result.trials)} of {len(result.trials)}"
    title = f"{feasible} trials feasible, {stats['seconds_mean']:.3g} s each ({objective.unit})"
    note = ""
    if result.treatment != result.job.settings.constraints:
        note = f"Constraints by {result.treatment}: values asked for alone get no random repair."
    return Table("summary", title, [Column(""), *statistic_columns(result)], rows, note)


def _solver_details(job: Job, reference: Reference) -> Iterator[str]:
    effort = job.problem.step + "s" * (reference.nodes != 1)
    yield f"The search took {reference.nodes:,} {effort} and {1000 * reference.seconds:,.1f} ms."
    if reference.marginal_price is not None:
        unit = "$/MWh" if job.objective.name == "cost" else "per MW"
        yield f"Marginal price: {reference.marginal_price:,.6g} {unit}."


def _figure(value: float) -> str:
    return format(value, f",.{max(4, Precision.at(value).decimals)}f")


def totals(found: Check) -> str:
    emission = "" if found.emission is None else f", emission {_figure(found.emission)}"
    return (
        f"Cost {_figure(found.cost)} $/h, loss {found.loss:,.4f} MW{emission}, "
        f"mismatch {found.mismatch:.2g} MW."
    )


def optimum_sentence(result: Result) -> str:
    reference, unit, fine = result.reference, result.job.objective.unit, result.precision.fine
    if reference and reference.status == "stopped" and reference.value < math.inf:
        key = "bound_seconds" if len(result.checkpoints) else "algo.time_limit"
        return (
            f"Gradient descent stopped at {reference.value:{fine}} {unit}, short of a local "
            f"optimum: a flow diverged, or {key} ran out."
        )
    if reference is None or reference.target is None:
        return "There is no reference optimum for this system."
    value, bound = reference.value, reference.lower_bound
    if bound is None:
        return f"Local optimum by gradient descent, not proved: {value:{fine}} {unit}."
    if reference.status == "optimal":
        return f"Proved optimum: {value:{fine}} {unit} (lower bound {bound:{fine}})."
    found = f"its best dispatch is {value - bound:,.4g} above that"
    known = found if reference.check else "it has found no dispatch"
    return f"Proved lower bound: {bound:{fine}} {unit}. The solver ran out of time; {known}."


def _without_solution(result: Result) -> Iterator[Block]:
    nearest, reference = result.nearest, result.reference
    if nearest is None:
        yield "No dispatch was found in time, and none is proved impossible. Raise algo.time_limit."
        return
    if len(nearest.dispatch) <= _PRINTED_UNITS:
        yield _folded_dispatch(
            result.job.system, nearest, "Nearest dispatch (MW), which is not a solution"
        )
    yield "No feasible dispatch was found. In the nearest one:"
    yield from (f"  {violation.message}" for violation in nearest.violations[:20])
    if reference and reference.check and reference.check.feasible:
        yield "A feasible dispatch exists: raise the budget, or use constraints=park."
    else:
        yield from result.job.problem.advice()


def _saving(result: Result, best: Check) -> Iterator[str]:
    if (start := result.start) is not None:
        saving, spec = start.cost - best.cost, Precision.at(best.cost).spec
        share = f" ({saving / start.cost:.2%})" if start.cost else ""
        saved = f"the saving is {saving:{spec}} $/h{share}"
        yield f"Pre-optimised cost {start.cost:{spec}} $/h; {saved}."
        if not start.feasible:
            faults = "; ".join(violation.message for violation in start.violations[:4])
            yield f"Warning: that starting point is itself infeasible: {faults}."


def _folded_dispatch(system: System, found: Check, title: str = "Best dispatch (MW)") -> Table:
    """Several units to a line, to fit a screen."""
    cells = [(unit.name, float(mw)) for unit, mw in zip(system.units, found.dispatch, strict=True)]
    widest = max(len(name) for name, _ in cells)
    across = max(1, min(-(-len(cells) // 8), 76 // (max(widest, 4) + 13)))
    down = -(-len(cells) // across)
    cells += [("", "")] * (across * down - len(cells))  # type: ignore[list-item]
    rows = [[part for cell in cells[row::down] for part in cell] for row in range(down)]
    return Table("dispatch", title, [Column("Unit"), Column("MW", ".4f")] * across, rows)


def dispatch_table(system: System, found: Check) -> Table:
    rows = [
        [unit.name, float(mw), unit.pmin, unit.pmax, float(cost)]
        for unit, mw, cost in zip(system.units, found.dispatch, found.unit_costs, strict=True)
    ]
    columns = [
        Column("unit"),
        Column("MW", ".4f"),
        Column("pmin", "g"),
        Column("pmax", "g"),
        Column("cost", Precision.at(found.cost).spec),
    ]
    return Table("dispatch", "Cost per unit ($/h)", columns, rows)


def write_tables(folder: Path, result: Result) -> None:
    rows = [list(trial.figures().values()) for trial in result.trials]
    write_csv(folder, Table("trials", "Trials", [Column(key) for key in FIGURES], rows))
    if result.best is None:
        return
    system, best = result.job.system, result.best.check
    write_csv(folder, dispatch_table(system, best))
    for name, columns in result.job.problem.tables(best).items():
        cells = list(zip(*(values.tolist() for values in columns.values()), strict=True))
        write_csv(folder, Table(name, name, [Column(title) for title in columns], cells))


def write_plots(folder: Path, result: Result) -> None:
    from eldlab.report import plots

    if result.best:
        system, best = result.job.system, result.best.check
        title = f"{system.name}: best dispatch, {best.cost:{Precision.at(best.cost).spec}} $/h"
        plots.dispatch(system, best, title).save(folder, ["png"])
        if len(result.checkpoints):
            plots.convergence(result).save(folder, ["png"])
