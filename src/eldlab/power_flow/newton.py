"""The AC power flow, by the Newton-Raphson method in polar form. All quantities are per-unit.

    find the voltages V with  V_i conj(sum_k Y_ik V_k) = P_i + j Q_i  at every bus i,

given P and Q at a load bus, P and |V| at a generator's bus, and V at the slack. See Tinney and
Hart, "Power Flow Solution by Newton's Method" (1967).

Every solve begins at one fixed reference solution and reuses its factors for as long as they
converge quickly. Nothing carries over from one solve to the next, so a point's result does
not depend on the order of evaluation.
"""

from eldlab.arrays import Floats
from eldlab.compiled.jit import inlined, kernel
from eldlab.compiled.struct import ComplexVector, Counts, Indices, Matrix, Struct, Vector
from eldlab.power_flow.block_lu import Pattern, factorise, load, store, substitute

# How the generators' Mvar limits are treated.
SWITCH = 0
NO_LIMITS = 1
SAADAT = 2
# What a bus holds besides its active power.
HOLDS_VOLTAGE = 0
HOLDS_MVAR = 1
AT_QMIN = 2
AT_QMAX = 3

_MAX_ITERATIONS = 60
_DIVERGED = 1e4
_MOST_SETBACKS = 3  # steps that may enlarge the mismatch
_SWITCH_BELOW = 1e-3  # the mismatch under which the Mvar outputs mean something
_RELEASE_ROUNDS = 8  # after these, a bus stays at its limit, or buses could switch for ever
_MVAR_SLACK = 1e-8
_TEXTBOOK_ITERATIONS = 10
_FIRST_NUDGED, _LAST_NUDGED = 3, 7  # iterations
_NUDGE = 0.01


class Solution(Struct):
    """Bus voltages, what each bus holds, and the factorised Jacobian."""

    voltage: ComplexVector
    magnitude: Vector
    holds: Counts
    factors: Matrix
    factorised: int


class Grid(Struct):
    mode: int
    tolerance: float
    refactorise_above: float  # old factors serve while each step shrinks the mismatch this much
    base_mva: float
    slack: int
    pattern: Pattern
    row_first: Indices  # the admittance matrix, row by row
    column: Indices
    admittance: ComplexVector
    block: Indices  # each entry's Jacobian block; a spare one where the slack is involved
    unit_bus: Indices
    p_load: Vector
    q_fixed: Vector  # these three are net injections
    q_min: Vector
    q_max: Vector
    cold: Solution  # the data's own voltages; its magnitudes are the set points
    reference: Solution
    now: Solution
    p_wanted: Vector
    power: ComplexVector
    step: ComplexVector
    slack_mw: float
    loss_mw: float


@kernel
def solve_flow(grid: Grid, outputs_mw: Floats) -> bool:
    """Solve for the non-slack outputs given. On success, set `slack_mw` and `loss_mw`."""
    for bus in range(len(grid.p_load)):
        grid.p_wanted[bus] = -grid.p_load[bus]
    for unit in range(len(outputs_mw)):
        grid.p_wanted[grid.unit_bus[unit]] += outputs_mw[unit] / grid.base_mva
    if grid.mode == SAADAT:
        converged = _solve_textbook(grid)
    else:
        converged = False
        if grid.reference.factorised:
            converged = _solve_from(grid, grid.reference)
        if not converged:
            converged = _solve_from(grid, grid.cold)
        _record_slack(grid)
    loss = 0.0
    for bus in range(len(grid.power)):
        loss += grid.power[bus].real
    grid.loss_mw = loss * grid.base_mva
    return converged


@kernel
def keep_as_reference(grid: Grid) -> None:
    """Make the solution just found the start of all later solves."""
    _factorise_jacobian(grid)
    _copy_voltages(grid.now, grid.reference)
    for k in range(len(grid.now.factors)):
        store(grid.reference.factors, k, load(grid.now.factors, k))
    grid.reference.factorised = 1


@kernel
def _solve_from(grid: Grid, start: Solution) -> bool:
    _copy_voltages(start, grid.now)
    factors = start.factors
    stale = start.factorised == 0
    previous = _DIVERGED
    rounds = 0
    setbacks = 0
    for _ in range(_MAX_ITERATIONS):
        _measure_power(grid)
        error = _mismatch(grid)
        if grid.mode == SWITCH and error < _SWITCH_BELOW and _switch(grid, rounds):
            error = _mismatch(grid)
            previous = _DIVERGED
            stale = True
            rounds += 1
        elif error < grid.tolerance:
            if rounds < _RELEASE_ROUNDS:
                return True
            # Releases have stopped, and no steady state holds a bus at a limit that it would leave.
            return not _switch(grid, 0)
        if error > previous:
            setbacks += 1
        if not error < _DIVERGED or setbacks > _MOST_SETBACKS:
            return False
        if stale or error > grid.refactorise_above * previous:
            _factorise_jacobian(grid)
            factors = grid.now.factors
            stale = False
        _take_step(grid, factors)
        previous = error
    return False


@kernel
def _solve_textbook(grid: Grid) -> bool:
    """The procedure of Saadat, "Power System Analysis", with the quirks that shape its results.

    In iterations 3 to 7 a generator outside its Mvar range has its voltage nudged, and buses
    later in the table see that at once. The slack is read before the last step.
    """
    now = grid.now
    _copy_voltages(grid.cold, now)
    for iteration in range(1, _TEXTBOOK_ITERATIONS + 1):
        clear(now.factors)
        for bus in range(len(grid.power)):
            grid.power[bus] = _bus_power(grid, bus)
            _jacobian_row(grid, bus)
            if _FIRST_NUDGED <= iteration <= _LAST_NUDGED and now.holds[bus] == HOLDS_VOLTAGE:
                _nudge_voltage(grid, bus)
        error = _mismatch(grid)
        _record_slack(grid)
        factorise(grid.pattern, now.factors)
        _take_step(grid, now.factors)
        if error < grid.tolerance:
            read = grid.power[grid.slack].real
            _measure_power(grid)
            slack_error = abs(grid.power[grid.slack].real - read)
            return _mismatch(grid) < grid.tolerance and slack_error < 2 * grid.tolerance
    return False


@inlined
def _nudge_voltage(grid: Grid, bus: int) -> None:
    mvar = grid.power[bus].imag
    nudge = 0.0
    if mvar < grid.q_min[bus]:
        nudge += _NUDGE
    if mvar > grid.q_max[bus]:
        nudge -= _NUDGE
    grid.now.voltage[bus] *= 1 + nudge / grid.now.magnitude[bus]
    grid.now.magnitude[bus] += nudge


@inlined
def _record_slack(grid: Grid) -> None:
    grid.slack_mw = (grid.power[grid.slack].real - grid.p_wanted[grid.slack]) * grid.base_mva


@kernel
def _copy_voltages(source: Solution, target: Solution) -> None:
    for bus in range(len(source.voltage)):
        target.voltage[bus] = source.voltage[bus]
        target.magnitude[bus] = source.magnitude[bus]
        target.holds[bus] = source.holds[bus]


@inlined
def _bus_power(grid: Grid, bus: int) -> complex:
    current = 0j
    for k in range(grid.row_first[bus], grid.row_first[bus + 1]):
        current += grid.admittance[k] * grid.now.voltage[grid.column[k]]
    return grid.now.voltage[bus] * current.conjugate()


@kernel
def _measure_power(grid: Grid) -> None:
    for bus in range(len(grid.power)):
        grid.power[bus] = _bus_power(grid, bus)


@kernel
def _mismatch(grid: Grid) -> float:
    """Put the mismatches into `step`, and return their size; NaN if any is NaN."""
    largest = 0.0
    net = 0.0
    for bus in range(len(grid.power)):
        holds = grid.now.holds[bus]
        mvar = grid.power[bus].imag
        if holds == HOLDS_MVAR:
            second = grid.q_fixed[bus] - mvar
        elif holds != HOLDS_VOLTAGE:
            second = (grid.q_min[bus] if holds == AT_QMIN else grid.q_max[bus]) - mvar
        elif grid.mode == SAADAT:
            second = 0.0
        else:
            second = grid.cold.magnitude[bus] / grid.now.magnitude[bus] - 1
        active = 0.0 if bus == grid.slack else grid.p_wanted[bus] - grid.power[bus].real
        grid.step[bus] = complex(active, second)
        largest = max(largest, abs(active), abs(second))
        net += active
    if grid.mode == SAADAT:
        return largest + 0 * net  # the product passes a NaN on, which `max` drops
    # The slack is off by the sum of the mismatches, so that must be small too.
    return largest + abs(net)


@kernel
def _switch(grid: Grid, rounds: int) -> bool:
    """Hold generators at the Mvar limit that they break, and release those that need not be."""
    now = grid.now
    changed = False
    for bus in range(len(now.holds)):
        holds = now.holds[bus]
        mvar = grid.power[bus].imag
        if holds == HOLDS_VOLTAGE:
            if mvar > grid.q_max[bus] + _MVAR_SLACK:
                now.holds[bus] = AT_QMAX
            elif mvar < grid.q_min[bus] - _MVAR_SLACK:
                now.holds[bus] = AT_QMIN
        elif holds != HOLDS_MVAR and rounds < _RELEASE_ROUNDS:
            above = now.magnitude[bus] - grid.cold.magnitude[bus]
            wrong_side = above if holds == AT_QMAX else -above
            if wrong_side > _MVAR_SLACK:
                now.holds[bus] = HOLDS_VOLTAGE
        if now.holds[bus] != holds:
            changed = True
    return changed


@inlined
def clear(blocks: Floats) -> None:
    for k in range(len(blocks)):
        store(blocks, k, (0.0, 0.0, 0.0, 0.0))


@kernel
def _jacobian_row(grid: Grid, bus: int) -> None:
    """Derivatives of (P, Q) by (angle, log magnitude). A held voltage replaces the Q row."""
    now = grid.now
    holds_voltage = now.holds[bus] == HOLDS_VOLTAGE
    for k in range(grid.row_first[bus], grid.row_first[bus + 1]):
        term = now.voltage[bus] * (grid.admittance[k] * now.voltage[grid.column[k]]).conjugate()
        if holds_voltage:
            store(now.factors, grid.block[k], (term.imag, term.real, 0.0, 0.0))
        else:
            store(now.factors, grid.block[k], (term.imag, term.real, -term.real, term.imag))
    a, b, c, d = load(now.factors, bus)
    p = grid.power[bus].real
    q = grid.power[bus].imag
    if holds_voltage:
        store(now.factors, bus, (a - q, b + p, 0.0, 1.0))
    else:
        store(now.factors, bus, (a - q, b + p, c + p, d + q))


@kernel
def _factorise_jacobian(grid: Grid) -> None:
    clear(grid.now.factors)
    for bus in range(len(grid.power)):
        _jacobian_row(grid, bus)
    factorise(grid.pattern, grid.now.factors)


@kernel
def _take_step(grid: Grid, factors: Floats) -> None:
    substitute(grid.pattern, factors, grid.step)
    now = grid.now
    for bus in range(len(grid.step)):
        half = grid.step[bus].real / 2
        growth = 1 + grid.step[bus].imag
        # A rotation built from the tangent of the half angle has length 1 and needs no sine.
        tangent = half * (1 + half * half * (1 / 3 + half * half * (2 / 15)))
        scale = growth / (1 + tangent * tangent)
        now.voltage[bus] *= complex((1 - tangent * tangent) * scale, 2 * tangent * scale)
        now.magnitude[bus] *= growth
