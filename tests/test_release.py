"""eldlab as it is installed, away from the checkout."""

import os
import re
import shutil
import signal
import subprocess
import sys
import tarfile
import tomllib
import zipfile
from pathlib import Path

import pytest

from support import ROOT, free_port

PACKAGED = {"src/eldlab": "eldlab", "conf": "eldlab/conf", "pipelines": "eldlab/pipelines"}
SMALL = "system=ieee13 trials=3 budget=900"


def call(*command, **options):
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def sources(folder):
    files = (path for path in folder.rglob("*") if path.is_file())
    return {path.relative_to(folder).as_posix() for path in files if path.suffix != ".pyc"}


@pytest.fixture
def wheel():
    for folder in PACKAGED:  # a copy, so that the build leaves nothing in the checkout
        shutil.copytree(ROOT / folder, Path("copy", folder))
    for name in ("pyproject.toml", "README.md", "LICENSE"):
        shutil.copy(ROOT / name, "copy")
    call(sys.executable, "-m", "pip", "wheel", "--no-deps", "--no-build-isolation", "./copy")
    return next(Path().glob("eldlab-*.whl")).absolute()


@pytest.mark.slow
def test_the_wheel_holds_every_file(wheel):
    wanted = {f"{to}/{name}" for at, to in PACKAGED.items() for name in sources(ROOT / at)}
    assert wanted <= set(zipfile.ZipFile(wheel).namelist())


@pytest.mark.release
@pytest.mark.parametrize("source", ["wheel", "git"])
def test_every_pipeline_runs_from_a_read_only_install(source, wheel, tmp_path, monkeypatch):
    call(sys.executable, "-m", "venv", "env")
    call("env/bin/pip", "install", wheel if source == "wheel" else f"git+{ROOT.as_uri()}")
    call("chmod", "-R", "a-w", "env")
    installed = set((tmp_path / "env").rglob("*"))
    monkeypatch.setenv("ELDLAB_CACHE_DIR", str(tmp_path / "cache"))
    monkeypatch.delenv("PYTHONPATH", raising=False)
    Path("empty").mkdir()
    monkeypatch.chdir("empty")
    eldlab = tmp_path / "env/bin/eldlab"

    run_id = call(eldlab, "algo=aaa", "system=ieee40").split("MLflow run ")[1].split()[0]
    for line in (
        f"pipeline=repeat run_id={run_id}",
        f"pipeline=compare algos=[aaa,cs] {SMALL}",
        f"pipeline=tune algo=cs n_points=6 {SMALL}",
        "pipeline=pareto algo=exact system=ieee30 steps=3",
        "pipeline=verify claimed=121412.54",
        "pipeline=certify system=ieee13",
        "algo=exact system=ded5 algo.time_limit=2",
        "pipeline=reproduce paper=aaa quick=true",
        "pipeline=export system=ieee6",
        "pipeline=list",
    ):
        assert "untracked" not in call(eldlab, *line.split())
    command = [eldlab, "pipeline=ui", f"port={free_port()}"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as ui:
        assert any(line.startswith("Open ") for line in ui.stdout)
        ui.send_signal(signal.SIGINT)
    assert set((tmp_path / "env").rglob("*")) == installed  # root could write in spite of chmod


def installed_python(version):
    """On the path, or among pyenv's versions, whose stand-ins on the path may refuse to start."""
    pyenv = Path(os.environ.get("PYENV_ROOT", Path.home() / ".pyenv"))
    candidates = [shutil.which(f"python{version}"), *pyenv.glob(f"versions/{version}.*/bin/python")]
    for python in filter(None, candidates):
        if subprocess.run([python, "--version"], capture_output=True).returncode == 0:
            return python
    pytest.skip(f"Python {version} is not installed")


@pytest.mark.release
@pytest.mark.parametrize("version", ["3.11", "3.12", "3.13"])
def test_the_first_run_of_a_fresh_clone_prints_what_the_manual_shows(version, monkeypatch):
    python = installed_python(version)
    call("git", "clone", ROOT, "clone")
    monkeypatch.setenv("ELDLAB_CACHE_DIR", str(Path("cache").absolute()))
    monkeypatch.delenv("PYTHONPATH", raising=False)

    printed = call("make", "run", f"PYTHON={python}", cwd="clone")

    assert call("clone/.venv/bin/python", "--version").startswith(f"Python {version}.")
    assert "MLflow run " in printed
    manual = (ROOT / "docs/guides/install.md").read_text("utf-8")
    assert re.search(r"^cost  .*", manual, re.M)[0] in printed
    assert re.search(r"^Proved optimum.*", manual, re.M)[0] in printed


@pytest.mark.release
def test_mypy_finds_the_package_as_the_readme_installs_it(write):
    write("user.py", "import eldlab\nreveal_type(eldlab.load_system('ieee3').demand)\n")
    assert "float" in call(sys.executable, "-m", "mypy", "--follow-imports=silent", "user.py")


@pytest.mark.release
def test_the_sdist_passes_its_own_tests_at_the_lowest_versions():
    call(sys.executable, "-m", "hatchling", "build", "-t", "sdist", "-d", Path.cwd(), cwd=ROOT)
    with tarfile.open(next(Path().glob("*.tar.gz"))) as sdist:
        sdist.extractall("sdist", filter="data")
    (source,) = Path("sdist").absolute().iterdir()
    project = tomllib.loads((source / "pyproject.toml").read_text())["project"]
    needed = project["dependencies"] + project["optional-dependencies"]["dask"]
    floors = [re.sub(r">=([^,]+).*", r"==\1", requirement) for requirement in needed]
    call(sys.executable, "-m", "venv", "env")
    # These two want a newer rich and a newer NumPy than eldlab does.
    tools = project["optional-dependencies"]["test"][1:]
    tools = [tool for tool in tools if not tool.startswith(("import-linter", "niapy"))]
    call("env/bin/pip", "install", "-e", source, *floors, *tools)
    environment = os.environ | {"ELDLAB_CACHE_DIR": str(Path("cache").absolute())}
    # The stored release was written by a newer MLflow, and the UI's view needs one.
    newer = "not stored_run and not store_opens and not interrupted_work and not in_the_ui"
    newer += " and not niapy and not ranks_them_all and not can_mix and not own-algorithm"
    pytest_there = [Path("env/bin/python").absolute(), "-m", "pytest", "-n2", "-k", newer]
    call(*pytest_there, cwd=source, env=environment)
