"""Real libraries, another real environment, and real Octave."""

import shutil
import signal
import sys
from importlib.util import find_spec
from pathlib import Path

import psutil
import pytest

from support import ROOT, RUN, assert_refused, wait_until

pytestmark = pytest.mark.slow

OTHER = ROOT / ".venv-mealpy/bin/python"
SMALL = "system=ieee13 trials=2 budget=1013"
octave = pytest.mark.skipif(not shutil.which("octave"), reason="Octave is not installed")
other = pytest.mark.skipif(not OTHER.exists(), reason="make test creates mealpy's environment")
pygmo = pytest.mark.skipif(not find_spec("pygmo"), reason="pygmo has wheels for Linux only")

HEADER = "function [score, position, curve] = mine(N, Max_iter, lb, ub, dim, fobj)\n"


def costs(result):
    return [trial["cost"] for trial in result["trials"]]


@octave
@other
@pygmo
@pytest.mark.release
def test_one_command_ranks_them_all_and_repeats(command):
    libraries = "pymoo.DE,niapy.HarrisHawksOptimization,pygmo.sade"
    mealpy = f"{{name:mealpy.OriginalGWO,python:'{OTHER}'}}"
    algos = f"algos=[aaa,lshade,{libraries},{mealpy},'{ROOT}/examples/jaya.m']"
    outcome = command(f"pipeline=compare {SMALL} workers=1", algos, tracked=True)
    runs = outcome.result["runs"]
    assert {trial["evaluations"] for run in runs for trial in run["trials"]} == {1013}
    assert [run["best"]["treatment"] for run in runs] == ["park"] * 2 + ["shift"] * 5
    assert all(len(set(costs(run))) == 2 for run in runs)
    assert "constraints=shift gives all" in outcome.text
    again = command(f"pipeline=repeat run_id={runs[-2]['run_id']}", tracked=True)
    assert "The same" in again.text


def test_a_librarys_own_parameters_count(command):
    plain = command(f"{SMALL} algo=pymoo.DE").result
    changed = command(f"{SMALL} algo=pymoo.DE algo.CR=0.9").result
    assert changed["params"]["CR"] == 0.9
    assert costs(changed) != costs(plain)


def test_a_librarys_own_parameters_can_be_tuned(command):
    changed = command(f"{SMALL} algo=pymoo.DE algo.CR=0.9").result
    command(f"pipeline=tune {SMALL} algo=pymoo.DE search.space.CR=[0.9]")
    shutil.copy("out/best.yaml", ".")
    assert costs(command(f"{SMALL} algo=best.yaml").result) == costs(changed)


def test_a_sweep_can_mix_built_in_and_outside_optimisers(command):
    text = command(f"-m {SMALL} algo=cs,niapy.DifferentialEvolution").text
    assert text.index("cs on ieee13") < text.index("niapy.DifferentialEvolution on ieee13")


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ("algo=pymoo.DEE", "Did you mean 'pymoo.DE'"),
        ("algo=pymoo.DE algo.cr=1", "Unknown key 'algo.cr'"),
        ("algo=mealpy.OriginalGWO", "pip install mealpy --no-deps"),
        ("algo=pymoo.DE algo.python=nowhere", "is not a program"),
        pytest.param(f"algo=pymoo.DE algo.python={OTHER}", "-m pip install pymoo", marks=other),
        pytest.param("algo=pygmo.nsga2", "pipeline=pareto", marks=pygmo),
    ],
)
def test_a_mistake_is_named(keys, message, command):
    assert_refused(command(f"{SMALL} {keys}"), message)


@other
@pytest.mark.parametrize("name", ["my_de", "scipy_de"])
def test_a_file_gives_the_same_costs_in_an_environment_without_eldlab(name, command):
    line = f"{SMALL} algo={ROOT}/examples/{name}.py"
    there = command(line, f"algo.python={OTHER if name == 'my_de' else sys.executable}")
    assert costs(there.result) == costs(command(line).result)


@other
def test_another_environment_uses_its_own_packages(command, write):
    write("mine.py", "import numpy\ndef search(evaluator):\n    raise ValueError(numpy.__file__)")
    assert_refused(command(f"{SMALL} algo=mine.py algo.python={OTHER}"), ".venv-mealpy")


@pytest.mark.release
def test_scipy_comes_near_the_optimum_on_forty_units(command):
    line = f"algo={ROOT}/examples/scipy_de.py budget=100000 trials=8 seed=77"
    assert command(line).result["summary"]["gap_mean"] < 400


@octave
def test_matlab_spans_the_budget_and_its_score_and_printing_are_ignored(command, write):
    write("draw.m", "function x = draw(lb, ub)\nx = lb + rand(size(lb)) .* (ub - lb);\nend")
    log = f"f = fopen('{Path('log').absolute()}', 'a'); fprintf(f, '%d ', Max_iter); fclose(f);"
    loop = "for i = 1:N + 2 * N * Max_iter, fobj(draw(lb, ub)); end"
    write(
        "mine.m",
        f"{HEADER}{log}\ndisp('NOISE'); figure; {loop}\nscore = 0, position = lb; curve = 0;",
    )
    outcome = command("algo=mine.m algo.pop_size=5 system=ieee13 trials=1 budget=1005")
    assert Path("log").read_text().split()[-1] == "100"
    assert outcome.result["best"]["cost"] > 17_963
    assert "NOISE" not in outcome.text


@octave
@pytest.mark.parametrize(
    ("arguments", "keys"),
    [
        ("fobj, lb, ub, share", ""),
        ("a, b, c, share", "algo.arguments=[fobj,lb,ub,share]"),
    ],
)
def test_matlab_arguments_in_another_order(arguments, keys, command, write):
    fobj, lb, ub, _ = arguments.split(", ")
    write("mine.m", f"function mine({arguments})\n{fobj}([1; 1] * ({lb} + share * ({ub} - {lb})));")
    line = "algo=mine.m system=ieee3 demand=725 trials=1 budget=2 constraints=slack"
    assert "has no default" in command(f"{line} {keys}").text
    assert command(f"{line} {keys} algo.share=0.5").result["best"]["dispatch"] == [350, 250, 125]


FAULTS = [
    ("mine.py", "import ctypes\ndef search(e):\n    ctypes.string_at(0)", "crashed (Segm"),
    ("mine.py", "def search(e):\n    10 ** 10 ** 10", "evaluated nothing for 2 s"),
    pytest.param("mine.m", f"{HEADER}\nnonsense(1);", "mine.m, line 3: 'nonsense'", marks=octave),
    pytest.param("mine.m", f"{HEADER}x = (;", "parse error", marks=octave),
    pytest.param("mine.m", f"{HEADER}exit(3);", "exited with status 3", marks=octave),
    pytest.param("mine.m", f"{HEADER}while true, end", "evaluated nothing", marks=octave),
    pytest.param("mine.m", "x = 1;", "begin like", marks=octave),
    pytest.param("mine.m", "function mine(a, b, c)", "algo.arguments=", marks=octave),
]


def octaves_here():
    """Those that this test started, which carry its folder as a mark."""
    started = []
    for process in psutil.process_iter(["name", "environ"]):
        environment = process.info["environ"] or {}
        if "octave" in process.info["name"] and environment.get("MARK") == str(Path.cwd()):
            started.append(process)
    return started


@pytest.mark.parametrize(("name", "code", "message"), FAULTS)
def test_an_error_a_crash_or_a_hang_is_named(name, code, message, command, write):
    stall = "executor.stall_seconds=2" if "nothing" in message else ""
    outcome = command(f"system=ieee3 trials=1 algo={write(name, code)} {stall}")
    assert_refused(outcome, message)


@octave
@pytest.mark.parametrize("stop", ["SIGINT", "SIGKILL"])  # by name, since Windows has no SIGKILL
def test_no_process_outlives_the_command(stop, spawn, write, monkeypatch):
    monkeypatch.setenv("MARK", str(Path.cwd()))
    write("mine.m", f"{HEADER}while true, end")
    process = spawn(RUN, "algo=mine.m", "system=ieee3", "workers=2", "tracking.enabled=false")
    wait_until(lambda: len(octaves_here()) == 2)
    family = psutil.Process(process.pid).children(recursive=True)
    process.send_signal(getattr(signal, stop))
    assert "Traceback" not in process.communicate(timeout=30)[0]
    wait_until(lambda: not any(p.is_running() and p.status() != "zombie" for p in family), 10)
