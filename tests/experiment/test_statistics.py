from types import SimpleNamespace

import numpy as np
import pytest

from eldlab.experiment.statistics import friedman, holm, mann_whitney, rank
from eldlab.model.precision import Precision


def ranked(**samples):
    results = {
        name: SimpleNamespace(values=np.array(values), target=0.0, precision=Precision(0.01))
        for name, values in samples.items()
    }
    return rank(results)


def test_holm_steps_down_and_never_reorders():
    assert holm([0.01, 0.04, 0.03, 0.005]) == pytest.approx([0.03, 0.06, 0.06, 0.02])


def test_samples_that_do_not_overlap():
    """Two of the 70 ways to split eight ranks are this extreme."""
    assert mann_whitney(np.arange(4), np.arange(4, 8)) == pytest.approx((2 / 70, 1))


def test_infeasible_trials_rank_last():
    ranking = ranked(lucky=[1, np.inf, np.inf], steady=[5, 6, 7])
    assert ranking.mean_ranks == {"steady": 3, "lucky": 4}


def test_equal_samples_and_last_digit_noise_are_ties():
    ranking = ranked(a=[1e-9] * 9, b=[2e-9] * 9, c=[-1e-9] * 9)
    assert {(pair.p_holm, pair.a12) for pair in ranking.pairs} == {(1, 0.5)}
    assert friedman([ranking, ranking]) == ({"a": 2, "b": 2, "c": 2}, 1)


def test_friedman_on_one_order_everywhere():
    """The statistic is n (k - 1) = 8, on two degrees of freedom."""
    means, p = friedman([ranked(b=[2], a=[1], c=[3])] * 4)
    assert list(means.items()) == [("a", 1), ("b", 2), ("c", 3)]
    assert p == pytest.approx(np.exp(-8 / 2))
