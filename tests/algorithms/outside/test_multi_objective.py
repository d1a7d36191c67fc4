import shutil
import sys

import numpy as np
import pytest

import eldlab
from eldlab import InputError
from eldlab.app.methods import algo_values, build_method
from eldlab.experiment.front_job import front_job
from eldlab.experiment.front_trial import run_front_trial
from eldlab.experiment.job import Settings

# Each of these files fails unless it gets two values for each point.
SEARCH = """
MULTI_OBJECTIVE = True

def search(evaluator):
    while True:
        points = evaluator.rng.uniform(evaluator.lower, evaluator.upper, (7, 6))
        _, values = evaluator.evaluate(points)
        assert values.shape == (7, 2) and evaluator(points[0]).shape == (2,)
        assert (values[:, 0] > 600).all() and (values[:, 1] < 9).all()
"""
USUAL_FORM = """
import numpy as np

def mine(objf, lb, ub, dim, N, iterations):
    for _ in range(N * iterations):
        first, second = objf(np.random.uniform(lb, ub))
"""
MATLAB = """function mine(N, Max_iter, lb, ub, dim, fobj)
for t = 1:Max_iter
    points = lb + rand(N, dim) .* (ub - lb);
    one = fobj(points(1, :));
    all = fobj(points);
    assert(isequal(size(one), SHAPE) && isequal(one(:), all(1:STEP:1 + STEP)(:)));
end
end
"""


def random_search(evaluator):
    evaluator(evaluator.rng.uniform(evaluator.lower, evaluator.upper, (evaluator.budget, 6)))


def trial_of(name, budget=600, **keys):
    method = build_method(algo_values({"name": name, **keys}))
    system = eldlab.load_system("abido6")
    settings = Settings(budget=budget, bound_seconds=0.01)
    job = front_job(system, method, settings, ("cost", "emission"), scale=1.0, steps=11)
    assert not job.is_sweep
    return run_front_trial(job, 0)


@pytest.mark.parametrize(
    ("name", "keys"),
    [
        ("pymoo.NSGA2", {}),
        ("pymoo.NSGA3", {}),  # it needs reference directions
        ("pygmo.nsga2", {}),
        ("pygmo.ihs", {"multi_objective": True}),
    ],
)
def test_a_librarys_optimiser_spends_the_budget_repeats_and_beats_chance(name, keys):
    pytest.importorskip(name.partition(".")[0])
    trial = trial_of(name, budget=1200, pop_size=60, **keys)
    assert trial.evaluations == 1200
    assert trial.hypervolume > trial_of(random_search, 1200, multi_objective=True).hypervolume
    assert trial.course.restarts == 0
    assert trial.course.repeats


@pytest.mark.parametrize(
    ("code", "keys"),
    [(SEARCH, {}), (SEARCH, {"python": sys.executable}), (USUAL_FORM, {"multi_objective": True})],
    ids=["search", "another environment", "usual form"],
)
def test_a_python_file_gets_two_values_for_each_point(write, code, keys):
    trial = trial_of(str(write("mine.py", code)), **keys)
    assert trial.evaluations == 600


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("octave-cli"), reason="needs Octave")
@pytest.mark.parametrize(
    ("as_column", "shape", "step"), [(False, "[1 2]", "N"), (True, "[2 1]", "1")]
)
def test_a_matlab_file_gets_them_as_a_row_or_a_column(write, as_column, shape, step):
    path = write("mine.m", MATLAB.replace("SHAPE", shape).replace("STEP", step))
    trial = trial_of(str(path), multi_objective=True, values_as_column=as_column, iterations=3)
    assert trial.evaluations == 3 * 31


def test_a_function_from_python_is_declared_by_a_key():
    shapes = set()

    def search(evaluator):
        shapes.add(np.shape(evaluator(evaluator.lower)))

    trial_of(search, multi_objective=True)
    assert shapes == {(2,)}


def test_a_single_objective_library_cannot_be_declared_multi_objective():
    with pytest.raises(InputError, match=r"pymoo\.DE takes one objective"):
        trial_of("pymoo.DE", multi_objective=True)
