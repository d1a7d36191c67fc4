"""Library classes that are not what their signatures say."""

import pytest

from eldlab import InputError, load_system
from eldlab.algorithms.outside.library import Library
from eldlab.algorithms.outside.portable import libraries
from eldlab.experiment.job import Job, Settings, fingerprint
from eldlab.experiment.trial import run_trial
from support import ROOT

pytestmark = pytest.mark.slow

MEALPY = ROOT / ".venv-mealpy/bin/python"
mealpy = pytest.mark.skipif(not MEALPY.exists(), reason="make test creates mealpy's environment")


def optimiser(name, **values):
    python = str(MEALPY) if name.startswith("mealpy") else None
    return Library(optimiser=name, python=python).updated(values)


def trial(name, system="ieee13", budget=400, **values):
    job = Job(load_system(system), optimiser(name, **values), Settings(budget=budget))
    return run_trial(job, 0)


@mealpy
def test_a_class_with_an_empty_step_is_refused_and_its_variants_named():
    with pytest.raises(InputError, match=r"OriginalGA never iterates.*mealpy.BaseGA"):
        optimiser("mealpy.OriginalGA", epoch=100)


def test_a_class_that_only_draws_its_population_is_refused(monkeypatch):
    def first_population_only(kind, values, task):
        task.objective([task.lower] * 100)

    monkeypatch.setattr(libraries.ADAPTERS["pymoo"], "run", first_population_only)
    with pytest.raises(InputError, match="never iterates"):
        trial("pymoo.DE", budget=401)


def test_a_budget_of_one_population_is_no_sign_of_that():
    assert trial("pymoo.DE", budget=100).evaluations == 100


def test_a_class_for_binary_variables_is_refused():
    with pytest.raises(InputError, match="binary variables"):
        trial("pymoo.BGA")


def test_the_recorded_parameters_are_those_of_the_object_that_niapy_builds():
    from niapy.algorithms.basic import ParticleSwarmOptimization

    built = ParticleSwarmOptimization(c1=1.5)
    recorded = optimiser("niapy.ParticleSwarmOptimization", c1=1.5).parameters
    assert built.w != 0.7  # which its parent's signature has
    for key in ("w", "c1", "max_velocity", "population_size"):
        assert recorded[key] == getattr(built, key)


@pytest.mark.parametrize(
    ("name", "key", "value"),
    [
        ("niapy.ParticleSwarmOptimization", "w", 0.7),
        ("niapy.SimulatedAnnealing", "population_size", 40),
    ],
)
def test_a_key_without_effect_is_refused(name, key, value):
    with pytest.raises(InputError, match=f"algo.{key} has no effect"):
        optimiser(name, **{key: value})
    assert key not in optimiser(name).space


def test_the_same_key_counts_where_a_niapy_class_keeps_it():
    name = "niapy.ParticleSwarmAlgorithm"
    assert trial(name, w=0.2).cost != trial(name).cost


def test_a_study_from_the_last_release_is_found_again():
    job = Job(load_system("ieee13"), optimiser("pymoo.DE"))
    asked = job._description(job.method.defaults)  # which is all that 0.2.0 knew
    assert asked["algo.n_offsprings"] is None
    assert job.description()["algo.n_offsprings"] == 100
    assert job.fingerprint == fingerprint(asked, {"cost": 1.0, "loss": 0.0, "emission": 0.0})


@pytest.mark.parametrize("name", ["pymoo.PSO", "niapy.FireworksAlgorithm"])
def test_a_fixed_unit_is_hidden(name):
    assert trial(name, "ded10").evaluations == 400


@pytest.mark.parametrize(
    "name",
    [
        "pymoo.PatternSearch",
        pytest.param("mealpy.OriginalPSS", marks=[mealpy, pytest.mark.release]),
    ],
)
def test_a_class_that_makes_an_unseeded_generator_repeats(name):
    first = trial(name)
    assert first.course.repeats
    assert trial(name).cost == first.cost
