"""Rank tests between algorithms. An infeasible trial ranks below every feasible one."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np
from scipy import stats

from eldlab.arrays import Floats
from eldlab.experiment.result import Result

ALPHA = 0.05


@dataclass(frozen=True)
class Pair:
    """`a12` is the chance that a trial of `first` beats one of `second`, ties counting half."""

    first: str
    second: str
    p: float
    p_holm: float
    a12: float


@dataclass(frozen=True)
class Ranking:
    """The algorithms on one system, best first by the mean rank of their trials."""

    results: dict[str, Result]
    mean_ranks: dict[str, float]
    pairs: list[Pair]

    def against_best(self, label: str) -> Pair | None:
        best = next(iter(self.results))
        return next((p for p in self.pairs if (p.first, p.second) == (best, label)), None)

    def place(self, label: str) -> float:
        """1 for the best. Tied algorithms share the mean of their places."""
        return float(
            stats.rankdata(list(self.mean_ranks.values()))[list(self.results).index(label)]
        )


def rank(results: dict[str, Result]) -> Ranking:
    """Mann-Whitney tests between all pairs, with Holm's correction over all of them.

    Values are compared in steps of the tolerance from the optimum, so that noise in the last
    digits of two converged trials cannot make a difference significant.
    """
    first = next(iter(results.values()))
    origin, step = first.target or 0.0, first.precision.tolerance
    steps = [np.trunc((result.values - origin) / step) for result in results.values()]
    pooled = np.split(stats.rankdata(np.concatenate(steps)), np.cumsum([len(s) for s in steps]))
    ranks = dict(zip(results, pooled, strict=False))
    order = sorted(results, key=lambda label: ranks[label].mean())
    pairs = list(combinations(order, 2))
    tests = [mann_whitney(ranks[a], ranks[b]) for a, b in pairs]
    adjusted = holm([p for p, _ in tests])
    return Ranking(
        {label: results[label] for label in order},
        {label: float(ranks[label].mean()) for label in order},
        [Pair(a, b, p, q, a12) for (a, b), (p, a12), q in zip(pairs, tests, adjusted, strict=True)],
    )


def mann_whitney(first: Floats, second: Floats) -> tuple[float, float]:
    """The two-sided p-value, and Vargha and Delaney's A12 for `first` being lower."""
    if len(np.unique(np.r_[first, second])) == 1:
        return 1.0, 0.5
    test = stats.mannwhitneyu(first, second)
    return float(test.pvalue), 1 - float(test.statistic) / (len(first) * len(second))


def holm(p_values: Sequence[float]) -> list[float]:
    order = np.argsort(p_values)
    adjusted = np.empty(len(order))
    scaled = np.array(p_values)[order] * np.arange(len(order), 0, -1)
    adjusted[order] = np.minimum(np.maximum.accumulate(scaled), 1)
    return adjusted.tolist()


def friedman(rankings: Sequence[Ranking]) -> tuple[dict[str, float], float | None]:
    """Each algorithm's mean place over the systems, and the p-value if there are three or more."""
    places = {label: [r.place(label) for r in rankings] for label in rankings[0].results}
    means = {label: float(np.mean(own)) for label, own in places.items()}
    p = None
    if len(places) >= 3:
        all_tied = len(np.unique(list(places.values()))) == 1
        p = 1.0 if all_tied else float(stats.friedmanchisquare(*places.values()).pvalue)
    return dict(sorted(means.items(), key=lambda item: item[1])), p
