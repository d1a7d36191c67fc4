"""What every reference solver returns."""

from dataclasses import dataclass
from typing import Literal

from eldlab.arrays import Floats

Status = Literal["optimal", "infeasible", "time_limit", "local", "stopped"]


@dataclass(frozen=True, eq=False)
class Optimum:
    """The outcome of a reference search.

    `lower_bound` holds for every balanced dispatch, whatever the status; it is None where
    nothing is proved. `dispatch` is None if none was found. On a network the status is `local`,
    or `stopped` if the descent did not get that far.
    """

    status: Status
    dispatch: Floats | None
    lower_bound: float | None
    nodes: int
    seconds: float
