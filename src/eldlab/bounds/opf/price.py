"""The marginal price of an optimal power flow."""

import math

import numpy as np
from scipy.optimize import nnls

from eldlab.arrays import Floats
from eldlab.bounds.opf.program import MOST_CONTROLS, Program
from eldlab.bounds.opf.stretches import nearest_stretches, stretches_by_unit
from eldlab.model.objective import Objective
from eldlab.model.system import System, slack_last
from eldlab.power_flow.controlled import ControlledFlow

_BINDING = 1e-5  # per-unit


def marginal_price(system: System, objective: Objective, point: Floats) -> float | None:
    """The cost of the next MW of load at the slack bus, at a local optimum.

    It is the slack's incremental cost, and the multiplier of any limit that holds the slack. The
    multipliers come from the Karush-Kuhn-Tucker conditions, by non-negative least squares.
    """
    flow = ControlledFlow(system)
    solved = flow.solve(point)
    if solved is None or len(point) > MOST_CONTROLS:
        return None
    outputs = solved.dispatch[slack_last(system)]
    stretches = nearest_stretches(stretches_by_unit(system, objective), outputs)
    program = Program(flow, objective, stretches, math.inf)
    x = program.unknowns_at(point)
    steps = program.steps
    each = np.eye(len(x))
    room = np.r_[program.room(x), (program.upper - x) / steps, (x - program.lower) / steps]
    slopes = np.vstack([program.room_slopes(x) * steps, -each, each])
    is_binding = room < _BINDING
    multipliers = np.zeros(len(room))
    if is_binding[list(program.slack_rows)].any():
        multipliers[is_binding], _ = nnls(slopes[is_binding].T, program.gradient(x) * steps)
    at_upper, at_lower = multipliers[list(program.slack_rows)]
    of_limits = (at_upper - at_lower) * program.value_scale / system.grid.base_mva
    # The stretches count all generation as loss, and the load is not.
    return float(program.incremental_costs(x)[-1] + of_limits - objective.loss)
