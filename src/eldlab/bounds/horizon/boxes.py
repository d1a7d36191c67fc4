"""A near-proof for few units: shortest paths through boxes of their joint outputs.

A box gives each unit one half-open cell, and has the least value that meets its period's demand.
A box whose best path is no better than the known schedule is dropped, and the rest are halved.
"""

import math
from collections.abc import Callable, Iterator

import numpy as np

from eldlab.arrays import Floats
from eldlab.bounds.envelope import CELL_OVERLAP_MW, convex_envelope, most_points
from eldlab.bounds.formula.pieces import Pieces
from eldlab.bounds.horizon.linear import Moves
from eldlab.bounds.horizon.prices import cell_width, cells_crossed
from eldlab.bounds.horizon.windows import least_within
from eldlab.compiled.jit import inlined, kernel
from eldlab.compiled.struct import Counts, Matrix, Struct, Vector
from eldlab.engine.balance import Balance, build_balance, delivered_share, surplus

_MOST_UNITS = 7
_MOST_BOXES = 8_000_000
_NARROWEST = 2.0**-29  # of a unit's range, so that a cell's number fits 32 bits


class Pricing(Struct):
    pieces: Pieces
    balance: Balance
    origin: Vector
    width: Vector
    low: Vector  # the period's limits
    high: Vector
    error: float  # the most by which the loss in a box can differ from its tangent
    centre: Vector  # the rest is scratch, with a row for each unit
    mw: Matrix
    value: Matrix
    count: Counts
    at: Counts
    relaxed: Vector  # the outputs of the last box priced


class _Layer:
    """One period's boxes. `before` and `after` bound the other periods' share of a path."""

    def __init__(self, units: int) -> None:
        self.cells = np.zeros((1, units), np.int32)
        self.own, self.before, self.after = np.zeros(1), np.full(1, -np.inf), np.full(1, -np.inf)

    def keep(self, chosen: np.ndarray) -> None:
        self.cells, self.own = self.cells[chosen], self.own[chosen]
        self.before, self.after = self.before[chosen], self.after[chosen]

    def halve(self, unit: int) -> None:
        self.keep(np.arange(2 * len(self.own)) // 2)
        self.cells[:, unit] = 2 * self.cells[:, unit] + np.arange(len(self.own)) % 2


def suits(moves: Moves) -> bool:
    """Few units, each of which delivers more whenever it generates more."""
    low, high = moves.low[-1], moves.high[-1]
    steepest = (
        2 * np.maximum(moves.loss.b * low, moves.loss.b * high).sum(axis=1) + moves.loss.b0
        if moves.loss
        else 0
    )
    return bool(0 < np.count_nonzero(high > low) <= _MOST_UNITS and np.max(steepest) < 1)


def refine(
    moves: Moves, pieces: Pieces, ceiling: Callable[[], float], going: Callable[[], bool]
) -> Iterator[tuple[float, Floats | None]]:
    """Yield ever better bounds, each with its path. `ceiling` is a known schedule's value."""
    units, size = moves.units, len(moves.units)
    spans = np.array([unit.highest - unit.lowest for unit in units], dtype=float)
    pricing = Pricing(
        pieces=pieces,
        balance=build_balance(moves.system, moves.system.online),
        origin=[unit.lowest for unit in units],
        width=[
            cell_width(span, unit.ramp_up, 0.5) for span, unit in zip(spans, units, strict=True)
        ],
        **{name: np.zeros(size) for name in ("low", "high", "centre", "count", "at", "relaxed")},
        **{name: np.zeros((size, most_points(pieces))) for name in ("mw", "value")},
    )
    layers, width = [_Layer(size) for _ in moves.demands], pricing.width
    while 2 * sum(len(layer.own) for layer in layers) < _MOST_BOXES:
        unit = int(np.argmax(width * (width > _NARROWEST * spans) * (spans > 0)))
        if not width[unit] > _NARROWEST * spans[unit] > 0:
            return
        width[unit] /= 2
        reach = np.minimum(width, spans) / 2
        pricing.error = reach @ np.abs(moves.loss.b) @ reach if moves.loss else 0.0
        up, down = (
            np.array([cells_crossed(getattr(u, way), w) for u, w in zip(units, width, strict=True)])
            for way in ("ramp_up", "ramp_down")
        )
        limit, last = ceiling(), len(layers) - 1
        for t, layer in enumerate(layers):
            if not going():
                return
            layer.halve(unit)
            _price(pricing, moves, t, layer.cells, layer.own)
            layer.keep(layer.own < np.inf)
            layer.before = (
                _paths(layers[t - 1], "before", layer, layer.after, limit, up, down)
                if t
                else 0 * layer.own
            )
            layer.keep(layer.before < np.inf)
        for t in range(last, -1, -1):
            if not going():
                return
            layer = layers[t]
            layer.after = (
                _paths(layers[t + 1], "after", layer, layer.before, limit, down, up)
                if t < last
                else 0 * layer.own
            )
            layer.keep(layer.before + layer.own + layer.after < limit)
        if not all(len(layer.own) for layer in layers):
            yield limit, None
            return
        yield (
            float((layers[0].own + layers[0].after).min()),
            _best_path(pricing, moves, layers, up, down),
        )


def _paths(
    neighbour: _Layer,
    side: str,
    layer: _Layer,
    rest: Floats,
    limit: float,
    below: np.ndarray,
    above: np.ndarray,
) -> Floats:
    """The best path into each box from one side; infinity where no whole path can beat `limit`."""
    lengths = neighbour.own + getattr(neighbour, side)
    return least_within(
        neighbour.cells, lengths, layer.cells, below, above, limit - layer.own - rest
    )


def _price(pricing: Pricing, moves: Moves, t: int, cells: np.ndarray, values: Floats) -> None:
    pricing.balance.demand, pricing.low[:], pricing.high[:] = (
        moves.demands[t],
        moves.low[t],
        moves.high[t],
    )
    _price_all(pricing, cells, values)


def _best_path(
    pricing: Pricing, moves: Moves, layers: list[_Layer], up: np.ndarray, down: np.ndarray
) -> Floats:
    schedule, cell = np.empty(moves.low.shape), None
    for t, layer in enumerate(layers):
        lengths = layer.own + layer.after
        if cell is not None:
            lengths[((layer.cells > cell + up) | (layer.cells < cell - down)).any(axis=1)] = np.inf
        cell = layer.cells[lengths.argmin()]
        _price(pricing, moves, t, cell[None].copy(), np.zeros(1))
        schedule[t] = pricing.relaxed
    return schedule


@kernel
def _price_all(pricing: Pricing, cells: np.ndarray, values: Floats) -> None:
    for box in range(len(cells)):
        allowed = True
        for i in range(cells.shape[1]):
            if box == 0 or cells[box, i] != cells[box - 1, i]:
                start, width = (
                    pricing.origin[i] + cells[box, i] * pricing.width[i],
                    pricing.width[i],
                )
                low, high = (
                    max(start - CELL_OVERLAP_MW, pricing.low[i]),
                    min(start + width + CELL_OVERLAP_MW, pricing.high[i]),
                )
                pricing.centre[i] = (low + high) / 2
                pricing.count[i] = convex_envelope(
                    pricing.pieces, i, low, high, pricing.mw[i], pricing.value[i]
                )
            allowed &= pricing.count[i] > 0
        values[box] = _least_in_box(pricing) if allowed else math.inf


@kernel
def _least_in_box(pricing: Pricing) -> float:
    """From every unit's lowest, climb the hulls' cheapest edges until the demand is met."""
    balance, mw, value, at = pricing.balance, pricing.mw, pricing.value, pricing.at
    excess, least, slack = surplus(balance, pricing.centre), 0.0, pricing.error + 1e-9
    for i in range(len(at)):
        at[i], pricing.relaxed[i] = 0, mw[i, 0]
        for k in range(1, pricing.count[i]):
            at[i] = k if mw[i, k] == mw[i, 0] and value[i, k] < value[i, at[i]] else at[i]
        excess += _share(balance, i) * (mw[i, 0] - pricing.centre[i])
        least += value[i, at[i]]
    if excess > slack:
        return math.inf
    while True:
        unit, point, cheapest = -1, 0, math.inf
        for i in range(len(at)):
            for k in range(at[i] + 1, pricing.count[i]):
                gain = _share(balance, i) * (mw[i, k] - mw[i, at[i]])
                if gain > 0 and value[i, k] - value[i, at[i]] < cheapest * gain:
                    unit, point, cheapest = i, k, (value[i, k] - value[i, at[i]]) / gain
        wanted = (slack if cheapest < 0 else -slack) - excess
        if wanted <= 0 or unit < 0:
            return least if wanted <= 0 else math.inf
        gain = _share(balance, unit) * (mw[unit, point] - mw[unit, at[unit]])
        pricing.relaxed[unit] += min(gain, wanted) / _share(balance, unit)
        if gain >= wanted:
            return least + cheapest * wanted
        excess, least, at[unit] = excess + gain, least + cheapest * gain, point


@inlined
def _share(balance: Balance, unit: int) -> float:
    return delivered_share(balance, unit) if len(balance.b0) else 1.0
