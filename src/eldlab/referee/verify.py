"""Judge a published dispatch or cost, allowing for the digits that it was printed with."""

import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import lru_cache
from os import PathLike
from typing import Any, Literal, NamedTuple

import numpy as np

from eldlab.arrays import Floats
from eldlab.data import variants
from eldlab.errors import InfeasibleError, InputError, unknown
from eldlab.experiment.reference import Reference, best_reference
from eldlab.experiment.result import FORMAT, check_dict, difference, strict
from eldlab.io.meanings.outputs import outputs_of
from eldlab.io.numbers import readings
from eldlab.model.check import BALANCE_TOLERANCE_MW, Check, as_dispatch, require_reachable_demand
from eldlab.model.objective import COST
from eldlab.model.precision import Precision
from eldlab.model.system import System
from eldlab.notes import Note, fault, info, of_kind
from eldlab.parameters import coerce
from eldlab.problems import problem_of
from eldlab.referee.rounding import cost_range_of, dearest, rounding_radii, unexplained_violations
from eldlab.referee.statistics import contradictions, last_digit

Verdict = Literal[
    "correct", "consistent with rounding", "possible", "undecided", "not judged", "wrong"
]
Figure = float | str | Decimal

_ROUNDING = 1e-11  # of a cost
_STATISTICS = ("mean", "max", "std")


@dataclass(frozen=True, eq=False)
class Verification:
    """`faults` are what rounding cannot explain. `variants` are other data that the claim fits.

    Under the verdict "not judged", `differences` hold what cannot be called a fault for certain.
    """

    system: System
    check: Check | None
    claimed: Decimal | None
    reference: Reference
    verdict: Verdict
    faults: tuple[Note, ...]
    cost_range: tuple[float, float] | None = None
    variants: tuple[Note, ...] = ()
    differences: tuple[Note, ...] = ()

    @property
    def precision(self) -> Precision:
        return Precision.of(self.system, COST, self.reference.value)

    @property
    def below_bound(self) -> bool:
        """Whether no dispatch at all has the claimed cost."""
        return bool(of_kind(self.faults, "below_bound"))

    def to_dict(self) -> dict[str, Any]:
        """The content of result.json."""
        checked = self.check
        problem = problem_of(self.system)
        if checked:
            recomputed = check_dict(checked)
        else:
            recomputed = dict.fromkeys(("feasible", "cost", "loss", "mismatch", "dispatch"))
            recomputed["violations"] = []
        return strict(
            {
                "format": FORMAT,
                **problem.description(),
                **recomputed,
                **problem.breaches(checked),
                "unit_costs": checked.unit_costs if checked else None,
                "lower_bound": self.reference.lower_bound,
                "bound_is_stored": self.reference.stored,
                "best_known": self.reference.value,
                "gap": difference(checked.cost, self.reference.target) if checked else None,
                "claimed": None if self.claimed is None else float(self.claimed),
                "cost_range": self.cost_range,
                "verdict": self.verdict,
                "faults": self.faults,
                "variants": self.variants,
                "differences": self.differences,
                "provisos": of_kind(self.system.notes, "proviso"),
                "assumption": problem.assumption,
            }
        )


class Judged(NamedTuple):
    """`method` names a row of a table. It is None for a result that was given by itself."""

    method: str | None
    verification: Verification


def verify(
    system: System,
    dispatch: Iterable[Any] | PathLike[str] | None = None,
    claimed: Figure | None = None,
    *,
    bound_seconds: float = 2.0,
    reported: Mapping[str, Figure] | None = None,
) -> Verification:
    """Recompute a dispatch, judge a claimed cost in $/h, or both.

    `dispatch` holds MW: a list or an array in the units' order; a dict, Series or DataFrame
    labelled by the units' names or as P1, P2 and so on; or the path of a file.
    Give figures as strings to keep their trailing zeros, which show how they were rounded.
    `reported` may hold the `mean`, `max`, `std` and `trials` that go with the claimed best cost.

    >>> from eldlab import load_system
    >>> verify(load_system("ieee40"), claimed="121409.17").verdict
    'wrong'
    """
    if dispatch is None and claimed is None:
        raise InputError(
            "Give a dispatch, a claimed cost, or both: dispatch=best.csv claimed=8234.07"
        )
    if claimed is not None:
        COST.require_data(system)
    require_reachable_demand(system)
    outputs = None
    if dispatch is not None:
        outputs = [printed(mw, "dispatch") for mw in outputs_of(dispatch, system)]
    claim = None if claimed is None else printed(claimed, "claimed")
    seconds = coerce("bound_seconds", bound_seconds, float, 0)
    judged = _judge(system, outputs, claim, seconds)
    if judged.faults and (of_kind(system.notes, "proviso") or _only_diverged(judged)):
        judged = replace(judged, verdict="not judged", faults=(), differences=judged.faults)
    if judged.verdict == "wrong":
        judged = replace(judged, variants=tuple(_fitting_variants(system, outputs, claim, seconds)))
    if faults := tuple(_contradictions(claim, dict(reported or {}))):
        judged = replace(judged, verdict="wrong", faults=judged.faults + faults)
    return judged


def _only_diverged(judged: Verification) -> bool:
    """Whether all that speaks against a dispatch is that our power flow did not converge."""
    has_diverged = problem_of(judged.system).has_diverged(judged.check)
    return has_diverged and len(judged.faults) == 1


def _contradictions(claim: Decimal | None, reported: dict[str, Figure]) -> Iterator[Note]:
    trials = reported.pop("trials", None)
    count = None if trials is None else coerce("trials", float(printed(trials, "trials")), int, 1)
    for name in reported:
        if name not in _STATISTICS:
            raise unknown("statistic", name, [*_STATISTICS, "trials"])
    figures = {name: printed(figure, name) for name, figure in reported.items()}
    if claim is not None:
        figures["min"] = claim
    return contradictions(figures, count)


def printed(figure: Figure, name: str) -> Decimal:
    """With a decimal point, or else with a decimal comma."""
    by_mark = readings(str(figure))
    if not by_mark:
        raise InputError(f"{name} has '{figure}', which is not a number.")
    return by_mark["."] if "." in by_mark else by_mark[","]


def _shaped(system: System, outputs: list[Decimal]) -> Floats:
    dispatch = np.array(outputs, dtype=float)
    if dispatch.size == math.prod(system.shape):
        dispatch = dispatch.reshape(system.shape)
    return as_dispatch(system, dispatch)


def _claimed_range(claim: Decimal) -> tuple[float, float]:
    """The costs that may have been printed so."""
    margin = last_digit(claim) + _ROUNDING * abs(float(claim))
    return float(claim) - margin, float(claim) + margin


def _judge(
    system: System, outputs: list[Decimal] | None, claim: Decimal | None, seconds: float
) -> Verification:
    if outputs is not None:
        return _judge_dispatch(system, outputs, claim, seconds)
    assert claim is not None
    return _judge_cost_alone(system, claim, seconds)


def _judge_dispatch(
    system: System, outputs: list[Decimal], claim: Decimal | None, seconds: float
) -> Verification:
    checked = problem_of(system).check(_shaped(system, outputs))
    reference = best_reference(system, COST, seconds)
    radii = rounding_radii(outputs).reshape(-1, len(system.units))
    cost_range = cost_range_of(system, checked.dispatch, radii)
    faults = [
        fault("violation", violation.message, violation=violation)
        for violation in unexplained_violations(system, checked, radii)
    ]
    is_exact = checked.feasible
    if claim is not None:
        least, most = _claimed_range(claim)
        cheapest, dearest_with_these_digits = cost_range
        is_exact = is_exact and least <= checked.cost <= most
        if most < cheapest or least > dearest_with_these_digits:
            cost = _money(system, reference, checked.cost)
            text = f"the dispatch costs {cost}, not the claimed {claim:,f}"
            faults.append(fault("wrong_cost", text, cost=checked.cost, claimed=claim))
        faults += _below_bound(system, reference, claim)

    verdict: Verdict = "consistent with rounding"
    if faults:
        verdict = "wrong"
    elif is_exact:
        verdict = "correct"
    return Verification(system, checked, claim, reference, verdict, tuple(faults), cost_range)


def _judge_cost_alone(system: System, claim: Decimal, seconds: float) -> Verification:
    reference = best_reference(system, COST, seconds)
    least, most = _claimed_range(claim)
    faults = list(_below_bound(system, reference, claim))
    if reference.status == "infeasible":
        text = problem_of(system).qualified("it is proved that no dispatch is feasible")
        faults.append(fault("no_dispatch", text))
    if least > dearest(system):
        text = f"no dispatch costs more than {_money(system, reference, dearest(system))}"
        faults.append(fault("above_dearest", text, dearest=dearest(system), claimed=claim))

    verdict: Verdict = "undecided"
    if faults:
        verdict = "wrong"
    elif most >= reference.value:
        verdict = "possible"
    return Verification(system, None, claim, reference, verdict, tuple(faults))


def _below_bound(system: System, reference: Reference, claim: Decimal) -> Iterator[Note]:
    """The bound is for exact balance, so a claim may undercut it by the tolerance's worth."""
    bound = reference.lower_bound
    _, most = _claimed_range(claim)
    duration = system.hours * len(system.demands)
    allowance = BALANCE_TOLERANCE_MW * duration * COST.steepest_slope(system)
    if bound is not None and most + allowance < bound:
        shortfall = _money(system, reference, bound - float(claim))
        spec = Precision.of(system, COST, reference.value).spec
        text = f"the claim is {shortfall} below the proved bound of {bound:{spec}}"
        yield fault("below_bound", problem_of(system).qualified(text), bound=bound, claimed=claim)


def _money(system: System, reference: Reference, amount: float) -> str:
    spec = Precision.of(system, COST, reference.value).spec
    return f"{amount:{spec}} {COST.unit_on(system)}"


@lru_cache(maxsize=16)
def _variants(system: System) -> list[tuple[str, System]]:
    return list(variants(system))


def _fitting_variants(
    system: System, outputs: list[Decimal] | None, claim: Decimal | None, seconds: float
) -> Iterator[Note]:
    for label, variant in _variants(system):
        try:
            judged = _judge(variant, outputs, claim, seconds)
        except InfeasibleError:
            continue
        optimum = judged.reference.value
        tolerance = judged.precision.tolerance
        amount = _money(variant, judged.reference, optimum)
        if claim is not None and abs(float(claim) - optimum) <= max(last_digit(claim), tolerance):
            text = f"the claim equals the optimum of the variant {label} ({amount})"
            yield info("optimum_of_variant", text, variant=label, optimum=amount)
        elif judged.verdict not in ("wrong", "undecided"):
            text = f"it is {judged.verdict} with the variant {label} (optimum {amount})"
            yield info("fits_variant", text, variant=label, optimum=amount, verdict=judged.verdict)
