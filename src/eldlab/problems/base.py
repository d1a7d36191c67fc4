"""What the code above needs from any kind of problem."""

import abc
from dataclasses import dataclass
from typing import Any, ClassVar

from eldlab.arrays import Floats
from eldlab.bounds.optimum import Optimum, Status
from eldlab.engine.counting import Encoding
from eldlab.errors import InputError, unknown
from eldlab.model.check import Check, check
from eldlab.model.controls import ControlValues
from eldlab.model.incremental import Hold
from eldlab.model.objective import Objective
from eldlab.model.precision import Precision
from eldlab.model.system import System
from eldlab.notes import provisos_in


@dataclass(frozen=True)
class Problem(abc.ABC):
    """How a system's points are repaired and priced, and its dispatches checked and bounded.

    `report/views.py` says how each kind is shown.
    """

    system: System
    open_status: ClassVar[Status] = "time_limit"  # of a reference that leaves a gap
    assumption: ClassVar[str | None] = None  # what it holds fixed, which a paper may have varied
    congestion: ClassVar[Hold] = "branch rating"  # what holds a unit where it `is_congested`

    @abc.abstractmethod
    def encoding(self, objective: Objective, slack: int | None = None) -> Encoding:
        """How a point is repaired and priced, and which dispatch it stands for.

        Under `constraints=slack`, `slack` is the position of the unit that closes the balance.
        """

    @abc.abstractmethod
    def optimum(
        self, objective: Objective, gap: float, time_limit: float, polish: bool = True
    ) -> Optimum:
        """The best dispatch that can be found in the time, and a bound if one is proved.

        Without `polish`, the dispatch is left wherever within the gap the search stops.
        """

    @abc.abstractmethod
    def marginal_price(
        self, objective: Objective, checked: Check, seconds: float
    ) -> float | list[float] | None:
        """What the next MWh of demand adds to the objective, at a local optimum."""

    @abc.abstractmethod
    def sensitivity(self, checked: Check, radii: Floats) -> Floats:
        """The most that each unit's MW can move the balance, within `radii` of the dispatch."""

    @abc.abstractmethod
    def incremental_losses(self, checked: Check) -> Floats:
        """The MW of loss that each output's next MW adds. NaN where that cannot be found."""

    def is_congested(self, checked: Check) -> bool:
        """Whether a rating binds, so that the price differs from bus to bus beyond the losses."""
        return False

    def prepare(self) -> None:  # noqa: B027
        """Do once what all trials share. Raises if that proves that no dispatch exists."""

    def best_dispatch(self, objective: Objective, time_limit: float) -> Check | None:
        """The optimum's dispatch, checked, for those who need no bound."""
        gap = Precision.of(self.system, objective).gap
        dispatch = self.optimum(objective, gap, time_limit).dispatch
        return None if dispatch is None else self.check(dispatch)

    def slack(self, unit: str | int | None) -> int:
        """The position of the unit with this name, or else this number; by default the first."""
        names = [candidate.name for candidate in self.system.units]
        numbers = [str(k + 1) for k in range(len(names))]
        online = self.system.online
        if unit is None:
            return online[0]
        if str(unit) in names:
            position = names.index(str(unit))
        elif str(unit) in numbers:
            position = numbers.index(str(unit))
        else:
            raise unknown("slack_unit", unit, names)
        if position not in online:
            raise InputError(f"slack_unit: unit {names[position]} is out of service.")
        return position

    def controls_at(self, point: Floats) -> ControlValues | None:
        """What a repaired point holds, if its dispatch alone does not say that."""
        return None

    def check(self, dispatch: Floats, controls: ControlValues | None = None) -> Check:
        """The plain check."""
        return check(self.system, dispatch)

    def total_violation(self, checked: Check) -> float:
        return sum(violation.amount for violation in checked.violations)

    def with_slack(self, dispatch: Floats, controls: ControlValues | None = None) -> Floats:
        """The dispatch with any output filled in that follows from the others."""
        return dispatch

    def start(self) -> Check | None:
        """The dispatch before optimisation, if the data have one."""
        return None

    @property
    def price_bus(self) -> int | None:
        """The bus that the marginal price is for, where it differs from bus to bus."""
        return None

    def price_is_local(self, objective: Objective) -> bool:
        """Whether valve points make the marginal price a slope that a few MW can reverse."""
        units = [self.system.units[k] for k in self.system.online]
        rippled = any(curve.has_valve_points for unit in units for curve in unit.curves)
        return rippled and objective.cost > 0

    def description(self) -> dict[str, Any]:
        """The parameters that a run tracks."""
        system = self.system
        return {"system": system.name, "system_hash": system.digest, "demand": system.demand}

    def qualified(self, finding: str) -> str:
        """A finding that something is impossible, with whatever was held fixed to reach it."""
        if self.assumption:
            finding += f", with {self.assumption}"
        return finding + provisos_in(self.system.notes)

    def has_diverged(self, checked: Check | None) -> bool:
        """Whether the dispatch's power flow did not converge, which proves nothing about it."""
        return False

    def converges_without_q_limits(self, checked: Check) -> bool:
        """Whether reactive limits are all that keeps the power flow from converging."""
        return False

    def overload_allowances(self, checked: Check, radii: Floats) -> list[float]:
        """For each overload among the violations, the MVA that outputs within `radii` can save."""
        return []

    def breaches(self, checked: Check | None) -> dict[str, list[Any]]:
        """By their name in result.json: the limits that a dispatch breaks, constraints or not."""
        return {}
