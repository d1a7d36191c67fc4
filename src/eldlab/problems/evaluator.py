"""The evaluator: an algorithm proposes points, and this does the rest."""

from eldlab.engine.tally import Constraints, Tally
from eldlab.model.objective import COST, Objective
from eldlab.model.system import System
from eldlab.problems import problem_of


class Evaluator(Tally):
    """Repairs, prices and counts the points of one trial, and keeps the best.

    A point holds the output of every unit in service, except a network's slack unit.

    Attributes:
        lower, upper: the bounds of each coordinate, in MW.
        rng: a NumPy generator seeded for this trial.
        budget: the evaluations that the trial may use.

    `state`, `cancel` and `finish` are for eldlab's own code, and may change.
    """

    def __init__(
        self,
        system: System,
        budget: int,
        seed: int = 0,
        constraints: Constraints = "park",
        objective: Objective = COST,
        penalty_factor: float | None = None,
    ) -> None:
        penalty = objective.penalty(system) if penalty_factor is None else penalty_factor
        super().__init__(problem_of(system).encoding(objective), budget, seed, constraints, penalty)
