"""Some feasible schedule, found without regard to cost; or the first period that has none."""

import math
from bisect import bisect_left
from dataclasses import replace

import numpy as np

from eldlab.arrays import Floats
from eldlab.bounds.horizon.incumbent import Incumbent
from eldlab.bounds.horizon.linear import INFEASIBLE, Moves
from eldlab.errors import InfeasibleError
from eldlab.model.horizon import Horizon
from eldlab.model.objective import COST
from eldlab.model.system import System

_TANGENTS, _SECONDS_EACH = 12, 30.0

_known: dict[str, Floats | None] = {}


def anchor_of(system: System) -> Floats | None:
    """Raises if the demand cannot be followed. None if the time did not suffice to tell."""
    if system.digest not in _known:
        if len(_known) > 16:
            _known.clear()
        try:
            _known[system.digest] = _search(system)
        except InfeasibleError as error:
            raise InfeasibleError(_explained(system, str(error))) from None
    return _known[system.digest]


def _search(system: System) -> Floats | None:
    moves, incumbent = Moves(system), Incumbent(system, COST, None)
    span = moves.high - moves.low
    share = (moves.demands - moves.low.sum(axis=1)) / np.maximum(span.sum(axis=1), 1e-9)
    schedule = moves.low + np.clip(share, 0, 1)[:, None] * span
    for _ in range(_TANGENTS):
        value, repaired = incumbent.offer(schedule)
        if value < math.inf:
            return repaired
        found = moves.nearest(schedule, _SECONDS_EACH, relaxed=False)
        if found.status == INFEASIBLE and moves.loss:
            found = moves.nearest(schedule, _SECONDS_EACH, relaxed=True)
        if found.status == INFEASIBLE:
            raise InfeasibleError("It is proved that no schedule")
        if (schedule := found.schedule) is None:
            return None
    raise InfeasibleError("It is not proved impossible, but no schedule that was found")


def _explained(system: System, certainty: str) -> str:
    def fails(periods: int) -> bool:
        try:
            _search(replace(system, horizon=Horizon(system.demands[:periods], system.hours)))
        except InfeasibleError:
            return True
        return False

    period = 1 + bisect_left(range(1, len(system.demands)), True, key=fails)
    moves, demand = Moves(system), system.demands[period - 1]
    least, most = (demand - moves.tangent(own)[1][period - 1] for own in (moves.low, moves.high))
    cause = f"{certainty} meets its {demand:,.10g} MW within the ramps and zones."
    if not least <= demand <= most:
        cause = f"It needs {demand:,.10g} MW, and the units deliver {least:,.2f} to {most:,.2f} MW."
    return (
        f"The demand on {system.name} cannot be followed; the first to fail is "
        f"{'hour' if system.hours == 1 else 'period'} {period}. {cause}"
    )
