"""The units' side of a network's relaxation.

    least(prices) = sum_i min_P (f_i(P) - prices_i x P)

A convex parabola is kept as it is. Any other cost is replaced by its convex envelope.
"""

import copy
import math

import numpy as np
from scipy.optimize import minimize_scalar

from eldlab.arrays import Floats
from eldlab.bounds.envelope import envelopes_of_cells, most_points, pieces_of
from eldlab.bounds.formula.pieces import Piece, unit_pieces
from eldlab.model.objective import Objective
from eldlab.model.system import System

_CELLS = 2000
_TANGENTS = 60
_SOLVER_ERROR_MW = 1e-4


class Costs:
    """For the units in service, each between its `low` and its `high` MW.

    `envelopes` has points under each cost that is not a parabola, and `tangents` their lines.
    """

    def __init__(self, system: System, objective: Objective) -> None:
        units = [system.units[k] for k in system.online]
        self._pieces, self.constant = pieces_of(system, objective)
        self.low, self.high = np.array([(unit.lowest, unit.highest) for unit in units], float).T
        self.linear = np.zeros(len(units))
        self.quadratic = np.zeros(len(units))
        self.envelopes: dict[int, tuple[Floats, Floats]] = {}
        self.tangents: dict[int, tuple[Floats, Floats]] = {}
        for k, unit in enumerate(units):
            first, *others = unit_pieces(unit, objective)
            if not others and _is_convex_parabola(first):
                self.linear[k] = first.formula.c1
                self.quadratic[k] = first.formula.c2
            else:
                self._trace_envelope(k)

    def _trace_envelope(self, unit: int) -> None:
        width = (self.high[unit] - self.low[unit]) / _CELLS
        cells = _CELLS if width else 1
        room = most_points(self._pieces)
        _, mw, value = envelopes_of_cells(self._pieces, unit, self.low[unit], width, cells, room)
        self.envelopes[unit] = (mw, value)
        self.tangents[unit] = _tangents(mw, value)

    def narrowed(self, unit: int, low: float, high: float) -> "Costs":
        """With one unit held to a part of its range, in which some output is allowed."""
        narrowed = copy.copy(self)
        narrowed.low = self.low.copy()
        narrowed.high = self.high.copy()
        narrowed.envelopes = self.envelopes.copy()
        narrowed.tangents = self.tangents.copy()
        narrowed.low[unit] = low
        narrowed.high[unit] = high
        narrowed._trace_envelope(unit)
        return narrowed

    def shortfall(self, unit: int, mw: float) -> float:
        """How far the convex envelope lies under the cost. In a prohibited zone, infinitely."""
        points, values = self.envelopes[unit]
        cell = (self.high[unit] - self.low[unit]) / _CELLS
        if np.abs(points - mw).min() > cell + _SOLVER_ERROR_MW:
            return math.inf
        slopes, intercepts = self.tangents[unit]
        return float(np.interp(mw, points, values) - (slopes * mw + intercepts).max())

    def least(self, prices: Floats) -> float:
        """The least of cost less earnings, where each unit is paid its price."""
        wanted = (prices - self.linear) / np.maximum(2 * self.quadratic, 1e-100)
        mw = np.clip(wanted, self.low, self.high)
        each = (self.linear - prices + self.quadratic * mw) * mw
        for k, (points, values) in self.envelopes.items():
            each[k] = (values - prices[k] * points).min()
        return math.fsum(each) + self.constant

    def least_to_supply(self, mw: float, steepest: float) -> float:
        """A bound on the cost of generating that much or more."""

        def negated(price: float) -> float:
            return -self.least(np.full(len(self.low), price)) - price * mw

        return -float(minimize_scalar(negated, bounds=(0, 2 * steepest), method="bounded").fun)


def _tangents(mw: Floats, value: Floats) -> tuple[Floats, Floats]:
    """The slopes and intercepts of lines that trace the convex envelope of these points.

    Any slope will do, since each line is then lowered until it is under every point.
    """
    knots = np.linspace(mw[0], mw[-1] + 1e-9, _TANGENTS)
    slopes = np.unique(np.round(np.diff(np.interp(knots, mw, value)) / np.diff(knots), 9))
    # Chords between the points that those slopes touch bridge the concave stretches.
    touching = np.unique([0, len(mw) - 1, *(value - slopes[:, None] * mw).argmin(axis=1)])
    chords = np.diff(value[touching]) / np.maximum(np.diff(mw[touching]), 1e-6)
    slopes = np.r_[slopes, chords[np.abs(chords) <= np.abs(slopes).max()]]
    return slopes, (value - slopes[:, None] * mw).min(axis=1)


def _is_convex_parabola(piece: Piece) -> bool:
    formula = piece.formula
    return formula.c2 >= 0 and not (formula.c0 or formula.amplitude or formula.eta)
