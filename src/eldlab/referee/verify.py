"""Judge a published dispatch or cost, allowing for the digits that it was printed with."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from decimal import Decimal
from functools import partial
from os import PathLike
from typing import Any

from eldlab.errors import InputError, unknown
from eldlab.io.meanings.given_point import given_point
from eldlab.io.meanings.outputs import outputs_of
from eldlab.io.numbers import printed
from eldlab.io.tables.results.vocabulary import Role
from eldlab.model.check import require_reachable_demand
from eldlab.model.objective import COST, Objective
from eldlab.model.system import System
from eldlab.notes import of_kind
from eldlab.parameters import coerce
from eldlab.referee.figures import judge_figures, with_faults, withheld
from eldlab.referee.opf import judge_controls
from eldlab.referee.pairs import judge_pair
from eldlab.referee.rounding import rounding_radii
from eldlab.referee.side_figures import emission_findings
from eldlab.referee.statistics import contradictions
from eldlab.referee.variants import judge_with_variants
from eldlab.referee.verification import Verification

Figure = float | str | Decimal

_STATISTICS: tuple[Role, ...] = ("mean", "max", "std")


def verify(
    system: System,
    dispatch: Iterable[Any] | PathLike[str] | None = None,
    claimed: Figure | None = None,
    *,
    bound_seconds: float = 2.0,
    reported: Mapping[str, Figure] | None = None,
    claimed_emission: Figure | None = None,
) -> Verification:
    """Recompute a dispatch, judge a claimed cost, or both. `eldlab.verify` has the arguments."""
    if dispatch is None and claimed is None:
        raise InputError(
            "Give a dispatch, a claimed cost, or both: dispatch=best.csv claimed=8234.07"
        )
    if claimed is not None:
        COST.require_data(system)
    require_reachable_demand(system)
    claim = None if claimed is None else printed(claimed, "claimed")
    figures = typed_figures(claim, reported or {}, claimed_emission)
    emission = figures.get("emission")
    if emission is not None:
        Objective.named("emission").require_data(system)
    seconds = coerce("bound_seconds", bound_seconds, float, 0)
    if dispatch is not None and system.controls:
        judged = _judge_given_controls(system, dispatch, claim, emission, seconds)
    else:
        outputs = None
        if dispatch is not None:
            outputs = [printed(mw, "dispatch") for mw in outputs_of(dispatch, system)]
        judge = partial(
            _judge_typed, outputs=outputs, claim=claim, emission=emission, seconds=seconds
        )
        judged = judge_with_variants(system, judge)
    trials = count_of_trials((reported or {}).get("trials"))
    return with_faults(judged, contradictions(statistics_among(figures), trials))


def _judge_typed(
    system: System,
    outputs: list[Decimal] | None,
    claim: Decimal | None,
    emission: Decimal | None,
    seconds: float,
) -> Verification:
    judged = judge_figures(system, outputs, claim, seconds)
    if emission is None:
        return judged
    if judged.check and outputs:
        findings = list(emission_findings(system, emission, judged.check, rounding_radii(outputs)))
        judged = replace(judged, remarks=tuple(of_kind(findings, "unchecked")))
        judged = with_faults(judged, of_kind(findings, "misprint"))
    return judge_pair(judged, emission, seconds)


def _judge_given_controls(
    system: System, given: Any, claim: Decimal | None, emission: Decimal | None, seconds: float
) -> Verification:
    result = given_point(given, system)
    if result.unread:
        raise InputError(f"The dispatch cannot be judged: {result.unread[0]}.")
    if claim is not None:
        result = result.with_figures({"cost": claim})
    if emission is not None:
        result = result.with_figures({"emission": emission})
    try:
        judged = judge_controls(system, result, seconds)
    except InputError as error:
        raise InputError(f"The dispatch cannot be judged: {error}") from None
    if judged.faults and result.doubts:
        return withheld(judged, result.doubts)
    return judged if emission is None else judge_pair(judged, emission, seconds)


def typed_figures(
    claimed: Figure | None, reported: Mapping[str, Figure], emission: Figure | None
) -> dict[Role, Decimal]:
    """The claimed cost, its statistics and its emission, under their names in a table."""
    for name in reported:
        if name not in (*_STATISTICS, "trials"):
            raise unknown("statistic", name, [*_STATISTICS, "trials"])
    figures = {name: printed(reported[name], name) for name in _STATISTICS if name in reported}
    if claimed is not None:
        figures["cost"] = printed(claimed, "claimed")
    if emission is not None:
        figures["emission"] = printed(emission, "claimed_emission")
    return figures


def statistics_among(figures: Mapping[Role, Decimal]) -> dict[str, Decimal]:
    statistics: dict[str, Decimal] = {
        name: figures[name] for name in _STATISTICS if name in figures
    }
    if "cost" in figures:
        statistics["min"] = figures["cost"]
    return statistics


def count_of_trials(trials: Figure | None) -> int | None:
    return None if trials is None else coerce("trials", float(printed(trials, "trials")), int, 1)
