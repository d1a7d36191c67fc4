"""What every reference solver returns."""

from dataclasses import dataclass
from typing import Literal

from eldlab.arrays import Floats
from eldlab.model.controls import ControlValues

Status = Literal["optimal", "infeasible", "time_limit", "local", "stopped"]


@dataclass(frozen=True, eq=False)
class Optimum:
    """The outcome of a reference search.

    `lower_bound` holds for every balanced dispatch, whatever the status; it is None where
    nothing is proved. `dispatch` is None if none was found. On a network an open gap has the
    status `local`, or `stopped` if the descent did not get that far. There, the dispatch is the
    nearest one if none is feasible, and `method` says how the bound was found.
    """

    status: Status
    dispatch: Floats | None
    lower_bound: float | None
    nodes: int
    seconds: float
    method: str = ""
    controls: ControlValues | None = None  # of an optimal power flow
