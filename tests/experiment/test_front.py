import pytest

from eldlab import load_system
from eldlab.algorithms import Exact
from eldlab.experiment.front import pareto
from eldlab.experiment.job import Job, Settings
from eldlab.experiment.solve import solve_untracked
from eldlab.experiment.sweep import WeightSweep


def test_the_front_runs_from_the_least_cost_to_the_least_emission():
    job = Job(load_system("basu10"), Exact(), Settings(bound_seconds=0.05))
    sweep = WeightSweep(job, ("cost", "emission"), factor=10, steps=3)
    front = pareto(sweep, lambda _, job: solve_untracked(job))
    cheapest, middle, cleanest = front.non_dominated
    assert cheapest.check.cost == pytest.approx(111_497.63, abs=0.01)  # by SCIP
    assert cleanest.check.emission == pytest.approx(3932.24, abs=0.01)
    assert front.best_compromise is middle
