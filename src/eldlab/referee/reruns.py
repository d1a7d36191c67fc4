"""Rerun one of a paper's experiments, and judge its printed statistics."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property

import numpy as np

from eldlab.data.published import Entry, Values
from eldlab.experiment.result import Result
from eldlab.referee.claim import Claim, Verdict, compare
from eldlab.referee.statistics import (
    COVERAGE,
    LEAST_TRIALS,
    contradictions,
    last_digit,
    prediction_intervals,
)

TOO_FEW, INCONSISTENT = "too few trials", "inconsistent in itself"
RULE = (
    f"A printed statistic is consistent with ours if it lies in a {COVERAGE:.0%} prediction "
    "interval from our trials, for the paper's number of trials, give or take its last digit. "
    "Outside it, it differs, whether ours is lower or higher. It is not attainable if it is below "
    "the proved bound, and inconsistent in itself if no set of trials has those statistics. "
    f"Fewer than {LEAST_TRIALS} feasible trials of ours are too few to tell."
)

Run = Callable[[Values, str], Result]  # from the keys of a config, and a name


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
    def printed(self) -> dict[str, tuple[float, float]]:
        """Each statistic of the objective, and one unit of its last digit."""
        figures = {name: Decimal(text) for name, text in self.entry.figures.items()}
        if self.entry.kind == "trials":
            return {name: (float(own), last_digit(own)) for name, own in figures.items()}
        weigh, cost, loss = self.result.job.objective.value, figures["cost"], figures["loss"]
        return {
            "min": (
                weigh(float(cost), float(loss), None),
                weigh(last_digit(cost), last_digit(loss), None),
            )
        }

    @cached_property
    def claims(self) -> list[Claim]:
        return list(self.judged(self.result))

    @property
    def finding(self) -> str:
        """One verdict for the whole experiment."""
        found = {claim.finding for claim in self.claims}
        for decisive in (INCONSISTENT, "not attainable", TOO_FEW):
            if decisive in found:
                return decisive
        differing = found - {"consistent"}
        return "differs" if len(differing) > 1 else next(iter(differing or found), "")

    @property
    def central(self) -> str:
        """The statistic by which readings are compared."""
        return "mean" if "mean" in self.printed else next(iter(self.printed))

    def under(self, reading: str) -> Claim:
        """The central statistic, judged under one reading."""
        return list(self.judged(self.results[reading]))[list(self.printed).index(self.central)]

    def judged(self, result: Result) -> Iterator[Claim]:
        entry, trials = self.entry, self.entry.config["trials"]
        values, bound = result.values[np.isfinite(result.values)], result.lower_bound
        enough = len(values) >= LEAST_TRIALS and bool(self.printed)
        intervals = prediction_intervals(values, trials, bound) if enough else {}
        figures = {name: Decimal(text) for name, text in entry.figures.items()}
        faults = "; ".join(contradictions(figures, trials)) if entry.kind == "trials" else ""
        failed = len(result.trials) - len(values)
        for name, (claimed, digit) in self.printed.items():
            ours, margin = _typical(values, name, trials), max(digit, result.precision.tolerance)
            verdict: Verdict = compare(claimed, ours, margin)
            finding, note = "", f"{failed} of our trials were infeasible" * bool(failed)
            if name != "std" and bound is not None and claimed + margin < bound:
                verdict = "not attainable"
                note = result.job.problem.qualified(
                    f"{bound - claimed:,.4g} below the proved bound"
                )
            elif faults and name != "min":
                verdict, finding, note = "not attainable", INCONSISTENT, faults
            elif not enough:
                finding = TOO_FEW
            else:
                low, high = intervals[name]
                verdict = (
                    "worse"
                    if claimed < low - margin
                    else "better"
                    if claimed > high + margin
                    else "matched"
                )
            yield Claim(
                entry.table,
                entry.label,
                f"{name} cost" if entry.kind == "trials" else "weighted sum",
                claimed,
                ours,
                verdict,
                note,
                None if name == "std" else result.goal,
                finding,
                round(result.summary["evaluations_mean"] or 0),
                len(result.trials),
                intervals.get(name),
                None if name == "std" else bound,
            )


def _typical(values: np.ndarray, name: str, trials: int) -> float | None:
    """Our statistic. More trials would flatter a best, so it is the median over sets of theirs."""
    if len(values) == 0:
        return None
    if name in ("mean", "std"):
        return float(values.mean() if name == "mean" else values.std(ddof=int(len(values) > 1)))
    size = min(trials, len(values))
    sets = values[: len(values) // size * size].reshape(-1, size)
    return float(np.median(getattr(sets, name)(axis=1)))
