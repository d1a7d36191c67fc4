"""However a MATLAB file takes its bounds and gives its points, it searches the true box."""

import numpy as np
import pytest

from algorithms.outside.downloads import ROW, assert_covers_the_box, matlab_file, octave, watched
from eldlab import InputError

pytestmark = [pytest.mark.slow, octave]

WIDEN = "if size(lb, 1) == 1, lb = repmat(lb, dim, 1); ub = repmat(ub, dim, 1); end"
EACH = "for j = 1:dim, x(j) = lb(j) + rand * (ub(j) - lb(j)); end;"
CLIP = "x = min(max(x, lb), ub);"
SCALAR_HABITS = {
    "takes a row for a scalar": {"before": WIDEN, "step": f"{EACH} fobj(x);"},
    "multiplies by the width": {"step": "fobj(lb + rand(1, dim) * (ub - lb));"},
    "draws by the first range, and clips": {
        "step": f"x = lb(1) + rand(1, dim) * (ub(1) - lb(1)); {CLIP} fobj(x);"
    },
    "clips to the first range": {
        "step": f"{ROW} if t > 1, x = min(max(x, lb(1)), ub(1)); end; fobj(x);"
    },
    "adds a column to the bounds": {"step": "fobj(lb + rand(dim, 1) .* (ub - lb));"},
    "has zero as its lower bound": {"step": "fobj(rand(1, dim) .* ub);"},
}


@pytest.mark.parametrize("habit", SCALAR_HABITS)
def test_code_for_scalar_bounds(habit):
    evaluator, course = watched(matlab_file(**SCALAR_HABITS[habit]))
    assert_covers_the_box(evaluator)
    assert course.bounds_in_percent


def test_code_that_needs_columns_searches_in_mw():
    step = "x = [lb, ub] * [1; 0] + rand(dim, 1) .* (ub(1:dim) - lb); fobj(x);"
    evaluator, course = watched(matlab_file(step))
    assert_covers_the_box(evaluator)
    assert not course.bounds_in_percent


@pytest.mark.parametrize("pop_size", [13, 20], ids=["square", "oblong"])
@pytest.mark.parametrize("turn", ["", "'"], ids=["rows", "columns"])
def test_each_point_of_a_population_gets_its_own_value(turn, pop_size):
    population = "X = lb + rand(N, dim) .* (ub - lb);"
    compare = f"v = fobj(X{turn}){turn}; assert(v(2, 1) == fobj(X(2, :)));"
    path = matlab_file(f"if agent == 1, {population} {compare} end")
    evaluator, course = watched(path, pop_size=pop_size)
    assert_covers_the_box(evaluator)
    assert not course.bounds_in_percent


@pytest.mark.parametrize(
    "step",
    ["fobj((lb + ub) / 2 + randn(1, dim) .* (ub - lb) / 2);", f"{ROW} x = x / t; {CLIP} fobj(x);"],
    ids=["does not clip", "is drawn to the origin"],
)
def test_sound_code_keeps_its_bounds_in_mw(step):
    _, course = watched(matlab_file(step))
    assert not course.bounds_in_percent


def test_a_fixed_unit_is_hidden_from_code_that_divides_by_its_range():
    step = f"{ROW} fobj(x + 0 * norm((x - lb) ./ (ub - lb)));"
    evaluator, _ = watched(matlab_file(step), system="ded10")
    assert np.any(evaluator.lower == evaluator.upper)
    assert_covers_the_box(evaluator)


@pytest.mark.parametrize(
    "habit",
    [
        {"before": "lb = -100; ub = 100;"},
        {"step": f"{ROW} if t > 1, x = min(max(x, -100), 100); end; fobj(x);"},
    ],
    ids=["at once", "after the first population"],
)
def test_a_file_with_a_benchmarks_bounds_is_refused(habit):
    with pytest.raises(InputError, match="does not search between the bounds"):
        watched(matlab_file(**habit))


def test_a_file_that_holds_the_systems_own_limits_runs():
    limits = "lb = [100 100 50]; ub = [600 400 200];"
    evaluator, _ = watched(matlab_file(before=limits), system="ieee3")
    assert_covers_the_box(evaluator)
