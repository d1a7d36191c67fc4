"""A bound for any size: put a price on each period's balance, and let each unit plan alone.

A unit's range is cut into half-open cells, each at the least value within it. Any real path
passes through cells that are no further apart than the ramps, rounded up, so the shortest path
over cells is no longer than any real one.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from eldlab.arrays import Floats
from eldlab.bounds.envelope import envelopes_of_cells, most_points
from eldlab.bounds.formula.pieces import HIGH_VALUE, LOW_SLOPE, LOW_VALUE, Pieces
from eldlab.bounds.horizon.linear import Moves
from eldlab.compiled.jit import inlined, kernel
from eldlab.compiled.struct import Counts, Matrix, Struct, Vector

_MOST_STATES = 20_000_000  # cells times periods, for one unit


class Ladder(Struct):
    """One unit's cells. Cell c has the outline's points from first[c] up to first[c + 1]."""

    first: Counts
    mw: Vector
    value: Vector
    up: int  # the cells that a ramp can cross
    down: int
    first_low: float
    first_high: float


class Paths(Struct):
    least: Matrix  # for each period and cell, the shortest path that ends there
    queue: Counts


def cell_width(span: float, ramp: float, cells: float) -> float:
    """Near span / cells. The ramp is a whole number of cells where it can be, which loses least."""
    width = max(span, 1e-9) / cells
    return ramp / 2.0 ** round(math.log2(ramp / width)) if 0 < ramp < math.inf else width


def cells_crossed(ramp: float, width: float) -> int:
    return math.ceil(min(ramp / width, 2**30))


class PriceBound:
    """`average` is the mean of the units' recent plans, which nearly meets the demand.

    `must_stop` is asked between units, since one round over a long horizon takes seconds.
    """

    def __init__(
        self,
        moves: Moves,
        pieces: Pieces,
        schedule: Floats,
        must_stop: Callable[[], bool] = lambda: False,
    ) -> None:
        self._moves, self._pieces, self.average = moves, pieces, schedule.copy()
        self._must_stop = must_stop
        twins: dict[object, list[int]] = {}
        for k, position in enumerate(moves.system.online):
            unit = replace(moves.system.first_units[position], name="")
            twins.setdefault(k if moves.loss else unit, []).append(k)
        self._twins = list(twins.values())
        self.prices, self._scale = self._merit_order()

    def _merit_order(self) -> tuple[Floats, float]:
        """First prices, from each unit's mean slope; and the size of a price."""
        low, high = self._moves.low[-1], self._moves.high[-1]
        ends, first, stop = self._pieces.ends, self._pieces.first, self._pieces.stop
        slopes = (ends[stop - 1, HIGH_VALUE] - ends[first, LOW_VALUE]) / np.maximum(
            high - low, 1e-9
        )
        order = np.argsort(slopes)
        supplied = low.sum() + np.cumsum((high - low)[order])
        prices = slopes[order][
            np.minimum(np.searchsorted(supplied, self._moves.demands), len(low) - 1)
        ]
        return prices, float(np.abs(prices).mean() or np.abs(ends[:, LOW_SLOPE]).mean() or 1.0)

    def ascend(
        self, cells: float, steps: tuple[float, float], progress: Callable[[int], float]
    ) -> Iterator[float]:
        """Yield a valid bound at each round, until `progress` of the rounds reaches 1.

        Each price moves by its own normalised supergradient, with momentum, in shrinking steps.
        """
        periods = len(self.prices)
        ladders = []
        for twins in self._twins:
            if self._must_stop():
                return
            ladders.append(self._ladder(twins[0], min(cells, _MOST_STATES / periods)))
        most = max(len(ladder.first) for ladder in ladders)
        paths = Paths(least=np.zeros((periods, most)), queue=np.zeros(most))
        momentum, size, rounds = np.zeros(periods), np.zeros(periods), 0
        best, prices = -math.inf, self.prices
        while rounds == 0 or (done := progress(rounds)) < 1:
            planned = self._bound(prices, ladders, paths)
            if planned is None:
                return
            bound, plans, lacking = planned
            yield bound
            if bound > best:
                best, self.prices = bound, prices
            rounds += 1
            self.average += (plans - self.average) * max(1 / (rounds + 3), 0.01)
            momentum += 0.3 * (lacking - momentum)
            size += max(1 / rounds, 0.05) * (lacking**2 - size)
            step = steps[0] * (steps[1] / steps[0]) ** (done if rounds > 1 else 0)
            prices = prices + self._scale * step * momentum / np.sqrt(size + 1e-12)

    def _ladder(self, k: int, cells: float) -> Ladder:
        unit, moves = self._moves.units[k], self._moves
        width = cell_width(unit.highest - unit.lowest, unit.ramp_up, cells)
        count = int((unit.highest - unit.lowest) / width) + 1
        first, mw, value = envelopes_of_cells(
            self._pieces, k, float(unit.lowest), width, count, most_points(self._pieces)
        )
        up, down = (
            min(cells_crossed(ramp, width), count) for ramp in (unit.ramp_up, unit.ramp_down)
        )
        return Ladder(
            first=first,
            mw=mw,
            value=value,
            up=up,
            down=down,
            first_low=moves.low[0, k],
            first_high=moves.high[0, k],
        )

    def _bound(
        self, prices: Floats, ladders: list[Ladder], paths: Paths
    ) -> tuple[float, Floats, Floats] | None:
        """The loss is its tangent at `average`, and a bend that errs on the safe side."""
        centre = self.average
        delivered, lacking = self._moves.tangent(centre)
        earned = prices[:, None] * delivered
        bends = self._moves.least_bends(prices)
        plans, bound = np.empty(centre.shape), prices @ lacking + (earned * centre).sum()
        margin = 1e-12 * (abs(bound) + np.abs(earned * centre).sum())
        for own, ladder in zip(self._twins, ladders, strict=True):
            if self._must_stop():
                return None
            terms, plan = (
                np.c_[earned[:, own[0]], bends[:, own[0]], centre[:, own[0]]],
                np.empty(len(prices)),
            )
            bound += len(own) * _shortest_path(ladder, paths, terms, plan)
            plans[:, own] = plan[:, None]
        return float(bound - margin), plans, lacking - (delivered * (plans - centre)).sum(axis=1)


@inlined
def _in_cell(ladder: Ladder, c: int, t: int, terms: Floats) -> tuple[float, float]:
    """The least of value - earned x MW + bend x (MW - centre)^2, which is concave on the hull."""
    least, best, start, stop = math.inf, 0.0, ladder.first[c], ladder.first[c + 1]
    if (
        t == 0
        and start < stop
        and (ladder.mw[stop - 1] < ladder.first_low or ladder.mw[start] > ladder.first_high)
    ):
        return least, best
    for k in range(start, stop):
        mw = ladder.mw[k]
        own = ladder.value[k] - terms[t, 0] * mw + terms[t, 1] * (mw - terms[t, 2]) ** 2
        if own < least:
            least, best = own, mw
    return least, best


@kernel
def _shortest_path(ladder: Ladder, paths: Paths, terms: Floats, plan: Floats) -> float:
    """Fill `plan`, and return its length. A queue gives the least over a sliding window."""
    count, queue = len(ladder.first) - 1, paths.queue
    for t in range(len(plan)):
        before, now = paths.least[max(t - 1, 0)], paths.least[t]
        head = tail = entered = 0
        for c in range(count):
            while t and entered < min(c + ladder.down + 1, count):
                while tail > head and before[queue[tail - 1]] >= before[entered]:
                    tail -= 1
                queue[tail], tail, entered = entered, tail + 1, entered + 1
            head += t > 0 and queue[head] < c - ladder.up
            now[c] = _in_cell(ladder, c, t, terms)[0] + (before[queue[head]] if t else 0.0)
    low, high, length = 0, count, 0.0
    for t in range(len(plan) - 1, -1, -1):
        best = low
        for c in range(low, high):
            best = c if paths.least[t, c] < paths.least[t, best] else best
        length = paths.least[t, best] if t == len(plan) - 1 else length
        plan[t] = _in_cell(ladder, best, t, terms)[1]
        low, high = max(best - ladder.up, 0), min(best + ladder.down + 1, count)
    return length
