import json
from importlib.resources import files
from pathlib import Path

import pytest
import yaml

from eldlab.algorithms import BUILT_IN
from eldlab.app.arguments import choices
from eldlab.app.cli import run
from eldlab.app.config import Config
from eldlab.data import catalog
from support import RUN, assert_refused, outcome_of

SMALL = "system=ieee3 trials=2 budget=300"


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("demand=99999", "to 12,722.00 MW"),
        ("demand=10", "deliver 4,817.00"),
        ("algo=aa", "Did you mean 'aaa'"),
        ("system=ieee41", "Unknown system 'ieee41'"),
        ("trails=3", "Did you mean 'trials'"),
        ("algo.popsize=3", "Did you mean 'algo.pop_size'"),
        ("+algo.popsize=3", "Did you mean 'algo.pop_size'"),
        ("trials=0", "trials must"),
        ("algo=cs algo.pa=abc", "algo.pa must"),
        ("algo=cs algo.pa=1.5", "algo.pa must"),
        ("ieee40", "key=value"),
        ("objective=emission", "emission"),
        ("case=bus25_load", "network"),
        ("case.outage=[41]", "Unknown unit '41'"),
        ("dispatch=best.csv", "is for verify"),
        ("system=file system.units=none.csv demand=1", "Cannot read none.csv"),
        ("executor.address=tcp://127.0.0.1:1", "add executor=dask"),
        ("pipeline=compare algos=[cs,cs]", "2 times"),
        ("pipeline=tune algo=cs search.space.pa=[0.5,2]", "algo.pa must"),
        ("pipeline=tune algo=bees search.space={sites:[9,5],elite_sites:[8]}", "algo.sites (5)"),
    ],
)
def test_a_mistake_gets_a_short_message_with_the_cause(line, message, command):
    outcome = command(line)
    assert_refused(outcome, message)
    assert outcome.result is None
    error = outcome.text[outcome.text.index("Error: ") :]
    assert message in error
    assert error.count("\n") <= 2


def test_a_path_may_hold_anything(command, write):
    path = write("r\u00e9seau (v2), [final] ${x}'s.csv", "pmin,pmax,c1\n0,100,10\n")
    outcome = command("system=file demand=5 algo=exact", f"system.units={path}")
    assert outcome.status == 0
    assert outcome.result["best"]["cost"] == pytest.approx(5 * 10)


def test_multirun_goes_on_after_a_failure_and_leaves_no_clutter(command):
    assert command(f"-m {SMALL} demand=9999,800 algo=aaa,cs").status == 2
    stored = [json.loads(path.read_text()) for path in sorted(Path().glob("out/*/result.json"))]
    assert [(result["algo"], result["demand"]) for result in stored] == [("aaa", 800), ("cs", 800)]
    assert [path.name for path in Path().iterdir()] == ["out"]


def test_a_users_own_config_folder(command, write):
    Path("mine/case").mkdir(parents=True)
    write("mine/case/half.yaml", "name: half\nload_scale: 0.5\n")
    assert command(f"{SMALL} case=half --config-dir mine").result["demand"] == 425


def test_a_users_config_may_not_take_a_built_in_name(command, write):
    Path("mine/case").mkdir(parents=True)
    write("mine/case/base.yaml", "name: base\n")
    assert_refused(command(f"{SMALL} --config-dir mine"), "Rename it")


def stored_config(name):
    return yaml.safe_load((files("eldlab.conf") / f"{name}.yaml").read_text("utf-8"))


def test_each_algorithm_and_system_has_a_config_file():
    assert set(choices("algo")) == {*BUILT_IN, "file", "library"}
    assert set(choices("system")) == {*catalog(), "file", "matpower"}


@pytest.mark.parametrize("name", BUILT_IN)
def test_an_algorithms_config_file_has_its_defaults(name):
    assert stored_config(f"algo/{name}") == {"name": name, **BUILT_IN[name]().parameters}


@pytest.mark.parametrize("name", ["config", *(f"pipeline/{name}" for name in choices("pipeline"))])
def test_a_pipelines_config_file_has_the_librarys_defaults(name):
    stored = stored_config(name)
    plain = {key: value for key, value in stored.items() if not isinstance(value, list | dict)}
    defaults = {key: getattr(Config(), key) for key in plain}
    if name == "pipeline/certify":
        defaults["bound_seconds"] = 60
    if name == "pipeline/review":
        defaults["port"] = 5001
    assert plain == defaults


@pytest.mark.parametrize("argument", ["--help", "pipeline=list", "trials=0"])
def test_quick_answers_load_no_heavy_library(argument, spawn):
    log = spawn("-X", "importtime", RUN, argument).communicate()[0]
    loaded = {line.split("|")[-1].strip() for line in log.splitlines() if "import time" in line}
    assert "eldlab" in loaded
    assert not loaded & {"numba", "mlflow", "optuna", "matplotlib", "pandas", "scipy"}


@pytest.mark.slow
@pytest.mark.parametrize("launcher", ["joblib", "submitit_local"])
def test_any_launcher_gives_the_status_and_the_message(launcher, spawn):
    line = f"-m hydra/launcher={launcher} {SMALL} demand=800,99999 tracking.enabled=false"
    outcome = outcome_of(spawn(RUN, *line.split()))
    assert_refused(outcome, "Error: No dispatch of ieee3 meets")
    assert outcome.text.index("Proved optimum") < outcome.text.index("Error: ")
    assert list(Path().iterdir()) == []


@pytest.mark.parametrize(
    ("options", "status", "shown"),
    [
        ("-sc install=bash", 0, "hydra_bash_completion"),
        ("-sc query=bash", 0, "system=ieee40"),
        ("--info searchpath", 0, "pkg://eldlab.conf"),
        ("algo=cs --info defaults-tree system=ieee3", 0, "algo: cs"),
        ("--cfg job -p algo --resolve algo=cs", 0, "pa: 0.25"),
        ("--resolve", 2, "--cfg"),
        ("-sc bash", 2, "install=bash"),
    ],
)
def test_hydras_own_options(options, status, shown, capsys, monkeypatch):
    monkeypatch.setenv("COMP_LINE", "eldlab system=ieee4")
    assert run(options.split()) == status
    assert shown in "".join(capsys.readouterr())
