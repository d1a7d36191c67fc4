from itertools import combinations

import moocore
import numpy as np
import pytest

from eldlab.engine.subset import best_subset


@pytest.mark.parametrize("seed", range(30))
def test_no_other_subset_with_both_ends_has_a_greater_hypervolume(seed):
    rng = np.random.default_rng(seed)
    count = 11
    size = 2 + seed % 6
    first, second = np.sort(rng.uniform(-0.05, 1.1 + seed % 3 / 2, (2, count)))
    front = np.column_stack([first, second[::-1]])

    def area(positions):
        return moocore.hypervolume(front[positions], ref=[1.1, 1.1])

    chosen = best_subset(front, size)
    inner = combinations(range(1, count - 1), size - 2)
    assert chosen == sorted(set(chosen))
    assert (chosen[0], chosen[-1], len(chosen)) == (0, count - 1, size)
    assert area(chosen) == pytest.approx(max(area([0, *each, count - 1]) for each in inner))
