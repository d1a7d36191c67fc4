"""The stored bounds and dispatches of the built-in days and networks."""

import copy
from dataclasses import replace

import pytest

from eldlab import Case, CheckError, load_system, solve, verify
from eldlab.algorithms import CS, Exact
from eldlab.data import best_known, catalog, variants
from eldlab.experiment.reference import best_reference, forget_references
from eldlab.model.objective import COST, Objective

ENTRIES = {" ".join(entry["system"].values()): entry for entry in best_known.entries()}
BRIEF = {"trials": 2, "budget": 300, "bound_seconds": 0}
BRIEF_KEYS = "trials=2 budget=300 bound_seconds=0"


def system_of(entry):
    arguments = dict(entry["system"])
    label = arguments.pop("variant", None)
    system = load_system(**arguments)
    return dict(variants(system))[label] if label else system


@pytest.fixture
def edited_entry(monkeypatch):
    """A copy of the entry of ded5, which stands in for the file."""
    entry = copy.deepcopy(ENTRIES["ded5"])
    monkeypatch.setattr(best_known, "entries", lambda: [entry])
    forget_references()
    yield entry
    forget_references()


def test_every_built_in_day_and_network_has_an_entry_for_its_data():
    for name in catalog():
        is_opf = bool(load_system(name).controls)
        for q_limits in ("switch",) if is_opf else ("switch", "none", "saadat"):
            system = load_system(name, q_limits=q_limits)
            needs_one = bool(system.horizon or system.network)
            assert (best_known.stored_run(system, COST) is not None) == needs_one, name


@pytest.mark.parametrize("entry", ENTRIES.values(), ids=ENTRIES)
def test_a_stored_dispatch_passes_the_check_at_its_stored_cost(entry):
    reference = best_reference(system_of(entry), COST, seconds=0)
    assert reference.check.feasible
    assert reference.value == pytest.approx(entry["value"], rel=1e-9)


def test_a_heuristics_gap_is_from_the_optimum(command):
    outcome = command(f"algo=cs system=ded5 {BRIEF_KEYS}")
    summary = outcome.result["summary"]
    # The optimum is that of a separate prototype of the solver.
    assert summary["gap_min"] == pytest.approx(summary["min"] - 42_984.48, abs=0.01)
    assert outcome.result["reference"]["stored"]
    assert "stored from a long run" in outcome.text
    assert "best known" not in outcome.text


def test_an_open_bound_comes_with_the_gap_to_the_best_known(command):
    outcome = command(f"algo=cs system=ded10 {BRIEF_KEYS}")
    summary = outcome.result["summary"]
    best = ENTRIES["ded10"]["value"]
    assert summary["gap_to_best_mean"] == pytest.approx(summary["mean"] - best)
    assert summary["gap_to_best_mean"] < summary["gap_mean"] - 1000
    assert "gap to best known" in outcome.text


def test_so_does_a_comparison(command):
    outcome = command(f"pipeline=compare algos=[cs,pso] system=ded10 {BRIEF_KEYS}")
    assert f"the mean less {ENTRIES['ded10']['value']:,.2f}" in " ".join(outcome.text.split())


def test_a_trial_that_beats_the_exact_solver_is_the_best_known():
    result = solve(load_system("ieee13"), CS(), **BRIEF)
    beaten = replace(result, reference=replace(result.reference, value=1e9))
    assert beaten.summary["gap_to_best_min"] == 0


def test_verify_uses_the_stored_bound():
    judged = verify(load_system("ded5"), claimed="42900", bound_seconds=0)
    assert judged.below_bound
    assert judged.to_dict()["bound_is_stored"]


def test_the_exact_solver_never_uses_it(edited_entry):
    edited_entry["lower_bound"] = 42_984.47
    reference = solve(load_system("ded5"), Exact(time_limit=0.05)).reference
    assert not reference.stored
    assert reference.lower_bound < 42_900


def test_other_data_or_another_objective_have_no_entry():
    day = load_system("ded5")
    assert best_known.stored_run(Case(pmax={"1": 74.9}).apply(day), COST) is None
    assert best_known.stored_run(day, Objective(loss=1)) is None


def test_a_damaged_dispatch_is_caught(edited_entry):
    edited_entry["dispatch"][3][0] += 0.01
    with pytest.raises(CheckError, match="period 4"):
        solve(load_system("ded5"), CS(), **BRIEF)


def test_a_bound_above_its_own_dispatch_is_caught(edited_entry):
    edited_entry["lower_bound"] += 1
    with pytest.raises(CheckError, match="below the bound"):
        solve(load_system("ded5"), CS(), **BRIEF)


@pytest.mark.release
@pytest.mark.parametrize("entry", ENTRIES.values(), ids=ENTRIES)
def test_the_exact_solver_finds_the_stored_bound_and_cost_again(entry):
    result = solve(system_of(entry), Exact(time_limit=entry["time_limit"]))
    if "controls" in entry:  # its bound rises for as long as it runs
        assert result.lower_bound == pytest.approx(entry["lower_bound"], rel=1e-4)
        assert result.best.cost == pytest.approx(entry["value"], abs=1e-3)
    elif entry["status"] == "time_limit":  # how its two threads interleave moves its figures
        assert result.lower_bound == pytest.approx(entry["lower_bound"], rel=1e-5)
        assert result.best.cost == pytest.approx(entry["value"], rel=2e-4)
    else:
        assert result.lower_bound == pytest.approx(entry["lower_bound"], abs=1e-3)
        assert result.best.cost == pytest.approx(entry["value"], abs=1e-3)
