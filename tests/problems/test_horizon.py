from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from eldlab import Case, algorithms, load_system, solve
from eldlab.model.check import check
from support import random_horizon


@pytest.mark.parametrize("name", ["ded5", "ded5_lossless", "ded10", "deed10"])
def test_every_algorithm_gives_only_feasible_schedules(name):
    system = load_system(name)
    for method in algorithms.HEURISTICS.values():
        result = solve(system, method(), trials=2, budget=400, bound_seconds=0)
        assert all(check(system, trial.dispatch).feasible for trial in result.trials)


@settings(max_examples=25)
@given(st.integers(0, 10**6), st.integers(2, 5), st.integers(2, 8), st.booleans())
def test_the_repair_prices_what_the_plain_check_prices(seed, count, periods, loss):
    system = random_horizon(seed, count, periods, loss=loss, fuels=True)
    for constraints in ("park", "shift"):
        settings = {"trials": 1, "budget": 100, "bound_seconds": 0, "constraints": constraints}
        best = solve(system, algorithms.CS(), **settings).best
        checked = check(system, best.dispatch)
        assert checked.feasible
        assert checked.cost == pytest.approx(best.value)


def test_a_saved_schedule_is_verified_and_repeated(command):
    line = "system=ded5 algo=cs trials=2 budget=500 bound_seconds=0"
    first = command(line, tracked=True, drawn=True).result
    assert np.shape(first["best"]["dispatch"]) == (24, 5)
    Path("out").rename("first")
    checked = command("pipeline=verify system=ded5 dispatch=first/dispatch.csv bound_seconds=0")
    assert checked.status == 0
    assert checked.result["cost"] == pytest.approx(first["best"]["cost"])
    assert command(f"pipeline=repeat run_id={first['run_id']}", tracked=True).status == 0


THREE_HOURS = "system=deed10 demand=[1036,1110,1258] trials=2 budget=3000 bound_seconds=0"


def result_of(outcome):
    assert outcome.status == 0, outcome.text
    return outcome.result


def assert_checked_and_bounded(result, case=None):
    system = (case or Case()).apply(load_system("deed10", [1036, 1110, 1258]))
    checked = check(system, result["best"]["dispatch"])
    assert checked.feasible
    assert result["best"]["cost"] == pytest.approx(checked.cost)
    assert checked.cost >= result["lower_bound"]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("keys", "case"),
    [
        ("algo=pymoo.DE", Case()),
        ("algo=cs constraints=slack", Case()),
        ("algo=cs case.outage=[10] case.load_scale=0.9", Case(outage=[10], load_scale=0.9)),
    ],
)
def test_a_horizon_takes_any_algorithm_repair_and_case(keys, case, command):
    result = result_of(command(f"{keys} {THREE_HOURS}"))
    assert_checked_and_bounded(result, case)


def test_compare_runs_on_a_horizon(command):
    runs = result_of(command(f"pipeline=compare algos=[cs,aaa] {THREE_HOURS}"))["runs"]
    assert [run["algo"] for run in runs] == ["cs", "aaa"]
    for run in runs:
        assert_checked_and_bounded(run)


def test_tune_runs_on_a_horizon(command):
    result = result_of(command(f"pipeline=tune algo=cs n_points=2 {THREE_HOURS}"))
    tuned = result["validation"]["tuned"]
    assert_checked_and_bounded(tuned)


def test_pareto_runs_on_a_horizon(command):
    line = f"pipeline=pareto algo=cs objective=cost+emission steps=3 scale=1 {THREE_HOURS}"
    front = result_of(command(line))["front"]
    assert front[0]["cost"] < front[-1]["cost"]
    assert front[0]["emission"] > front[-1]["emission"]
