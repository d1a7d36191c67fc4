"""Judge one result of a table on one system, with every figure that is printed for it."""

from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal
from functools import partial

from eldlab.errors import InputError, first_few
from eldlab.experiment.reference import best_reference
from eldlab.io.meanings.printed import PrintedResult
from eldlab.io.tables.results.vocabulary import Role
from eldlab.model.check import require_reachable_demand
from eldlab.model.objective import COST
from eldlab.model.system import System
from eldlab.model.units import Unit
from eldlab.notes import Note, fault, info, of_kind
from eldlab.referee.figures import is_unbalanced, judge_figures, with_faults, withheld
from eldlab.referee.opf import judge_controls
from eldlab.referee.pairs import judge_pair, unless_two_optima
from eldlab.referee.side_figures import side_findings
from eldlab.referee.statistics import contradictions, last_digit
from eldlab.referee.tables.schedule_totals import findings_on_totals
from eldlab.referee.variants import judge_with_variants
from eldlab.referee.verification import Verification
from eldlab.referee.verify import statistics_among

_MOST_LIMITS_NAMED = 8


def judge_result(
    system: System, result: PrintedResult, seconds: float, trials: int | None = None
) -> Verification:
    """Its units must be in the system's order. `trials` counts unless it gives its own."""
    require_reachable_demand(system)
    if result.least_cost is not None:
        COST.require_data(system)
    if system.controls and result.units:
        judged = _judge_optimal_power_flow(system, result, seconds)
        return with_faults(judged, _contradictions(result, trials))
    if result.outputs is None and result.least_cost is None:
        reference = best_reference(system, COST, seconds)
        reasons = () if result.unread else (info("no_cost", "it has no cost"),)
        return Verification(system, None, None, reference, "not judged", (), remarks=reasons)

    judge = partial(_on_these_data, result=result, seconds=seconds)
    judged = judge_with_variants(system, judge)
    has_statistics = any(name != "min" for name in statistics_among(result.figures))
    judged = unless_two_optima(judged, has_statistics, seconds)
    if limits := _other_limits(system, result):
        judged = replace(judged, remarks=(*judged.remarks, limits))
        if judged.faults and not _is_wrong_with_printed_limits(system, result, seconds):
            judged = withheld(
                judged, [info("other_data", "it fits the limits that the table prints")]
            )
    if result.controls and judged.faults:
        text = (
            f"it gives set points, shunts or taps, which are no controls of {system.name}. "
            "Judge it as an optimal power flow, as with system=opf30"
        )
        judged = withheld(judged, [info("other_data", text)])
    return with_faults(judged, _contradictions(result, trials))


def _judge_optimal_power_flow(
    system: System, result: PrintedResult, seconds: float
) -> Verification:
    """Outputs by themselves give no power flow, so only their cost can be judged."""
    if result.controls or result.least_cost is None:
        return _with_emission(judge_controls(system, result, seconds), result, seconds)
    figures: dict[Role, Decimal] = {"cost": result.least_cost}
    what = "its cost is"
    if "emission" in result.figures:
        figures["emission"] = result.figures["emission"]
        what = "its cost and emission are"
    judged = judge_result(system, PrintedResult(result.method, figures), seconds)
    remark = info("unchecked", f"it gives no set points, shunts or taps, so only {what} judged")
    return replace(judged, remarks=(*judged.remarks, remark))


def _on_these_data(system: System, result: PrintedResult, seconds: float) -> Verification:
    outputs = result.outputs
    claim = result.least_cost if outputs is None else result.figures.get("cost")
    judged = judge_figures(system, outputs, claim, seconds)
    findings = list(side_findings(system, result, judged.check))
    findings += findings_on_totals(result, system.hours)
    remarks = of_kind(findings, "unchecked")
    if is_unbalanced(judged):
        remarks += of_kind(findings, "disclosed")
    if claim is not None and "cost" not in result.figures:
        statistic = "mean" if "mean" in result.figures else "worst"
        remarks.append(info("no_cost", f"it has no best cost, so its {statistic} is judged"))
    faults = [note for note in findings if note.level == "fault"]
    judged = with_faults(replace(judged, remarks=tuple(remarks)), faults)
    return _with_emission(judged, result, seconds)


def _with_emission(judged: Verification, result: PrintedResult, seconds: float) -> Verification:
    if "emission" not in result.figures:
        return judged
    return judge_pair(judged, result.figures["emission"], seconds)


def _contradictions(result: PrintedResult, trials: int | None) -> Iterator[Note]:
    figures = result.figures
    if "trials" in figures:
        trials = max(int(figures["trials"]), 1)
    yield from contradictions(statistics_among(figures), trials)

    if {"cost", "max", "range"} <= set(figures):
        spread = figures["max"] - figures["cost"]
        allowance = sum(last_digit(figures[role]) for role in ("cost", "max", "range"))
        if abs(float(spread - figures["range"])) > allowance:
            text = f"the worst less the best is {spread:,f}, not the printed {figures['range']:,f}"
            yield fault("statistics", text, statistics=("min", "max", "range"))


def _other_limits(system: System, result: PrintedResult) -> Note | None:
    differing = []
    for unit, label in zip(system.units, result.units, strict=False):
        limits: dict[Role, float] = {"pmin": unit.pmin, "pmax": unit.pmax}
        for role, limit in limits.items():
            printed = result.by_unit.get(role, {}).get(label)
            if printed is not None and abs(float(printed) - limit) > last_digit(printed) / 2:
                differing.append(f"{role} {printed:,f} for unit {unit.name} ({limit:g} here)")
    if not differing:
        return None
    text = f"the table prints other limits: {first_few(differing, _MOST_LIMITS_NAMED)}"
    return info("other_limits", text, count=len(differing))


def _is_wrong_with_printed_limits(system: System, result: PrintedResult, seconds: float) -> bool:
    """The valve points are counted from pmin, so they may move with it or stay."""
    for moves_valve_points in (False, True):
        try:
            units = [
                _with_printed_limits(unit, result, label, moves_valve_points)
                for unit, label in zip(system.units, result.units, strict=True)
            ]
            if not _on_these_data(replace(system, units=tuple(units)), result, seconds).faults:
                return False
        except InputError:  # they are no limits of this system at all
            return False
    return True


def _with_printed_limits(
    unit: Unit, result: PrintedResult, label: str, moves_valve_points: bool
) -> Unit:
    pmin = float(result.by_unit.get("pmin", {}).get(label, unit.pmin))
    pmax = float(result.by_unit.get("pmax", {}).get(label, unit.pmax))
    first, *others = unit.curves
    if moves_valve_points:
        first = replace(first, start=pmin)
    return replace(unit, pmin=pmin, pmax=pmax, curves=(first, *others))
