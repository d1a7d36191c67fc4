"""The evaluator: an algorithm proposes points, and this does the rest."""

from eldlab.engine.counting import Constraints, CountingEvaluator
from eldlab.model.objective import COST, Objective
from eldlab.model.system import System
from eldlab.problems import problem_of


class Evaluator(CountingEvaluator):
    """Repairs, prices and counts the points of one trial, and keeps the best.

    A point holds the output of every unit in service, except a slack unit. In an optimal power
    flow, the set points, shunts and taps follow.

    Members that docs/guides/own-algorithm.md does not list are internal, and may change.

    Args:
        system: The problem.
        budget: The evaluations that the trial may use.
        seed: That of `rng`.
        constraints, objective, penalty_factor, slack_unit: As for `eldlab.solve`.

    Attributes:
        lower: Each coordinate's lower bound, in MW, or a control's per-unit or Mvar.
        upper: Its upper bound.
        rng: A NumPy generator seeded for this trial.

    Example:
        >>> import eldlab
        >>> evaluator = Evaluator(eldlab.load_system("ieee3"), budget=10)
        >>> points, costs = evaluator.evaluate([[300, 400, 100]])  # 50 MW short
        >>> round(float(points.sum()), 6), evaluator.evaluations
        (850.0, 1)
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
