import csv
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from eldlab import Case, InputError, algorithms, load_system, solve
from eldlab.model.check import check
from support import ROOT, assert_refused, random_horizon

PUBLISHED = ROOT / "tests/referee/ded10_van_hoorebeeck_2019.csv"
UNITS = "pmin,pmax,c0,c1,c2\n40,260,310,7.1,0.0041\n30,210,220,6.6,0.0063\n20,160,150,7.4,0.0082\n"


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


def test_the_check_names_the_period_of_a_broken_ramp():
    system = load_system("ded5_lossless").at_demand([410, 410])
    checked = check(system, [[10, 20, 30, 120, 230], [41, 20, 30, 89, 230]])
    assert [(v.kind, v.unit, v.period, v.amount) for v in checked.violations] == [
        ("ramp", "1", 2, 1)
    ]


@pytest.mark.parametrize("turned", [False, True])
def test_a_published_schedule_is_priced_by_rows_or_columns(command, turned):
    rows = [row for row in csv.reader(PUBLISHED.read_text().splitlines()) if row[0][0] != "#"]
    if turned:
        rows = zip(*rows, strict=True)
    Path("s.csv").write_text("\n".join(map(",".join, rows)))
    result = command("pipeline=verify system=ded10 dispatch=s.csv bound_seconds=0").result
    assert result["cost"] == pytest.approx(1_016_277.05, abs=0.005)
    assert result["faults"] == ["in period 24, generation exceeds demand plus loss by 0.017 MW"]


@pytest.mark.parametrize(
    ("profile", "hours"),
    [
        ("300\n350\n400\n", 1),
        ("300,350,400\n", 1),
        ("hour;load (MW)\n1;300,0\n2;350,0\n3;400,0\n", 1),
        ("Hour,1,2,3\nDemand,300,350,400\n", 1),
        ("time,MW\n23:30,300\n00:00,350\n00:30,400\n", 0.5),
        (
            "timestamp,load\n2030-01-31 23:45,300\n2030-02-01 00:00,350\n2030-02-01 00:15,400\n",
            0.25,
        ),
    ],
)
def test_a_profile_in_any_form(command, write, profile, hours):
    files = f"system.units={write('units.csv', UNITS)} demand={write('load.csv', profile)}"
    result = command(f"algo=exact system=file {files}").result
    assert result["periods"] == 3
    assert result["demand"] == [300, 350, 400]
    # By equal incremental costs, hour by hour.
    assert result["best"]["cost"] == pytest.approx(hours * (2945.31 + 3358.18 + 3780.59), abs=0.01)


@pytest.mark.parametrize(
    ("profile", "message"),
    [
        ("hour,load\n1,300\n2,350\n4,400\n", "not evenly spaced"),
        ("hour,load (kW)\n1,300\n2,350\n", "not in MW"),
        ("hour,north,south\n1,300,20\n2,350,20\n", "2 columns"),
        ("hour,load\n1,300\n2,\n3,400\n", "row 3"),
    ],
)
def test_a_doubtful_profile_is_refused(command, write, profile, message):
    outcome = command(f"system=ded5 demand={write('load.csv', profile)}")
    assert_refused(outcome, message)


def test_a_horizon_has_a_limit():
    with pytest.raises(InputError, match="100,000"):
        load_system("ded10").at_demand([1500] * 10_001)


def test_a_horizon_has_no_network():
    with pytest.raises(InputError, match="network"):
        load_system("ieee30").at_demand([250, 260])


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


def assert_checked_and_bounded(result, system):
    checked = check(system, result["best"]["dispatch"])
    assert checked.feasible
    assert result["best"]["cost"] == pytest.approx(checked.cost)
    assert checked.cost >= result["lower_bound"]


@pytest.mark.parametrize(
    ("keys", "case"),
    [
        ("algo=pymoo.DE", Case()),
        ("algo=cs constraints=slack", Case()),
        ("algo=cs case.outage=[10] case.load_scale=0.9", Case(outage=[10], load_scale=0.9)),
    ],
)
def test_a_horizon_takes_any_algorithm_repair_and_case(keys, case, command):
    result = command(f"{keys} {THREE_HOURS}").result
    assert_checked_and_bounded(result, case.apply(load_system("deed10", [1036, 1110, 1258])))


def test_compare_runs_on_a_horizon(command):
    runs = command(f"pipeline=compare algos=[cs,aaa] {THREE_HOURS}").result["runs"]
    assert [run["algo"] for run in runs] == ["cs", "aaa"]
    for run in runs:
        assert_checked_and_bounded(run, load_system("deed10", [1036, 1110, 1258]))


def test_tune_runs_on_a_horizon(command):
    result = command(f"pipeline=tune algo=cs n_points=2 {THREE_HOURS}").result
    tuned = result["validation"]["tuned"]
    assert_checked_and_bounded(tuned, load_system("deed10", [1036, 1110, 1258]))


def test_pareto_runs_on_a_horizon(command):
    line = f"pipeline=pareto algo=cs objective=cost+emission steps=3 scale=1 {THREE_HOURS}"
    front = command(line).result["front"]
    assert front[0]["cost"] < front[-1]["cost"]
    assert front[0]["emission"] > front[-1]["emission"]
