"""The work on one node: bound it, look for a dispatch in it, shrink it, and choose a branch.

    minimise  sum_i f_i(P_i)   subject to  side x (sum(P) - loss(P) - demand) >= 0,  P in the box

The constraint is made convex on the box by the alpha-BB method of Androulakis, Maranas and Floudas,
"alphaBB: A Global Optimization Method for General Constrained Nonconvex Problems" (1995). Any
tangent to it then gives `dual` a linear constraint that every balanced dispatch meets.
"""

import math

from eldlab.arrays import Floats
from eldlab.bounds.formula.box import RESPONSE_ERROR, Box, cut_pieces, nearest_output, tighten
from eldlab.bounds.formula.dual import Dual, Point, assign, find_free_minimum, maximise_over_price
from eldlab.compiled.jit import inlined, kernel
from eldlab.compiled.struct import Matrix, Struct, Vector
from eldlab.compiled.vector_math import copy, total
from eldlab.engine.balance import BALANCED_MW, Balance, balancing_step, delivered_share, surplus

_NARROWEST_MW = 1e-9
_TANGENT_ROUNDS = 300
_PROHIBITIVE = 1e30  # the price in a box that cannot meet the demand
_ROUNDING = 1e-13  # of a bound
_DUAL_PRECISION = 1e-4  # of the gap
_NEGLIGIBLE = 0.01  # of a gap
_ZONE_WEIGHT = 10  # times the price: in choosing a branch, the error of a MW inside a zone


class Node(Struct):
    """The balance is two inequalities: side +1 delivers enough, and side -1 not too much.

    Each is made convex on the box by adding alpha x (P - low)(P - high), which is never
    positive there. With a positive semidefinite B, side +1 needs no alpha.
    """

    box: Box
    dual: Dual
    balance: Balance
    alphas: Matrix  # a row for side +1 and one for side -1; both empty without losses
    gap: float
    relaxed: Point  # the relaxation's solution; on entry, the parent's
    prices: Vector  # each unit's price under the best bound
    price: float  # the balance's multiplier there, which is negative on side -1
    tangent: Vector  # and the point of tangency
    candidate: Point
    best: Vector  # the best dispatch so far
    best_value: float
    branch_unit: int  # -1 if the node is closed
    branch_mw: float


@kernel
def process(node: Node) -> float:
    """Return a lower bound on every balanced dispatch in the box."""
    box = node.box
    dual = node.dual
    node.branch_unit = -1
    node.price = 0.0
    if not cut_pieces(box):
        return math.inf
    bound = find_free_minimum(box, dual)
    side = 1.0 if _violation(node, dual.free.mw, 1.0) > 0 else -1.0
    if _violation(node, dual.free.mw, side) > 0:
        bound = _relax(node, side)
    else:
        assign(node.relaxed, dual.free)
        dual.price = 0.0
        for unit in range(len(node.prices)):
            node.prices[unit] = 0.0
    if bound == math.inf:
        return bound
    bound -= RESPONSE_ERROR * len(box.low) + _ROUNDING * abs(bound)
    if bound < node.best_value:
        for start in (node.relaxed, dual.mixed, dual.short, dual.over):
            complete(node, start.mw)
    if bound < node.best_value - node.gap:
        _choose_branch(node, side)
        if node.best_value < math.inf:
            for unit in range(len(box.low)):
                tighten(box, unit, node.prices[unit], node.best_value - bound)
    return bound


@inlined
def _row_for(side: float) -> int:
    return 0 if side > 0 else 1


@kernel
def _violation(node: Node, mw: Floats, side: float) -> float:
    """One side's convex constraint, which no balanced dispatch in the box makes positive."""
    violation = -side * surplus(node.balance, mw)
    for unit, alpha in enumerate(node.alphas[_row_for(side)]):
        violation += alpha * (mw[unit] - node.box.low[unit]) * (mw[unit] - node.box.high[unit])
    return violation


@kernel
def _relax(node: Node, side: float) -> float:
    """Bound the box under tangents to the constraint. Any tangent is valid.

    The point of tangency moves towards each solution by a Frank-Wolfe step, and so towards the
    point that gives the best bound. Without losses, the first tangent is the constraint itself.
    """
    box = node.box
    dual = node.dual
    relaxed = node.relaxed
    for unit in range(len(box.low)):
        relaxed.mw[unit] = min(max(relaxed.mw[unit], box.low[unit]), box.high[unit])
    best = -math.inf
    for attempt in range(_TANGENT_ROUNDS):
        violation = _set_tangent(node, side)
        bound = maximise_over_price(box, dual, node.gap * _DUAL_PRECISION)
        if bound > best:
            best = bound
            node.price = side * (dual.price if bound < math.inf else _PROHIBITIVE)
            copy(relaxed.mw, node.tangent)
            for unit in range(len(box.low)):
                node.prices[unit] = dual.price * dual.weights[unit]
        if attempt == 0:
            assign(relaxed, dual.mixed)
        if len(node.balance.b0) == 0 or best >= node.best_value - node.gap:
            break
        if attempt == 0:
            continue
        to_gain = total(relaxed.value) + dual.price * violation - bound
        to_close = node.best_value - best if node.best_value < math.inf else 0.0
        if abs(to_gain) <= _NEGLIGIBLE * max(node.gap, to_close) and dual.price > 0:
            break
        curvature = 2 * dual.price * _curvature_towards_mixture(node, side)
        step = 2 / (attempt + 2)  # the usual step, where no exact line search is possible
        if curvature > 0:
            step = min(1.0, max(to_gain, 0.0) / curvature)
        for unit in range(len(box.low)):
            relaxed.mw[unit] += step * (dual.mixed.mw[unit] - relaxed.mw[unit])
            relaxed.value[unit] += step * (dual.mixed.value[unit] - relaxed.value[unit])
    return best


@kernel
def _set_tangent(node: Node, side: float) -> float:
    """Give the dual the constraint's tangent at the relaxed point. Returns the violation there."""
    box = node.box
    balance = node.balance
    dual = node.dual
    mw = node.relaxed.mw
    violation = _violation(node, mw, side)
    if len(balance.b0) == 0:
        for unit in range(len(mw)):
            dual.weights[unit] = side
        dual.target = side * balance.demand
        return violation
    dual.target = violation
    for unit, alpha in enumerate(node.alphas[_row_for(side)]):
        slope_of_added = alpha * (2 * mw[unit] - box.low[unit] - box.high[unit])
        dual.weights[unit] = side * delivered_share(balance, unit) - slope_of_added
        dual.target += dual.weights[unit] * mw[unit]
    return violation


@kernel
def _curvature_towards_mixture(node: Node, side: float) -> float:
    start = node.relaxed.mw
    end = node.dual.mixed.mw
    curvature = 0.0
    for i, alpha in enumerate(node.alphas[_row_for(side)]):
        row = 0.0
        for j in range(len(start)):
            row += node.balance.b[i, j] * (end[j] - start[j])
        curvature += (side * row + alpha * (end[i] - start[i])) * (end[i] - start[i])
    return curvature


@kernel
def complete(node: Node, start: Floats) -> None:
    """Let each unit in turn close the balance from `start`, and keep the best dispatch."""
    box = node.box
    mw = node.candidate.mw
    value = node.candidate.value
    for unit in range(len(mw)):
        mw[unit], value[unit] = nearest_output(box, unit, start[unit])
    excess = surplus(node.balance, mw)
    before = total(value)
    for unit in range(len(mw)):
        step = balancing_step(node.balance, unit, excess)
        if box.low[unit] - BALANCED_MW <= mw[unit] + step <= box.high[unit] + BALANCED_MW:
            output, unit_value = nearest_output(box, unit, mw[unit] + step)
            after = before - value[unit] + unit_value
            if after < node.best_value:
                _try_output(node, unit, output, after)


@kernel
def _try_output(node: Node, unit: int, output: float, value: float) -> None:
    mw = node.candidate.mw
    before = mw[unit]
    mw[unit] = output
    if abs(surplus(node.balance, mw)) <= BALANCED_MW:
        node.best_value = value
        copy(mw, node.best)
    mw[unit] = before
    surplus(node.balance, mw)  # restores the gradient that the caller goes on using


@kernel
def _choose_branch(node: Node, side: float) -> None:
    """Split the unit that the relaxation misrepresents most, at its relaxed output."""
    box = node.box
    relaxed = node.relaxed
    alphas = node.alphas[_row_for(side)]
    worst = _NEGLIGIBLE * node.gap / len(box.low)
    widest = _NARROWEST_MW
    for unit in range(len(box.low)):
        mw = relaxed.mw[unit]
        low = box.low[unit]
        high = box.high[unit]
        if low + _NARROWEST_MW < mw < high - _NARROWEST_MW:
            allowed, value = nearest_output(box, unit, mw)
            error = value - relaxed.value[unit]
            if abs(allowed - mw) > _NARROWEST_MW:
                error = abs(error) + abs(allowed - mw) * (1 + _ZONE_WEIGHT * node.dual.price)
            if len(alphas):
                error += node.dual.price * alphas[unit] * (mw - low) * (high - mw)
            if error > worst:
                worst = error
                node.branch_unit = unit
                node.branch_mw = mw
    if node.branch_unit < 0:  # nothing stands out, so halve the widest range
        for unit in range(len(box.low)):
            if box.high[unit] - box.low[unit] > widest:
                widest = box.high[unit] - box.low[unit]
                node.branch_unit = unit
                node.branch_mw = box.low[unit] + widest / 2
