"""Each pipeline on an optimal power flow."""

from pathlib import Path

import pytest

import eldlab
from opf_cases import CASES, built_in
from support import assert_refused, typeset

BRIEF = "system=opf30 trials=2 budget=1500"
NAMES = [control.name for control in built_in("opf30").controls]


def test_a_result_has_the_controls_by_name_and_the_dispatch_in_mw(command):
    outcome = command(f"algo=lshade {BRIEF}")
    best = outcome.result["best"]
    assert [list(trial["controls"]) for trial in (best, *outcome.result["trials"])] == [NAMES] * 3
    assert best["dispatch"][1:] == [best["controls"][name] for name in NAMES[:5]]
    assert "T11 (6-9)" in outcome.text
    assert Path("out/controls.csv").read_text().startswith("control,value,min,max\nP2,")


def test_a_saved_result_opens_with_its_controls(command):
    outcome = command(f"algo=cs {BRIEF}")
    result = eldlab.load_result("out")
    assert result.controls_frame()["value"].to_dict() == outcome.result["best"]["controls"]
    assert result.reference.check.cost == pytest.approx(800.4111, abs=1e-4)


@pytest.mark.parametrize("kind", ["controls", "voltages"])
def test_a_plot_has_a_marker_for_each_control_or_bus(kind):
    axes = eldlab.solve("opf30", "cs", trials=1, budget=1500).plot(kind)
    markers = sum(len(line.get_xdata()) for line in axes.lines if line.get_marker() != "None")
    assert markers == {"controls": 24, "voltages": 30}[kind]


def test_a_term_without_a_bound_is_named(command):
    outcome = command(f"algo=cs {BRIEF} bound_seconds=0.5 objective={{cost:1,l_index:100}}")
    best = outcome.result["best"]
    assert best["value"] == pytest.approx(best["cost"] + 100 * best["l_index"])
    assert "L-index has no bound" in outcome.text or "No bound is proved" in outcome.text


def test_a_higher_limit_on_load_voltages_has_its_own_bound(command):
    outcome = command(f"algo=cs {BRIEF} system.load_vmax=1.10")
    assert outcome.result["load_vmax"] == 1.1
    assert outcome.result["lower_bound"] == pytest.approx(798.915, abs=1e-3)


def test_a_case_takes_controls_from_the_command(command):
    outcome = command(f"algo=exact system={CASES / 'case9.m'} system.controls=voltages")
    assert outcome.result["best"]["cost"] == pytest.approx(5296.69, abs=0.01)  # MATPOWER's manual
    assert outcome.result["proven"]


def test_a_front_keeps_the_controls_of_its_points(command):
    keys = "objective=cost+voltage_deviation scale=100 steps=3 bound_seconds=0"
    front = command(f"pipeline=pareto algo=lshade {BRIEF} {keys}").result["front"]
    assert front[0]["voltage_deviation"] > front[-1]["voltage_deviation"]
    assert eldlab.load_result("out").non_dominated[0].check.controls == front[0]["controls"]


@pytest.mark.slow
def test_a_paper_prints_the_controls_and_how_constraints_were_handled(command):
    command(f"pipeline=compare algos=[lshade,cs] proposed=lshade {BRIEF}", drawn=True)
    source = "".join(path.read_text() for path in Path("out/paper").rglob("*.tex"))
    assert "T36 (28-27)" in source
    assert "rank above infeasible ones" in " ".join(source.split())
    assert typeset(Path("out/paper/paper.tex")) == []


def test_certify_is_refused(command):
    assert_refused(command("pipeline=certify system=opf30"), "on a network")
