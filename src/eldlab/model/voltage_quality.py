"""Two measures of a network's voltages, which an optimal power flow may minimise.

    voltage deviation = sum_j | |V_j| - 1 |
    L-index = max_j | 1 - sum_i F_ji V_i / V_j |,    with  F = -inverse(Y_LL) Y_LG

Here j runs over the load buses L, and i over the generators' buses G. The L-index is 0 without
load, and 1 at the point of collapse: Kessel and Glavitsch, "Estimating the Voltage Stability of a
Power System" (1986).
"""

import numpy as np

from eldlab.arrays import Complexes, Floats
from eldlab.model.network import Network


def voltage_deviation(voltages: Complexes, is_load: np.ndarray) -> float:
    return float(np.abs(np.abs(voltages[is_load]) - 1).sum())


def l_indices(network: Network, voltages: Complexes, is_load: np.ndarray) -> Floats:
    """One for each load bus."""
    return np.abs(1 - voltages_without_load(network, voltages, is_load) / voltages)[is_load]


def voltages_without_load(network: Network, voltages: Complexes, is_load: np.ndarray) -> Complexes:
    """At every bus, if no load drew a current and the generators kept their voltages."""
    from scipy.sparse.linalg import spsolve

    unloaded = voltages.copy()
    if is_load.any():
        load_rows = network.admittance[is_load]
        from_generators = load_rows[:, ~is_load] @ voltages[~is_load]
        unloaded[is_load] = -spsolve(load_rows[:, is_load].tocsc(), from_generators)
    return unloaded
