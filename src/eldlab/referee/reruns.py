"""Rerun one of a paper's experiments, and judge its printed statistics."""

from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from typing import NamedTuple

import numpy as np

from eldlab.data.published import Entry, Values
from eldlab.experiment.result import Result
from eldlab.referee.claim import Agreement, Assessment, Claim, agreement
from eldlab.referee.statistics import (
    COVERAGE,
    LEAST_TRIALS,
    Interval,
    contradictions,
    last_digit,
    prediction_intervals,
)

RULE = (
    f"A printed statistic is consistent with ours if it lies in a {COVERAGE:.0%} prediction "
    "interval from our trials, for the paper's number of trials, give or take its last digit. "
    "Outside it, it differs, whether ours is lower or higher. It is not attainable if it is below "
    "the proved bound, and inconsistent in itself if no set of trials has those statistics. "
    f"Fewer than {LEAST_TRIALS} feasible trials of ours are too few to tell."
)

RunConfig = Callable[[Values, str], Result]  # from the keys of a config, and a name


class Printed(NamedTuple):
    value: float
    last_digit: float  # one unit of it


@dataclass(frozen=True, eq=False)
class Rerun:
    """`results` has one for each reading. The first is fixed in advance, and judged."""

    entry: Entry
    configs: dict[str, Values]
    results: dict[str, Result]

    @property
    def result(self) -> Result:
        return next(iter(self.results.values()))

    @cached_property
    def printed(self) -> dict[str, Printed]:
        """Each statistic of the objective."""
        figures = self._figures
        if self.entry.kind == "trials":
            return {
                name: Printed(float(figure), last_digit(figure)) for name, figure in figures.items()
            }
        weigh = self.result.job.objective.value
        value = weigh(float(figures["cost"]), float(figures["loss"]), None)
        digit = weigh(last_digit(figures["cost"]), last_digit(figures["loss"]), None)
        return {"min": Printed(value, digit)}

    @property
    def _figures(self) -> dict[str, Decimal]:
        return {name: Decimal(text) for name, text in self.entry.figures.items()}

    @cached_property
    def claims(self) -> list[Claim]:
        return list(self.judged(self.result).values())

    @property
    def finding(self) -> Assessment | None:
        """One for the whole experiment. None if it prints no figure."""
        findings = {claim.finding for claim in self.claims}
        for decisive in (Assessment.INCONSISTENT, Assessment.NOT_ATTAINABLE, Assessment.TOO_FEW):
            if decisive in findings:
                return decisive
        if Assessment.OURS_LOWER in findings and Assessment.OURS_HIGHER in findings:
            return Assessment.DIFFERS
        for finding in (Assessment.OURS_LOWER, Assessment.OURS_HIGHER, Assessment.CONSISTENT):
            if finding in findings:
                return finding
        return None

    @property
    def central(self) -> str:
        """The statistic by which readings are compared."""
        return "mean" if "mean" in self.printed else next(iter(self.printed))

    def under(self, reading: str) -> Claim:
        """The central statistic, judged under one reading."""
        return self.judged(self.results[reading])[self.central]

    def judged(self, result: Result) -> dict[str, Claim]:
        """Each printed statistic against these trials."""
        values = result.values[np.isfinite(result.values)]
        intervals = {}
        if len(values) >= LEAST_TRIALS and self.printed:
            intervals = prediction_intervals(
                values, self.entry.config["trials"], result.lower_bound
            )
        return {name: self._claim(name, result, intervals.get(name)) for name in self.printed}

    def _claim(self, name: str, result: Result, interval: Interval | None) -> Claim:
        entry = self.entry
        trials = entry.config["trials"]
        values = result.values[np.isfinite(result.values)]
        claimed, digit = self.printed[name]
        margin = max(digit, result.precision.tolerance)
        ours = _typical(values, name, trials)
        is_a_cost = name != "std"
        bound = result.lower_bound if is_a_cost else None
        faults = list(contradictions(self._figures, trials)) if entry.kind == "trials" else []
        failed = len(result.trials) - len(values)

        verdict: Agreement
        finding = None
        note = f"{failed} of our trials were infeasible" if failed else ""
        if bound is not None and claimed + margin < bound:
            verdict = "not attainable"
            note = result.job.problem.qualified(f"{bound - claimed:,.4g} below the proved bound")
        elif faults and name != "min":
            verdict = "not attainable"
            finding = Assessment.INCONSISTENT
            note = "; ".join(faults)
        elif interval is None:
            verdict = agreement(claimed, ours, margin)
            finding = Assessment.TOO_FEW
        else:
            verdict = _against_interval(claimed, interval, margin)
        return Claim(
            table=entry.table,
            label=entry.label,
            quantity=f"{name} cost" if entry.kind == "trials" else "weighted sum",
            claimed=claimed,
            obtained=ours,
            verdict=verdict,
            note=note,
            optimum=result.goal if is_a_cost else None,
            finding=finding,
            evaluations=round(result.summary["evaluations_mean"] or 0),
            trials=len(result.trials),
            interval=interval,
            lower_bound=bound,
        )


def _against_interval(claimed: float, interval: Interval, margin: float) -> Agreement:
    low, high = interval
    if claimed < low - margin:
        return "worse"
    if claimed > high + margin:
        return "better"
    return "matched"


def _typical(values: np.ndarray, name: str, trials: int) -> float | None:
    """Our statistic. More trials would flatter a best, so it is the median over sets of theirs."""
    if len(values) == 0:
        return None
    if name == "mean":
        return float(values.mean())
    if name == "std":
        return float(values.std(ddof=1)) if len(values) > 1 else 0.0
    size = min(trials, len(values))
    sets = values[: len(values) // size * size].reshape(-1, size)
    extremes = sets.min(axis=1) if name == "min" else sets.max(axis=1)
    return float(np.median(extremes))
