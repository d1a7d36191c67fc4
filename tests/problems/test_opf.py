from dataclasses import replace

import numpy as np
import pytest

from eldlab import Evaluator, Objective, algorithms, load_system, solve
from eldlab.model.check import value_of
from eldlab.model.opf_check import network_of
from eldlab.problems import problem_of
from opf_cases import VECTORS, built_in, checked_at, printed_controls, random_opf
from oracles import pypower_case_at, pypower_flow

EVERY_TERM = Objective(cost=1, loss=20, voltage_deviation=50, l_index=100)


def random_points(evaluator, count):
    return evaluator.rng.uniform(evaluator.lower, evaluator.upper, (count, len(evaluator.lower)))


def violation_of(system, checked):
    """As the search counts it: an overload at each end of its branch."""
    others = [violation for violation in checked.violations if violation.kind != "overload"]
    network = network_of(system, checked)
    overloads = network.carried_at_ends(checked.voltages) - network.enforced_ratings_at_ends
    of_others = problem_of(system).total_violation(replace(checked, violations=others))
    return of_others + np.maximum(overloads, 0).sum()


def published_point(name):
    return [float(value) for value in printed_controls(name).values()]


@pytest.mark.parametrize("name", ["opf30", "opf57", "opf118"])
def test_the_flow_at_random_controls_is_pypowers(name):
    system = built_in(name)
    evaluator = Evaluator(system, 2)
    points, _ = evaluator.evaluate(random_points(evaluator, 2))
    for point in points:
        controls = problem_of(system).controls_at(point)
        checked = checked_at(system, controls)
        slack, loss, solved = pypower_flow(pypower_case_at(system, controls))
        assert [checked.dispatch[system.slack], checked.loss] == pytest.approx([slack, loss])
        assert np.abs(checked.voltages) == pytest.approx(solved["bus"][:, 7])


@pytest.mark.parametrize("seed", range(8))
def test_the_evaluator_agrees_with_the_check_on_value_and_violation(seed):
    system = random_opf(seed)
    problem = problem_of(system)
    evaluator = Evaluator(system, 10, constraints="penalty", objective=EVERY_TERM, penalty_factor=7)
    for point, value in zip(*evaluator.evaluate(random_points(evaluator, 8)), strict=True):
        checked = checked_at(system, problem.controls_at(point))
        terms = (checked.cost, checked.loss, None, checked.voltage_deviation, checked.l_index)
        slack = system.units[0]
        if len(slack.curves) == 1 or slack.pmin <= checked.dispatch[0] <= slack.pmax:
            expected = EVERY_TERM.value(*terms) + 7 * violation_of(system, checked)
            assert value == pytest.approx(expected, abs=1e-3)


def test_feasible_points_rank_first_and_the_others_by_their_violation():
    system = built_in("opf30")
    values = Evaluator(system, 6, constraints="slack")([published_point(name) for name in VECTORS])
    ranked = [list(VECTORS)[k] for k in np.argsort(values)]
    assert ranked[:2] == ["biswas_1", "biswas_2"]  # the only feasible ones, and not the cheapest
    checks = [checked_at(system, printed_controls(name)) for name in ranked[2:]]
    violations = [violation_of(system, checked) for checked in checks]
    assert violations == sorted(violations)


def test_no_feasible_point_is_above_an_infeasible_one():
    system = random_opf(3)
    evaluator = Evaluator(system, 300, objective=EVERY_TERM)
    values = {True: [], False: []}
    for point in random_points(evaluator, 300):
        value = evaluator(point)
        values[bool(evaluator.state.treatment.feasible)].append(value)
    assert max(values[True]) < min(values[False])


def test_a_value_does_not_depend_on_the_points_before_it():
    evaluator = Evaluator(built_in("opf30"), 40, objective=EVERY_TERM)
    points = random_points(evaluator, 20)
    assert evaluator(points).tolist() == evaluator(points[::-1])[::-1].tolist()


def test_controls_are_brought_within_their_limits():
    evaluator = Evaluator(built_in("opf30"), 1)
    point, _ = evaluator.evaluate(evaluator.upper + 1)
    assert point.tolist() == evaluator.upper.tolist()


@pytest.mark.parametrize("name", [name for name in algorithms.BUILT_IN if name != "exact"])
def test_every_algorithm_ends_feasible_and_near_the_optimum(name):
    result = solve("opf30", name, trials=1, budget=8000)
    assert 800.41 < result.best.cost < 805
    assert value_of(result.job.objective, checked_at(built_in("opf30"), result.best.controls)) == (
        result.best.cost
    )


def test_a_downloaded_optimiser_searches_each_range_in_percent():
    def optimiser(objective, lb, ub, dim, iterations):
        for _ in range(iterations):
            objective(np.random.uniform(lb, ub))  # noqa: NPY002

    result = solve(load_system("opf30"), optimiser, trials=1, budget=300, workers=1)
    assert result.trials[0].course.bounds_in_percent


@pytest.mark.parametrize("name", ["opf30", "ieee30"])
def test_on_a_network_values_alone_get_the_same_repair(name):
    evaluator = Evaluator(built_in(name), 2)
    _, with_point = evaluator.evaluate(evaluator.lower)
    assert evaluator(evaluator.lower) == with_point
    assert evaluator.treatment == "park"
