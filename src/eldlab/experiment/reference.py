"""The optimum that every result stands beside."""

import math
from dataclasses import dataclass

import numpy as np

from eldlab.algorithms.exact import Exact
from eldlab.engine.grid import PowerFlow
from eldlab.errors import CheckError, InfeasibleError
from eldlab.exact.solver import Status, branch_and_bound
from eldlab.experiment.trial import checked, value_of
from eldlab.model.check import BALANCE_TOLERANCE_MW, Check
from eldlab.model.objective import Objective
from eldlab.model.system import System

_PRICE_STEP_MW = 0.01
_CACHE_SIZE = 256

_cache: dict[tuple[str, Objective, Exact], "Reference"] = {}


@dataclass(frozen=True, eq=False)
class Reference:
    """A checked dispatch from the exact solver, and the bound that it proved, if any."""

    status: Status
    check: Check | None
    value: float
    lower_bound: float | None
    marginal_price: float | None
    nodes: int
    seconds: float

    @property
    def target(self) -> float | None:
        """What gaps are measured from: the bound, or else a network's local optimum."""
        if self.lower_bound is not None:
            return self.lower_bound
        return self.value if self.status == "local" and self.value < math.inf else None


def find_reference(system: System, objective: Objective, solver: Exact) -> Reference:
    """Solve, or recall an earlier answer. Raises if it is proved that no dispatch exists."""
    key = (system.digest, objective, solver)
    if key not in _cache:
        if len(_cache) >= _CACHE_SIZE:
            _cache.clear()
        _cache[key] = _solve(system, objective, solver)
    return _cache[key]


def _solve(system: System, objective: Objective, solver: Exact) -> Reference:
    if system.network:
        from eldlab.exact.gradient import local_optimum

        optimum = local_optimum(system, objective, solver.time_limit)
    else:
        optimum = branch_and_bound(system, objective, solver.gap, solver.time_limit)
    if optimum.status == "infeasible":
        raise InfeasibleError(
            f"No dispatch of {system.name} meets a demand of {system.demand:,.10g} MW: it is "
            "proved that no combination of allowed outputs delivers it. "
            "Check the zones, ramps and losses."
        )
    found = None if optimum.dispatch is None else checked(system, optimum.dispatch)
    value = value_of(objective, found) if found else math.inf
    if found and not found.feasible and not system.network:
        raise CheckError(f"The exact solver's dispatch fails: {found.violations[0].message}.")
    bound = optimum.lower_bound
    if bound is not None:
        require_above_bound(system, objective, value, bound)
        bound = min(bound, value)
    price = _marginal_price(system, objective, found) if found and found.feasible else None
    return Reference(optimum.status, found, value, bound, price, optimum.nodes, optimum.seconds)


def require_above_bound(system: System, objective: Objective, value: float, bound: float) -> None:
    """The bound is for exact balance; a feasible dispatch may gain what its tolerance is worth."""
    allowance = 2 * BALANCE_TOLERANCE_MW * objective.steepest_slope(system) + 1e-11 * abs(bound)
    if value < bound - allowance:
        raise CheckError(f"A dispatch of {system.name} has {value!r}, below the bound {bound!r}.")


def _marginal_price(system: System, objective: Objective, found: Check) -> float | None:
    """The cost of delivering a little more, per MW, from the unit that does it cheapest."""
    delivered = np.ones(len(system.units))
    if system.loss:
        delivered -= system.loss.gradient(found.dispatch)
    flow = PowerFlow(system) if system.network else None
    prices = []
    for k in system.online:
        unit, mw = system.units[k], float(found.dispatch[k])
        raised = mw + _PRICE_STEP_MW
        if not any(low <= raised <= high for low, high in unit.intervals):
            continue
        if flow and k != system.slack:  # priced at the slack bus
            outputs = found.dispatch.copy()
            outputs[k] = raised
            solved = flow.solve(outputs[system.free])
            delivered[k] = 1 - (solved.loss - found.loss) / _PRICE_STEP_MW if solved else 0
        if delivered[k] > 0:
            emitted = unit.emission.rate(raised) - unit.emission.rate(mw) if unit.emission else 0
            lost = (1 - delivered[k]) * _PRICE_STEP_MW
            change = objective.value(unit.cost(raised) - unit.cost(mw), lost, emitted)
            prices.append(float(change / (delivered[k] * _PRICE_STEP_MW)))
    return min(prices, default=None)


def starting_point(system: System) -> Check | None:
    """A network's dispatch before optimisation: its data's outputs, with the slack they need."""
    if system.network is None:
        return None
    flow = PowerFlow(system)
    solved = flow.solve(flow.stated)
    return checked(system, solved.dispatch) if solved else None
