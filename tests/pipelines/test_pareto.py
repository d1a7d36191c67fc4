import json

import moocore
import numpy as np
import pytest

import eldlab
from support import assert_refused, random_system, tracked_runs, with_random_emission

QUICK = "bound_seconds=0.02"
SHARED = f"pipeline=pareto algo=cs by_hypervolume=true system=abido6 steps=5 trials=3 {QUICK}"


def scaled(result, points):
    values = [[point[name] for name in result["objectives"]] for point in points]
    return (np.array(values) - result["ideal"]) / np.subtract(result["nadir"], result["ideal"])


def assert_indicators_hold(result, judged):
    """`judged` is the result itself, or one of its trials."""
    front = scaled(result, judged["front"])
    spans = np.subtract(result["nadir"], result["ideal"])
    exact = np.subtract(result["exact_front"]["points"], result["ideal"]) / spans
    assert judged["hypervolume"] == pytest.approx(moocore.hypervolume(front, ref=[1.1, 1.1]))
    assert judged["igd_plus"] == pytest.approx(moocore.igd_plus(front, ref=exact))
    assert judged["hypervolume"] <= result["hypervolume_bound"]


@pytest.mark.slow
def test_the_cost_loss_front_dominates_the_moep_papers_points(command):
    front = command(
        "pipeline=pareto algo=ep system=ieee30_moep trials=2 bound_seconds=0", drawn=True
    ).result["front"]
    assert (front[0]["cost"], front[-1]["loss"]) == pytest.approx((782.25, 3.79), abs=0.02)
    for cost, loss in [(866.60, 5.39), (802.10, 6.08), (787.60, 8.97)]:
        assert any(point["cost"] < cost and point["loss"] < loss for point in front)


def test_the_cost_emission_front(command):
    result = command(f"pipeline=pareto algo=exact system=basu10 steps=3 {QUICK}").result
    ends = result["front"][0]["cost"], result["front"][-1]["emission"]
    assert ends == pytest.approx((111_497.63, 3932.24), abs=0.01)
    assert result["ideal"] == pytest.approx(ends)
    assert_indicators_hold(result, result)


def test_each_trial_of_a_sweep_is_judged_and_its_evaluations_are_stated(command):
    outcome = command(f"pipeline=pareto algo=cs system=abido6 steps=4 trials=2 budget=500 {QUICK}")
    result = outcome.result
    for judged in (result, *result["trials"]):
        assert_indicators_hold(result, judged)
    assert [trial["evaluations"] for trial in result["trials"]] == [2000, 2000]
    assert result["evaluations"] == 4000
    assert "used 2,000 evaluations over its 4 weights" in outcome.text


def test_at_most_a_hundred_points_of_a_trial_are_judged(command):
    result = command(f"{SHARED} budget=20003").result
    for trial in result["trials"]:
        assert (len(trial["front"]), trial["evaluations"]) == (100, 20_003)
        assert trial["least_cost"] == trial["front"][0]["cost"]
        assert trial["trace"][-1] == pytest.approx(trial["hypervolume"])
        assert_indicators_hold(result, trial)
    assert result["hypervolume"] == max(trial["hypervolume"] for trial in result["trials"])


@pytest.mark.parametrize("seed", range(6))
def test_no_front_exceeds_the_ceiling_on_random_systems_with_valve_points(seed):
    system = with_random_emission(random_system(seed, 4 + seed, fuels=seed % 2 == 1), seed)
    front = eldlab.pareto(
        system, "lshade", by_hypervolume=True, trials=2, budget=40_000, bound_seconds=0.1
    )
    assert 0.9 * front.hypervolume_bound < front.hypervolume <= front.hypervolume_bound


@pytest.mark.slow
def test_a_tracked_front_has_its_metrics_and_repeats_and_opens_again(command):
    result = command(f"{SHARED} budget=500", tracked=True).result
    _, (run,) = tracked_runs()
    for name in ("hypervolume", "hypervolume_bound", "igd_plus", "spacing"):
        assert run.data.metrics[name] == pytest.approx(result[name])
    assert run.data.metrics["mean"] == pytest.approx(result["summary"]["hypervolume_mean"])
    assert {"trial_hypervolume", "trial_least_emission"} <= set(run.data.metrics)
    assert eldlab.load_result(result["run_id"]).hypervolume == result["hypervolume"]
    assert "The same" in command(f"pipeline=repeat run_id={result['run_id']}", tracked=True).text


def test_an_edited_hypervolume_is_refused_on_opening(tmp_path):
    front = eldlab.pareto("abido6", "cs", by_hypervolume=True, trials=1, budget=99, bound_seconds=0)
    path = front.save(tmp_path / "front") / "result.json"
    stored = json.loads(path.read_text())
    stored["trials"][0]["hypervolume"] += 0.01
    path.write_text(json.dumps(stored))
    with pytest.raises(eldlab.InputError, match="were edited"):
        eldlab.load_result(path)


TWINS = "unit,pmin,pmax,c0,c1,c2,em0,em1,em2\n1,0,90,0,9,0.1,1,1,0.2\n2,0,90,0,9,0.1,1,1,0.2\n"


def test_a_sweep_of_objectives_that_do_not_conflict_has_no_hypervolume(command, write):
    outcome = command(f"pipeline=pareto algo=exact system={write('twins.csv', TWINS)} demand=100")
    assert outcome.result["hypervolume"] is None
    assert len(outcome.result["front"]) == 1
    assert "do not conflict" in outcome.text


def test_a_sweep_still_runs_where_the_exact_solver_cannot(command, write):
    table = "unit,pmin,pmax,c0,c1,c2,em0,em1,em2,em_eta,em_delta\n"
    table += "1,0,90,0,9,0.1,0,5,0,-1,0.01\n2,0,90,0,12,0.1,0,1,0,0,0\n"
    system = f"system={write('odd.csv', table)} demand=100"
    outcome = command(f"pipeline=pareto algo=cs {system} scale=1 steps=2 trials=1 budget=99")
    assert (outcome.status, outcome.result["hypervolume"]) == (0, None)
    assert "em_eta of 0 or more" in outcome.text
    outcome = command(f"pipeline=verify {system} claimed=1600 claimed_emission=300")
    assert "only the cost is judged" in outcome.text


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ("budget=4", "cannot share a budget of 4"),
        ("constraints=penalty", "Use constraints=slack"),
        ("objective={cost:1,emission:40}", "Name two objectives"),
        ("objective=cost+l_index", "optimal power flow"),
    ],
)
def test_what_cannot_give_a_front_is_refused(command, keys, cause):
    assert_refused(command(f"{SHARED} {keys}"), cause)
