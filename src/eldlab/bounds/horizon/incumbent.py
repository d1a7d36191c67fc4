"""The best schedule so far, which threads share. Schedules here hold only the units in service."""

import math
import threading

import numpy as np

from eldlab.arrays import Floats
from eldlab.compiled.random import seeded
from eldlab.engine.by_schedule import ROUNDING_MW, Day, assess_rows, build_day
from eldlab.engine.search import PENALTY, SHIFT, Treatment
from eldlab.model.objective import Objective
from eldlab.model.system import System

_NEAR_FUEL_CHANGE_MW = 1e-8


class Incumbent:
    def __init__(self, system: System, objective: Objective, fallback: Floats | None) -> None:
        self.best: tuple[float, Floats] = math.inf, np.zeros((0, 0))
        self._lock = threading.Lock()
        self._day = build_day(system, objective, system.online, fallback)
        self._repair = Treatment(constraints=SHIFT, rng=seeded(0))
        self._fuel_changes = [
            (column, curve.start)
            for column, position in enumerate(system.online)
            for curve in system.units[position].curves[1:]
        ]
        if self._fuel_changes:
            self._no_repair = Treatment(constraints=PENALTY, rng=seeded(0))
            self._lenient_day = build_day(system, objective, system.online, None)
            self._lenient_day.rise[:] += ROUNDING_MW / 2
            self._lenient_day.fall[:] += ROUNDING_MW / 2

    @property
    def value(self) -> float:
        return self.best[0]

    def offer(self, schedule: Floats) -> tuple[float, Floats]:
        """Repair it, and keep it if it is better. Returns its value (or infinity) and outputs."""
        repaired = np.array(schedule, dtype=float, order="C")
        with self._lock:
            value = _assessed(self._repair, self._day, repaired)
            if self._fuel_changes:
                snapped = self._on_fuel_changes(repaired)
                snapped_value = _assessed(self._no_repair, self._lenient_day, snapped)
                if snapped_value < value:
                    value = snapped_value
                    repaired = snapped
            if value < self.value:
                self.best = value, repaired
        return value, repaired

    def _on_fuel_changes(self, schedule: Floats) -> Floats:
        """A ramp that ends on a change of fuel can round to its dearer side. Undo that."""
        snapped = schedule.copy()
        for column, mw in self._fuel_changes:
            near = np.abs(schedule[:, column] - mw) < _NEAR_FUEL_CHANGE_MW
            snapped[near, column] = mw
        return snapped


def _assessed(treatment: Treatment, day: Day, schedule: Floats) -> float:
    """Treat the schedule in place. Returns its value, or infinity if it is left infeasible."""
    value = assess_rows(treatment, day, schedule)
    return value if treatment.feasible else math.inf
