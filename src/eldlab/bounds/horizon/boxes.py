"""A near-proof for few units: shortest paths through boxes of their joint outputs.

    bound = min over paths of boxes that the ramps can join of  sum_t value(box_t)

A box gives each unit one half-open cell, and has the least value that meets its period's demand.
A box whose best path is no better than the known schedule is dropped, and the rest are halved.
That is the method of Raphael, "Coarse-to-Fine Dynamic Programming" (2001).
"""

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from eldlab.arrays import Floats
from eldlab.bounds.envelope import CELL_OVERLAP_MW, convex_envelope, most_points
from eldlab.bounds.formula.pieces import Pieces
from eldlab.bounds.horizon.constraints import ScheduleConstraints
from eldlab.bounds.horizon.lagrangian import cell_width, cells_crossed
from eldlab.bounds.horizon.windows import least_within
from eldlab.compiled.jit import inlined, kernel
from eldlab.compiled.struct import Counts, Matrix, Struct, Vector
from eldlab.engine.balance import Balance, build_balance, delivered_share, surplus
from eldlab.model.losses import always_delivers_more

_MOST_UNITS = 7
_MOST_BOXES = 8_000_000
_NARROWEST = 2.0**-29  # of a unit's range, so that a cell's number fits 32 bits
_ROUNDING_MW = 1e-9


class Pricing(Struct):
    pieces: Pieces
    balance: Balance
    origin: Vector
    width: Vector
    low: Vector  # the period's limits
    high: Vector
    error: float  # the most by which the loss in a box can differ from its tangent
    # The rest is scratch, with a row for each unit.
    centre: Vector
    mw: Matrix  # the points of its convex envelope in its cell
    value: Matrix
    count: Counts  # of those points
    at: Counts  # the point that it has been raised to
    relaxed: Vector  # the outputs of the last box priced


class _Reach(NamedTuple):
    """For each unit, the cells that it can cross from one period to the next."""

    up: np.ndarray
    down: np.ndarray


class _Layer:
    """One period's boxes. `before` and `after` bound the other periods' share of a path."""

    def __init__(self, units: int) -> None:
        self.cells = np.zeros((1, units), np.int32)
        self.value = np.zeros(1)
        self.before = np.full(1, -np.inf)
        self.after = np.full(1, -np.inf)

    def __len__(self) -> int:
        return len(self.cells)

    def keep(self, chosen: np.ndarray) -> None:
        self.cells = self.cells[chosen]
        self.value = self.value[chosen]
        self.before = self.before[chosen]
        self.after = self.after[chosen]

    def halve(self, unit: int) -> None:
        self.keep(np.arange(2 * len(self)) // 2)  # each box twice
        self.cells[:, unit] = 2 * self.cells[:, unit] + np.arange(len(self)) % 2

    def join_earlier(self, earlier: "_Layer | None", reach: _Reach, ceiling: float) -> None:
        """Set `before`, and drop the boxes that no path under the ceiling leads into."""
        if earlier is None:
            self.before = np.zeros(len(self))
            return
        lengths = earlier.value + earlier.before
        caps = ceiling - self.value - self.after
        self.before = least_within(earlier.cells, lengths, self.cells, reach.up, reach.down, caps)
        self.keep(self.before < np.inf)

    def join_later(self, later: "_Layer | None", reach: _Reach, ceiling: float) -> None:
        """Set `after`, and drop the boxes that no path under the ceiling passes through."""
        if later is None:
            self.after = np.zeros(len(self))
        else:
            lengths = later.value + later.after
            caps = ceiling - self.value - self.before
            self.after = least_within(later.cells, lengths, self.cells, reach.down, reach.up, caps)
        self.keep(self.before + self.value + self.after < ceiling)


def suits(constraints: ScheduleConstraints) -> bool:
    """Few units, each of which delivers more whenever it generates more."""
    low, high = constraints.low[-1], constraints.high[-1]
    if not 0 < np.count_nonzero(high > low) <= _MOST_UNITS:
        return False
    if constraints.loss is None:
        return True
    return always_delivers_more(constraints.loss, low, high)


def refine(
    constraints: ScheduleConstraints,
    pieces: Pieces,
    known_value: Callable[[], float],
    going: Callable[[], bool],
) -> Iterator[tuple[float, Floats | None]]:
    """Yield ever better bounds, each with its path; or with None if nothing beats `known_value`."""
    spans = np.array([unit.highest - unit.lowest for unit in constraints.units], dtype=float)
    pricing = _build_pricing(constraints, pieces, spans)
    layers = [_Layer(len(spans)) for _ in constraints.demands]
    while 2 * sum(map(len, layers)) < _MOST_BOXES:
        can_halve = (spans > 0) & (pricing.width > _NARROWEST * spans)
        if not can_halve.any():
            return
        unit = int(np.argmax(np.where(can_halve, pricing.width, 0)))
        pricing.width[unit] /= 2
        if constraints.loss:
            radius = np.minimum(pricing.width, spans) / 2
            pricing.error = radius @ np.abs(constraints.loss.b) @ radius
        reach = _reach(constraints, pricing.width)
        ceiling = known_value()

        neighbour = None
        for t, layer in enumerate(layers):
            if not going():
                return
            layer.halve(unit)
            _price(pricing, constraints, t, layer.cells, layer.value)
            layer.keep(layer.value < np.inf)
            layer.join_earlier(neighbour, reach, ceiling)
            neighbour = layer
        neighbour = None
        for layer in reversed(layers):
            if not going():
                return
            layer.join_later(neighbour, reach, ceiling)
            neighbour = layer

        if min(map(len, layers)) == 0:
            yield ceiling, None
            return
        bound = float((layers[0].value + layers[0].after).min())
        yield bound, _best_path(pricing, constraints, layers, reach)


def _build_pricing(constraints: ScheduleConstraints, pieces: Pieces, spans: Floats) -> Pricing:
    """At first each unit has one cell, which is wider than its range."""
    size = len(spans)
    widths = [
        cell_width(span, unit.ramp_up, cells=0.5)
        for span, unit in zip(spans, constraints.units, strict=True)
    ]
    return Pricing(
        pieces=pieces,
        balance=build_balance(constraints.system, constraints.system.online),
        origin=[unit.lowest for unit in constraints.units],
        width=widths,
        low=np.zeros(size),
        high=np.zeros(size),
        centre=np.zeros(size),
        mw=np.zeros((size, most_points(pieces))),
        value=np.zeros((size, most_points(pieces))),
        count=np.zeros(size),
        at=np.zeros(size),
        relaxed=np.zeros(size),
    )


def _reach(constraints: ScheduleConstraints, widths: Floats) -> _Reach:
    cells = list(zip(constraints.units, widths, strict=True))
    return _Reach(
        up=np.array([cells_crossed(unit.ramp_up, width) for unit, width in cells]),
        down=np.array([cells_crossed(unit.ramp_down, width) for unit, width in cells]),
    )


def _price(
    pricing: Pricing, constraints: ScheduleConstraints, t: int, cells: np.ndarray, values: Floats
) -> None:
    pricing.balance.demand = constraints.demands[t]
    pricing.low[:] = constraints.low[t]
    pricing.high[:] = constraints.high[t]
    _price_all(pricing, cells, values)


def _best_path(
    pricing: Pricing, constraints: ScheduleConstraints, layers: list[_Layer], reach: _Reach
) -> Floats:
    schedule = np.empty(constraints.low.shape)
    cell = None
    for t, layer in enumerate(layers):
        lengths = layer.value + layer.after
        if cell is not None:
            too_far = (layer.cells > cell + reach.up) | (layer.cells < cell - reach.down)
            lengths[too_far.any(axis=1)] = np.inf
        cell = layer.cells[lengths.argmin()]
        _price(pricing, constraints, t, cell[None].copy(), np.zeros(1))
        schedule[t] = pricing.relaxed
    return schedule


@kernel
def _price_all(pricing: Pricing, cells: np.ndarray, values: Floats) -> None:
    for box in range(len(cells)):
        allowed = True
        for i in range(cells.shape[1]):
            if box == 0 or cells[box, i] != cells[box - 1, i]:
                start = pricing.origin[i] + cells[box, i] * pricing.width[i]
                width = pricing.width[i]
                low = max(start - CELL_OVERLAP_MW, pricing.low[i])
                high = min(start + width + CELL_OVERLAP_MW, pricing.high[i])
                pricing.centre[i] = (low + high) / 2
                pricing.count[i] = convex_envelope(
                    pricing.pieces, i, low, high, pricing.mw[i], pricing.value[i]
                )
            if pricing.count[i] == 0:
                allowed = False
        values[box] = _least_in_box(pricing) if allowed else math.inf


@kernel
def _least_in_box(pricing: Pricing) -> float:
    """From every unit's lowest, climb the envelopes' cheapest edges until the demand is met."""
    balance = pricing.balance
    mw = pricing.mw
    value = pricing.value
    at = pricing.at
    excess = surplus(balance, pricing.centre)
    least = 0.0
    tolerance = pricing.error + _ROUNDING_MW
    for i in range(len(at)):
        at[i] = 0
        pricing.relaxed[i] = mw[i, 0]
        for k in range(1, pricing.count[i]):  # two fuels may meet at its lowest output
            if mw[i, k] == mw[i, 0] and value[i, k] < value[i, at[i]]:
                at[i] = k
        excess += _share(balance, i) * (mw[i, 0] - pricing.centre[i])
        least += value[i, at[i]]
    if excess > tolerance:
        return math.inf
    while True:
        unit, point, slope = _cheapest_edge(pricing)
        aim = tolerance if slope < 0 else -tolerance  # the cheaper end of the allowed surplus
        wanted = aim - excess
        if wanted <= 0:
            return least
        if unit < 0:
            return math.inf
        gain = _share(balance, unit) * (mw[unit, point] - mw[unit, at[unit]])
        pricing.relaxed[unit] += min(gain, wanted) / _share(balance, unit)
        if gain >= wanted:
            return least + slope * wanted
        excess += gain
        least += slope * gain
        at[unit] = point


@inlined
def _cheapest_edge(pricing: Pricing) -> tuple[int, int, float]:
    """The unit, or -1, and its next point that deliver more at the least cost per MW; and that."""
    mw = pricing.mw
    value = pricing.value
    at = pricing.at
    unit = -1
    point = 0
    cheapest = math.inf
    for i in range(len(at)):
        for k in range(at[i] + 1, pricing.count[i]):
            gain = _share(pricing.balance, i) * (mw[i, k] - mw[i, at[i]])
            if gain > 0 and value[i, k] - value[i, at[i]] < cheapest * gain:
                unit = i
                point = k
                cheapest = (value[i, k] - value[i, at[i]]) / gain
    return unit, point, cheapest


@inlined
def _share(balance: Balance, unit: int) -> float:
    return delivered_share(balance, unit) if len(balance.b0) else 1.0
