"""Data that were read under a proviso give an answer that says so, and accuse nobody."""

from pathlib import Path

import pytest

from forms import SCRIPT
from support import assert_refused

PROVISO = "leaving out B in u.m"
OPTIMUM = 1231.89  # at 99 MW: 40 and 59, by equal incremental costs


@pytest.fixture
def system(write):
    write("u.m", SCRIPT + "B = [3 1; 1 4] * 1e-5;")
    return "system=file system.units=u.m demand=99"


def line_with(words, outcome):
    return next(line for line in outcome.text.splitlines() if words in line)


@pytest.mark.parametrize("job", ["algo=exact", "pipeline=compare algos=[cs] trials=2 budget=500"])
def test_the_sentence_that_gives_the_optimum_names_what_was_left_out(job, system, command):
    assert PROVISO in line_with("Proved optimum", command(f"{job} {system}"))


def test_the_stored_result_has_the_proviso(system, command):
    result = command(f"algo=exact {system}").result
    assert result["best"]["cost"] == pytest.approx(OPTIMUM, abs=0.01)
    assert PROVISO in result["provisos"][0]


@pytest.mark.parametrize("claim", ["claimed=1200", "dispatch=[42.0,59.0]"])
def test_nobody_is_accused(claim, system, command):
    outcome = command(f"pipeline=verify {system} {claim}")
    assert outcome.status == 0
    assert outcome.result["verdict"] == "not judged"
    assert outcome.result["faults"] == []
    assert len(outcome.result["differences"]) == 1
    assert PROVISO in line_with("Verdict", outcome)
    assert not Path("out/certificate.json").exists()


def test_a_table_counts_the_results_that_were_not_judged(system, command, write):
    write("claims.csv", "method,cost\nlow,1200\nhigh,1300")
    outcome = command(f"pipeline=verify {system} claims=claims.csv")
    assert [row["verdict"] for row in outcome.result["rows"]] == ["not judged", "possible"]
    assert "1 is not judged" in outcome.text


def test_the_report_has_the_proviso_without_the_advice_that_names_a_path(system, command):
    outcome = command(f"pipeline=verify {system} claimed=1200")
    report = Path("out/report.md").read_text("utf-8")
    assert "system.ignore" in outcome.text
    assert "The answer is found leaving out" in report
    assert "system.ignore" not in report


def test_the_users_word_brings_the_verdict_back(system, command):
    outcome = command(f"pipeline=verify {system} claimed=1200 system.ignore=[B]")
    assert outcome.result["verdict"] == "wrong"
    assert Path("out/certificate.json").exists()


def test_the_advice_on_losses_works(system, command):
    assert "add system.loss=u.m" in command(f"algo=exact {system}").text
    assert command(f"algo=exact {system} system.loss=u.m").result["provisos"] == []


def test_no_certificate_is_written(system, command):
    assert_refused(command(f"pipeline=certify {system}"), "system.ignore=[B]")


def test_no_paper_is_judged(system, command, write):
    config = "{system: {name: file, units: u.m}, demand: 99}"
    entry = f"{{table: T1, label: all, kind: others, config: {config}, figures: {{GA: '1200'}}}}"
    write("paper.yaml", f"citation: A paper\nentries: [{entry}]")
    assert_refused(command("pipeline=reproduce paper=paper.yaml"), "system.ignore=[B]")
