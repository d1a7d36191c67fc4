"""The voltage deviation and the L-index of the flow just solved, as `model/voltage_quality.py` has
them. With I the load buses' currents, the L-index is the largest |(inverse(Y_LL) I)_j / V_j|.
"""

import math

from eldlab.compiled.jit import kernel
from eldlab.power_flow.block_lu import factorise, store, substitute
from eldlab.power_flow.newton import HOLDS_VOLTAGE, Grid, clear


@kernel
def voltage_deviation(grid: Grid) -> float:
    deviation = 0.0
    for bus in range(len(grid.power)):
        if grid.now.holds[bus] != HOLDS_VOLTAGE:
            deviation += abs(grid.now.magnitude[bus] - 1)
    return deviation


@kernel
def l_index(grid: Grid) -> float:
    """This overwrites the flow's factors and its step, which the next flow does not use."""
    now = grid.now
    clear(now.factors)
    for bus in range(len(grid.power)):
        if now.holds[bus] == HOLDS_VOLTAGE:
            store(now.factors, bus, (1.0, 0.0, 0.0, 1.0))
            grid.step[bus] = 0
            continue
        for k in range(grid.row_first[bus], grid.row_first[bus + 1]):
            y = grid.admittance[k]
            store(now.factors, grid.block[k], (y.real, -y.imag, y.imag, y.real))
        grid.step[bus] = (grid.power[bus] / now.voltage[bus]).conjugate()
    factorise(grid.pattern, now.factors)
    substitute(grid.pattern, now.factors, grid.step)
    largest = 0.0
    for bus in range(len(grid.power)):
        drop = grid.step[bus]
        largest = max(largest, (drop.real**2 + drop.imag**2) / now.magnitude[bus] ** 2)
    return math.sqrt(largest)
