"""Count the points of one trial, and keep the best."""

import math
from collections.abc import Callable
from functools import cached_property, lru_cache
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from eldlab.arrays import Floats, Integers
from eldlab.compiled.jit import prepare
from eldlab.compiled.random import seeded
from eldlab.compiled.struct import Struct
from eldlab.engine.search import (
    PARK,
    PENALTY,
    PROPORTIONAL,
    SHIFT,
    SLACK,
    Search,
    Treatment,
    evaluate_all,
    value_of_proposal,
    values_of,
)
from eldlab.errors import InputError

Constraints = Literal["park", "proportional", "penalty", "shift", "slack"]

_CODES = {
    "park": PARK,
    "proportional": PROPORTIONAL,
    "penalty": PENALTY,
    "shift": SHIFT,
    "slack": SLACK,
}


class BudgetSpent(BaseException):
    """Ends a Python algorithm. It is no `Exception`, so that a library cannot swallow it."""


@lru_cache(maxsize=16)
def checkpoints(budget: int) -> Integers:
    """The evaluation counts at which the trace is kept: about 150, dense at the start."""
    counts = np.r_[np.geomspace(1, budget, 100), np.linspace(1, budget, 61)]
    return np.unique(np.r_[np.minimum(counts.round().astype(np.int64), budget), budget])


class Encoding(NamedTuple):
    """What a point means for one kind of problem. It has scratch space, so it serves one trial."""

    lower: Floats
    upper: Floats
    assess: int  # the address of the compiled function that repairs and prices a point
    context: Struct  # that function's data
    dispatch: Callable[[Floats], Floats]  # of all units, from a repaired point
    is_all_mw: bool = True  # or its coordinates have several units of measure
    has_random_repair: bool = True  # on a network, park, proportional and shift are one repair


class CountingEvaluator:
    """The evaluator, apart from the choice of encoding. `state` is for compiled algorithms."""

    value_shape: tuple[int, ...] = ()  # of one point's value

    def __init__(
        self,
        encoding: Encoding,
        budget: int,
        seed: int,
        constraints: Constraints,
        penalty_factor: float,
    ) -> None:
        self.budget = budget
        self.rng = np.random.default_rng(seed)
        self._encoding = encoding
        self.seed = seed
        self.signs_of_life = 0
        self.is_all_mw = encoding.is_all_mw
        self.lower, self.upper = encoding.lower.copy(), encoding.upper.copy()
        # A penalty alone almost never balances to 1e-6 MW, so the last evaluation is a repair.
        self._reserved = 1 if constraints == "penalty" and budget > 1 else 0
        self._constraints = constraints
        self._repeatable = constraints
        if constraints in ("park", "proportional") and encoding.has_random_repair:
            self._repeatable = "shift"
        rng = seeded(seed)
        self.state = Search(
            lower=encoding.lower,
            upper=encoding.upper,
            rng=rng,
            best=np.zeros(len(self.lower)),
            best_value=np.inf,
            nearest=self.lower.copy(),
            nearest_value=np.inf,
            budget=budget - self._reserved,
            checkpoints=np.r_[checkpoints(budget), 0],
            trace=np.full(len(checkpoints(budget)), np.inf),
            proposal=self.lower.copy(),
            assess=encoding.assess,
            context=encoding.context.address,
            treatment=Treatment(
                constraints=_CODES[constraints],
                repeatable=_CODES[self._repeatable],
                rng=rng,
                penalty_factor=penalty_factor,
            ),
        )
        vars(self.state)["encoding"] = encoding  # the context must live as long as its address

    @property
    def evaluations(self) -> int:
        """The evaluations used so far."""
        return self.state.count

    def evaluate(self, points: ArrayLike) -> tuple[Floats, Floats]:
        """Evaluate one point, or one per row. Returns the repaired points and their values.

        When the budget runs out, this ends the algorithm by raising `BudgetSpent`.
        """
        return self._through(evaluate_all, points)

    def __call__(self, points: ArrayLike) -> Floats:
        """The values alone. Each depends on its point only, so `shift` replaces a random repair."""
        proposal, shape, value_of = self._single
        if type(points) is np.ndarray and points.shape == shape:
            proposal[...] = points
            value = value_of(self.state)
            if not math.isnan(value):  # else the general path says what is wrong
                return np.float64(value)  # type: ignore[return-value]
        return self._through(values_of, points)[1]

    @cached_property
    def _single(self) -> tuple[Floats, tuple[int, ...], Callable[[Search], float]]:
        """What a call with one point needs, looked up once."""
        return self.state.proposal, self.lower.shape, prepare(value_of_proposal, self.state)

    def _through(self, kernel: Any, points: ArrayLike) -> tuple[Floats, Floats]:
        repaired = np.array(points, dtype=float, order="C")
        if repaired.ndim not in (1, 2) or repaired.shape[-1] != len(self.lower):
            coordinates = "outputs" if self.is_all_mw else "controls"
            raise InputError(
                f"evaluate() takes points of {len(self.lower)} {coordinates}, one per row; "
                f"got shape {repaired.shape}."
            )
        if np.isnan(repaired).any():
            raise InputError("evaluate() was given a point that contains NaN.")
        rows = np.atleast_2d(repaired)
        values = np.empty((len(rows), *self.value_shape))
        expected = self.evaluations + len(rows)
        kernel(self.state, rows, values)
        if self.evaluations < expected:
            raise BudgetSpent
        if repaired.ndim == 1:
            return repaired, values[0]
        return repaired, values

    # The rest is for the code that runs trials. A user's algorithm must not call it.

    @property
    def treatment(self) -> str:
        """The constraint handling that the points so far have had."""
        as_values = self.state.repeatable_count
        as_repaired_points = self.evaluations - as_values - self._reserved
        if as_values == 0 or self._repeatable == self._constraints:
            return self._constraints
        if as_repaired_points <= 0:
            return self._repeatable
        return f"{self._constraints} and {self._repeatable}"

    def show_life(self) -> None:
        """Work that evaluates nothing calls this, so as not to be taken for a hang."""
        self.signs_of_life += 1

    def warm_up(self) -> None:
        """Compile what a Python algorithm may call, so that its clock need not count that."""
        self(np.zeros((0, len(self.lower))))
        self.evaluate(np.zeros((0, len(self.lower))))
        prepare(value_of_proposal, self.state)

    def cancel(self) -> None:
        """Stop the search from another thread."""
        self.state.budget = 0

    def finish(self) -> tuple[float, Floats, Floats]:
        """The best value, its dispatch, and the trace.

        If no point was feasible, the value is infinite and the dispatch is the nearest one.
        """
        search = self.state
        if self._reserved and search.budget:
            search.budget = search.count + 1
            search.treatment.constraints = PARK
            self.evaluate(search.nearest if search.nearest_value < np.inf else search.best)
        search.trace[search.traced :] = search.best_value
        return search.best_value, self._encoding.dispatch(self.best_point), search.trace

    @property
    def best_point(self) -> Floats:
        """The best feasible one so far, or else the nearest."""
        return self.state.best if self.state.best_value < np.inf else self.state.nearest
