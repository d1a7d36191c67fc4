"""Better dispatches for fleets of many near-identical units.

There the optimum moves a few units between valve points that are almost equally good, in just
the combination that meets the demand. With at most one move for each unit:

    minimise  sum of the moves' reduced costs   subject to  sum of the MW moved = the shortfall

That is a multiple-choice knapsack problem. Branching solves it slowly, and dynamic programming over
the MW moved at once; see Kellerer, Pferschy and Pisinger, "Knapsack Problems" (2004). This only
proposes dispatches. The bound does not depend on it.
"""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from eldlab.arrays import Floats
from eldlab.bounds.formula.node import Node
from eldlab.bounds.formula.pieces import HIGH, HIGH_VALUE, LOW, LOW_VALUE

_MOST_MOVES = 400
_BINS = 40_000  # on each side of no change
_LONGEST_MOVES_IN_RANGE = 8  # how far the bins reach beyond the shortfall
_PROPOSALS = 40
_SAME_COST = 1e-9
_SHORTEST_MOVE_MW = 1e-6
# Some unit must still leave its kink to take the rest, at about this share of the price.
_PRICE_OF_REST = 0.25


class _Move(NamedTuple):
    unit: int
    mw: float  # its new output
    delivered: float  # MW more than before
    reduced_cost: float


class _Stage(NamedTuple):
    """One unit's moves, and which of them leads best to each bin; -1 for none."""

    moves: list[_Move]
    taken: np.ndarray


def proposals(node: Node) -> Iterator[Floats]:
    """Nearly balanced dispatches, from a node that has just been processed."""
    base = node.dual.short.mw.copy()
    moves = _cheapest_moves(node)
    if not moves:
        return
    shortfall = float(node.dual.target - node.dual.weights @ base)
    longest = max(abs(move.delivered) for move in moves)
    bin_mw = (abs(shortfall) + _LONGEST_MOVES_IN_RANGE * longest) / _BINS
    least, stages = _least_costs(moves, bin_mw)

    rest_mw = np.abs(np.arange(-_BINS, _BINS + 1) * bin_mw - shortfall)
    for last_bin in np.argsort(least + _PRICE_OF_REST * node.dual.price * rest_mw)[:_PROPOSALS]:
        dispatch = base.copy()
        position = last_bin
        for stage in reversed(stages):
            if stage.taken[position] >= 0:
                move = stage.moves[stage.taken[position]]
                dispatch[move.unit] = move.mw
                position -= round(move.delivered / bin_mw)
        yield dispatch


def _cheapest_moves(node: Node) -> list[_Move]:
    """A move is a jump to another kink or limit: an end where the reduced cost is locally least."""
    base = node.dual.short
    first = node.box.first
    ends = node.box.ends[: first[-1]]
    unit = np.repeat(np.arange(len(base.mw)), 2 * np.diff(first))
    mw = ends[:, [LOW, HIGH]].ravel()
    value = ends[:, [LOW_VALUE, HIGH_VALUE]].ravel()
    reduced_cost = value - base.value[unit] - node.prices[unit] * (mw - base.mw[unit])
    delivered = node.dual.weights[unit] * (mw - base.mw[unit])

    same_unit = unit[1:] == unit[:-1]
    left = np.r_[np.inf, np.where(same_unit, reduced_cost[:-1], np.inf)]
    right = np.r_[np.where(same_unit, reduced_cost[1:], np.inf), np.inf]
    is_dip = (reduced_cost < left - _SAME_COST) & (reduced_cost < right + _SAME_COST)
    dips = np.flatnonzero(is_dip & (np.abs(delivered) > _SHORTEST_MOVE_MW))
    cheapest = dips[np.argsort(reduced_cost[dips], kind="stable")[:_MOST_MOVES]]
    return [_Move(unit[k], mw[k], delivered[k], reduced_cost[k]) for k in cheapest]


def _least_costs(moves: list[_Move], bin_mw: float) -> tuple[Floats, list[_Stage]]:
    """The least reduced cost of moving each bin's MW, and the choices that lead there."""
    by_unit = defaultdict(list)
    for move in moves:
        by_unit[move.unit].append(move)
    least = np.full(2 * _BINS + 1, np.inf)
    least[_BINS] = 0.0
    stages = []
    for options in by_unit.values():
        before = least.copy()
        taken = np.full(len(least), -1, dtype=np.int16)
        for option, move in enumerate(options):
            reached = _shifted(before, round(move.delivered / bin_mw)) + move.reduced_cost
            taken[reached < least] = option
            np.minimum(least, reached, out=least)
        stages.append(_Stage(options, taken))
    return least, stages


def _shifted(costs: Floats, bins: int) -> Floats:
    shifted = np.roll(costs, bins)
    if bins >= 0:
        shifted[:bins] = np.inf
    else:
        shifted[bins:] = np.inf
    return shifted
