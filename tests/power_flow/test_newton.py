import numpy as np
import pytest

from eldlab import Case, Evaluator, load_system, solve
from eldlab.algorithms import MCSOS
from eldlab.power_flow.grid import PowerFlow
from oracles import pypower_case, pypower_flow


def random_outputs(system, count):
    evaluator = Evaluator(system, 1)
    return evaluator.rng.uniform(evaluator.lower, evaluator.upper, (count, len(system.free)))


@pytest.mark.parametrize("name", ["ieee26", "ieee30"])
def test_slack_loss_and_line_flows_agree_with_pypower(name):
    system = load_system(name, q_limits="none")
    solver = PowerFlow(system)
    for outputs in random_outputs(system, 10):
        flow = solver.solve(outputs)
        slack, loss, solved = pypower_flow(pypower_case(system, flow.dispatch))
        assert [flow.dispatch[0], flow.loss] == pytest.approx([slack, loss], abs=1e-6)
        sent = system.network.flows(flow.voltages)[0]
        assert sent.real == pytest.approx(solved["branch"][:, 13], abs=1e-6)


@pytest.mark.parametrize(("name", "scale"), [("ieee26", 1.0), ("ieee30", 1.7)])
def test_switching_agrees_with_pypower_when_its_buses_are_switched_by_hand(name, scale):
    system = Case(load_scale=scale).apply(load_system(name))
    solver = PowerFlow(system)
    switched = 0
    for outputs in random_outputs(system, 5):
        flow = solver.solve(outputs)
        case = pypower_case(system, flow.dispatch)
        for gen in case["gen"][1:]:
            bus = system.network.position[gen[0]]
            sag = gen[5] - abs(flow.voltages[bus])
            if abs(sag) > 1e-7:
                case["bus"][bus, 1] = 1
                gen[2] = gen[3] if sag > 0 else gen[4]
                switched += 1
        assert flow.dispatch[0] == pytest.approx(pypower_flow(case)[0], abs=1e-6)
    assert switched


@pytest.mark.parametrize("q_limits", ["switch", "none", "saadat"])
def test_the_order_of_evaluation_changes_no_bit(q_limits):
    system = load_system("ieee26", q_limits=q_limits)
    points = random_outputs(system, 50)
    assert (Evaluator(system, 50)(points) == Evaluator(system, 50)(points[::-1])[::-1]).all()


def test_a_flow_that_cannot_converge_is_an_infeasible_point():
    system = Case(load_scale=20, lift_slack_limit=True).apply(load_system("ieee30"))
    result = solve(system, MCSOS(), trials=1, budget=50)
    assert result.best is None
    assert "power_flow" in {violation.kind for violation in result.nearest.violations}


@pytest.mark.parametrize(
    ("name", "cost"), [("ieee26", 15446.71), ("ieee30", 802.38), ("ieee30_moep", 782.25)]
)
def test_search_and_descent_reach_the_known_optimum(name, cost):
    result = solve(load_system(name), MCSOS(), trials=2, budget=8000, bound_seconds=60)
    assert [result.best.cost, result.target] == pytest.approx([cost, cost], abs=0.006)
    assert result.proven


def test_the_slack_stays_within_its_limits():
    system = Case(pmax={"1": 120}).apply(load_system("ieee30"))
    result = solve(system, MCSOS(), trials=1, budget=4000)
    assert 119.9 < result.best.dispatch[0] <= 120
    assert np.isfinite(result.target)
