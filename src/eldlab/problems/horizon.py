"""Several periods, tied by ramps. A point is one period's outputs in service after another."""

from typing import Any

import numpy as np

from eldlab.arrays import Floats
from eldlab.bounds.optimum import Optimum
from eldlab.compiled.jit import address_of
from eldlab.engine.counting import Encoding
from eldlab.engine.search import SLACK, Treatment
from eldlab.model.check import Check
from eldlab.model.objective import Objective
from eldlab.problems.formula import FormulaProblem


class HorizonProblem(FormulaProblem):
    def encoding(self, objective: Objective, slack: int | None = None) -> Encoding:
        from eldlab.bounds.horizon.fallback import fallback_schedule  # these load Numba and SciPy
        from eldlab.engine.by_schedule import Day, assess, assess_rows, build_day

        system = self.system
        periods = len(system.demands)
        order, size = self._order_of_units(slack)
        fallback = fallback_schedule(system) if slack is None else None
        day = build_day(system, objective, order, fallback)

        def dispatch(point: Floats) -> Floats:
            if slack is not None:
                assess_rows(Treatment(constraints=SLACK), day, point.reshape(periods, size).copy())
                point = day.schedule[:, np.argsort(order)]
            return system.placed(point)

        rows = np.minimum(np.arange(periods), 1)  # the first period has limits of its own
        lower = day.lowest[rows, :size].ravel()
        upper = day.highest[rows, :size].ravel()
        return Encoding(lower, upper, address_of(assess, Treatment, Day), day, dispatch)

    def prepare(self) -> None:
        from eldlab.bounds.horizon.fallback import fallback_schedule

        fallback_schedule(self.system)

    def optimum(
        self, objective: Objective, gap: float, time_limit: float, polish: bool = True
    ) -> Optimum:
        from eldlab.bounds.horizon.solver import best_schedule

        return best_schedule(self.system, objective, gap, time_limit, polish)

    def marginal_price(
        self, objective: Objective, checked: Check, seconds: float
    ) -> list[float] | None:
        from eldlab.bounds.horizon.marginal import marginal_prices

        return marginal_prices(self.system, objective, checked.dispatch, seconds)

    def description(self) -> dict[str, Any]:
        system = self.system
        periods = {"periods": len(system.demands), "period_hours": system.hours}
        return super().description() | {"demand": list(system.demands)} | periods
