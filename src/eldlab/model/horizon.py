"""A demand that changes from one period to the next."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from eldlab.errors import InputError
from eldlab.parameters import coerce

MAX_OUTPUTS = 100_000  # periods times units
_SHORTEST_PERIOD_HOURS = 1e-4
_LONGEST_PERIOD_HOURS = 1e4


@dataclass(frozen=True)
class Horizon:
    """MW in each period, and the periods' common length."""

    demands: tuple[float, ...]
    hours: float = 1.0

    def __post_init__(self) -> None:
        if not 0 < len(self.demands) <= MAX_OUTPUTS:
            raise InputError(f"A demand needs 1 to {MAX_OUTPUTS:,} periods.")
        numbered = enumerate(self.demands, 1)
        demands = tuple(coerce(f"the demand in period {k}", mw, float, 0) for k, mw in numbered)
        object.__setattr__(self, "demands", demands)
        hours = coerce(
            "period_hours", self.hours, float, _SHORTEST_PERIOD_HOURS, _LONGEST_PERIOD_HOURS
        )
        object.__setattr__(self, "hours", hours)


Demand = float | Sequence[float] | Horizon


def peak_of(demand: Demand) -> float:
    """The largest MW in a demand of any form. Raises if it is no valid demand."""
    if isinstance(demand, list | tuple | np.ndarray):
        demand = Horizon(tuple(demand))
    if isinstance(demand, Horizon):
        return max(demand.demands)
    return coerce("demand", demand, float, 0)
