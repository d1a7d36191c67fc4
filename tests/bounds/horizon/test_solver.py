import math
from dataclasses import replace
from itertools import islice

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from eldlab import Case, InfeasibleError, InputError, System, load_system, solve
from eldlab.algorithms import Exact
from eldlab.bounds.envelope import pieces_of
from eldlab.bounds.horizon import boxes
from eldlab.bounds.horizon.constraints import ScheduleConstraints
from eldlab.bounds.horizon.lagrangian import LagrangianBound
from eldlab.model.objective import COST
from oracles import grid_minimum, scip_solve
from support import plain_unit, random_horizon

SEEDS = st.integers(0, 10**6)
PERIODS = st.integers(2, 4)


def bounds_without_a_schedule(system):
    """Each method's own bound, which no known schedule's cost has capped."""
    constraints = ScheduleConstraints(system)
    pieces, constant = pieces_of(system, COST)
    ascent = LagrangianBound(constraints, pieces, (constraints.low + constraints.high) / 2)
    bounds = list(ascent.ascend(40, (0.1, 1e-3), lambda done: done / 60))
    rounds = boxes.refine(constraints, pieces, lambda: math.inf, lambda: True)
    bounds += [bound for bound, _ in islice(rounds, 5 * len(system.units))]
    return np.array(bounds) + constant


@pytest.mark.slow
@settings(max_examples=20)
@given(SEEDS, st.sampled_from([2, 3]), PERIODS, st.booleans(), st.booleans(), st.booleans())
def test_no_bound_is_above_a_feasible_cost(seed, count, periods, loss, fuels, odd):
    system = random_horizon(seed, count, periods, loss=loss, fuels=fuels, odd=odd)
    brute = grid_minimum(system, 400 if count == 2 else 14)
    result = solve(system, Exact(gap=0.01, time_limit=1))
    assert result.lower_bound <= brute + 1e-6
    assert bounds_without_a_schedule(system).max() <= min(brute, result.best.cost) + 1e-6
    assert result.best.cost <= brute + 0.01 or not result.proven


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(4))
def test_scip_agrees(seed):
    system = random_horizon(seed, 2 + seed % 2, 2 + seed % 3, loss=seed % 3 > 0)
    cost, bound = scip_solve(system, 20, 0.01)
    result = solve(system, Exact())
    assert result.reference.status == "optimal"
    assert result.lower_bound <= cost + 1e-3
    assert bound - 1e-3 <= result.best.cost <= cost + 0.01


@pytest.mark.parametrize(("name", "optimum"), [("ieee13", 17963.829), ("ieee6", 15449.900)])
def test_one_period_is_the_static_problem(name, optimum):
    system = load_system(name)
    result = solve(system.at_demand([system.demand]), Exact())
    assert [result.best.cost, result.lower_bound] == pytest.approx([optimum] * 2, abs=0.002)


@pytest.mark.slow
def test_a_day_of_ten_units_is_near_the_published_schedule():
    result = solve(load_system("ded10"), Exact(time_limit=3))
    assert 1_005_000 < result.lower_bound < 1_016_276
    assert result.best.cost < 1_020_000


def slow_and_fast():
    slow = plain_unit("slow", 0, 300, c1=20, c2=0, ramp_up=50, ramp_down=50)
    return System("two", (slow, plain_unit("fast", 0, 100, c1=10, c2=0)), 100)


def test_a_rise_is_prepared_hours_ahead_and_shows_in_the_prices():
    # The dear unit must give 0, 40, 90, 140 and 190 MW, and the cheap one gives the rest.
    result = solve(slow_and_fast().at_demand([90, 100, 100, 150, 290]), Exact())
    assert result.best.cost == pytest.approx(20 * 460 + 10 * 270, abs=0.002)
    # One more MW at the peak costs 20, and displaces a cheap MW in three hours before it.
    assert result.reference.marginal_price == pytest.approx([10, 10, 10, 10, 50])


@pytest.mark.parametrize(
    ("demands", "message"),
    [([100, 100, 260, 100], "hour 3.*ramps"), ([100, 401], "hour 2.*0.00 to 400.00 MW")],
)
def test_the_first_hour_that_fails_is_named(demands, message):
    with pytest.raises(InfeasibleError, match=message):
        solve(slow_and_fast().at_demand(demands), Exact())


def test_the_initial_output_ties_only_the_first_period():
    system = slow_and_fast()
    tied = replace(system, units=(replace(system.units[0], p0=150), system.units[1]))
    schedule = solve(tied.at_demand([100, 100, 100]), Exact()).best.dispatch
    np.testing.assert_allclose(schedule[:, 0], [100, 50, 0], atol=1e-4)


def test_copies_repeat_the_units_and_the_demand():
    twice = Case(copies=2).apply(slow_and_fast().at_demand([100, 150]))
    assert solve(twice, Exact()).best.cost == pytest.approx(2 * (1000 + 2000), abs=0.002)


def test_a_system_with_losses_cannot_be_copied():
    with pytest.raises(InputError, match="loss"):
        Case(copies=2).apply(load_system("ded5"))
