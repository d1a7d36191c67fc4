from typing import get_args

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from eldlab import Evaluator, InputError, Objective, System, load_system, solve
from eldlab.algorithms import CS
from eldlab.engine.counting import BudgetSpent, Constraints
from eldlab.model.check import check
from support import plain_unit, random_system

SEEDS = st.integers(0, 10**6)
SIZES = st.integers(1, 12)
FLAGS = st.booleans()
REPAIRS = st.sampled_from(["park", "proportional", "shift"])


def wild_points(evaluator, count=20):
    return evaluator.rng.uniform(
        evaluator.lower - 99, evaluator.upper + 99, (count, len(evaluator.lower))
    )


@given(SEEDS, SIZES, FLAGS, FLAGS, st.sampled_from(["park", "proportional", "penalty", "shift"]))
def test_a_point_is_priced_as_the_check_does_or_is_penalised(seed, size, loss, fuels, constraints):
    system = random_system(seed, size, loss=loss, fuels=fuels, odd=True)
    evaluator = Evaluator(system, 100, seed, constraints)
    for point, value in zip(*evaluator.evaluate(wild_points(evaluator)), strict=True):
        checked = check(system, point)
        assert {violation.kind for violation in checked.violations} <= {"balance"}
        if abs(checked.mismatch) < 4e-7:
            assert value == pytest.approx(checked.cost, rel=1e-12)
        elif not checked.feasible:
            assert value > checked.cost


@given(SEEDS, SIZES, FLAGS, st.sampled_from(["park", "shift"]))
def test_repair_always_balances_where_there_are_no_zones(seed, size, loss, constraints):
    system = random_system(seed, size, zones=False, loss=loss)
    evaluator = Evaluator(system, 100, seed, constraints)
    assert all(check(system, p).feasible for p in evaluator.evaluate(wild_points(evaluator))[0])


@given(SEEDS, SIZES, FLAGS, REPAIRS)
def test_a_feasible_point_is_left_where_it_is(seed, size, loss, constraints):
    system = random_system(seed, size, loss=loss)
    evaluator = Evaluator(system, 100, seed, constraints)
    for point in evaluator.evaluate(wild_points(evaluator))[0]:
        if abs(check(system, point).mismatch) < 2e-7:
            assert evaluator.evaluate(point)[0] == pytest.approx(point, abs=1e-6)


@pytest.mark.parametrize(
    ("constraints", "share"), [("park", 0.99), ("shift", 0.99), ("proportional", 0.9)]
)
def test_repair_nearly_always_succeeds_among_zones_ramps_and_losses(constraints, share):
    """The proportional rule can cycle at a zone's edge, which is why its paper adds a penalty."""
    system = load_system("ieee15")
    evaluator = Evaluator(system, 1000, 0, constraints)
    points = evaluator.evaluate(wild_points(evaluator, 200))[0]
    assert np.mean([check(system, point).feasible for point in points]) > share


def test_the_penalty_is_equation_7():
    system = load_system("ieee3")
    point = [300.0, 400.0, 140.0]
    evaluator = Evaluator(system, 10, constraints="penalty", penalty_factor=100)
    assert evaluator(point) == pytest.approx(check(system, point).cost + 100 * 10)


def test_a_weighted_objective_prices_each_measure():
    system = load_system("basu10")
    evaluator = Evaluator(system, 10, objective=Objective(cost=0.3, loss=50, emission=7))
    point, value = evaluator.evaluate(evaluator.upper)
    checked = check(system, point)
    assert value == pytest.approx(0.3 * checked.cost + 50 * checked.loss + 7 * checked.emission)


def test_a_batch_stops_exactly_at_the_budget():
    evaluator = Evaluator(load_system("ieee3"), 7)
    with pytest.raises(BudgetSpent):
        evaluator.evaluate(wild_points(evaluator, 10))
    assert evaluator.evaluations == 7


@pytest.mark.parametrize("points", [[1, 2], [[[1, 2, 3]]], [1, np.nan, 3]])
def test_a_malformed_point_is_refused(points):
    with pytest.raises(InputError):
        Evaluator(load_system("ieee3"), 7).evaluate(points)


@pytest.mark.parametrize("constraints", get_args(Constraints))
@pytest.mark.parametrize("name", ["ieee40", "ieee15", "ieee30"])
def test_a_value_is_a_true_function_of_its_point(name, constraints):
    one, other = (Evaluator(load_system(name), 999, seed, constraints) for seed in (1, 2))
    points = wild_points(one)
    values = one(points).tolist()
    other.evaluate(points)
    assert [other(point) for point in points[::-1]] == values[::-1]
    assert [other(point) for point in points.tolist()] == values


def test_a_single_value_leaves_its_point_alone_and_obeys_the_budget():
    evaluator = Evaluator(load_system("ieee3"), 1)
    point = np.array([1.0, 2.0, 3.0])
    with pytest.raises(InputError, match="NaN"):
        evaluator(point * np.nan)
    evaluator(point)
    with pytest.raises(BudgetSpent):
        evaluator(point)
    assert point.tolist() == [1, 2, 3]
    assert evaluator.evaluations == 1


def test_shift_finds_the_nearest_balanced_point():
    system = System("s", [plain_unit("a"), plain_unit("b"), plain_unit("c")], 210)
    repaired = Evaluator(system, 9, constraints="shift").evaluate([95, 50, 25])[0]
    assert repaired == pytest.approx([100, 67.5, 42.5])


@pytest.mark.parametrize(("unit", "dispatch"), [(None, [300, 400, 150]), (3, [400, 350, 100])])
@pytest.mark.filterwarnings("ignore:.* stopped early")
def test_a_slack_unit_closes_the_balance(unit, dispatch):
    system = load_system("ieee3")
    point = np.delete(dispatch, (unit or 1) - 1)
    result = solve(system, lambda e: e(point), trials=1, constraints="slack", slack_unit=unit)
    assert result.best.dispatch.tolist() == dispatch


def test_what_the_slack_cannot_take_is_penalised():
    system = load_system("ieee3")
    evaluator = Evaluator(system, 9, constraints="slack", penalty_factor=100)
    assert evaluator([100, 50]) == pytest.approx(check(system, [600, 100, 50]).cost + 100 * 100)


def test_a_slack_unit_covers_the_losses_too():
    result = solve(load_system("ieee6"), CS(), trials=2, constraints="slack", slack_unit=4)
    assert result.best.cost == pytest.approx(15_449.90, abs=0.01)
