"""Nothing depends on the unit in which the objective is counted."""

from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from eldlab import System, load_system, solve
from eldlab.algorithms import Exact
from support import plain_unit, random_system


def repriced(system, factor):
    def scaled(c):
        return replace(c, c0=c.c0 * factor, c1=c.c1 * factor, c2=c.c2 * factor, e=c.e * factor)

    units = [replace(u, curves=tuple(map(scaled, u.curves))) for u in system.units]
    return replace(system, units=units)


def one_guess(evaluator):
    evaluator(evaluator.rng.uniform(evaluator.lower, evaluator.upper))


@settings(max_examples=40)
@given(st.integers(0, 10**6), st.integers(4, 8), st.booleans(), st.sampled_from([1e-6, 1e6]))
@pytest.mark.filterwarnings("ignore:.* stopped early")
def test_the_same_optimum_is_proved_and_a_poor_trial_is_no_success(seed, size, loss, factor):
    system = random_system(seed, size, loss=loss)
    plain = solve(system, Exact())
    scaled = solve(repriced(system, factor), Exact())
    assert scaled.proven
    assert scaled.reference.status == "optimal"
    assert scaled.best.cost / factor == pytest.approx(plain.best.cost, rel=2e-6)
    assert scaled.lower_bound / factor <= plain.best.cost * (1 + 1e-8)
    poor = solve(repriced(system, factor), one_guess, trials=1)
    assert poor.summary["success_rate"] == 0
    assert not poor.proven


def test_one_very_dear_unit_does_not_loosen_the_proof():
    system = load_system("ieee13")
    shedding = plain_unit("shed", pmax=2000, c1=1e9, c2=0)
    result = solve(System("s", (*system.units, shedding), 1800), Exact())
    assert result.precision.tolerance == 0.01
    assert result.lower_bound == pytest.approx(17_963.829, abs=0.002)


def test_small_values_are_ranked_and_printed_with_enough_digits(command, write):
    write("u.csv", "pmin,pmax,c1,c2\n" + "".join(f"0,99,{k}e-4,{7 - k}e-6\n" for k in range(1, 7)))
    line = "pipeline=compare system=file system.units=u.csv demand=150 trials=5 budget=60"
    outcome = command(line, "algos=[exact,cs]")
    assert [run["summary"]["success_rate"] for run in outcome.result["runs"]] == [1, 0]
    assert f"{outcome.result['runs'][0]['best']['cost']:.7f}" in outcome.text
    lenient = command(line, "algos=[cs]", "tolerance=0.1").result["runs"][0]
    assert lenient["tolerance"] == 0.1
    assert lenient["summary"]["success_rate"] == 1
