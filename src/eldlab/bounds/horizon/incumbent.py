"""The best schedule so far, which threads share. Schedules here hold only the units in service."""

import math
import threading

import numpy as np

from eldlab.arrays import Floats
from eldlab.compiled.random import seeded
from eldlab.engine.by_schedule import assess_rows, build_day
from eldlab.engine.search import SHIFT, Treatment
from eldlab.model.objective import Objective
from eldlab.model.system import System


class Incumbent:
    def __init__(self, system: System, objective: Objective, anchor: Floats | None) -> None:
        self._day = build_day(system, objective, system.online, anchor)
        self._treatment, self._lock = Treatment(constraints=SHIFT, rng=seeded(0)), threading.Lock()
        self.best: tuple[float, Floats] = math.inf, np.zeros((0, 0))

    @property
    def value(self) -> float:
        return self.best[0]

    def offer(self, schedule: Floats) -> tuple[float, Floats]:
        """Repair it, and keep it if it is better. Returns its value (or infinity) and outputs."""
        repaired = np.array(schedule, dtype=float, order="C")
        with self._lock:
            value = assess_rows(self._treatment, self._day, repaired)
            value = value if self._treatment.feasible else math.inf
            if value < self.value:
                self.best = value, repaired
        return value, repaired
