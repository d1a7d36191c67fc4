"""Programs written for 0.2.0, and what it stored, keep working."""

import json
import shutil
from pathlib import Path

import pytest

from compatibility import snapshot_0_2_0 as snapshot
from eldlab.app import cli
from eldlab.bounds.certificate import check_certificate
from eldlab.data.published import load_paper
from support import tracked_runs

HERE = Path(__file__).parent
PROMISED = json.loads((HERE / "0.2.0.json").read_text())


@pytest.fixture
def users_folder():
    shutil.unpack_archive(HERE / "0.2.0.zip")


def assert_same_costs(now, promised):
    for case, costs in promised.items():
        assert now[case] == pytest.approx(costs, rel=1e-12), case


@pytest.mark.parametrize("algorithm", PROMISED["days"])
def test_a_seed_gives_the_same_costs_on_a_day(algorithm):
    assert_same_costs(snapshot.costs_on_days(algorithm), PROMISED["days"][algorithm])


def test_a_seed_gives_the_same_costs_under_shift_and_slack():
    assert_same_costs(snapshot.costs_under_new_repairs(), PROMISED["repairs"])


def test_a_seed_gives_the_same_costs_to_optimisers_in_python(users_folder):
    assert_same_costs(snapshot.costs_of_python_optimisers(), PROMISED["python"])


@pytest.mark.skipif(not shutil.which("octave"), reason="Octave is not installed")
def test_a_seed_gives_the_same_costs_in_octave(users_folder):
    assert snapshot.costs_in_octave() == pytest.approx(PROMISED["octave"], rel=1e-12)


def test_two_objectives_get_the_same_weights():
    assert_same_costs(snapshot.weights_of_trade_offs(), PROMISED["weights"])


@pytest.mark.parametrize("label", PROMISED["runs"])
def test_a_stored_run_repeats_with_all_its_fields(label, users_folder, command):
    run_id = PROMISED["runs"][label]
    before = json.loads(Path(f"mlruns/artifacts/{run_id}/artifacts/result.json").read_text())
    again = command(f"pipeline=repeat run_id={run_id}", tracked=True)
    assert again.status == 0, again.text
    assert "The same: all" in again.text
    assert "changed" not in again.text
    assert set(again.result) >= set(before)


def test_the_store_opens_whole(users_folder, command):
    command("system=ieee3 trials=1 budget=9", tracked=True)
    client, runs = tracked_runs()
    assert len(runs) == len(PROMISED["runs"]) + 1
    for run in runs:
        assert "result.json" in {entry.path for entry in client.list_artifacts(run.info.run_id)}


def test_its_certificate_passes_todays_checker(users_folder, capsys):
    assert check_certificate.main("proof/certificate.json") == 0
    assert "below 15449.89" in capsys.readouterr().out


def test_todays_certificate_passes_its_checker(users_folder, command, spawn):
    command("pipeline=certify system=ieee6")
    checker = spawn("proof/check_certificate.py", "out/certificate.json")
    assert checker.communicate()[0].splitlines()[-1].startswith("PROVED")


def test_its_out_folder_takes_a_rerun_and_keeps_the_users_files(users_folder, write):
    write("review/notes.md", "mine")
    write("review/dispatch.csv", "mine too: that run judged no dispatch")
    line = "pipeline=verify system=ieee6 claimed=15449.90 out=review tracking.enabled=false"
    assert cli.run(line.split()) == 0
    assert json.loads(Path("review/result.json").read_text())["verdict"] == "possible"
    assert {path.name for path in Path("review").glob("[!.]*")} == {
        "result.json", "config.json", "report.html", "report.md", "notes.md", "dispatch.csv",
    }  # fmt: skip


def test_its_papers_file_opens_whole(users_folder):
    paper = load_paper("my_paper.yaml")
    assert [entry.label for entry in paper.entries] == ["CS", "PSO", "best dispatch"]
    assert paper.entries[0].figures["std"] == "21.30"
    assert paper.conclusions[0].favoured == ["CS"]
