"""A power flow that does not converge is reported as that, with advice that works."""

import pytest

from support import assert_refused

# Over this line, bus 2 can hold its voltage only with far more than its 5 Mvar.
WEAK = """mpc.baseMVA = 100;
mpc.bus = [1 3 0 0 0 0 1 1 0 230 1 1.1 0.9; 2 2 200 100 0 0 1 1 0 230 1 1.1 0.9];
mpc.gen = [1 100 0 300 -300 1 100 1 900 0; 2 50 0 5 -5 1 100 1 60 0];
mpc.branch = [1 2 0.01 0.3 0 0 0 0 0 0 1 -360 360];
mpc.gencost = [2 0 0 3 0.01 10 0; 2 0 0 3 0.01 12 0];
"""


@pytest.fixture
def weak(write):
    return f"system=matpower system.path={write('weak.m', WEAK)}"


@pytest.mark.parametrize(
    "job",
    ["algo=exact", "pipeline=pareto algo=exact", "pipeline=compare algos=[cs] trials=2 budget=200"],
)
def test_the_advice_names_q_limits_and_works(job, weak, command):
    outcome = command(f"{job} {weak}")
    assert_refused(outcome, "No power flow")
    assert "q_limits=none" in outcome.text
    assert command(f"{job} {weak} q_limits=none").status == 0


def test_without_a_proof_nothing_is_called_infeasible(weak, command):
    outcome = command(f"algo=cs trials=2 budget=200 bound_seconds=0 {weak}")
    assert_refused(outcome, "That does not show that no dispatch exists")
    assert "feasible" not in outcome.text


def test_q_limits_are_not_blamed_for_a_load_that_no_line_can_carry(weak, command):
    outcome = command(f"algo=exact {weak} demand=600")
    assert_refused(outcome, "Lower the load")
    assert "q_limits" not in outcome.text


@pytest.mark.parametrize(("outputs", "verdict"), [("142.09,60", "not judged"), ("132,70", "wrong")])
def test_a_dispatch_is_wrong_only_for_another_reason(outputs, verdict, weak, command):
    outcome = command(f"pipeline=verify {weak} dispatch=[{outputs}]")
    assert outcome.result["verdict"] == verdict
    assert "q_limits=none" in outcome.text
