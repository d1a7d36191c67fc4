"""The methods' best dispatches on one system, side by side."""

from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal
from typing import Any

from eldlab.experiment.quoted import Quoted
from eldlab.model.check import Check, value_of
from eldlab.model.objective import COST, Objective
from eldlab.model.precision import Precision
from eldlab.model.system import System, has_costs, output_controls, settings_of
from eldlab.report.comparison.section import Section
from eldlab.report.comparison.wording import BELOW_BOUND, QUOTED, note_on_quoted
from eldlab.report.controls import VALUE, name_with_measure
from eldlab.report.explanation import heading_of
from eldlab.report.table import Column, Marked, Table
from eldlab.report.views import view_of
from eldlab.report.words import joined

_MW = ",.4f"  # enough to recompute a cost to the cent
_TOTAL = ",.3f"  # one digit more would widen every column
_MWH = ",.2f"
_MOST_ROWS = 150
_MOST_COLUMNS = 20


def can_be_printed(table: Table) -> bool:
    """A larger one is left to its files."""
    return len(table.rows) <= _MOST_ROWS and len(table.columns) <= _MOST_COLUMNS


def dispatches_table(section: Section) -> Table | None:
    """A day has too many outputs, so each unit's energy stands for them. None if it is empty."""
    checks = list(_dispatches(section))
    if not checks:
        return None
    system = section.first.job.system
    unit = "MWh" if system.horizon else "MW"
    totals = [_totals(section, checked) for _, checked in checks]
    names = _row_names(system) + list(totals[0])
    columns = [Column("Control" if system.controls else "Unit")]
    cells: list[list[Any]] = [names]
    for (method, checked), total in zip(checks, totals, strict=True):
        columns.append(Column(method, _MWH if system.horizon else _MW))
        cells.append([*_outputs(section, checked), *_settings(system, checked), *total.values()])

    # A published dispatch means little without its controls, which are not kept.
    with_dispatch = [row for row in section.quoted if row.dispatch and not system.controls]
    for quoted in with_dispatch:
        columns.append(Column(quoted.method + QUOTED, ",f"))
        cells.append(_quoted_column(quoted))

    what = "Energy of the best schedules" if system.horizon else "Best dispatches"
    if section.fronts:
        what = "Energy of the best compromises" if system.horizon else "Best compromises"
    title = f"{what} on {section.name} ({unit})"
    rules = [len(system.units)]
    if system.controls:
        what = "Controls of the best compromises" if section.fronts else "Best controls"
        title = f"{what} on {section.name} (outputs, total and loss in MW)"
        rules.append(len(system.units) + len(settings_of(system)))
    notes = [*_notes(section), note_on_quoted(replace(section, quoted=with_dispatch))]
    return Table(
        "dispatches" + section.suffix,
        title,
        columns,
        list(zip(*cells, strict=True)),
        " ".join(notes).strip(),
        rules=rules,
    )


def schedule_table(section: Section) -> Table | None:
    """On a day, every output of the proposed method or else of the winner."""
    method = section.proposed or next(iter(section.ranking.results))
    best = section.results[method].best
    system = section.first.job.system
    if best is None or not system.horizon:
        return None
    whole = view_of(system).dispatch_table(best.check)
    units_end = 1 + len(system.units)
    columns = [Column("Period", "d"), *whole.columns[1:units_end]]
    columns += [Column(title.capitalize(), spec) for title, spec in whole.columns[units_end:-1]]
    columns.append(Column("Cost", Precision.at(best.check.cost).spec))
    what = "Best compromise" if section.fronts else "Best schedule"
    title = f"{what} of {method} on {section.name} (MW; cost in $)"
    return Table("schedule" + section.suffix, title, columns, whole.rows)


def _dispatches(section: Section) -> Iterator[tuple[str, Check]]:
    for method, result in section.results.items():
        if result.best:
            yield method, result.best.check
    reference = section.first.reference
    if reference and reference.check and reference.check.feasible:
        yield _name_of_reference(section), reference.check


def _name_of_reference(section: Section) -> str:
    reference = section.first.reference
    assert reference is not None
    bound = reference.lower_bound
    if bound is not None and not section.first.precision.leaves_gap(reference.value, bound):
        return "Optimum"
    return "Local optimum" if reference.status == "local" else "Reference"


def _row_names(system: System) -> list[str]:
    if not system.controls:
        return [heading_of(unit.name) for unit in system.units]
    outputs = [output.name for output in output_controls(system)]
    return outputs + [name_with_measure(system, control) for control in settings_of(system)]


def _settings(system: System, checked: Check) -> list[Marked]:
    values = checked.controls or {}
    return [Marked(values[control.name], spec=VALUE) for control in settings_of(system)]


def _outputs(section: Section, checked: Check) -> list[float]:
    system = section.first.job.system
    if system.horizon:
        return (checked.dispatch.sum(axis=0) * system.hours).tolist()
    return checked.dispatch.tolist()


def _totals(section: Section, checked: Check) -> dict[str, Any]:
    """The rows below the units, by their names."""
    job = section.first.job
    spec = _MWH if job.system.horizon else _TOTAL
    generation = Marked(sum(_outputs(section, checked)), spec=spec)
    totals: dict[str, Any] = {"Total": generation, "Loss": checked.loss}
    if job.objective.emission:
        totals["Emission"] = Marked(checked.emission, spec=Precision.at(checked.emission or 0).spec)
    if job.system.controls:
        totals["Voltage deviation"] = checked.voltage_deviation
        totals["L-index"] = checked.l_index
    if has_costs(job.system):
        precision = section.first.precision if job.objective == COST else Precision.at(checked.cost)
        totals[_cost_row(section)] = Marked(checked.cost, spec=precision.spec)
    if _is_weighted(job.objective) and not section.fronts:
        value = value_of(job.objective, checked)
        totals["Objective"] = Marked(value, spec=section.first.precision.spec)
    return totals


def _is_weighted(objective: Objective) -> bool:
    return objective.name == "objective"


def _cost_row(section: Section) -> str:
    return f"Cost ({COST.unit_on(section.first.job.system)})"


def _quoted_column(quoted: Quoted) -> list[Any]:
    """Results are quoted only where cost is minimised, so it ends in total, loss and cost."""
    outputs = [Decimal(output) for output in quoted.dispatch or ()]
    figures = {name: Decimal(figure) for name, figure in quoted.figures.items()}
    mark = BELOW_BOUND if "min" in quoted.below_bound else ""
    return [*outputs, sum(outputs), figures.get("loss"), Marked(figures.get("min"), mark=mark)]


def _notes(section: Section) -> Iterator[str]:
    if section.fronts:
        yield "Each is from the method's trial with the greatest hypervolume."
    failed = [method for method, result in section.results.items() if not result.best]
    if failed:
        yield f"{joined(failed)} found no feasible dispatch."
    reference = section.first.reference
    if reference and reference.check and _name_of_reference(section) == "Reference":
        yield "Reference: the best of eldlab's own solver, which is not proved to be optimal."
