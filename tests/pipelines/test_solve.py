import json
from pathlib import Path

import pytest

from eldlab import load_system, solve
from eldlab.algorithms import CS
from eldlab.data import catalog
from support import AAA_FORTY, ROOT, assert_refused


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


@pytest.mark.parametrize("name", catalog())
def test_an_exported_system_reads_back_the_same(name, command):
    keys = command(f"pipeline=export system={name}").text.split("eldlab ")[-1]
    small = "trials=1 budget=60 bound_seconds=0 q_limits=saadat"
    copy, original = (command(f"{k} {small}").result for k in (keys, f"system={name}"))
    assert copy["system_hash"] == original["system_hash"]


def test_verify_exits_with_1_for_a_wrong_dispatch(command, write):
    write("best.csv", "\n".join(AAA_FORTY.split()))
    wrong = command("pipeline=verify system=ieee40 dispatch=best.csv claimed=121409.17")
    assert wrong.status == 1
    assert not wrong.result["feasible"]
    assert len(wrong.result["violations"]) == 4
    assert "121,927.24" in wrong.text


def test_verify_exits_with_0_for_a_right_dispatch(command):
    right = command("pipeline=verify system=ieee3 dispatch=[300.27,400,149.73] claimed=8234.07")
    assert right.status == 0
    assert right.result["verdict"] == "consistent with rounding"
    assert right.result["cost"] == pytest.approx(8234.07, abs=0.1)  # the outputs are rounded


def test_repeat_points_out_changed_data(command, write):
    write("u.csv", "pmin,pmax,c1,c2\n0,100,10,0.01\n0,100,9,0.02")
    line = "system=file system.units=u.csv demand=99 trials=2 budget=99"
    repeat = f"pipeline=repeat run_id={command(line, tracked=True).result['run_id']}"
    assert command(repeat, tracked=True).status == 0
    write("u.csv", "pmin,pmax,c1,c2\n0,100,10,0.01\n0,100,8,0.02")
    changed = command(repeat, tracked=True)
    assert changed.status == 1
    assert "data have changed" in changed.text


def test_repeat_refuses_an_unknown_run(command):
    command("system=ieee3 trials=1 budget=9", tracked=True)
    assert_refused(command("pipeline=repeat run_id=0123", tracked=True), "0123")


@pytest.mark.parametrize(("change", "status"), [(1e-15, 0), (1e-10, 1)])
def test_repeat_overlooks_the_last_digit_and_no_more(change, status, command):
    run_id = command("system=ieee6 trials=1 budget=99", tracked=True).result["run_id"]
    path = Path(f"mlruns/artifacts/{run_id}/artifacts/result.json")
    stored = json.loads(path.read_text())
    stored["trials"][0]["loss"] *= 1 + change
    path.write_text(json.dumps(stored))
    assert command(f"pipeline=repeat run_id={run_id}", tracked=True).status == status


def test_a_result_of_format_1_still_opens_and_its_fields_are_still_written(command):
    path = ROOT / "tests/pipelines/result_format_1.json"
    stored = json.loads(path.read_text())
    line = f"pipeline=verify system=ieee3 claimed={stored['best']['cost']}"
    assert command(line, f"dispatch={path}").result["verdict"] == "correct"
    fresh = command("system=ieee3 trials=1 budget=3").result
    assert set(fresh) >= set(stored)
    assert set(fresh["best"]) >= set(stored["best"])
