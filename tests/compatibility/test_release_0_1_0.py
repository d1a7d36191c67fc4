"""Programs written for 0.1.0, and what it stored, keep working."""

import json
import shutil
from pathlib import Path

import optuna
import pytest

from compatibility import snapshot
from support import tracked_runs

HERE = Path(__file__).parent
PROMISED = json.loads((HERE / "0.1.0.json").read_text())


@pytest.fixture
def store():
    shutil.unpack_archive(HERE / "0.1.0.zip")


@pytest.mark.parametrize("algorithm", PROMISED["costs"])
def test_a_seed_gives_the_same_costs(algorithm):
    now = snapshot.seeded_costs(algorithm)
    for case, costs in PROMISED["costs"][algorithm].items():
        assert now[case] == pytest.approx(costs, rel=1e-12), case


@pytest.mark.parametrize("label", PROMISED["runs"])
def test_a_stored_run_repeats_with_all_its_fields(label, store, command):
    run_id = PROMISED["runs"][label]
    before = json.loads(Path(f"mlruns/artifacts/{run_id}/artifacts/result.json").read_text())
    again = command(f"pipeline=repeat run_id={run_id}", tracked=True)
    assert (again.status, "The same: all" in again.text) == (0, True)
    assert "changed" not in again.text
    assert set(again.result) >= set(before)


def test_the_store_opens_whole(store, command):
    command("system=ieee3 trials=1 budget=9", tracked=True)
    client, runs = tracked_runs()
    assert len(runs) == 1 + 1 + 3 + 6 + 3 + 3 + 1
    for run in runs:
        assert "config.json" in {entry.path for entry in client.list_artifacts(run.info.run_id)}


@pytest.mark.parametrize(("label", "new_runs"), [("compare", 1), ("study", 3)])
def test_interrupted_work_resumes(label, new_runs, store, command):
    before = len(tracked_runs()[1])
    resumed = command(snapshot.INTERRUPTED[label], tracked=True)
    assert "2 configurations are done" in resumed.text
    assert len(tracked_runs()[1]) == before + new_runs
    assert len(resumed.result.get("points") or resumed.result["runs"]) == 3


def test_a_study_grows_whatever_the_version(store, spawn):
    line = snapshot.FINISHED["study"].replace("n_points=3", "n_points=4")
    renumbered = "import eldlab; eldlab.__version__ = '9.9'; import eldlab.app.cli as c; c.main()"
    text = spawn("-c", renumbered, *line.split(), "tracking.enabled=false").communicate()[0]
    assert "3 points so far" in text
    assert len(optuna.get_all_study_names("sqlite:///mlruns/optuna.db")) == 2
