from pathlib import Path

from eldlab import load_system
from eldlab.algorithms import CS
from eldlab.experiment.job import Job, Settings
from eldlab.experiment.study import SearchSpace
from eldlab.experiment.tuning import tune


def test_more_iterations_win_and_nothing_is_written():
    job = Job(load_system("ieee13"), CS(iterations=1), Settings(trials=3, budget=20_000))
    tuning = tune(job, SearchSpace(space={"iterations": [1, 150]}), n_points=2)
    assert tuning.best_params == {"iterations": 150}
    assert tuning.gain > 0
    assert list(Path().iterdir()) == []
