import moocore
import numpy as np
import pytest
from pymoo.indicators.igd_plus import IGDPlus
from scipy.spatial.distance import cdist

from eldlab.model.indicators import hypervolume, igd_plus, spacing


@pytest.mark.parametrize("seed", range(20))
def test_hypervolume_and_igd_plus_agree_with_moocore_and_pymoo(seed):
    rng = np.random.default_rng(seed)
    # Some points are dominated, some are repeated, and some lie beyond the reference point.
    points = rng.uniform(-0.1, 1.4, (rng.integers(1, 60), 2)).round(1 + seed % 3)
    reference = rng.uniform(0, 1, (30, 2))
    assert hypervolume(points) == pytest.approx(moocore.hypervolume(points, ref=[1.1, 1.1]))
    assert igd_plus(points, reference) == pytest.approx(moocore.igd_plus(points, ref=reference))
    assert igd_plus(points, reference) == pytest.approx(IGDPlus(reference)(points))


def test_a_front_beyond_the_reference_point_has_no_hypervolume():
    assert hypervolume(np.array([[0.5, 1.2], [1.1, 0.0]])) == 0


def test_spacing_is_the_deviation_of_the_distances_to_the_nearest_point():
    first = np.random.default_rng(0).random(25)
    front = np.column_stack([first, (1 - first) ** 3])
    distances = cdist(front, front, "cityblock") + np.diag([np.inf] * len(front))
    assert spacing(front) == pytest.approx(distances.min(axis=1).std(ddof=1))
    assert spacing(front[:1]) is None
