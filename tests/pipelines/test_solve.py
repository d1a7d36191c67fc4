import json
from pathlib import Path

import pytest

from eldlab import load_system, solve
from eldlab.algorithms import CS
from support import ROOT


def test_the_main_job_shows_the_optimum_and_draws(command):
    outcome = command("algo=aaa system=ieee40", drawn=True)
    assert outcome.status == 0
    assert len(outcome.result["trials"]) == 20
    assert "Proved optimum: 121,412.53" in outcome.text
    assert Path("out/convergence.png").stat().st_size > 10_000


def test_the_fixed_fields_and_the_python_call(command):
    result = command("algo=cs algo.pa=0.5 system=ieee6 trials=2 budget=900 seed=4").result
    assert result["format"] == 1
    assert set(result) >= {"system", "algo", "demand", "run_id", "lower_bound", "proven"}
    for trial in (result["best"], *result["trials"]):
        assert set(trial) >= {"cost", "loss", "feasible", "seed", "evaluations", "seconds"}
        assert sum(trial["dispatch"]) == pytest.approx(1263 + trial["loss"], abs=1e-6)
    direct = solve(load_system("ieee6"), CS(pa=0.5), trials=2, budget=900, seed=4)
    assert direct.best.cost == result["best"]["cost"]


def test_the_true_outage_is_infeasible_by_six_mw(command):
    outcome = command("algo=mcsos system=ieee26 case=outage_bus2 trials=2 budget=2000")
    assert outcome.status == 2
    assert outcome.result["best"] is None
    assert outcome.result["nearest"]["dispatch"] == pytest.approx(
        [506.06, 0, 300, 150, 200, 120], abs=0.01
    )
    assert "6.06" in outcome.text


def test_a_network_reports_its_starting_point(command):
    outcome = command("algo=exact system=ieee30_moep case=load_150")
    assert outcome.result["best"]["cost"] == pytest.approx(1335.70, abs=0.01)
    assert outcome.result["pre_optimised"]["cost"] == pytest.approx(1655.29, abs=0.01)
    assert outcome.result["proven"]
    assert "is lifted" in outcome.text


def test_a_result_of_format_1_still_opens_and_its_fields_are_still_written(command):
    path = ROOT / "tests/pipelines/result_format_1.json"
    stored = json.loads(path.read_text())
    line = f"pipeline=verify system=ieee3 claimed={stored['best']['cost']}"
    assert command(line, f"dispatch={path}").result["verdict"] == "correct"
    fresh = command("system=ieee3 trials=1 budget=3").result
    assert set(fresh) >= set(stored)
    assert set(fresh["best"]) >= set(stored["best"])
