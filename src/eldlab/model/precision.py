"""Tolerances and printed digits that follow the size of the objective."""

import math
from typing import NamedTuple

import numpy as np

from eldlab.model.objective import Objective
from eldlab.model.system import System

USUAL_TOLERANCE = 0.01
_TYPICAL_LOSS = 0.02  # of the demand
_TYPICAL_VOLTAGE_MEASURE = 0.1  # of the voltage deviation, and of the L-index
_NEAR_ZERO = 1e-4  # of the typical size: a smaller optimum is a difference of larger terms


class Precision(NamedTuple):
    """Values within `tolerance` of each other count as the same."""

    tolerance: float

    @classmethod
    def at(cls, size: float) -> "Precision":
        """0.01 from a thousand to ten million, and the nearer end's relative precision beyond.

        >>> [Precision.at(size).tolerance for size in (0.19, 624, 121_412, 3e9)]
        [1e-06, 0.001, 0.01, 10.0]
        """
        if not 0 < abs(size) < math.inf:
            return cls(USUAL_TOLERANCE)
        decade = math.floor(math.log10(abs(size)))
        six_digits = decade - 5
        nine_digits = decade - 8
        exponent = min(six_digits, max(nine_digits, -2))
        return cls(float(f"1e{exponent}"))

    @classmethod
    def of(cls, system: System, objective: Objective, optimum: float = math.inf) -> "Precision":
        """From the optimum where one is known. Near zero, from the size of its terms."""
        size = _typical_size(system, objective)
        if abs(optimum) < math.inf:
            size = max(abs(optimum), _NEAR_ZERO * size)
        return cls.at(size)

    def leaves_gap(self, value: float | None, bound: float | None) -> bool:
        """Whether a dispatch and a bound are both known, and are not the same."""
        if value is None or value == math.inf or bound is None:
            return False
        return value - bound > self.tolerance

    @property
    def gap(self) -> float:
        """What a solver must close its gap to, so that its error never shows."""
        return self.tolerance / 10

    @property
    def decimals(self) -> int:
        return max(2, math.ceil(-math.log10(self.tolerance) - 1e-9))

    @property
    def spec(self) -> str:
        """The format of a figure in a table."""
        return f",.{self.decimals}f"

    @property
    def fine(self) -> str:
        """The format of an optimum or a bound."""
        return f",.{self.decimals + 2}f"


def _typical_size(system: System, objective: Objective) -> float:
    """The objective's size with all units evenly loaded, unswayed by one very dear unit."""
    units = [system.units[k] for k in system.online]
    low, high = np.array([(unit.lowest, unit.highest) for unit in units]).T
    share = np.clip((system.demand - low.sum()) / max((high - low).sum(), 1e-9), 0, 1)
    loaded = list(zip(units, (low + share * (high - low)).tolist(), strict=True))
    cost = _typical_sum([unit.cost(mw) for unit, mw in loaded])
    emission = _typical_sum([unit.emission.rate(mw) for unit, mw in loaded if unit.emission])
    duration = system.hours * len(system.demands)
    loss = _TYPICAL_LOSS * system.demand
    of_voltages = _TYPICAL_VOLTAGE_MEASURE
    return duration * objective.value(cost, loss, emission, of_voltages, of_voltages)


def _typical_sum(terms: list[float]) -> float:
    """The sum if every term that is not zero were the median one."""
    sizes = sorted(abs(term) for term in terms if term)
    if not sizes:
        return 0.0
    median = sizes[(len(sizes) - 1) // 2]
    return len(sizes) * median
