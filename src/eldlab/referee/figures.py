"""Judge a printed dispatch or cost on one version of the data."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import replace
from decimal import Decimal

import numpy as np

from eldlab.arrays import Floats
from eldlab.experiment.reference import Reference, best_reference
from eldlab.model.check import (
    BALANCE_TOLERANCE_MW,
    Check,
    Violation,
    as_dispatch,
)
from eldlab.model.objective import COST
from eldlab.model.precision import Precision
from eldlab.model.system import System
from eldlab.notes import Note, fault, of_kind
from eldlab.problems import problem_of
from eldlab.referee.rounding import cost_range_of, dearest, rounding_radii, unexplained_violations
from eldlab.referee.statistics import last_digit
from eldlab.referee.verification import Verdict, Verification

_ROUNDING = 1e-11  # of a cost


def dispatch_of(system: System, outputs: list[Decimal]) -> Floats:
    """Printed outputs, period after period, in the system's shape. Raises unless they fit it."""
    dispatch = np.array(outputs, dtype=float)
    if dispatch.size == math.prod(system.shape):
        dispatch = dispatch.reshape(system.shape)
    return as_dispatch(system, dispatch)


def _claimed_range(claim: Decimal) -> tuple[float, float]:
    """The costs that may have been printed so."""
    margin = last_digit(claim) + _ROUNDING * abs(float(claim))
    return float(claim) - margin, float(claim) + margin


def judge_figures(
    system: System, outputs: list[Decimal] | None, claim: Decimal | None, seconds: float
) -> Verification:
    """A dispatch, a claimed cost or both, on these data alone."""
    if outputs is not None:
        return _judge_dispatch(system, outputs, claim, seconds)
    assert claim is not None
    return _judge_cost_alone(system, claim, seconds)


def _judge_dispatch(
    system: System, outputs: list[Decimal], claim: Decimal | None, seconds: float
) -> Verification:
    checked = problem_of(system).check(dispatch_of(system, outputs))
    radii = rounding_radii(outputs).reshape(-1, len(system.units))
    unexplained = unexplained_violations(system, checked, radii)
    return judge_checked(system, checked, radii, unexplained, claim, seconds)


def judge_checked(
    system: System,
    checked: Check,
    radii: Floats,
    unexplained: Iterable[Violation],
    claim: Decimal | None,
    seconds: float,
) -> Verification:
    """`radii` are those of its outputs, and `unexplained` what their rounding cannot excuse."""
    reference = best_reference(system, COST, seconds)
    cost_range = cost_range_of(system, checked.dispatch, radii)
    faults = [
        fault("violation", violation.message, violation=violation) for violation in unexplained
    ]
    is_exact = checked.feasible
    if claim is not None:
        least, most = _claimed_range(claim)
        cheapest, dearest_with_these_digits = cost_range
        is_exact = is_exact and least <= checked.cost <= most
        if most < cheapest or least > dearest_with_these_digits:
            cost = money(system, reference, checked.cost)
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
        text = f"no dispatch costs more than {money(system, reference, dearest(system))}"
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
        shortfall = money(system, reference, bound - float(claim))
        spec = Precision.of(system, COST, reference.value).spec
        text = f"the claim is {shortfall} below the proved bound of {bound:{spec}}"
        yield fault("below_bound", problem_of(system).qualified(text), bound=bound, claimed=claim)


def money(system: System, reference: Reference, amount: float) -> str:
    spec = Precision.of(system, COST, reference.value).spec
    return f"{amount:{spec}} {COST.unit_on(system)}"


def with_faults(judged: Verification, faults: Iterable[Note]) -> Verification:
    further = tuple(faults)
    if not further:
        return judged
    return replace(judged, verdict="wrong", faults=judged.faults + further)


def withheld(judged: Verification, reasons: Iterable[Note]) -> Verification:
    """Not judged, for these reasons. Its faults become mere differences."""
    return replace(
        judged,
        verdict="not judged",
        faults=(),
        differences=judged.differences + judged.faults,
        remarks=(*reasons, *judged.remarks),
    )


def is_unbalanced(judged: Verification) -> bool:
    """Whether it misses the demand by more than rounding can explain."""
    findings = judged.faults + judged.differences
    violations = [note.figures["violation"].kind for note in of_kind(findings, "violation")]
    return "balance" in violations or bool(of_kind(findings, "unbalanced"))
