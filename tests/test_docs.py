"""The docs' commands run, and their tables name what the product has."""

import re
import shlex
import shutil
import subprocess
import sys
from dataclasses import fields

import numpy as np
import pytest

import eldlab
from eldlab import __version__, load_system
from eldlab.algorithms import HEURISTICS
from eldlab.app import cli
from eldlab.app.config import Config
from eldlab.data import catalog
from eldlab.data.best_known import stored_run
from eldlab.experiment.reference import best_reference
from eldlab.io.headings import SPELLINGS
from eldlab.model.case import Case
from eldlab.model.objective import COST
from eldlab.report.document import Plot
from eldlab.report.verify import MEANINGS
from support import ROOT, save_blank

DOCS = ROOT / "docs"
PAGES = {path.relative_to(DOCS).as_posix(): path for path in DOCS.rglob("*.md")}
PAGES["../README.md"] = ROOT / "README.md"


def text(page):
    return PAGES[page].read_text("utf-8")


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", text(page), re.S)


SEARCHING_PIPELINES = ("solve", "compare", "tune", "pareto")
COMMAND = re.compile(r"^(?:eldlab|python run.py) (.*)", re.M)
COMMAND_OR_OUTPUT = re.compile(r"```(sh|output)\n(.*?)```", re.S)
LOCAL_LINK = re.compile(r"\]\((?!http)([^)#]*)#?([^)]*)\)")  # [text](page.md#anchor)
DOCUMENTED_NAME = re.compile(r"auto\w+:: (?:\w+\.)*(\w+)")  # autofunction:: solve
PAGE_NAME = re.compile(r"docs/([\w/-]+\.md)")  # docs/guides/tuning.md


def shortened(line):
    """The command with little to compute. A reproduction has no such keys, so it only composes."""
    named = re.search(r"pipeline=(\w+)", line)
    pipeline = named[1] if named else "solve"
    words = [*shlex.split(line, comments=True), "tracking.enabled=false"]
    if pipeline in SEARCHING_PIPELINES:
        words += ["trials=2", "budget=200", "bound_seconds=0.1"]
    if "algo=exact" in line:
        words.append("algo.time_limit=0.3")
    if pipeline == "tune":
        words.append("n_points=2")
    if pipeline == "reproduce":
        words += ["--cfg", "job"]
    return words


@pytest.mark.slow
@pytest.mark.parametrize("page", sorted(PAGES))
def test_a_pages_commands_and_code_run(page, monkeypatch):
    monkeypatch.setattr(Plot, "save", save_blank)
    shutil.copytree(ROOT / "examples", "examples")
    for line in COMMAND.findall("".join(blocks(page, "sh"))):
        expected_status = 1 if "# wrong" in line else 0
        assert cli.run(shortened(line)) == expected_status, line
    for code in blocks(page, "python"):
        exec(code, {})


def without_layout(printed):
    return " ".join(printed.replace("─", "").split())


@pytest.mark.slow
@pytest.mark.parametrize(
    "tutorial", ["lambda", "table", pytest.param("algorithm", marks=pytest.mark.release)]
)
def test_a_tutorials_commands_print_what_it_shows(tutorial, capsys, monkeypatch):
    """At their full size. A block of output belongs to the last command above it."""
    monkeypatch.setattr(Plot, "save", save_blank)
    shutil.copytree(ROOT / "examples", "examples")
    steps = COMMAND_OR_OUTPUT.findall(text(f"tutorials/{tutorial}.md"))
    assert "output" in dict(steps)
    printed = ""
    for language, block in steps:
        if language == "output":
            assert without_layout(block) in without_layout(printed)
            continue
        program, *arguments = shlex.split(block, comments=True)
        if program == "python":
            printed = subprocess.check_output([sys.executable, *arguments], text=True)
        else:
            cli.run([*arguments, "tracking.enabled=false"])
            printed = capsys.readouterr().out


@pytest.mark.parametrize(
    ("page", "example"),
    [
        ("tutorials/lambda.md", "three_units.csv"),
        ("tutorials/table.md", "pasted_table.txt"),
        ("guides/own-systems.md", "three_units.csv"),
    ],
)
def test_a_page_shows_its_example_as_it_is(page, example):
    assert (ROOT / "examples" / example).read_text() in blocks(page, "text")


def anchors(path):
    """As GitHub makes them of a page's headings."""
    headings = re.findall(r"^#+ (.*)", path.read_text("utf-8").lower(), re.M)
    return [re.sub(r"[^\w -]", "", heading).replace(" ", "-") for heading in headings]


@pytest.mark.parametrize("page", sorted(PAGES))
def test_a_pages_links_lead_somewhere(page):
    for target, anchor in LOCAL_LINK.findall(text(page)):
        path = PAGES[page].parent / target if target else PAGES[page]
        assert path.exists()
        if anchor:
            assert anchor in anchors(path)


def test_the_contents_list_every_page():
    listed = {target for target, _ in LOCAL_LINK.findall(text("README.md"))}
    assert set(PAGES) - listed == {"README.md", "../README.md"}


def test_the_python_reference_has_every_public_name():
    reference = (DOCS / "reference/python.rst").read_text()
    public = {*eldlab.__all__, *eldlab.algorithms.__all__} - {"algorithms"}
    assert public - set(DOCUMENTED_NAME.findall(reference)) == set()


def test_the_pages_that_code_and_messages_name_exist():
    named = set()
    for folder in ("src", "pipelines", "conf", "examples"):
        for path in (ROOT / folder).rglob("*"):
            if path.suffix in (".py", ".yaml", ".toml", ".ipynb"):
                named.update(PAGE_NAME.findall(path.read_text("utf-8")))
    assert named - set(PAGES) == set()


def test_every_key_and_parameter_is_documented():
    wanted = {
        "reference/commands.md": [spec.name for spec in fields(Config)],
        "guides/case-studies.md": [spec.name for spec in fields(Case) if spec.name != "name"],
        "reference/algorithms.md": [
            key for kind in HEURISTICS.values() for key in kind().parameters
        ],
    }
    for page, keys in wanted.items():
        assert [key for key in keys if not re.search(f"`{key}[`.=]", text(page))] == []


def test_the_verdicts_mean_the_same_in_the_manual_as_in_a_report():
    for verdict, meaning in MEANINGS.items():
        assert f"| {verdict} | {meaning} |" in text("guides/verify.md")


def test_every_spelling_of_a_heading_is_documented():
    listed = {
        re.sub(r"[\W_]", "", word) for word in re.split("[,;|]", text("reference/system-files.md"))
    }
    assert set(" ".join(SPELLINGS.values()).split()) - listed == set()


@pytest.mark.parametrize("name", [name for name in catalog() if not load_system(name).horizon])
def test_the_table_of_systems(name):
    system = load_system(name)
    optimum = best_reference(system, COST, 60).value
    row = f"| {system.demand:,g} | {optimum:,.2f} | {system.budget:,} |"
    assert re.search(
        rf"`{name}` \| {len(system.units)} .*{re.escape(row)}", text("reference/systems.md")
    )


def test_the_examples_are_shown_as_they_are():
    examples = sorted((ROOT / "examples").glob("*.py"))
    assert blocks("guides/own-algorithm.md", "python") == [path.read_text() for path in examples]


@pytest.mark.parametrize("name", ["pyproject.toml", "CITATION.cff"])
def test_the_version_is_the_same_everywhere(name):
    assert re.search(r"^version\W+([\d.]+)", (ROOT / name).read_text(), re.M)[1] == __version__


def test_the_reserve_that_our_ten_unit_schedule_lacks():
    system = load_system("ded10")
    schedule = stored_run(system, COST).optimum.dispatch
    headroom = np.array([unit.pmax for unit in system.units]) - schedule
    reserve = np.minimum(headroom, [unit.ramp_up for unit in system.units]).sum(axis=1)
    short = 0.05 * np.array(system.demands) - reserve
    sentence = f"{short.max():.1f} MW short of that in hour {short.argmax() + 1}"
    assert sentence in without_layout(text("reference/systems.md"))
