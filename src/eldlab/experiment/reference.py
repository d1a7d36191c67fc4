"""The optimum that every result stands beside."""

import math
from dataclasses import dataclass, replace

from eldlab.algorithms.exact import USUAL_GAP, Exact
from eldlab.bounds.optimum import Optimum, Status
from eldlab.data.best_known import LongRun, stored_run
from eldlab.errors import CheckError, InfeasibleError
from eldlab.model.check import BALANCE_TOLERANCE_MW, Check, value_of
from eldlab.model.objective import Objective
from eldlab.model.precision import Precision
from eldlab.model.system import System, with_headroom
from eldlab.problems import problem_of

_CACHE_SIZE = 256
_LEAST_PRICING_SECONDS = 0.5  # after a search that used all its time
_ORDINARY_GAPS = (1e-6, 1)  # beyond these the objective is rescaled
_MOST_DOUBLINGS = 50
_ROUNDING = 1e-11  # of a bound

_cache: dict[tuple[str, Objective, Exact, float | None, bool], "Reference"] = {}
_stored: dict[tuple[str, Objective], "Reference"] = {}


@dataclass(frozen=True, eq=False)
class Reference:
    """A checked dispatch from the exact solver, and the bound that it proved, if any.

    If it is `stored`, both come from a long run that ships with eldlab.
    """

    status: Status
    check: Check | None
    value: float
    lower_bound: float | None
    marginal_price: float | list[float] | None
    nodes: int
    seconds: float
    method: str = ""
    stored: bool = False

    @property
    def target(self) -> float | None:
        """What gaps are measured from: the bound, or without one a network's local optimum."""
        if self.lower_bound is not None:
            return self.lower_bound
        return self._local_optimum

    @property
    def goal(self) -> float | None:
        """What a successful trial reaches. It is the target, unless that may be out of reach."""
        if self._local_optimum is not None:
            return self._local_optimum
        return self.lower_bound

    @property
    def _local_optimum(self) -> float | None:
        return self.value if self.status == "local" and self.value < math.inf else None


def best_reference(
    system: System, objective: Objective, seconds: float, tolerance: float | None = None
) -> Reference:
    """What others' results are measured against: a stored run, unless `seconds` may do better."""
    long_run = stored_run(system, objective)
    if long_run is not None:
        reference = _from_store(system, objective, long_run, tolerance)
        if reference.status == "optimal" or seconds <= long_run.time_limit:
            return reference
    return find_reference(system, objective, Exact(time_limit=seconds), tolerance)


def _from_store(
    system: System, objective: Objective, long_run: LongRun, tolerance: float | None
) -> Reference:
    key = (system.digest, objective)
    if key not in _stored:
        _stored[key] = _checked(system, objective, long_run.optimum, _LEAST_PRICING_SECONDS)
    reference = replace(_stored[key], stored=True)
    if reference.value == math.inf:
        raise CheckError(f"The stored dispatch of {system.name} fails the check.")
    if tolerance and Precision(tolerance).leaves_gap(reference.value, reference.lower_bound):
        return replace(reference, status=problem_of(system).open_status)
    return reference


def find_reference(
    system: System,
    objective: Objective,
    solver: Exact,
    tolerance: float | None = None,
    *,
    polish: bool = True,
) -> Reference:
    """Solve, or recall an earlier answer. Raises if it is proved that no dispatch exists."""
    key = (system.digest, objective, solver, tolerance, polish)
    if key not in _cache:
        if len(_cache) >= _CACHE_SIZE:
            _cache.clear()
        _cache[key] = _solve_to_scale(system, objective, solver, tolerance, polish)
    return _cache[key]


def forget_references() -> None:
    _cache.clear()
    _stored.clear()


def _solve_to_scale(
    system: System, objective: Objective, solver: Exact, tolerance: float | None, polish: bool
) -> Reference:
    if solver.gap != USUAL_GAP:
        return _solve(system, objective, solver.gap, solver.time_limit, polish)

    def gap_for(optimum: float) -> float:
        if tolerance:
            return Precision(tolerance).gap
        return Precision.of(system, objective, optimum).gap

    gap = gap_for(math.inf)
    first = _solve(system, objective, gap, solver.time_limit, polish)
    finer = gap_for(first.value)  # the size was only a guess until now
    gap_left = first.value - (first.lower_bound or 0)
    if first.status == "optimal" and finer < min(gap, gap_left):
        return _solve(system, objective, finer, max(solver.time_limit - first.seconds, 0), polish)
    return first


def _rescaling(gap: float) -> float:
    """The solvers' own small constants suit ordinary sizes. A power of two changes no digit."""
    least, most = _ORDINARY_GAPS
    if least <= gap <= most:
        return 1.0
    return 2.0 ** min(round(math.log2(USUAL_GAP / gap)), _MOST_DOUBLINGS)


def _solve(
    system: System, objective: Objective, gap: float, time_limit: float, polish: bool
) -> Reference:
    problem = problem_of(system)
    factor = _rescaling(gap)
    optimum = problem.optimum(objective.times(factor), gap * factor, time_limit, polish)
    if optimum.status == "infeasible" and optimum.dispatch is None:
        raise InfeasibleError(
            f"No dispatch of {system.name} meets a demand of {system.demand:,.10g} MW: it is "
            "proved that no combination of allowed outputs delivers it. "
            "Check the zones, ramps and losses."
        )
    if optimum.lower_bound is not None:
        optimum = replace(optimum, lower_bound=optimum.lower_bound / factor)
    seconds_left = max(time_limit - optimum.seconds, _LEAST_PRICING_SECONDS)
    reference = _checked(system, objective, optimum, seconds_left if polish else None)
    _require_closed_gap(system, objective, reference, gap)
    return reference


def _require_closed_gap(
    system: System, objective: Objective, reference: Reference, gap: float
) -> None:
    """A dispatch is called optimal only if its checked value is that near the bound."""
    bound = reference.lower_bound
    if reference.status != "optimal" or bound is None:
        return
    # Polishing on a network may add a part of the gap.
    if reference.value - bound > 2 * gap + allowance(system, objective, bound):
        raise CheckError(
            f"A dispatch of {system.name} is called optimal at {reference.value!r}, "
            f"but its bound is {bound!r}."
        )


def _checked(
    system: System, objective: Objective, optimum: Optimum, pricing_seconds: float | None
) -> Reference:
    """Pass the dispatch through the plain check, hold the bound against it, and price it.

    Without `pricing_seconds` it gets no marginal price, which an unpolished dispatch would blur.
    """
    problem = problem_of(system)
    checked = None
    if optimum.dispatch is not None:
        checked = problem.check(optimum.dispatch, optimum.controls)
    value = value_of(objective, checked) if checked else math.inf
    if checked and not checked.feasible and optimum.status in ("optimal", "time_limit"):
        raise CheckError(f"The exact solver's dispatch fails: {checked.violations[0].message}.")
    bound = optimum.lower_bound
    if bound is not None:
        require_above_bound(system, objective, value, bound)
        bound = min(bound, value)
    price = None
    if pricing_seconds and checked and checked.feasible and optimum.status != "stopped":
        unlimited = problem_of(with_headroom(system))
        price = unlimited.marginal_price(objective, checked, pricing_seconds)
    return Reference(
        status=optimum.status,
        check=checked,
        value=value,
        lower_bound=bound,
        marginal_price=price,
        nodes=optimum.nodes,
        seconds=optimum.seconds,
        method=optimum.method,
    )


def require_above_bound(system: System, objective: Objective, value: float, bound: float) -> None:
    if value < bound - allowance(system, objective, bound):
        raise CheckError(f"A dispatch of {system.name} has {value!r}, below the bound {bound!r}.")


def allowance(system: System, objective: Objective, bound: float) -> float:
    """The bound is for exact balance; a feasible dispatch may gain what its tolerance is worth."""
    per_hour = 2 * BALANCE_TOLERANCE_MW * objective.steepest_slope(system)
    return per_hour * system.hours * len(system.demands) + _ROUNDING * abs(bound)
