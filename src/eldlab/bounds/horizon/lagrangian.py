"""A bound for any size, by Lagrangian relaxation: price each balance, and let each unit plan alone.

    bound = sum_t price_t x demand_t + sum_i min over paths of  sum_t f_i(P_t) - price_t x P_t

Any prices give a valid bound, and subgradient ascent improves them. See Fisher, "The Lagrangian
Relaxation Method for Solving Integer Programming Problems" (1981).

A unit's range is cut into half-open cells, each at the least value within it. Any real path
passes through cells that are no further apart than the ramps, rounded up, so the shortest path
over cells is no longer than any real one.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from eldlab.arrays import Floats
from eldlab.bounds.envelope import envelopes_of_cells, most_points
from eldlab.bounds.formula.pieces import HIGH_VALUE, LOW_SLOPE, LOW_VALUE, Pieces
from eldlab.bounds.horizon.constraints import ScheduleConstraints
from eldlab.compiled.jit import inlined, kernel
from eldlab.compiled.struct import Counts, Matrix, Struct, Vector
from eldlab.model.units import Unit

_MOST_STATES = 20_000_000  # cells times periods, for one unit
_MOST_CELLS_CROSSED = 2**30
_ROUNDING = 1e-12  # of the terms of a bound
# The least weight of the latest round, in three running means.
_WEIGHT_IN_AVERAGE = 0.01
_WEIGHT_IN_MOMENTUM = 0.3
_WEIGHT_IN_MEAN_SQUARE = 0.05
_WEIGHT_OF_START = 3  # rounds, in the average


class OutputGrid(Struct):
    """One unit's cells. Cell c has its envelope's points from first[c] up to first[c + 1]."""

    first: Counts
    mw: Vector
    value: Vector
    up: int  # the cells that a ramp can cross
    down: int
    first_low: float  # its range in the first period
    first_high: float


class Paths(Struct):
    """One unit's problem: in each period, value - earned x MW + curvature x (MW - centre)^2."""

    earned: Vector
    curvature: Vector  # never positive, so on an envelope the least is at one of its points
    centre: Vector
    least: Matrix  # for each period and cell, the shortest path that ends there
    queue: Counts


class _Round(NamedTuple):
    bound: float
    plans: Floats  # each unit's best path
    lacking: Floats  # MW in each period under those plans, which is the subgradient


def cell_width(span: float, ramp: float, cells: float) -> float:
    """Near span / cells. The ramp is a whole number of cells where it can be, which loses least."""
    width = max(span, 1e-9) / cells
    return ramp / 2.0 ** round(math.log2(ramp / width)) if 0 < ramp < math.inf else width


def cells_crossed(ramp: float, width: float) -> int:
    return math.ceil(min(ramp / width, _MOST_CELLS_CROSSED))


class LagrangianBound:
    """`average` is the mean of the units' recent plans, which nearly meets the demand.

    `must_stop` is asked between units, since one round over a long horizon takes seconds.
    """

    def __init__(
        self,
        constraints: ScheduleConstraints,
        pieces: Pieces,
        schedule: Floats,
        must_stop: Callable[[], bool] = lambda: False,
    ) -> None:
        self._constraints = constraints
        self._pieces = pieces
        self.average = schedule.copy()
        self._must_stop = must_stop
        self._twins = _identical_units(constraints)
        self.prices, self._scale = self._merit_order()

    def _merit_order(self) -> tuple[Floats, float]:
        """First prices, from each unit's mean slope; and the size of a price."""
        low, high = self._constraints.low[-1], self._constraints.high[-1]
        ends = self._pieces.ends
        first = self._pieces.first
        stop = self._pieces.stop
        rise = ends[stop - 1, HIGH_VALUE] - ends[first, LOW_VALUE]
        slopes = rise / np.maximum(high - low, 1e-9)
        order = np.argsort(slopes)
        supplied = low.sum() + np.cumsum((high - low)[order])
        marginal = np.minimum(np.searchsorted(supplied, self._constraints.demands), len(low) - 1)
        prices = slopes[order][marginal]
        for size in (np.abs(prices).mean(), np.abs(ends[:, LOW_SLOPE]).mean()):
            if size:
                return prices, float(size)
        return prices, 1.0

    def ascend(
        self, cells: float, steps: tuple[float, float], progress: Callable[[int], float]
    ) -> Iterator[float]:
        """Yield a valid bound at each round, until `progress` of the rounds reaches 1.

        Each price moves by its own normalised subgradient, with momentum. `steps` are the first
        and the last step, as shares of a price.
        """
        periods = len(self.prices)
        grids = []
        for twins in self._twins:
            if self._must_stop():
                return
            grids.append(self._grid(twins[0], min(cells, _MOST_STATES / periods)))
        paths = _build_paths(periods, max(len(grid.first) for grid in grids))
        first_step, last_step = steps
        momentum = np.zeros(periods)
        mean_square = np.zeros(periods)
        best = -math.inf
        prices = self.prices
        rounds = 0
        done = 0.0
        while done < 1:
            planned = self._plan(prices, grids, paths)
            if planned is None:
                return
            yield planned.bound
            if planned.bound > best:
                best = planned.bound
                self.prices = prices
            rounds += 1
            weight = max(1 / (rounds + _WEIGHT_OF_START), _WEIGHT_IN_AVERAGE)
            self.average += (planned.plans - self.average) * weight
            momentum += _WEIGHT_IN_MOMENTUM * (planned.lacking - momentum)
            weight = max(1 / rounds, _WEIGHT_IN_MEAN_SQUARE)
            mean_square += weight * (planned.lacking**2 - mean_square)
            step = first_step * (last_step / first_step) ** done
            prices = prices + self._scale * step * momentum / np.sqrt(mean_square + 1e-12)
            done = progress(rounds)

    def _grid(self, k: int, cells: float) -> OutputGrid:
        unit = self._constraints.units[k]
        width = cell_width(unit.highest - unit.lowest, unit.ramp_up, cells)
        count = int((unit.highest - unit.lowest) / width) + 1
        first, mw, value = envelopes_of_cells(
            self._pieces, k, float(unit.lowest), width, count, most_points(self._pieces)
        )
        return OutputGrid(
            first=first,
            mw=mw,
            value=value,
            up=min(cells_crossed(unit.ramp_up, width), count),
            down=min(cells_crossed(unit.ramp_down, width), count),
            first_low=self._constraints.low[0, k],
            first_high=self._constraints.high[0, k],
        )

    def _plan(self, prices: Floats, grids: list[OutputGrid], paths: Paths) -> _Round | None:
        """The loss is its tangent at `average`, and a curvature that errs on the safe side."""
        centre = self.average
        delivered, lacking = self._constraints.tangent(centre)
        earned = prices[:, None] * delivered
        curvatures = self._constraints.least_curvatures(prices)
        plans = np.empty(centre.shape)
        bound = prices @ lacking + (earned * centre).sum()
        margin = _ROUNDING * (abs(bound) + np.abs(earned * centre).sum())
        for twins, grid in zip(self._twins, grids, strict=True):
            if self._must_stop():
                return None
            unit = twins[0]
            paths.earned[:] = earned[:, unit]
            paths.curvature[:] = curvatures[:, unit]
            paths.centre[:] = centre[:, unit]
            plan = np.empty(len(prices))
            bound += len(twins) * _shortest_path(grid, paths, plan)
            plans[:, twins] = plan[:, None]
        supplied = (delivered * (plans - centre)).sum(axis=1)
        return _Round(float(bound - margin), plans, lacking - supplied)


def _identical_units(constraints: ScheduleConstraints) -> list[list[int]]:
    """Groups of columns that need only one plan between them. B tells all units apart."""
    system = constraints.system
    if constraints.loss:
        return [[column] for column in range(len(system.online))]
    groups: dict[Unit, list[int]] = {}
    for column, position in enumerate(system.online):
        groups.setdefault(replace(system.first_units[position], name=""), []).append(column)
    return list(groups.values())


def _build_paths(periods: int, cells: int) -> Paths:
    return Paths(
        earned=np.zeros(periods),
        curvature=np.zeros(periods),
        centre=np.zeros(periods),
        least=np.zeros((periods, cells)),
        queue=np.zeros(cells),
    )


@inlined
def _in_cell(grid: OutputGrid, paths: Paths, t: int, cell: int) -> tuple[float, float]:
    """The least value in a cell, and its output. It is infinite if the cell allows none."""
    least = math.inf
    best_mw = 0.0
    for k in range(grid.first[cell], grid.first[cell + 1]):
        mw = grid.mw[k]
        value = (
            grid.value[k] - paths.earned[t] * mw + paths.curvature[t] * (mw - paths.centre[t]) ** 2
        )
        if value < least:
            least = value
            best_mw = mw
    return least, best_mw


@inlined
def _can_start_in(grid: OutputGrid, cell: int) -> bool:
    start, stop = grid.first[cell], grid.first[cell + 1]
    if start == stop:
        return False
    return grid.mw[stop - 1] >= grid.first_low and grid.mw[start] <= grid.first_high


@kernel
def _shortest_path(grid: OutputGrid, paths: Paths, plan: Floats) -> float:
    """Fill `plan` with the path's outputs, and return its length."""
    cells = len(grid.first) - 1
    for cell in range(cells):
        if _can_start_in(grid, cell):
            paths.least[0, cell], _ = _in_cell(grid, paths, 0, cell)
        else:
            paths.least[0, cell] = math.inf
    for t in range(1, len(plan)):
        _extend_paths(grid, paths, t)

    last = len(plan) - 1
    cell = _best_cell(paths.least[last], 0, cells)
    length = paths.least[last, cell]
    for t in range(last, -1, -1):
        _, plan[t] = _in_cell(grid, paths, t, cell)
        if t > 0:
            low, high = max(cell - grid.up, 0), min(cell + grid.down + 1, cells)
            cell = _best_cell(paths.least[t - 1], low, high)
    return length


@inlined
def _extend_paths(grid: OutputGrid, paths: Paths, t: int) -> None:
    """A cell's predecessors are a sliding window, whose least comes from a monotonic queue."""
    cells = len(grid.first) - 1
    before = paths.least[t - 1]
    queue = paths.queue  # from head to tail: cells of the window, by rising length
    head = 0
    tail = 0
    entering = 0
    for cell in range(cells):
        while entering < min(cell + grid.down + 1, cells):
            while tail > head and before[queue[tail - 1]] >= before[entering]:
                tail -= 1
            queue[tail] = entering
            tail += 1
            entering += 1
        if queue[head] < cell - grid.up:
            head += 1
        value, _ = _in_cell(grid, paths, t, cell)
        paths.least[t, cell] = value + before[queue[head]]


@inlined
def _best_cell(lengths: Floats, start: int, stop: int) -> int:
    best = start
    for cell in range(start, stop):
        if lengths[cell] < lengths[best]:
            best = cell
    return best
