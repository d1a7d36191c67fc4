"""Real signals to real processes."""

import _thread
import json
import signal
import sqlite3
import sys
import threading
from contextlib import closing
from pathlib import Path

import optuna
import pytest

from eldlab.tracking.store import Store
from eldlab.tracking.tracker import Tracker
from support import ROOT, RUN, assert_refused, outcome_of, tracked_runs, wait_until

pytestmark = [
    pytest.mark.slow,
    pytest.mark.skipif(sys.platform == "win32", reason="it sends POSIX signals"),
]

# Each trial leaves a mark. The fourth waits for as long as the file `hold` exists.
HELD = """
import pathlib, time

def search(evaluator, size=5):
    with open("marks", "a") as marks:
        marks.write("x")
    while len(open("marks").read()) == 4 and pathlib.Path("hold").exists():
        time.sleep(0.01)
    evaluator(evaluator.rng.uniform(evaluator.lower, evaluator.upper, (size, 3)))
"""


@pytest.fixture
def held(spawn, write):
    """Start a command, and return its process once it has hung in its fourth trial."""

    def start(line):
        for name, content in (("held.py", HELD), ("hold", ""), ("marks", "")):
            write(name, content)
        process = spawn(RUN, *line.split())
        wait_until(lambda: Path("marks").read_text() == "xxxx" or process.poll() is not None)
        assert process.poll() is None, process.stdout.read()
        return process

    return start


def running_count():
    """Read directly: opening the store through eldlab would tidy it."""
    if not Path("mlruns/mlflow.db").exists():
        return 0
    with closing(sqlite3.connect("mlruns/mlflow.db", timeout=30)) as database:
        query = "SELECT count(DISTINCT run_uuid) FROM params NATURAL JOIN runs WHERE status = ?"
        return database.execute(query, ["RUNNING"]).fetchone()[0]


def assert_interrupted(process):
    outcome = outcome_of(process, timeout=60)
    assert outcome.status == 130, outcome.text
    assert "Traceback" not in outcome.text


def test_ctrl_c_keeps_the_finished_trials(held):
    process = held("system=ieee3 algo=held.py workers=1 out=out")
    wait_until(running_count)
    process.send_signal(signal.SIGINT)
    assert_interrupted(process)
    assert len(json.loads(Path("out/result.json").read_text())["trials"]) == 3
    client, (run,) = tracked_runs()
    assert run.info.status == "KILLED"
    assert len(client.get_metric_history(run.info.run_id, "trial_cost")) == 3


@pytest.mark.parametrize("step", ["__init__", "log_params"])
def test_ctrl_c_while_the_run_is_being_opened(step, command, write, monkeypatch):
    def interrupt(*_):
        wait_until(lambda: Path("marks").read_text() == "xxxx")
        _thread.interrupt_main()
        wait_until(lambda: not Path("hold").exists())

    for name, content in (("held.py", HELD), ("hold", ""), ("marks", "")):
        write(name, content)
    monkeypatch.setattr(Store, step, interrupt)
    monkeypatch.setattr(Tracker, "will_load", True)
    try:
        with pytest.raises(KeyboardInterrupt):
            command("system=ieee3 algo=held.py workers=1", tracked=True)
    finally:
        Path("hold").unlink()
        for opening in [t for t in threading.enumerate() if isinstance(t, threading.Timer)]:
            opening.join()
    assert len(json.loads(Path("out/result.json").read_text())["trials"]) == 3
    if step == "log_params":
        assert [run.info.status for run in tracked_runs()[1]] == ["KILLED"]


def test_ctrl_c_that_lands_in_a_finaliser_is_not_lost(spawn, write):
    finaliser = (
        "import signal, weakref\nweakref.finalize(set(), signal.raise_signal, signal.SIGINT)"
    )
    write("slow.py", f"{finaliser}\nimport time\ndef search(e):\n    time.sleep(9)\n    e(e.lower)")
    process = spawn(RUN, "algo=slow.py", "trials=1", "tracking.enabled=false")
    assert_interrupted(process)


def test_ctrl_c_ends_a_compiled_trial_that_would_take_days(spawn, command):
    command("trials=1 budget=9")  # compiles, so that the process below is inside its trial
    process = spawn(RUN, "budget=1000000000000")
    wait_until(running_count)
    process.send_signal(signal.SIGINT)
    assert process.wait(timeout=60) == 130
    assert [run.info.status for run in tracked_runs()[1]] == ["KILLED"]


@pytest.mark.parametrize(
    "job",
    [
        "pipeline=compare algos=[{name:held.py,size:1},{name:held.py,size:2},held.py]",
        pytest.param(
            "pipeline=tune algo=held.py search.space.size=[1,2,3]", marks=pytest.mark.release
        ),
        "pipeline=tune algo=held.py search.space.size={low:1,high:999} n_points=3",
    ],
)
def test_after_a_kill_only_unfinished_work_is_done(job, held, command):
    line = f"{job} system=ieee3 trials=2 workers=1"
    process = held(line)
    wait_until(lambda: running_count() == 2)
    process.kill()
    process.wait()
    Path("hold").unlink()

    resumed = command(line, tracked=True)
    validating_runs = 2 if "tune" in job else 0
    trials_before = 4  # one configuration, and the killed one's two
    trials_after = 2 * (2 + validating_runs)
    assert len(Path("marks").read_text()) == trials_before + trials_after
    statuses = [run.info.status for run in tracked_runs()[1]]
    assert sorted(statuses) == ["FINISHED"] * (4 + validating_runs) + ["KILLED"]

    unbroken = command(line, "tracking.folder=elsewhere").result
    assert means(resumed.result) == means(unbroken)


def means(result):
    entries = result.get("points") or result["runs"]
    return [(entry["params"], entry.get("summary", entry)["mean"]) for entry in entries]


@pytest.mark.release
def test_four_commands_at_once_on_a_new_store(spawn):
    small = ["system=ieee3", "trials=2", "budget=50", f"algo={ROOT}/examples/my_de.py"]
    sweep = ["pipeline=tune", "search.space.scale=[0.5]"]
    jobs = [[], sweep, [], sweep]
    processes = [spawn(RUN, *small, f"seed={seed}", *job) for seed, job in enumerate(jobs)]
    for process in processes:
        outcome = outcome_of(process)
        assert outcome.status == 0, outcome.text
        assert "untracked" not in outcome.text
    assert [run.info.status for run in tracked_runs()[1]] == ["FINISHED"] * (2 + 2 * 4)
    assert len(optuna.get_all_study_names("sqlite:///mlruns/optuna.db")) == 2


def test_a_second_command_on_one_study_is_refused_from_any_folder(held, command, monkeypatch):
    line = "pipeline=tune algo=held.py search.space.size=[1,2,3] system=ieee3 trials=2 workers=1"
    storage = f"sqlite:///{Path('shared.db').absolute()}"
    here = Path.cwd()
    first = held(f"{line} storage={storage} tracking.enabled=false")
    Path("other").mkdir()
    monkeypatch.chdir("other")
    Path("held.py").write_text(HELD)
    second = command(f"{line} storage={storage}")
    assert_refused(second, "is running this very study")
    (here / "hold").unlink()
    assert first.wait(timeout=60) == 0
    assert "3 points so far" in command(f"{line} storage={storage}").text


def test_a_study_outlives_its_database(command, write):
    spoil = "evaluator(evaluator.lower); size == 2 and open('s.db', 'wb').write(b'gone' * 9999)"
    write("spoil.py", f"def search(evaluator, size=1):\n    {spoil}")
    line = "pipeline=tune algo=spoil.py search.space.size=[1,2,3] system=ieee3 trials=1"
    outcome = command(line, "storage=sqlite:///s.db")
    assert outcome.status == 0
    assert len(outcome.result["points"]) == 3
    assert outcome.text.count("goes on in memory") == 1


def test_the_summary_comes_before_mlflow_is_loaded(spawn, command):
    small = "system=ieee3 trials=2 budget=99"
    command(small)  # compiles
    log = spawn("-u", "-X", "importtime", RUN, *small.split()).communicate()[0]
    assert log.index("Proved optimum") < log.index("mlflow") < log.index("MLflow run")
    assert next(Path().glob("mlruns/**/convergence.png")).stat().st_size > 10_000
