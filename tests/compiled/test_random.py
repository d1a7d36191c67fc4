import numpy as np
import pytest
from scipy import stats

from eldlab.compiled import random


def test_uniform_draws_are_numpys():
    drawn = np.empty(100)
    random.fill_uniform(random.seeded(5), drawn)
    assert (drawn == np.random.Generator(np.random.SFC64(5)).random(100)).all()


def test_normal_draws_fit_in_the_body_and_the_tail():
    drawn = np.empty(2_000_000)
    random.fill_normal(random.seeded(1), drawn)
    assert stats.kstest(drawn, "norm").pvalue > 0.01
    assert (np.abs(drawn) > 3.7).mean() == pytest.approx(2 * stats.norm.sf(3.7), rel=0.2)


@pytest.mark.parametrize(
    ("draw", "law"),
    [
        (random.cauchy, stats.cauchy),
        (random.signed, stats.uniform(-1, 2)),
        (lambda rng: random.gamma(rng, 0.4), stats.gamma(0.4)),
        (lambda rng: random.gamma(rng, 3.0), stats.gamma(3)),
    ],
)
def test_other_draws_fit_their_law(draw, law):
    rng = random.seeded(2)
    assert stats.kstest([draw(rng) for _ in range(20_000)], law.cdf).pvalue > 0.01


def test_other_than_is_even_over_the_others():
    rng = random.seeded(3)
    counts = np.bincount([random.other_than(rng, 5, 2) for _ in range(200_000)])
    assert counts[2] == 0
    assert stats.chisquare(np.delete(counts, 2)).pvalue > 0.01
