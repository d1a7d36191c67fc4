import numpy as np
import pytest

from eldlab.compiled.struct import Matrix, Struct


class Sample(Struct):
    points: Matrix


@pytest.mark.parametrize("shape", [(0, 0), (1, 3), (50, 40)])
def test_an_array_is_copied_to_the_start_of_a_cache_line(shape):
    points = np.random.default_rng(0).random(shape)
    kept = Sample(points=points).points
    assert np.array_equal(kept, points)
    assert not np.shares_memory(kept, points)
    assert kept.size == 0 or kept.ctypes.data % 128 == 0
