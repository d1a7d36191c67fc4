"""The evaluator: an algorithm proposes points, and this does the rest."""

from eldlab.engine.counting import Constraints, CountingEvaluator
from eldlab.model.objective import COST, Objective
from eldlab.model.system import System
from eldlab.problems import problem_of


class Evaluator(CountingEvaluator):
    """Repairs, prices and counts the points of one trial, and keeps the best.

    A point holds the output of every unit in service, except a slack unit.

    Attributes:
        lower, upper: the bounds of each coordinate, in MW.
        rng: a NumPy generator seeded for this trial.
        budget: the evaluations that the trial may use.

    Members that docs/own-algorithm.md does not list are for eldlab's own code, and may change.
    """

    def __init__(
        self,
        system: System,
        budget: int,
        seed: int = 0,
        constraints: Constraints = "park",
        objective: Objective = COST,
        penalty_factor: float | None = None,
        slack_unit: str | int | None = None,
    ) -> None:
        penalty = objective.penalty(system) if penalty_factor is None else penalty_factor
        problem = problem_of(system)
        slack = problem.slack(slack_unit) if constraints == "slack" else None
        super().__init__(problem.encoding(objective, slack), budget, seed, constraints, penalty)
