"""The optimum that every result stands beside."""

import math
from dataclasses import dataclass

from eldlab.algorithms.exact import USUAL_GAP, Exact
from eldlab.bounds.optimum import Status
from eldlab.errors import CheckError, InfeasibleError
from eldlab.experiment.trial import value_of
from eldlab.model.check import BALANCE_TOLERANCE_MW, Check
from eldlab.model.objective import Objective
from eldlab.model.precision import Precision
from eldlab.model.system import System
from eldlab.problems import problem_of

_CACHE_SIZE = 256
_LEAST_PRICING_SECONDS = 0.5  # after a search that used all its time

_cache: dict[tuple[str, Objective, Exact, float | None, bool], "Reference"] = {}


@dataclass(frozen=True, eq=False)
class Reference:
    """A checked dispatch from the exact solver, and the bound that it proved, if any."""

    status: Status
    check: Check | None
    value: float
    lower_bound: float | None
    marginal_price: float | list[float] | None
    nodes: int
    seconds: float
    method: str = ""

    @property
    def target(self) -> float | None:
        """What gaps are measured from: the bound, or else a network's local optimum."""
        if self.lower_bound is not None:
            return self.lower_bound
        return self.value if self.status == "local" and self.value < math.inf else None

    @property
    def goal(self) -> float | None:
        """What a successful trial reaches: a network's local optimum, or else the target."""
        return self.value if self.status == "local" and self.value < math.inf else self.target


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


def _solve_to_scale(
    system: System, objective: Objective, solver: Exact, tolerance: float | None, polish: bool
) -> Reference:
    if solver.gap != USUAL_GAP:
        return _solve(system, objective, solver.gap, solver.time_limit, polish)
    gap = (tolerance or Precision.of(system, objective).tolerance) / 10
    found = _solve(system, objective, gap, solver.time_limit, polish)
    # The size was only a guess until now.
    finer = (tolerance or Precision.of(system, objective, found.value).tolerance) / 10
    if found.status == "optimal" and finer < min(gap, found.value - (found.lower_bound or 0)):
        return _solve(system, objective, finer, max(solver.time_limit - found.seconds, 0), polish)
    return found


def _solve(
    system: System, objective: Objective, gap: float, time_limit: float, polish: bool
) -> Reference:
    # The solvers' own small constants suit ordinary sizes. A power of two changes no digit.
    problem = problem_of(system)
    factor = 1.0 if 1e-6 <= gap <= 1 else 2.0 ** min(round(math.log2(USUAL_GAP / gap)), 50)
    optimum = problem.optimum(objective.times(factor), gap * factor, time_limit, polish)
    if optimum.status == "infeasible" and optimum.dispatch is None:
        raise InfeasibleError(
            f"No dispatch of {system.name} meets a demand of {system.demand:,.10g} MW: it is "
            "proved that no combination of allowed outputs delivers it. "
            "Check the zones, ramps and losses."
        )
    found = None if optimum.dispatch is None else problem.check(optimum.dispatch)
    value = value_of(objective, found) if found else math.inf
    if found and not found.feasible and optimum.status in ("optimal", "time_limit"):
        raise CheckError(f"The exact solver's dispatch fails: {found.violations[0].message}.")
    bound = None if optimum.lower_bound is None else optimum.lower_bound / factor
    if bound is not None:
        require_above_bound(system, objective, value, bound)
        bound = min(bound, value)
    price = None
    if found and found.feasible and optimum.status != "stopped":
        seconds = max(time_limit - optimum.seconds, _LEAST_PRICING_SECONDS)
        price = problem.marginal_price(objective, found, seconds)
    effort = optimum.nodes, optimum.seconds, optimum.method
    return Reference(optimum.status, found, value, bound, price, *effort)


def require_above_bound(system: System, objective: Objective, value: float, bound: float) -> None:
    """The bound is for exact balance; a feasible dispatch may gain what its tolerance is worth."""
    allowance = 2 * BALANCE_TOLERANCE_MW * objective.steepest_slope(system)
    allowance = allowance * system.hours * len(system.demands) + 1e-11 * abs(bound)
    if value < bound - allowance:
        raise CheckError(f"A dispatch of {system.name} has {value!r}, below the bound {bound!r}.")
