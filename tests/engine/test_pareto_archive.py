import moocore
import numpy as np
import pytest

from eldlab.engine.pareto_archive import empty_archive, offer


def archived(values, capacity):
    """Each point is its own two values, so a mix-up of rows shows."""
    archive = empty_archive(coordinates=2, capacity=capacity)
    for point in values:
        offer(archive, point, *point)
    kept = np.column_stack([archive.first, archive.second])[: archive.size]
    assert np.array_equal(archive.points[archive.rows[: archive.size]], kept)
    return kept


@pytest.mark.parametrize("seed", range(10))
def test_it_keeps_exactly_the_points_that_nothing_dominates(seed):
    rng = np.random.default_rng(seed)
    first = rng.integers(40, size=400)  # whole numbers, so that many tie
    values = np.column_stack([first, rng.integers(30, size=400) - first]).astype(float)
    expected = np.unique(moocore.filter_dominated(values), axis=0)
    assert np.array_equal(archived(values, capacity=100), expected)


def test_a_full_archive_drops_the_point_that_adds_least_and_never_an_end():
    values = np.array([[0, 9], [5, 5], [9, 0], [5.1, 4.9], [-0.001, 9.001]], dtype=float)
    assert archived(values, capacity=3).tolist() == [[-0.001, 9.001], [5, 5], [9, 0]]
