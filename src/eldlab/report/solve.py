"""The report of one configuration."""

import math
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

from eldlab.algorithms.exact import Exact
from eldlab.experiment.job import Job
from eldlab.experiment.reference import Reference
from eldlab.experiment.result import STATISTICS, Result
from eldlab.experiment.trial import FIGURES
from eldlab.model.check import Check
from eldlab.model.objective import COST, Objective
from eldlab.model.precision import Precision
from eldlab.model.system import System
from eldlab.problems.base import Columns, Problem
from eldlab.report.document import Block, write_csv
from eldlab.report.table import Column, Table

_PRINTED_UNITS, _PRINTED_COLUMNS = 200, 15
STORED = "The bound and its dispatch are stored from a long run of algo=exact."


def statistic_columns(result: Result) -> list[Column]:
    return [Column(name.capitalize(), result.precision.spec) for name in STATISTICS]


def effort_phrase(job: Job) -> str:
    trials = job.settings.trials
    return f"{trials} trial{'s' * (trials != 1)} of {job.budget:,} evaluations"


def introduction(job: Job) -> list[str]:
    system = job.system
    what = f"{job.method.name} on {system.name}: {len(system.units)} units, {system.load_text}"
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
    yield from _shown_dispatch(result, best, "Best dispatch (MW)")
    yield totals(result.job.system, best)
    yield from result.job.problem.remarks(best)
    yield from _notes_on_prices(result)
    if not exact:
        yield _statistics_table(result)
    yield ""
    yield optimum_sentence(result)
    if exact and result.reference:
        yield from _solver_details(result.job, result.reference)
    elif (share := result.summary["success_rate"]) is not None:
        goal = _name_of_goal(result.reference)
        yield f"{share:.0%} of the trials came within {result.precision.tolerance:g} of {goal}."
    yield from _saving(result, best)


def _name_of_goal(reference: Reference | None) -> str:
    if reference and reference.status == "optimal":
        return "the optimum"
    if reference and reference.status == "local":
        return "the local optimum"
    return "the bound"


def _statistics_table(result: Result) -> Table:
    objective, stats = result.job.objective, result.summary
    rows = [[objective.name, *(stats[name] for name in STATISTICS)]]
    if result.target is not None:
        rows.append(["gap", stats["gap_min"], stats["gap_mean"], stats["gap_max"], "", ""])
    if result.bound_is_open:
        to_best = [stats[f"gap_to_best_{name}"] for name in ("min", "mean", "max")]
        rows.append(["gap to best known", *to_best, "", ""])
    feasible = f"{sum(trial.feasible for trial in result.trials)} of {len(result.trials)}"
    title = f"{feasible} trials feasible, {stats['seconds_mean']:.3g} s each ({result.job.unit})"
    note = ""
    if result.treatment != result.job.settings.constraints:
        note = f"Constraints by {result.treatment}: values asked for alone get no random repair."
    return Table("summary", title, [Column(""), *statistic_columns(result)], rows, note)


def _solver_details(job: Job, reference: Reference) -> Iterator[str]:
    effort = job.problem.step + "s" * (reference.nodes != 1)
    yield f"The search took {reference.nodes:,} {effort} and {reference.seconds:,.3g} s."
    if isinstance(reference.marginal_price, float):
        yield _price_sentence(job, reference.marginal_price)


def _price_sentence(job: Job, price: float) -> str:
    unit = "$/MWh" if job.objective.name == "cost" else "per MW"
    bus = job.problem.price_bus
    where = "" if bus is None else f" at the slack bus ({bus})"
    if job.problem.price_is_local(job.objective):
        return (
            f"Local slope{where}: {price:,.6g} {unit}. It is no system price: valve points ripple "
            "the cost, so it holds only for a very small change in demand."
        )
    return f"Marginal price{where}: {price:,.6g} {unit}."


def _notes_on_prices(result: Result) -> Iterator[str]:
    """What a schedule's column of prices means."""
    if not (result.reference and isinstance(result.reference.marginal_price, list)):
        return
    if not isinstance(result.job.method, Exact):
        yield "The marginal prices belong to the exact solver's schedule, not to this one."
    if result.job.problem.price_is_local(result.job.objective):
        yield "Valve points make each price a local slope, good only for a very small change."


def _figure(value: float) -> str:
    return format(value, f",.{max(4, Precision.at(value).decimals)}f")


def totals(system: System, found: Check) -> str:
    emission = "" if found.emission is None else f", emission {_figure(found.emission)}"
    money, energy = (Objective.named(name).unit_on(system) for name in ("cost", "loss"))
    return (
        f"Cost {_figure(found.cost)} {money}, loss {found.loss:,.4f} {energy}{emission}, "
        f"mismatch {found.mismatch:.2g} MW."
    )


def optimum_sentence(result: Result) -> str:
    sentence = _solver_sentence(result)
    if result.reference and result.reference.stored:
        return f"{sentence} {STORED}"
    return sentence


def _solver_sentence(result: Result) -> str:
    reference, unit, fine = result.reference, result.job.unit, result.precision.fine
    if reference and reference.status in ("local", "stopped") and reference.value < math.inf:
        return _descent_sentence(result, reference)
    if reference is None or reference.lower_bound is None:
        return "There is no reference optimum for this system."
    value, bound = reference.value, reference.lower_bound
    if reference.status == "optimal":
        return f"Proved optimum: {value:{fine}} {unit} (lower bound {bound:{fine}})."
    share = "" if not value else f" ({100 * (value - bound) / abs(value):.2g}%)"
    found = f"its best dispatch, at {value:{fine}}, is {value - bound:,.5g} above that{share}"
    known = found if value < math.inf else "it has found no dispatch"
    return f"Proved lower bound: {bound:{fine}} {unit}. The solver left the gap open; {known}."


def _descent_sentence(result: Result, reference: Reference) -> str:
    value, bound, fine = reference.value, reference.lower_bound, result.precision.fine
    key = "bound_seconds" if len(result.checkpoints) else "algo.time_limit"
    amount = f"{value:{fine}} {result.job.unit}"
    found = f"Local optimum by gradient descent: {amount}."
    if reference.status == "stopped":
        found = f"Gradient descent stopped at {amount}: a flow diverged, or {key} ran out."
    if bound is None:
        return f"{found} No bound is proved; a larger {key} may give one."
    share = f" ({100 * (value - bound) / abs(value):.2g}%)" if value else ""
    gap = f"a gap of {value - bound:,.5g}{share}"
    return f"{found} Proved lower bound, by {reference.method}: {bound:{fine}}, {gap}."


def _without_solution(result: Result) -> Iterator[Block]:
    nearest, reference = result.nearest, result.reference
    if nearest is None:
        yield "No dispatch was found in time, and none is proved impossible. Raise algo.time_limit."
        return
    yield from _shown_dispatch(result, nearest, "Nearest dispatch (MW), which is not a solution")
    finding = "No feasible dispatch was found"
    if reference and reference.status == "infeasible":
        finding += ", and it is proved that none exists"
    yield f"{result.job.problem.qualified(finding)}. In the nearest one:"
    yield from (f"  {violation.message}" for violation in nearest.violations[:20])
    yield from result.job.problem.remarks(nearest)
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


def folded_dispatch(system: System, found: Check, title: str) -> Table:
    """Several units to a line, to fit a screen."""
    cells = [(unit.name, float(mw)) for unit, mw in zip(system.units, found.dispatch, strict=True)]
    widest = max(len(name) for name, _ in cells)
    across = max(1, min(-(-len(cells) // 8), 76 // (max(widest, 4) + 13)))
    down = -(-len(cells) // across)
    cells += [("", "")] * (across * down - len(cells))  # type: ignore[list-item]
    rows = [[part for cell in cells[row::down] for part in cell] for row in range(down)]
    return Table("dispatch", title, [Column("Unit"), Column("MW", ".4f")] * across, rows)


def _table(name: str, title: str, columns: Columns) -> Table:
    cells = [
        values.tolist() if isinstance(values, np.ndarray) else values for _, _, values in columns
    ]
    return Table(name, title, [Column(*own[:2]) for own in columns], list(zip(*cells, strict=True)))


def dispatch_table(problem: Problem, found: Check, reference: Reference | None = None) -> Table:
    columns, prices = problem.dispatch_columns(found), reference and reference.marginal_price
    if isinstance(prices, list):
        columns.append(("marginal price", ",.5g", prices))
    return _table(
        "dispatch", f"Dispatch (MW), and its cost ({COST.unit_on(problem.system)})", columns
    )


def _shown_dispatch(result: Result, found: Check, title: str) -> Iterator[Table]:
    problem = result.job.problem
    if problem.folds and len(found.dispatch) <= _PRINTED_UNITS:
        yield folded_dispatch(problem.system, found, title)
    elif len(found.dispatch) <= _PRINTED_UNITS and len(problem.system.units) <= _PRINTED_COLUMNS:
        yield replace(dispatch_table(problem, found, result.reference), title=title)


def write_tables(folder: Path, result: Result) -> None:
    rows = [list(trial.figures().values()) for trial in result.trials]
    write_csv(folder, Table("trials", "Trials", [Column(key) for key in FIGURES], rows))
    if result.best is None:
        return
    problem, best = result.job.problem, result.best.check
    write_csv(folder, dispatch_table(problem, best, result.reference))
    for name, columns in problem.tables(best).items():
        write_csv(folder, _table(name, name, columns))


def write_plots(folder: Path, result: Result) -> None:
    from eldlab.report import plots

    if result.best:
        for chart in result.job.problem.charts:
            getattr(plots, chart)(result, result.best.check).save(folder, ["png"])
        if len(result.checkpoints):
            plots.convergence(result).save(folder, ["png"])
