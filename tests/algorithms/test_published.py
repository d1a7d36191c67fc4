"""The algorithms reach what their papers report."""

import pytest

from eldlab import load_system, solve
from eldlab.algorithms import AAA, ACS, CS


def test_the_main_job():
    result = solve(load_system("ieee40"), AAA())
    assert [trial.feasible for trial in result.trials] == [True] * 20
    assert 121_412.53 <= result.summary["min"] < result.summary["mean"] <= 121_500


def test_cs_at_its_table_1_settings():
    assert solve(load_system("ieee40"), CS(iterations=5000), trials=4).summary["mean"] <= 122_372


@pytest.mark.parametrize("algorithm", [AAA(), CS()])
@pytest.mark.parametrize(("name", "cost"), [("ieee3", 8234.07), ("ieee6", 15449.90)])
def test_small_systems(algorithm, name, cost):
    assert solve(load_system(name), algorithm).best.cost == pytest.approx(cost, abs=0.01)


@pytest.mark.parametrize(
    ("name", "demand", "claimed"),
    [
        ("guvenc6_rounded", 500, 27_507),
        ("guvenc6_rounded", 800, 41_899),
        ("guvenc6_rounded", 1000, 52_365),
        ("basu10", 1500, 81_423),
        ("basu10", 1800, 98_824),
        ("basu10", 2000, 113_550),
    ],
)
def test_acs_matches_or_beats_its_paper(name, demand, claimed):
    assert solve(load_system(name, demand), ACS(), trials=2).summary["max"] <= claimed
