"""The local optimum of an optimal power flow, and its bound."""

from pathlib import Path

import pytest

from eldlab import Case, Objective, algorithms, load_system, read_matpower, solve
from eldlab.algorithms import Exact
from eldlab.bounds.network import branching, tree
from eldlab.experiment.reference import forget_references
from eldlab.problems import problem_of
from opf_cases import CASES, built_in, random_opf
from oracles import pypower_full_opf


@pytest.fixture
def splits(monkeypatch):
    """Allow this many, so that a test's work does not depend on the clock."""

    def allow(count):
        left = iter(range(count))

        def split(*arguments):
            return branching.split(*arguments) if next(left, None) is not None else []

        monkeypatch.setattr(tree, "split", split)

    forget_references()
    yield allow
    forget_references()


# The optima and the bounds are from a separate prototype, with SLSQP and an unproved relaxation.
@pytest.mark.parametrize(
    ("name", "load_vmax", "weights", "optimum", "bound"),
    [
        ("opf30", None, {"cost": 1}, 800.4111, 800.399),
        ("opf30", 1.10, {"cost": 1}, 798.9152, 798.914),
        ("opf30", None, {"cost": 1, "voltage_deviation": 100}, 813.1097, 812.94),
        ("opf30", None, {"cost": 1, "loss": 40}, 1040.110, 1038.5),
        ("opf30", None, {"loss": 1}, 3.0839, 2.996),
        ("opf30", None, {"emission": 1}, 0.204817, 0.20478),
        ("opf57", None, {"cost": 1}, 41_666.01, 41_656),
    ],
)
def test_the_known_optima_and_bounds(name, load_vmax, weights, optimum, bound, splits):
    splits(0)
    result = solve(load_system(name, load_vmax=load_vmax), Exact(), objective=Objective(**weights))
    last_digit = 10 ** -len(str(optimum).split(".")[1])
    assert result.best.value == pytest.approx(optimum, abs=last_digit / 2)
    assert bound < result.lower_bound < result.best.value


def test_splitting_outputs_closes_on_the_valve_points(splits):
    splits(8)
    result = solve(built_in("opf30_valve"), Exact())
    assert result.best.cost == pytest.approx(832.0690, abs=5e-5)
    assert result.lower_bound > 832.0690 * (1 - 0.0003)


def test_splitting_taps_raises_the_bound(splits):
    splits(5)
    assert 3.01 < solve(built_in("opf30"), Exact(), objective="loss").lower_bound < 3.0839


@pytest.mark.parametrize("buses", [9, 14, 30, 39, 57, 118])
def test_matpowers_own_optimal_power_flow_is_pypowers(buses):
    path = CASES / f"case{buses}.m"
    result = solve(read_matpower(path, controls="voltages"), Exact())
    optimum = pypower_full_opf(path)
    assert result.best.cost == pytest.approx(optimum, rel=2e-7)
    assert optimum * (1 - 1e-4) < result.lower_bound <= optimum


def test_a_limit_on_an_angle_is_honoured(write):
    line = "1\t4\t0\t0.0576\t0\t250\t250\t250\t0\t0\t1\t"
    text = (CASES / "case9.m").read_text().replace(f"{line}-360\t360", f"{line}-2\t2")
    path = CASES / "case9.m"
    limited = Path(write("limited.m", text))
    result = solve(read_matpower(limited, controls="voltages"), Exact())
    optimum = pypower_full_opf(limited)
    assert optimum > pypower_full_opf(path) + 1
    assert result.best.cost == pytest.approx(optimum, rel=1e-6)
    assert optimum * (1 - 1e-3) < result.lower_bound <= optimum + 1e-4


@pytest.mark.parametrize("seed", [0, 1, 3, 4, 5, 6, 7, 8, 10, 11])  # the feasible ones
def test_no_checked_point_is_below_the_bound(seed, splits):
    splits(6)
    system = random_opf(seed)
    objective = Objective(cost=1, loss=30 * (seed % 3), voltage_deviation=2000 * (seed % 4 > 1))
    optimum = problem_of(system).optimum(objective, 1e-3, 60)
    searched = solve(
        system, algorithms.LSHADE(), trials=1, budget=6000, objective=objective, bound_seconds=0
    )
    assert optimum.status != "infeasible"
    assert optimum.lower_bound <= searched.best.value


@pytest.mark.parametrize(("seed", "optimum"), [(141, 3011.309), (144, 2455.083), (308, 4174.941)])
def test_a_concave_cost_or_a_change_of_fuel_does_not_trap_the_descent(seed, optimum):
    """The optima are L-SHADE's."""
    objective = Objective(cost=1, loss=30 * (seed % 3))
    result = solve(random_opf(seed), Exact(), objective=objective)
    assert result.best.value == pytest.approx(optimum, abs=0.002)


def test_the_l_index_alone_has_no_bound(splits):
    splits(0)
    result = solve(built_in("opf30"), Exact(), objective="l_index")
    assert result.lower_bound is None
    assert result.best.value == pytest.approx(0.1363, abs=2e-4)


def test_a_slack_with_a_single_output_is_met(splits):
    splits(0)
    system = Case(pmin={1: 150}, pmax={1: 150}).apply(built_in("opf30"))
    assert solve(system, Exact()).best.dispatch[0] == 150


def test_an_impossible_load_is_proved_so():
    system = Case(load_scale=1.52).apply(built_in("opf30"))  # within the units' 435 MW
    assert solve(system, Exact()).reference.status == "infeasible"


@pytest.mark.parametrize("pmax", [200, 150])
def test_the_price_is_that_of_load_at_the_slack_bus(pmax, splits):
    splits(0)

    def at_load(mw):
        return solve(Case(load_bus=1, load_mw=mw, pmax={1: pmax}).apply(built_in("opf30")), Exact())

    before = at_load(0)
    slope = (at_load(0.02).best.cost - before.best.cost) / 0.02
    assert before.reference.marginal_price == pytest.approx(slope, rel=1e-3)
