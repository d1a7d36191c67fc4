"""The pipelines whose runs have children: compare, pareto, tune and reproduce."""

import shutil
from pathlib import Path

import pytest

from support import ROOT, tracked_runs


def test_compare_across_systems_with_a_users_algorithm(command):
    shutil.copy(ROOT / "examples/my_de.py", ".")
    line = "pipeline=compare systems=[ieee3,ieee13] algos=[aaa,{name:cs,pa:0.9},my_de.py]"
    result = command(f"{line} trials=4 budget=600", tracked=True).result
    assert [run["algo"] for run in result["runs"]] == ["aaa", "cs", "my_de"] * 2
    assert {t["evaluations"] for run in result["runs"] for t in run["trials"]} == {600}
    assert sum(result["friedman"]["mean_ranks"].values()) == 1 + 2 + 3
    parent, *children = tracked_runs()[1]
    assert [run.data.tags["mlflow.parentRunId"] for run in children] == [parent.info.run_id] * 6
    assert {path.suffix for path in Path("out").iterdir()} >= {".tex", ".csv", ".md", ".pdf"}


def test_compare_shows_infeasible_trials_and_ranks_them_last(command, write):
    write("idle.py", "def search(evaluator):\n    evaluator(evaluator.lower)")
    all_or_nothing = "".join(f"0,{2**k},5,0-{2**k}\n" for k in range(1, 11))
    write("u.csv", f"pmin,pmax,c1,zones\n{all_or_nothing}")
    line = "pipeline=compare system=file system.units=u.csv demand=682 trials=3"
    result = command(line, "algos=[idle.py,exact]", drawn=True).result
    assert [trial["feasible"] for trial in result["runs"][0]["trials"]] == [False] * 3
    assert list(result["rankings"][0]["mean_ranks"]) == ["exact", "idle"]


def test_the_cost_loss_front_dominates_the_moep_papers_points(command):
    front = command(
        "pipeline=pareto algo=ep system=ieee30_moep trials=2 bound_seconds=0", drawn=True
    ).result["front"]
    assert (front[0]["cost"], front[-1]["loss"]) == pytest.approx((782.25, 3.79), abs=0.02)
    for cost, loss in [(866.60, 5.39), (802.10, 6.08), (787.60, 8.97)]:
        assert any(point["cost"] < cost and point["loss"] < loss for point in front)


def test_the_cost_emission_front(command):
    front = command("pipeline=pareto algo=exact system=basu10 steps=3").result["front"]
    ends = front[0]["cost"], front[-1]["emission"]
    assert ends == pytest.approx((111_497.63, 3932.24), abs=0.01)


def test_a_grid_is_tuned_on_seeds_of_its_own_and_its_winner_can_be_run(command):
    small = "system=ieee13 trials=3 budget=900"
    result = command(f"pipeline=tune algo=cs search=cs_pa {small}", drawn=True).result
    assert [point["params"]["pa"] for point in result["points"]] == [k / 10 for k in range(11)]
    winner = min(result["points"], key=lambda point: point["mean"])
    assert result["best_params"] == winner["params"]
    shutil.copy("out/best.yaml", ".")
    fresh = result["validation"]["tuned"]["summary"]["mean"]
    assert command(f"algo=best.yaml {small}").result["summary"]["mean"] == fresh != winner["mean"]


def test_a_tpe_study_prunes_grows_and_never_mixes(command):
    line = "pipeline=tune algo=cs system=ieee13 trials=8"
    first = command(f"{line} budget=500 n_points=16", drawn=True).result
    assert any(point["pruned"] for point in first["points"])
    assert sum(first["importances"].values()) == pytest.approx(1)
    assert command(f"{line} budget=500 n_points=17").result["points"][:-1] == first["points"]
    assert len(command(f"{line} budget=501 n_points=2").result["points"]) == 2


def test_reproduce_finds_what_is_known_of_the_aaa_paper(command):
    outcome = command("pipeline=reproduce paper=aaa quick=true")
    assert "quick run" in outcome.text
    assert {conclusion["outcome"] for conclusion in outcome.result["conclusions"]} == {"not tested"}
    findings = [experiment["finding"] for experiment in outcome.result["experiments"][:5]]
    assert findings == ["too few trials", "not attainable", *["inconsistent in itself"] * 3]
    printed = {
        round(claim["obtained"], 2): claim["verdict"]
        for claim in outcome.result["claims"]
        if claim["quantity"] == "cost of the printed dispatch"
    }
    assert printed[8234.07] == "matched"
    assert {printed[cost] for cost in (121_927.24, 17_969.35, 15_444.27)} == {"not attainable"}
