"""Judge a published dispatch or cost, allowing for the digits that it was printed with."""

import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import lru_cache
from itertools import cycle
from os import PathLike
from typing import Any, Literal

import numpy as np

from eldlab.arrays import Floats
from eldlab.data import variants
from eldlab.errors import InfeasibleError, InputError, unknown
from eldlab.experiment.reference import Reference, best_reference
from eldlab.experiment.result import FORMAT, check_dict, strict
from eldlab.io.numbers import readings
from eldlab.io.outputs import outputs_of
from eldlab.model.check import Check, as_dispatch, balance_tolerance, require_reachable_demand
from eldlab.model.objective import COST
from eldlab.model.precision import Precision
from eldlab.model.system import System
from eldlab.model.units import Unit
from eldlab.parameters import coerce
from eldlab.problems import problem_of
from eldlab.referee.statistics import contradictions, last_digit

Verdict = Literal["correct", "consistent with rounding", "possible", "undecided", "wrong"]
Figure = float | str | Decimal

_BELOW = "below the proved bound"


@dataclass(frozen=True, eq=False)
class Verification:
    """`faults` are what rounding cannot explain. `variants` are other data that the claim fits."""

    system: System
    check: Check | None
    claimed: Decimal | None
    reference: Reference
    verdict: Verdict
    faults: tuple[str, ...]
    cost_range: tuple[float, float] | None = None
    variants: tuple[str, ...] = ()

    @property
    def precision(self) -> Precision:
        return Precision.of(self.system, COST, self.reference.value)

    @property
    def below_bound(self) -> bool:
        """Whether no dispatch at all has the claimed cost."""
        return any(_BELOW in fault for fault in self.faults)

    def to_dict(self) -> dict[str, Any]:
        """The content of result.json."""
        found, target = self.check, self.reference.target
        empty: dict[str, Any] = dict.fromkeys(("feasible", "cost", "loss", "mismatch", "dispatch"))
        return strict(
            {
                "format": FORMAT,
                **problem_of(self.system).description(),
                **(check_dict(found) if found else empty | {"violations": []}),
                **problem_of(self.system).breaches(found),
                "unit_costs": found and found.unit_costs,
                "lower_bound": self.reference.lower_bound,
                "bound_is_stored": self.reference.stored,
                "best_known": self.reference.value,
                "gap": found.cost - target if found and target is not None else None,
                "claimed": None if self.claimed is None else float(self.claimed),
                "cost_range": self.cost_range,
                "verdict": self.verdict,
                "faults": self.faults,
                "variants": self.variants,
                "assumption": problem_of(self.system).assumption,
            }
        )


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
    require_reachable_demand(system)
    outputs = None
    if dispatch is not None:
        outputs = [printed(mw, "dispatch") for mw in outputs_of(dispatch, system)]
    claim = None if claimed is None else printed(claimed, "claimed")
    seconds = coerce("bound_seconds", bound_seconds, float, 0)
    judged = _judge(system, outputs, claim, seconds)
    if judged.verdict == "wrong":
        judged = replace(judged, variants=tuple(_fitting_variants(system, outputs, claim, seconds)))
    if faults := tuple(_contradictions(claim, dict(reported or {}))):
        judged = replace(judged, verdict="wrong", faults=judged.faults + faults)
    return judged


def _contradictions(claim: Decimal | None, reported: dict[str, Figure]) -> Iterator[str]:
    trials = reported.pop("trials", None)
    count = None if trials is None else coerce("trials", float(printed(trials, "trials")), int, 1)
    for name in set(reported) - {"mean", "max", "std"}:
        raise unknown("statistic", name, ["mean", "max", "std", "trials"])
    figures = {name: printed(figure, name) for name, figure in reported.items()}
    return contradictions(figures | ({} if claim is None else {"min": claim}), count)


def printed(figure: Figure, name: str) -> Decimal:
    found = readings(str(figure))
    if not found:
        raise InputError(f"{name} has '{figure}', which is not a number.")
    return found.get(".", next(iter(found.values())))


def rounding_radii(outputs: list[Decimal]) -> Floats:
    """Half a unit of each output's last place.

    Tables print to a fixed number of decimals or of digits, and drop trailing zeros. So 400
    beside 300.267 is read as 400.000.
    """
    decimals = np.array([max(-int(mw.as_tuple().exponent), 0) for mw in outputs])
    whole = np.array([max(mw.adjusted() + 1, 0) for mw in outputs])
    implied = np.minimum(decimals.max(), (decimals + whole).max() - whole)
    return 0.5 * 10.0 ** -np.maximum(decimals, implied)


def _shaped(system: System, outputs: list[Decimal]) -> Floats:
    flat = np.array(outputs, dtype=float)
    return as_dispatch(
        system, flat.reshape(system.shape) if flat.size == math.prod(system.shape) else flat
    )


def _judge(
    system: System, outputs: list[Decimal] | None, claim: Decimal | None, seconds: float
) -> Verification:
    problem = problem_of(system)
    found = None if outputs is None else problem.check(_shaped(system, outputs))
    reference = best_reference(system, COST, seconds)
    money, duration = COST.unit_on(system), system.hours * len(system.demands)
    spec = Precision.of(system, COST, reference.value).spec
    faults, cost_range = list[str](), None
    if found and outputs:
        radii = rounding_radii(outputs).reshape(-1, len(system.units))
        faults += _unexplained_violations(system, found, radii)
        cost_range = _cost_range(system, found.dispatch, radii)
    exactly = found is not None and found.feasible
    if claim is not None:
        margin = last_digit(claim) + 1e-11 * abs(float(claim))
        least, most, bound = float(claim) - margin, float(claim) + margin, reference.lower_bound
        if found and cost_range:
            exactly = exactly and least <= found.cost <= most
            if most < cost_range[0] or least > cost_range[1]:
                faults.append(
                    f"the dispatch costs {found.cost:{spec}} {money}, not the claimed {claim:,f}"
                )
        if bound is not None and most + 1e-6 * duration * COST.steepest_slope(system) < bound:
            shortfall = f"{bound - float(claim):{spec}} {money}"
            faults.append(problem.qualified(f"the claim is {shortfall} {_BELOW} of {bound:{spec}}"))
        if not found and reference.status == "infeasible":
            faults.append(problem.qualified("it is proved that no dispatch is feasible"))
        if not found and least > (dearest := _dearest(system)):
            faults.append(f"no dispatch costs more than {dearest:{spec}} {money}")
    verdict: Verdict = "correct" if exactly else "consistent with rounding"
    if faults:
        verdict = "wrong"
    elif not found:
        verdict = "possible" if most >= reference.value else "undecided"
    return Verification(system, found, claim, reference, verdict, tuple(faults), cost_range)


def _unexplained_violations(system: System, found: Check, radii: Floats) -> Iterator[str]:
    """`radii` has a row for each period."""
    position = {unit.name: k for k, unit in enumerate(system.units)}
    sensitivity = np.atleast_2d(problem_of(system).sensitivity(found, radii.reshape(system.shape)))
    overload_allowances = iter(problem_of(system).overload_allowances(found, radii[0]))
    for violation in found.violations:
        t, allowed = (violation.period or 1) - 1, 0.0
        if violation.kind == "balance":
            period = (found.periods or [found])[t]
            allowed = _balance_allowance(system, period, radii[t], sensitivity[t])
        elif violation.kind == "overload":
            allowed = next(overload_allowances)
        elif violation.unit:  # a ramp is between two rounded figures
            allowed = radii[
                max(t - (violation.kind == "ramp"), 0) : t + 1, position[violation.unit]
            ].sum()
        if violation.amount > allowed * (1 + 1e-9):
            yield violation.message


def _balance_allowance(system: System, found: Check, radii: Floats, sensitivity: Floats) -> float:
    """How much mismatch rounding can hide. A unit at a limit can hide none in that direction."""
    low, high = np.array(
        [(u.lowest, u.highest) if u.online else (0, 0) for u in system.widest_units]
    ).T
    room = found.dispatch - low if found.mismatch > 0 else high - found.dispatch
    return float(sensitivity @ np.clip(room, 0, radii)) + balance_tolerance(system)


def _cost_range(system: System, dispatch: Floats, radii: Floats) -> tuple[float, float]:
    """Bounds on the cost of every dispatch that rounds to this one."""
    ranges, samples = [], 41 if dispatch.size < 2_000 else 3
    for unit, mw, radius in zip(cycle(system.units), dispatch.ravel(), radii.ravel()):
        low, high = max(mw - radius, min(unit.pmin, mw)), min(mw + radius, max(unit.pmax, mw))
        ranges.append(_unit_cost_range(unit, low, high, samples))
    low, high = (system.hours * math.fsum(ends) for ends in zip(*ranges, strict=True))
    return low, high


@lru_cache(maxsize=16)
def _dearest(system: System) -> float:
    each = (_unit_cost_range(unit, unit.lowest, unit.highest, 201) for unit in system.widest_units)
    return system.hours * len(system.demands) * sum(high for _, high in each)


def _unit_cost_range(unit: Unit, low: float, high: float, samples: int) -> tuple[float, float]:
    breaks = [curve.start for curve in unit.curves if low < curve.start < high]
    costs = [unit.cost(mw) for mw in (*np.linspace(low, high, samples), *breaks)]
    between_samples = unit.steepest_slope * (high - low) / (samples - 1) * unit.online
    return min(costs) - between_samples, max(costs) + between_samples


@lru_cache(maxsize=16)
def _variants(system: System) -> list[tuple[str, System]]:
    return list(variants(system))


def _fitting_variants(
    system: System, outputs: list[Decimal] | None, claim: Decimal | None, seconds: float
) -> Iterator[str]:
    for label, variant in _variants(system):
        try:
            judged = _judge(variant, outputs, claim, seconds)
        except InfeasibleError:
            continue
        optimum, tolerance = judged.reference.value, judged.precision.tolerance
        amount = f"{optimum:{judged.precision.spec}} {COST.unit_on(system)}"
        if claim is not None and abs(float(claim) - optimum) <= max(last_digit(claim), tolerance):
            yield f"the claim equals the optimum of the variant {label} ({amount})"
        elif judged.verdict not in ("wrong", "undecided"):
            yield f"it is {judged.verdict} with the variant {label} (optimum {amount})"
