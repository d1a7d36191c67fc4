"""The evaluators of one trial with two objectives. They share one archive of the front."""

from collections.abc import Iterator
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from eldlab.arrays import Floats, Integers
from eldlab.compiled.jit import address_of
from eldlab.engine import by_pair
from eldlab.engine.counting import Constraints, CountingEvaluator, Encoding
from eldlab.engine.pareto_archive import empty_archive
from eldlab.engine.search import PENALTY, SLACK, Treatment
from eldlab.model.objective import Objective
from eldlab.model.system import System
from eldlab.problems import problem_of
from eldlab.problems.evaluator import Evaluator


class FrontRecorder:
    """It keeps the feasible points that nothing dominates, whichever of its evaluators saw them.

    `factor` is what one unit of the second objective is worth in the first. The archive is traced
    at the `checkpoints`. The other arguments are those of `Evaluator`.
    """

    def __init__(
        self,
        system: System,
        measures: tuple[str, str],
        factor: float,
        checkpoints: Integers,
        constraints: Constraints = "park",
        penalty_factor: float | None = None,
        slack_unit: str | int | None = None,
    ) -> None:
        problem = problem_of(system)
        slack = problem.slack(slack_unit) if constraints == "slack" else None
        objectives = [Objective.named(name) for name in measures]
        first, second = (problem.encoding(objective, slack) for objective in objectives)
        if penalty_factor is None:
            penalty_factor, second_penalty = (each.penalty(system) for each in objectives)
        else:
            second_penalty = penalty_factor / factor
        # Neither moves a repaired point. Under SLACK, an optimal power flow ranks violations last.
        is_closed_by_slack = slack is not None or (system.network and constraints != "penalty")
        without_repair = SLACK if is_closed_by_slack else PENALTY

        archive = empty_archive(len(first.lower))
        traces = (len(checkpoints), len(archive.rows))
        self.pair = by_pair.PairData(
            assess=first.assess,
            first_context=first.context.address,
            second_context=second.context.address,
            without_repair=Treatment(constraints=without_repair, penalty_factor=second_penalty),
            repaired=first.lower.copy(),
            factor=factor,
            archive=archive,
            checkpoints=np.r_[checkpoints, 0],
            traced_sizes=np.zeros(len(checkpoints)),
            traced_firsts=np.zeros(traces),
            traced_seconds=np.zeros(traces),
        )
        vars(self.pair)["encodings"] = first, second  # they must live as long as their addresses
        address = address_of(by_pair.assess, Treatment, by_pair.PairData)
        self.encoding: Encoding = first._replace(assess=address, context=self.pair)
        self.constraints = constraints
        self.penalty_factor = penalty_factor

    @property
    def points(self) -> Floats:
        """The repaired points of the front, by rising first objective."""
        archive = self.pair.archive
        return archive.points[archive.rows[: archive.size]]

    @property
    def values(self) -> Floats:
        """A row with both objectives for each of the `points`."""
        archive = self.pair.archive
        return np.column_stack([archive.first, archive.second])[: archive.size]

    def traced_values(self) -> Iterator[Floats]:
        """The `values` as they were at each checkpoint. After an early end, they stay the same."""
        pair = self.pair
        for k, size in enumerate(pair.traced_sizes):
            if k < pair.traced:
                yield np.column_stack([pair.traced_firsts[k], pair.traced_seconds[k]])[:size]
            else:
                yield self.values


class SumEvaluator(Evaluator):
    """For a single-objective algorithm: weight x first + (1 - weight) x factor x second.

    The weight holds until the recorder's next evaluator is made.
    """

    def __init__(self, recorder: FrontRecorder, budget: int, seed: int, weight: float) -> None:
        CountingEvaluator.__init__(
            self, recorder.encoding, budget, seed, recorder.constraints, recorder.penalty_factor
        )
        self._pair = recorder.pair
        self._pair.weight = weight


class PairEvaluator(SumEvaluator):
    """For a multi-objective algorithm. A point's two values are first, and factor x second."""

    value_shape = (2,)

    def __init__(self, recorder: FrontRecorder, budget: int, seed: int) -> None:
        super().__init__(recorder, budget, seed, weight=0.5)  # it only ranks infeasible points

    def evaluate(self, points: ArrayLike) -> tuple[Floats, Floats]:
        return self._through(partial(by_pair.evaluate_pairs, self._pair), points)

    def __call__(self, points: ArrayLike) -> Floats:
        return self._through(partial(by_pair.pairs_of, self._pair), points)[1]
