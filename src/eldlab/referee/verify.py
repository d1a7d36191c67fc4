"""Judge a published dispatch or cost, allowing for the digits that it was printed with."""

from collections.abc import Iterable, Mapping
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
from eldlab.model.objective import COST
from eldlab.model.system import System
from eldlab.parameters import coerce
from eldlab.referee.figures import judge_figures, with_faults, withheld
from eldlab.referee.opf import judge_controls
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
    seconds = coerce("bound_seconds", bound_seconds, float, 0)
    if dispatch is not None and system.controls:
        judged = _judge_given_controls(system, dispatch, claim, seconds)
    else:
        outputs = None
        if dispatch is not None:
            outputs = [printed(mw, "dispatch") for mw in outputs_of(dispatch, system)]
        judge = partial(judge_figures, outputs=outputs, claim=claim, seconds=seconds)
        judged = judge_with_variants(system, judge)
    figures = typed_figures(claim, reported or {})
    trials = count_of_trials((reported or {}).get("trials"))
    return with_faults(judged, contradictions(statistics_among(figures), trials))


def _judge_given_controls(
    system: System, given: Any, claim: Decimal | None, seconds: float
) -> Verification:
    result = given_point(given, system)
    if result.unread:
        raise InputError(f"The dispatch cannot be judged: {result.unread[0]}.")
    if claim is not None:
        result = result.with_figures({"cost": claim})
    try:
        judged = judge_controls(system, result, seconds)
    except InputError as error:
        raise InputError(f"The dispatch cannot be judged: {error}") from None
    if judged.faults and result.doubts:
        return withheld(judged, result.doubts)
    return judged


def typed_figures(claimed: Figure | None, reported: Mapping[str, Figure]) -> dict[Role, Decimal]:
    """The claimed cost and its statistics, under the names that they have in a table."""
    for name in reported:
        if name not in (*_STATISTICS, "trials"):
            raise unknown("statistic", name, [*_STATISTICS, "trials"])
    figures = {name: printed(reported[name], name) for name in _STATISTICS if name in reported}
    if claimed is not None:
        figures["cost"] = printed(claimed, "claimed")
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
