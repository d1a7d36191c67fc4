import numpy as np

from eldlab.experiment.tradeoff import best_compromise, non_dominated


def test_the_front_and_its_compromise():
    points = np.array([[9, 1], [3, 3], [1, 9], [4, 3], [3, 3], [5, 8]])
    assert non_dominated(points) == [2, 1, 0]
    assert best_compromise(points[[2, 1, 0]]) == 1
