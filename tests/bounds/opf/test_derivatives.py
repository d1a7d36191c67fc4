import numpy as np
import pytest

from eldlab.bounds.opf.derivatives import SolvedPoint
from eldlab.power_flow.controlled import ControlledFlow
from opf_cases import random_opf

SLOPES = {
    "slack_output": "slack_slopes",
    "mvar": "mvar_slopes",
    "magnitudes": "magnitude_slopes",
    "carried": "carried_slopes",
    "angles": "angle_slopes",
    "l_indices": "l_index_slopes",
}


@pytest.mark.parametrize("seed", range(3))
def test_the_slopes_are_those_of_finite_differences(seed):
    system = random_opf(seed)
    flow = ControlledFlow(system)
    flow.flow.grid.tolerance = 1e-12
    low, high = np.array([(control.low, control.high) for control in system.controls]).T
    point = np.random.default_rng(seed).uniform(low, high)

    def solved(at):
        return SolvedPoint(system, at, flow.solve(at))

    steps = 1e-5 * np.maximum(high - low, 1)
    pairs = [(solved(point + step), solved(point - step)) for step in np.diag(steps)]
    for figure, slopes in SLOPES.items():
        changes = np.array([getattr(up, figure) - getattr(down, figure) for up, down in pairs])
        expected = changes.T / (2 * steps)
        assert getattr(solved(point), slopes) == pytest.approx(expected, abs=1e-6, rel=1e-5), figure
