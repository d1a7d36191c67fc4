import numpy as np
import pytest
from scipy.optimize import minimize

import eldlab
from support import judged_text

LOSSLESS = eldlab.load_system("abido6_lossless")


def cost_of(outputs):
    return sum(unit.cost(mw) for unit, mw in zip(LOSSLESS.units, outputs, strict=True))


def emission_of(outputs):
    return sum(unit.emission.rate(mw) for unit, mw in zip(LOSSLESS.units, outputs, strict=True))


def cheapest_within(emission):
    """By SciPy, on this convex system."""
    constraints = [
        {"type": "eq", "fun": lambda outputs: outputs.sum() - 283.4},
        {"type": "ineq", "fun": lambda outputs: 1000 * (emission - emission_of(outputs))},
    ]
    start = np.full(6, 283.4 / 6)
    return minimize(cost_of, start, bounds=[(5, 150)] * 6, constraints=constraints, tol=1e-10)


def judged(cost, emission, system=LOSSLESS, **keys):
    return eldlab.verify(system, claimed=cost, claimed_emission=emission, **keys)


@pytest.mark.parametrize("emission", ["0.195000", "0.200000", "0.215000"])
def test_a_pair_is_wrong_below_the_front_and_dominated_above_it(emission):
    least = cheapest_within(float(emission)).fun
    below, on, above = (judged(f"{least + shift:.3f}", emission) for shift in (-0.05, 0, 0.05))
    assert below.verdict == "wrong"
    assert below.faults[0].figures["least_cost"] == pytest.approx(least, abs=0.02)
    assert (on.verdict, on.dominated_by) == ("possible", None)
    assert above.verdict == "possible"
    assert "attainable but dominated" in above.remarks[0]
    better = above.dominated_by.dispatch
    assert cost_of(better) < least + 0.05
    assert emission_of(better) <= float(emission)


@pytest.mark.parametrize("decimals", [2, 3, 4, 6])
def test_rounding_or_cutting_a_true_pair_makes_it_neither_wrong_nor_dominated(decimals):
    best = cheapest_within(0.20376549)
    for cut in (round, np.floor):
        emission = cut(emission_of(best.x) * 10**decimals) / 10**decimals
        verdict = judged(f"{best.fun:.2f}", f"{emission:.{decimals}f}")
        assert (verdict.verdict, verdict.remarks) == ("possible", ())


def test_the_command_keeps_the_emissions_trailing_zeros(command):
    outcome = command("pipeline=verify system=abido6_lossless claimed=605 claimed_emission=0.2000")
    assert (outcome.status, outcome.result["verdict"]) == (1, "wrong")
    assert outcome.result["claimed_emission"] == 0.2


def test_an_emission_below_its_own_bound_is_wrong_at_any_cost():
    assert "below the proved bound of 0.194203" in judged("700.0", "0.1930").faults[0]


def test_an_emission_in_another_unit_is_not_held_against_it():
    verdict = judged("610.0", "0.0905")
    assert verdict.verdict == "possible"
    assert "only the cost is judged" in verdict.remarks[0]


def test_with_a_dispatch_the_emission_is_recomputed():
    even = ["47.2333"] * 5 + ["47.2335"]
    outputs = np.array(even, dtype=float)
    cost = f"{cost_of(outputs):.2f}"
    true = judged(cost, f"{emission_of(outputs):.5f}", dispatch=even)
    assert true.verdict == "correct"
    assert true.dominated_by.cost < float(cost)
    assert judged(cost, "0.21000", dispatch=even).verdict == "wrong"


def test_a_schedules_emission_is_its_total():
    day = LOSSLESS.at_demand([240, 300])
    schedule = [["40.00"] * 6, ["50.00"] * 6]
    total = emission_of([40] * 6) + emission_of([50] * 6)
    assert judged(None, f"{total:.5f}", day, dispatch=schedule).verdict == "correct"
    assert judged(None, f"{total + 0.001:.5f}", day, dispatch=schedule).verdict == "wrong"


def verdicts(text, system=None):
    return [row.verdict for row in judged_text(text, system).rows]


def test_a_row_that_may_hold_two_separate_optima_is_not_accused():
    table = "Method,Cost,Emission\nA,600.15,0.1942\nB,604.00,0.2000\nC,612.00,0.2010"
    assert verdicts(table, "abido6_lossless") == ["not judged", "wrong", "possible"]
    with_means = "Method,Best,Mean,Emission\nB,604.00,606.00,0.2000"
    assert verdicts(with_means, "abido6_lossless") == ["not judged"]


def test_compromises_find_their_system_by_both_figures():
    """By the costs alone it would be chiang10, whose optimum is 623.83."""
    table = "Method,Cost,Emission\nA,622.50,0.1975\nB,625.00,0.1969\nC,630.00,0.1954"
    rows = judged_text(table).rows
    assert {row.verification.system.name for row in rows} <= {"abido6", "abido6_lossless"}
    assert {row.verdict for row in rows} == {"possible"}


def test_a_pair_that_holds_without_losses_is_not_accused_on_a_guessed_system():
    cost = cheapest_within(0.197).fun
    assert verdicts(f"Method,Cost,Emission\nA,{cost:.2f},0.19700") == ["possible"]
    with_losses = judged(f"{cost:.2f}", "0.19700", "abido6")
    assert with_losses.verdict == "wrong"
    assert "abido6_lossless" in with_losses.variants[0]
