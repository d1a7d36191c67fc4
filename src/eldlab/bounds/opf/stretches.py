"""The stretches of each unit's range on which its cost is smooth, for a local solver to stay on."""

from typing import NamedTuple

import numpy as np

from eldlab.arrays import Floats
from eldlab.bounds.formula.pieces import Formula, unit_pieces
from eldlab.model.incremental import NEAR_MW
from eldlab.model.objective import Objective
from eldlab.model.system import System, slack_last
from eldlab.model.units import Unit


class Stretch(NamedTuple):
    """A range of MW without a valve point, a zone or a change of fuel inside it."""

    low: float
    high: float
    formula: Formula


def _stretches_of(unit: Unit, objective: Objective) -> list[Stretch]:
    stretches: list[Stretch] = []
    for piece in unit_pieces(unit, objective):
        if stretches and (stretches[-1].high, stretches[-1].formula) == (piece.low, piece.formula):
            stretches[-1] = stretches[-1]._replace(high=piece.high)
        else:
            stretches.append(Stretch(piece.low, piece.high, piece.formula))
    return stretches


def stretches_by_unit(system: System, objective: Objective) -> list[list[Stretch]]:
    """For the free units, and then the slack."""
    return [_stretches_of(system.units[k], objective) for k in slack_last(system)]


def nearest_stretches(
    by_unit: list[list[Stretch]], outputs: Floats, reach_mw: float = NEAR_MW
) -> tuple[Stretch, ...]:
    """Of two within reach, as at a change of fuel, the cheaper one."""
    nearest = []
    for stretches, mw in zip(by_unit, outputs.tolist(), strict=True):
        distances = np.array([max(stretch.low - mw, mw - stretch.high, 0) for stretch in stretches])
        values = np.array([stretch.formula.value(mw) for stretch in stretches])
        is_near = distances <= distances.min() + reach_mw
        nearest.append(stretches[int(np.argmin(np.where(is_near, values, np.inf)))])
    return tuple(nearest)


def beyond_kinks(
    by_unit: list[list[Stretch]], held: tuple[Stretch, ...], outputs: Floats
) -> tuple[Stretch, ...]:
    """For each unit, another stretch that its output lies on, or else the one that it has."""
    following = []
    for stretches, current, mw in zip(by_unit, held, outputs.tolist(), strict=True):
        touching = [
            stretch
            for stretch in stretches
            if stretch != current and stretch.low - NEAR_MW <= mw <= stretch.high + NEAR_MW
        ]
        following.append(touching[0] if touching else current)
    return tuple(following)
