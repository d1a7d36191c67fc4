import numpy as np
import pytest

from eldlab import load_system
from eldlab.engine.counting import BudgetSpent
from eldlab.problems import problem_of
from eldlab.problems.front_evaluator import FrontRecorder, PairEvaluator, SumEvaluator

PAIR = ("cost", "emission")
FACTOR = 3.0


def random_points(evaluator, count):
    return evaluator.rng.uniform(evaluator.lower, evaluator.upper, (count, len(evaluator.lower)))


@pytest.mark.parametrize(
    ("name", "measures", "constraints"),
    [
        ("basu10", PAIR, "park"),
        ("guvenc6", ("loss", "emission"), "slack"),
        ("ieee15", ("cost", "loss"), "shift"),
        ("deed10", PAIR, "park"),
        ("ieee30", ("cost", "loss"), "park"),
        ("opf30", ("cost", "voltage_deviation"), "park"),
    ],
)
def test_every_archived_point_is_feasible_and_has_the_plain_checks_values(
    name, measures, constraints
):
    system = load_system(name, 800 if name == "guvenc6" else None)
    problem = problem_of(system)
    recorder = FrontRecorder(system, measures, FACTOR, np.array([600]), constraints)
    evaluator = PairEvaluator(recorder, budget=600, seed=0)
    middle = (evaluator.lower + evaluator.upper) / 2
    # Towards the middle, since few random controls are feasible.
    _, values = evaluator.evaluate(0.7 * middle + 0.3 * random_points(evaluator, 600))

    assert len(recorder.points)
    for point, archived in zip(recorder.points, recorder.values, strict=True):
        checked = problem.check(recorder.encoding.dispatch(point), problem.controls_at(point))
        assert checked.feasible
        assert archived == pytest.approx([getattr(checked, each) for each in measures], rel=1e-9)
        assert (archived * [1, FACTOR]).tolist() in values.tolist()


def test_two_values_are_one_evaluation_and_the_budget_is_exact():
    recorder = FrontRecorder(load_system("abido6"), PAIR, FACTOR, np.array([10]))
    evaluator = PairEvaluator(recorder, budget=10, seed=0)
    points = random_points(evaluator, 4)
    assert np.array_equal(evaluator(points)[0], evaluator(points[0]))
    assert evaluator.evaluations == 5
    with pytest.raises(BudgetSpent):
        evaluator(random_points(evaluator, 6))
    assert evaluator.evaluations == recorder.pair.count == 10


def test_a_weighted_sum_is_archived_too():
    recorder = FrontRecorder(load_system("abido6"), PAIR, FACTOR, np.array([1]))
    evaluator = SumEvaluator(recorder, budget=1, seed=0, weight=0.25)
    value = evaluator(evaluator.lower)
    assert value == pytest.approx(recorder.values[0] @ [0.25, 0.75 * FACTOR])
