"""The units' side of a network's relaxation."""

import math

import numpy as np
from scipy.optimize import minimize_scalar

from eldlab.arrays import Floats
from eldlab.bounds.envelope import envelopes_of_cells, most_points, pieces_of
from eldlab.bounds.formula.pieces import unit_pieces
from eldlab.model.objective import Objective
from eldlab.model.system import System

_CELLS, _TANGENTS = 2000, 60


class Costs:
    """For the units in service. `outlined` has points under each cost that is not a parabola."""

    def __init__(self, system: System, objective: Objective) -> None:
        units = [system.units[k] for k in system.online]
        pieces, self.constant = pieces_of(system, objective)
        self.low, self.high = np.array([(unit.lowest, unit.highest) for unit in units], float).T
        self.linear, self.quadratic = np.zeros((2, len(units)))
        self.outlined: dict[int, tuple[Floats, Floats]] = {}
        for k, unit in enumerate(units):
            (_, _, _, curve), *more = unit_pieces(unit, objective)
            if more or curve.c0 or curve.amplitude or curve.eta or curve.c2 < 0:
                width = (self.high[k] - self.low[k]) / _CELLS
                self.outlined[k] = envelopes_of_cells(
                    pieces, k, self.low[k], width, _CELLS if width else 1, most_points(pieces)
                )[1:]
            else:
                self.linear[k], self.quadratic[k] = curve.c1, curve.c2

    def tangents(self, unit: int) -> tuple[Floats, Floats]:
        """The slopes and intercepts of lines that trace an outlined cost's convex hull."""
        mw, value = self.outlined[unit]
        knots = np.linspace(mw[0], mw[-1] + 1e-9, _TANGENTS)
        slopes = np.unique(np.round(np.diff(np.interp(knots, mw, value)) / np.diff(knots), 9))
        touching = np.unique([0, len(mw) - 1, *(value - slopes[:, None] * mw).argmin(axis=1)])
        chords = np.diff(value[touching]) / np.maximum(np.diff(mw[touching]), 1e-6)
        slopes = np.r_[slopes, chords[np.abs(chords) <= np.abs(slopes).max()]]
        return slopes, (value - slopes[:, None] * mw).min(axis=1)

    def least(self, prices: Floats) -> float:
        """The least of cost less earnings, where each unit is paid its price."""
        wanted = (prices - self.linear) / np.maximum(2 * self.quadratic, 1e-100)
        mw = np.clip(wanted, self.low, self.high)
        each = (self.linear - prices + self.quadratic * mw) * mw
        for k, (points, values) in self.outlined.items():
            each[k] = (values - prices[k] * points).min()
        return math.fsum(each) + self.constant

    def least_to_supply(self, mw: float, steepest: float) -> float:
        """A bound on the cost of generating that much or more."""

        def negated(price: float) -> float:
            return -self.least(np.full(len(self.low), price)) - price * mw

        return -float(minimize_scalar(negated, bounds=(0, 2 * steepest), method="bounded").fun)
