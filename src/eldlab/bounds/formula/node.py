"""The work on one node: bound it, look for a dispatch in it, shrink it, and choose a branch."""

import math

from eldlab.arrays import Floats
from eldlab.bounds.formula.box import RESPONSE_ERROR, Box, cut_pieces, nearest_output, tighten
from eldlab.bounds.formula.dual import Dual, Point, assign, find_free_minimum, maximise_over_price
from eldlab.compiled.jit import kernel
from eldlab.compiled.struct import Matrix, Struct, Vector
from eldlab.compiled.vector_math import copy, total
from eldlab.engine.balance import BALANCED_MW, Balance, balancing_step, delivered_share, surplus

_NARROWEST_MW = 1e-9
_TANGENT_ROUNDS = 300
_PROHIBITIVE = 1e30  # the price in a box that cannot meet the demand


class Node(Struct):
    """The balance is two inequalities: side +1 delivers enough, and side -1 not too much.

    Each is made convex on the box by adding lift x (P - low)(P - high), which is never
    positive there. With a positive semidefinite B, side +1 needs no lift.
    """

    box: Box
    dual: Dual
    balance: Balance
    lifts: Matrix  # a row for side +1 and one for side -1; both empty without losses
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
    box, dual = node.box, node.dual
    node.branch_unit, node.price = -1, 0.0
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
    bound -= RESPONSE_ERROR * len(box.low) + 1e-13 * abs(bound)
    if bound < node.best_value:
        for start in (node.relaxed, dual.mixed, dual.short, dual.over):
            complete(node, start.mw)
    if bound < node.best_value - node.gap:
        _choose_branch(node, side)
        if node.best_value < math.inf:
            for unit in range(len(box.low)):
                tighten(box, unit, node.prices[unit], node.best_value - bound)
    return bound


@kernel
def _violation(node: Node, mw: Floats, side: float) -> float:
    """One side's convex constraint, which no balanced dispatch in the box makes positive."""
    violation = -side * surplus(node.balance, mw)
    for unit, lift in enumerate(node.lifts[int(side < 0)]):
        violation += lift * (mw[unit] - node.box.low[unit]) * (mw[unit] - node.box.high[unit])
    return violation


@kernel
def _relax(node: Node, side: float) -> float:
    """Bound the box under tangents to the constraint. Any tangent is valid.

    The point of tangency moves towards each solution by a Frank-Wolfe step, and so towards the
    point that gives the best bound. Without losses, the first tangent is the constraint itself.
    """
    box, dual, relaxed = node.box, node.dual, node.relaxed
    for unit in range(len(box.low)):
        relaxed.mw[unit] = min(max(relaxed.mw[unit], box.low[unit]), box.high[unit])
    best = -math.inf
    for attempt in range(_TANGENT_ROUNDS):
        violation = _set_tangent(node, side)
        bound = maximise_over_price(box, dual, node.gap * 1e-4)
        if bound > best:
            best, node.price = bound, side * (dual.price if bound < math.inf else _PROHIBITIVE)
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
        if abs(to_gain) <= max(0.01 * node.gap, 0.01 * to_close) and dual.price > 0:
            break
        bend = 2 * dual.price * _curvature_towards_mixture(node, side)
        step = min(1.0, max(to_gain, 0.0) / bend) if bend > 0 else 2 / (attempt + 2)
        for unit in range(len(box.low)):
            relaxed.mw[unit] += step * (dual.mixed.mw[unit] - relaxed.mw[unit])
            relaxed.value[unit] += step * (dual.mixed.value[unit] - relaxed.value[unit])
    return best


@kernel
def _set_tangent(node: Node, side: float) -> float:
    """Give the dual the constraint's tangent at the relaxed point. Returns the violation there."""
    box, balance, dual, mw = node.box, node.balance, node.dual, node.relaxed.mw
    violation = _violation(node, mw, side)
    if len(balance.b0) == 0:
        for unit in range(len(mw)):
            dual.weights[unit] = side
        dual.target = side * balance.demand
        return violation
    dual.target = violation
    for unit, lift in enumerate(node.lifts[int(side < 0)]):
        delivered = delivered_share(balance, unit)
        dual.weights[unit] = side * delivered - lift * (
            2 * mw[unit] - box.low[unit] - box.high[unit]
        )
        dual.target += dual.weights[unit] * mw[unit]
    return violation


@kernel
def _curvature_towards_mixture(node: Node, side: float) -> float:
    start, end, curvature = node.relaxed.mw, node.dual.mixed.mw, 0.0
    for i, lift in enumerate(node.lifts[int(side < 0)]):
        row = 0.0
        for j in range(len(start)):
            row += node.balance.b[i, j] * (end[j] - start[j])
        curvature += (side * row + lift * (end[i] - start[i])) * (end[i] - start[i])
    return curvature


@kernel
def complete(node: Node, start: Floats) -> None:
    """Let each unit in turn close the balance from `start`, and keep the best dispatch."""
    box, mw, value = node.box, node.candidate.mw, node.candidate.value
    for unit in range(len(mw)):
        mw[unit], value[unit] = nearest_output(box, unit, start[unit])
    excess, others = surplus(node.balance, mw), total(value)
    for unit in range(len(mw)):
        step = balancing_step(node.balance, unit, excess)
        if box.low[unit] - BALANCED_MW <= mw[unit] + step <= box.high[unit] + BALANCED_MW:
            output, own = nearest_output(box, unit, mw[unit] + step)
            if others - value[unit] + own < node.best_value:
                _try_output(node, unit, output, others - value[unit] + own)


@kernel
def _try_output(node: Node, unit: int, output: float, value: float) -> None:
    mw = node.candidate.mw
    before, mw[unit] = mw[unit], output
    if abs(surplus(node.balance, mw)) <= BALANCED_MW:
        node.best_value = value
        copy(mw, node.best)
    mw[unit] = before
    surplus(node.balance, mw)  # restores the gradient that the caller goes on using


@kernel
def _choose_branch(node: Node, side: float) -> None:
    """Split the unit that the relaxation misrepresents most, at its relaxed output."""
    box, relaxed, lift = node.box, node.relaxed, node.lifts[int(side < 0)]
    worst, widest = 0.01 * node.gap / len(box.low), _NARROWEST_MW
    for unit in range(len(box.low)):
        mw, low, high = relaxed.mw[unit], box.low[unit], box.high[unit]
        if low + _NARROWEST_MW < mw < high - _NARROWEST_MW:
            allowed, value = nearest_output(box, unit, mw)
            error = value - relaxed.value[unit]
            if abs(allowed - mw) > _NARROWEST_MW:
                error = abs(error) + abs(allowed - mw) * (1 + 10 * node.dual.price)
            if len(lift):
                error += node.dual.price * lift[unit] * (mw - low) * (high - mw)
            if error > worst:
                worst, node.branch_unit, node.branch_mw = error, unit, mw
    if node.branch_unit < 0:  # nothing stands out, so halve the widest range
        for unit in range(len(box.low)):
            if box.high[unit] - box.low[unit] > widest:
                widest, node.branch_unit = box.high[unit] - box.low[unit], unit
                node.branch_mw = box.low[unit] + widest / 2
