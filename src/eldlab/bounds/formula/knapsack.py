"""Better dispatches for fleets of many near-identical units.

There the optimum moves a few units between valve points that are almost equally good, in just
the combination that meets the demand. Branching finds such a combination slowly, and dynamic
programming over the MW moved finds it at once. This only proposes dispatches; the bound does
not depend on it.
"""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from eldlab.arrays import Floats
from eldlab.bounds.formula.node import Node
from eldlab.bounds.formula.pieces import HIGH, HIGH_VALUE, LOW, LOW_VALUE

_MOVES = 400
_BINS = 40_000  # on each side of no change
_PROPOSALS = 40


def proposals(node: Node) -> Iterator[Floats]:
    """Nearly balanced dispatches, from a node that has just been processed."""
    base, weights, first = node.dual.short.mw.copy(), node.dual.weights.copy(), node.box.first
    ends = node.box.ends[: first[-1]]
    unit = np.repeat(np.arange(len(base)), 2 * np.diff(first))
    mw, value = ends[:, [LOW, HIGH]].ravel(), ends[:, [LOW_VALUE, HIGH_VALUE]].ravel()
    regret = value - node.dual.short.value[unit] - node.prices[unit] * (mw - base[unit])
    moved = weights[unit] * (mw - base[unit])
    # A move is a jump to another kink or limit: an end where the regret has a local minimum.
    padded = np.r_[np.inf, regret, np.inf]
    left = np.where(np.r_[False, unit[1:] == unit[:-1]], padded[:-2], np.inf)
    right = np.where(np.r_[unit[1:] == unit[:-1], False], padded[2:], np.inf)
    dips = np.flatnonzero((regret < left - 1e-9) & (regret < right + 1e-9) & (np.abs(moved) > 1e-6))
    moves = dips[np.argsort(regret[dips], kind="stable")[:_MOVES]]
    if len(moves) == 0:
        return
    missing = node.dual.target - weights @ base
    width = (abs(missing) + 8 * np.abs(moved[moves]).max()) / _BINS
    shift = np.rint(moved / width).astype(int)

    by_unit = defaultdict(list)
    for move in moves:
        by_unit[unit[move]].append(move)
    least, stages = np.full(2 * _BINS + 1, np.inf), []
    least[_BINS] = 0.0
    for options in by_unit.values():
        before, taken = least.copy(), np.full(len(least), -1, dtype=np.int16)
        for option, move in enumerate(options):
            reached = np.roll(before, shift[move]) + regret[move]
            reached[slice(shift[move]) if shift[move] >= 0 else slice(shift[move], None)] = np.inf
            taken[reached < least] = option
            np.minimum(least, reached, out=least)
        stages.append((options, taken))

    # Some unit must still leave its kink to take the rest, at a fair part of the price.
    rest = np.abs(np.arange(-_BINS, _BINS + 1) * width - missing)
    for end in np.argsort(least + 0.25 * node.dual.price * rest)[:_PROPOSALS]:
        dispatch, position = base.copy(), end
        for options, taken in reversed(stages):
            if taken[position] >= 0:
                move = options[taken[position]]
                dispatch[unit[move]], position = mw[move], position - shift[move]
        yield dispatch
