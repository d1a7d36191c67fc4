import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from eldlab.compiled import vector_math as fast


@given(st.floats(-1000, 1000))
def test_rectified_sine(x):
    expected = abs(math.sin(math.pi * x))
    assert fast.sin_pi(fast.from_nearest_whole(x)) == pytest.approx(expected, abs=1e-12)


@given(st.floats(-400, 400))
def test_exponential_and_logarithm(x):
    assert fast.exp2(x) == pytest.approx(2**x, rel=1e-9)
    assert fast.log2(2**x) == pytest.approx(x, abs=1e-11)


@given(st.lists(st.floats(-1e3, 1e3), max_size=50))
def test_sum(values):
    assert fast.total(np.array(values, dtype=float)) == pytest.approx(math.fsum(values), abs=1e-9)


@given(st.lists(st.floats(-1e3, 1e3), max_size=50))
def test_sort(values):
    values = np.array(values, dtype=float)
    order = np.arange(len(values))
    fast.sort_by(values, order)
    assert (values[order] == np.sort(values)).all()
