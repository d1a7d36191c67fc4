"""Days with smooth convex costs are proved outright."""

from dataclasses import replace

import numpy as np
import pytest

from eldlab import Curve, Objective, System, Unit, load_system, solve
from eldlab.algorithms import Exact
from eldlab.bounds.envelope import pieces_of
from eldlab.bounds.horizon import quadratic, solver
from eldlab.bounds.horizon.constraints import ScheduleConstraints
from eldlab.bounds.horizon.convex import ConvexSchedule, smooth_costs
from eldlab.model.check import check
from eldlab.model.objective import COST
from oracles import scip_solve
from support import random_horizon, smoothed, steep_curve

LOAD = [
    500, 520, 510, 505, 520, 540, 650, 690, 740, 730, 750, 765,
    750, 700, 680, 720, 710, 760, 730, 710, 610, 580, 570, 540,
]  # fmt: skip
# pmin, pmax, c0, c1, c2, and the ramp
FOUR_UNITS = [
    (25, 210, 80, 15, 0.11, 40),
    (20, 280, 85, 16, 0.18, 30),
    (30, 200, 95, 15.5, 0.14, 30),
    (20, 250, 75, 16.4, 0.2, 50),
]


def four_units(load):
    units = [
        Unit(str(k), pmin, pmax, (Curve(pmin, c0, c1, c2),), ramp_up=ramp, ramp_down=ramp)
        for k, (pmin, pmax, c0, c1, c2, ramp) in enumerate(FOUR_UNITS, 1)
    ]
    return System("four", units, 0).at_demand(load)


@pytest.fixture
def without_search(monkeypatch):
    def refuse(_):
        raise AssertionError("the convex program left the gap open")

    monkeypatch.setattr(solver._Solver, "_solve_in_general", refuse)


@pytest.mark.parametrize("days", [1, 7])
def test_a_quadratic_day_is_proved_at_once(days, without_search):
    result = solve(four_units(LOAD * days), Exact())
    optimum = days * 634_412.2906  # by SciPy; no ramp binds at midnight
    assert [result.best.cost, result.lower_bound] == pytest.approx([optimum] * 2, abs=5e-4)


def test_each_price_is_what_more_demand_costs():
    prices = solve(four_units(LOAD), Exact()).reference.marginal_price
    for hour in (0, 5, 6, 20):  # a ramp ties the middle two together
        step = 0.01 * np.eye(24)[hour]
        more, less = (solve(four_units(LOAD + sign * step), Exact()).best.cost for sign in (1, -1))
        assert prices[hour] == pytest.approx((more - less) / 0.02, abs=1e-5)


@pytest.mark.parametrize("seed", range(6))
def test_scip_agrees_with_or_without_losses(seed, without_search):
    system = smoothed(random_horizon(seed, 3, 4, zones=False, loss=seed % 2))
    scips_cost, scips_bound = scip_solve(system, 20, 0.01)
    result = solve(system, Exact())
    assert scips_bound - 1e-3 <= result.best.cost <= scips_cost + 1e-3
    assert result.lower_bound <= scips_cost + 1e-3


@pytest.mark.parametrize("objective", [Objective(emission=1), Objective(loss=1)], ids=str)
def test_emission_and_loss_are_convex_in_spite_of_valve_points(objective, without_search):
    day = load_system("deed10")
    gentle = [1400, 1410, 1420]  # no ramp binds, so each hour can be solved alone
    hours = [solve(day.at_demand(mw), Exact(), objective=objective).best.value for mw in gentle]
    result = solve(day.at_demand(gentle), Exact(), objective=objective)
    assert result.best.value == pytest.approx(sum(hours), rel=1e-9)
    assert solve(day, Exact(), objective=objective).proven


def test_a_curve_at_the_very_limit_of_the_ramps_is_proved(without_search):
    for seed in range(20):
        units = smoothed(random_horizon(seed, 4, 2, zones=False, loss=False))
        system, schedule = steep_curve(units, seed, periods=5)
        assert solve(system, Exact()).best.cost <= check(system, schedule).cost + 1e-6


def test_the_bound_holds_for_any_multipliers_and_any_b(monkeypatch):
    rng = np.random.default_rng(0)
    solve_program = quadratic.QuadraticProgram.solve

    def with_errors(program, deadline):
        solution = solve_program(program, deadline)
        size = 10.0 ** rng.integers(-3, 2)
        if solution is None:
            return None
        return solution._make(part + size * rng.normal(size=len(part)) for part in solution)

    for seed in range(10):
        system = smoothed(random_horizon(seed, 3, 3, zones=False))
        root = rng.normal(size=(3, 3))
        system = replace(system, loss=replace(system.loss, b=1e-4 * (root + root.T)))
        system, schedule = steep_curve(system, seed, periods=3)
        searched = solve(system, Exact(time_limit=0.1)).reference.value
        feasible_cost = min(searched, check(system, schedule).cost)
        constraints = ScheduleConstraints(system)
        pieces, constant = pieces_of(system, COST)
        convex = ConvexSchedule(constraints, smooth_costs(pieces))
        with monkeypatch.context() as patch:
            patch.setattr(quadratic.QuadraticProgram, "solve", with_errors)
            for step in convex.steps(
                constraints.evenly_loaded(), constraints.low, constraints.high, np.inf
            ):
                assert step.bound + constant <= feasible_cost + 1e-5, seed
