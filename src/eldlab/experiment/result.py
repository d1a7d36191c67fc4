"""The trials of one configuration, beside the optimum."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from os import PathLike
from pathlib import Path
from statistics import fmean
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np

from eldlab.algorithms.exact import Exact
from eldlab.arrays import Floats, Integers
from eldlab.errors import CheckError
from eldlab.experiment.conduct import warnings_on
from eldlab.experiment.explanation import Explanation, explain
from eldlab.experiment.job import Job
from eldlab.experiment.reference import Reference, require_above_bound
from eldlab.experiment.result_json import check_dict, job_dict, reference_dict, strict, trial_dict
from eldlab.experiment.trial import Trial
from eldlab.model.check import Check
from eldlab.model.precision import Precision
from eldlab.notes import Note

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

STATISTICS = ("min", "mean", "max", "std", "range")


@dataclass(frozen=True, eq=False)
class Result:
    """What `solve` returns. Creating one with a trial below the proved bound is an error.

    Values are in the objective's unit: $/h for the cost of one period, and $ for several.

    Attributes:
        job: The `system`, the algorithm (`method`), the `settings` and the `objective`.
        trials: Every `Trial`, in order.
        reference: The exact solver's `status`, `value` and `marginal_price` (lambda, in $/MWh).
        run_id: Its run in MLflow, if it was tracked.
        best: The best feasible trial, or None.
        lower_bound: No dispatch is below this.
        proven: Whether `best` has reached that bound.
        summary: The trials' statistics, such as "mean", "std" and "gap_mean".

    Example:
        >>> import eldlab
        >>> result = eldlab.solve("ieee3", "exact")
        >>> result.dispatch_frame()["MW"].round(2).to_dict()
        {'1': 300.27, '2': 400.0, '3': 149.73}
        >>> result.explain()["held_by"].tolist()
        ['', 'upper limit', 'valve point']
    """

    job: Job
    trials: tuple[Trial, ...]
    reference: Reference | None
    run_id: str | None = None
    sign: ClassVar[int] = 1  # a trial's value times this is the figure that is shown

    def __post_init__(self) -> None:
        object.__setattr__(self, "trials", tuple(sorted(self.trials, key=lambda t: t.index)))
        if self.best and self.reference and self.reference.status == "infeasible":
            raise CheckError(f"{self.job.system.name} was proved infeasible, but has a dispatch.")
        if self.lower_bound is not None and self.best:
            require_above_bound(
                self.job.system, self.job.objective, self.best.value, self.lower_bound
            )

    @cached_property
    def best(self) -> Trial | None:
        """The best feasible trial."""
        return min((t for t in self.trials if t.feasible), key=lambda t: t.value, default=None)

    @property
    def nearest(self) -> Check | None:
        """The point that breaks its constraints least."""
        checks = (trial.check for trial in self.trials)
        return min(checks, key=self.job.problem.total_violation, default=None)

    @property
    def lower_bound(self) -> float | None:
        """No dispatch is below this. None where nothing is proved."""
        return self.reference.lower_bound if self.reference else None

    @property
    def target(self) -> float | None:
        """What gaps are measured from: the bound, or without one a network's local optimum."""
        return self.reference.target if self.reference else None

    @property
    def goal(self) -> float | None:
        """What a successful trial reaches: the target, or on a network the local optimum."""
        return self.reference.goal if self.reference else None

    @property
    def best_known(self) -> float | None:
        """The value of the best dispatch known: the exact solver's, or else a better trial's."""
        values = [trial.value for trial in self.trials]
        if self.reference:
            values.append(self.reference.value)
        best = min(values, default=math.inf)
        return best if best < math.inf else None

    @property
    def bound_is_open(self) -> bool:
        """Whether the gaps from the bound may overstate how far the trials are from the optimum."""
        return self.precision.leaves_gap(self.best_known, self.lower_bound)

    @cached_property
    def precision(self) -> Precision:
        """How close two values must be to count as the same, and the digits that show it."""
        job = self.job
        optimum = self.reference.value if self.reference else math.inf
        given = job.settings.tolerance
        return Precision(given) if given else Precision.of(job.system, job.objective, optimum)

    @property
    def treatment(self) -> str:
        """The constraint handling that its trials had."""
        return " or ".join(sorted({trial.treatment for trial in self.trials}))

    @cached_property
    def warnings(self) -> list[Note]:
        """Where an outside optimiser ran otherwise than a fair comparison needs, in sentences."""
        return warnings_on(self.job, self.trials, self.proven)

    @property
    def proven(self) -> bool:
        """Whether `best` is within the tolerance of the lower bound."""
        if self.best is None or self.lower_bound is None:
            return False
        return self.best.value - self.lower_bound <= self.precision.tolerance

    @cached_property
    def values(self) -> Floats:
        """Each trial's objective value; infinity for an infeasible one."""
        return np.array([trial.value for trial in self.trials])

    @property
    def checkpoints(self) -> Integers:
        """The evaluation counts of the trials' traces."""
        return self.job.method.checkpoints(self.job.budget)

    @cached_property
    def traces(self) -> Floats:
        return np.array([trial.trace for trial in self.trials])

    def shown(self, values: Floats) -> Floats:
        """The costs or hypervolumes that its trials' values stand for. NaN where infeasible."""
        return np.where(np.isfinite(values), self.sign * values, np.nan)

    def convergence(self, quantile: float) -> Floats:
        """A quantile over the trials of the best value at each checkpoint."""
        return np.sort(self.traces, axis=0)[round(quantile * (len(self.trials) - 1))]

    @cached_property
    def summary(self) -> dict[str, float | None]:
        """Statistics of the feasible trials. The two rates are shares of all trials."""
        values = self.values[np.isfinite(self.values)]
        summary = statistics_of(self.sign * values)
        of_values = statistics_of(values)
        for name in ("min", "mean", "max"):
            summary[f"gap_{name}"] = difference(of_values[name], self.target)
            summary[f"gap_to_best_{name}"] = difference(of_values[name], self.best_known)
        count = max(len(self.trials), 1)
        summary["success_rate"] = None
        if self.goal is not None:
            successes = np.count_nonzero(values <= self.goal + self.precision.tolerance)
            summary["success_rate"] = successes / count
        summary["feasible_rate"] = len(values) / count
        summary["seconds_mean"] = sum(trial.seconds for trial in self.trials) / count
        summary["evaluations_mean"] = sum(trial.evaluations for trial in self.trials) / count
        summary |= self._further_statistics()
        return {name: None if value is None else float(value) for name, value in summary.items()}

    def _further_statistics(self) -> dict[str, float | None]:
        return _means_of_courses(self.trials)

    @cached_property
    def start(self) -> Check | None:
        """A network's dispatch before optimisation."""
        return self.job.problem.start()

    @cached_property
    def explanation(self) -> Explanation | None:
        """Of the exact solver's dispatch. A heuristic's need not meet the conditions it shows."""
        job = self.job
        if not (isinstance(job.method, Exact) and self.best and self.reference):
            return None
        return explain(job.system, job.objective, self.best.check, self.reference.marginal_price)

    def to_frame(self) -> "pd.DataFrame":
        """A row for each trial, with its seed, value, cost ($/h), loss (MW) and effort."""
        import pandas as pd

        return pd.DataFrame([trial.figures() for trial in self.trials]).set_index("index")

    def dispatch_frame(self) -> "pd.DataFrame":
        """The best dispatch: a row for each unit with its MW and cost, or one for each period."""
        from eldlab.display import result

        return result.dispatch_frame(self)

    def controls_frame(self) -> "pd.DataFrame":
        """The best point of an optimal power flow: each control's value, beside its limits."""
        from eldlab.display import result

        return result.controls_frame(self)

    def convergence_frame(self) -> "pd.DataFrame":
        """Each trial's best value so far, by evaluations. NaN until it is feasible."""
        from eldlab.display import result

        return result.convergence_frame(self)

    def explain(self) -> "pd.DataFrame":
        """Why the exact solver's dispatch is where it is. docs/guides/exact.md has the meanings.

        Returns:
            A row for each unit, in each period if there are several. It has `mw`; the
            `incremental_cost` of its next MW and `incremental_cost_below` of its last, in $/MWh;
            its `penalty_factor`; their product `penalised_cost`; `lambda`; and what it is
            `held_by`.
        """
        from eldlab.display import result

        return result.explanation_frame(self)

    def plot(self, kind: str | None = None, ax: "Axes | None" = None) -> "Axes":
        """Draw one figure of the result.

        Args:
            kind: "convergence" for a heuristic, or "incremental_costs" for the exact solver, which
                are the defaults; "dispatch"; on a network "flows"; and for an optimal power flow
                "controls" and "voltages".
            ax: The Matplotlib axes to draw on. By default, a new figure's.

        Returns:
            The axes.
        """
        from eldlab.display import result

        return result.plot(self, kind, ax)

    def save(self, folder: str | PathLike[str]) -> Path:
        """Write result.json with the tables and plots, and return the folder.

        `eldlab.load_result` opens it again. An earlier run's files there are replaced.
        """
        from eldlab.display import result

        return result.save(self, folder)

    def __repr__(self) -> str:
        from eldlab.display import result

        return f"<Result {result.in_words(self)}>"

    def _repr_html_(self) -> str:
        from eldlab.display import result

        return result.html(self)

    def to_dict(self) -> dict[str, Any]:
        """The content of result.json."""
        job = self.job
        reference = self.reference
        start = self.start
        explanation = self.explanation
        return strict(
            {
                **job_dict(job),
                "warnings": self.warnings,
                "run_id": self.run_id,
                "lower_bound": self.lower_bound,
                "best_known": self.best_known,
                "tolerance": self.precision.tolerance,
                "proven": self.proven,
                "reference": reference_dict(job, reference) if reference else None,
                "explanation": explanation.to_dict(job.system.shape) if explanation else None,
                "summary": self.summary,
                "pre_optimised": check_dict(start) if start else None,
                "saving": start.cost - self.best.check.cost if start and self.best else None,
                "best": trial_dict(self.best) if self.best else None,
                "nearest": check_dict(self.nearest) if self.nearest and not self.best else None,
                **job.problem.breaches(self.best.check if self.best else self.nearest),
                "checkpoints": self.checkpoints,
                "trials": [trial_dict(t) | {"trace": t.trace} for t in self.trials],
            }
        )


def statistics_of(values: Floats) -> dict[str, Any]:
    if not len(values):
        return dict.fromkeys((*STATISTICS, "median"))
    return {
        "min": values.min(),
        "mean": values.mean(),
        "max": values.max(),
        "std": values.std(ddof=1) if len(values) > 1 else 0.0,
        "range": np.ptp(values),
        "median": np.median(values),
    }


def _means_of_courses(trials: tuple[Trial, ...]) -> dict[str, float | None]:
    courses = [trial.course for trial in trials if trial.course]
    if not courses:
        return {}
    shares = [course.schedule_reached for course in courses if course.schedule_reached]
    return {
        "restarts_mean": fmean(course.restarts for course in courses),
        "schedule_reached_mean": fmean(shares) if shares else None,
    }


def first_warning_of_each_kind(results: Iterable[Result]) -> list[Note]:
    """Of each algorithm, which may have run many times."""
    first: dict[tuple[str, str], Note] = {}
    for result in results:
        for note in result.warnings:
            first.setdefault((result.job.method.name, note.kind), note)
    return list(first.values())


def searches_among(results: Mapping[str, Result]) -> dict[str, Result]:
    """All but the exact solver's, which has no trace."""
    return {label: result for label, result in results.items() if len(result.checkpoints)}


def best_known_among(results: Iterable[Result]) -> float | None:
    """On one system: the least value that the exact solver or any of them found."""
    values = [result.best_known for result in results]
    return min((value for value in values if value is not None), default=None)


def difference(value: float | None, origin: float | None) -> float | None:
    """None if either is unknown."""
    if value is None or origin is None:
        return None
    return value - origin
