"""Rank tests between algorithms. An infeasible trial ranks below every feasible one.

    A12 = P(x < y) + P(x = y) / 2,    for a trial x of one algorithm and y of another

The Wilcoxon rank-sum, or Mann-Whitney, test asks whether both come from one distribution, where A12
is 1/2. The p-values of all pairs are corrected as in Holm, "A Simple Sequentially Rejective
Multiple Test Procedure" (1979). Friedman's test compares the ranks over several systems.
"""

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

    @property
    def winner(self) -> Result:
        return next(iter(self.results.values()))

    def against_best(self, label: str) -> Pair | None:
        best = next(iter(self.results))
        for pair in self.pairs:
            if pair.first == best and pair.second == label:
                return pair
        return None

    def place(self, label: str) -> float:
        """1 for the best. Tied algorithms share the mean of their places."""
        places = stats.rankdata(list(self.mean_ranks.values()))
        return float(places[list(self.results).index(label)])


def rank(results: dict[str, Result]) -> Ranking:
    """Mann-Whitney tests between all pairs, with Holm's correction over all of them.

    Values are compared in steps of the tolerance from the optimum, so that noise in the last
    digits of two converged trials cannot make a difference significant.
    """
    first = next(iter(results.values()))
    origin = first.target or 0.0
    step = first.precision.tolerance
    steps = [np.trunc((result.values - origin) / step) for result in results.values()]
    pooled_ranks = stats.rankdata(np.concatenate(steps))
    ends = np.cumsum([len(trials) for trials in steps])
    ranks = dict(zip(results, np.split(pooled_ranks, ends[:-1]), strict=True))
    order = sorted(results, key=lambda label: ranks[label].mean())
    contests = list(combinations(order, 2))
    tests = [mann_whitney(ranks[better], ranks[worse]) for better, worse in contests]
    adjusted = holm([p for p, _ in tests])
    pairs = []
    for (better, worse), (p, a12), p_holm in zip(contests, tests, adjusted, strict=True):
        pairs.append(Pair(better, worse, p, p_holm, a12))
    return Ranking(
        results={label: results[label] for label in order},
        mean_ranks={label: float(ranks[label].mean()) for label in order},
        pairs=pairs,
    )


def mann_whitney(first: Floats, second: Floats) -> tuple[float, float]:
    """The two-sided p-value, and Vargha and Delaney's A12 for `first` being lower."""
    if len(np.unique(np.r_[first, second])) == 1:
        return 1.0, 0.5
    test = stats.mannwhitneyu(first, second)
    return float(test.pvalue), 1 - float(test.statistic) / (len(first) * len(second))


def holm(p_values: Sequence[float]) -> list[float]:
    """Holm's step-down correction: the k-th smallest of m is multiplied by m - k + 1."""
    order = np.argsort(p_values)
    adjusted = np.empty(len(order))
    scaled = np.array(p_values)[order] * np.arange(len(order), 0, -1)
    adjusted[order] = np.minimum(np.maximum.accumulate(scaled), 1)
    return adjusted.tolist()


def friedman(rankings: Sequence[Ranking]) -> tuple[dict[str, float], float | None]:
    """Each algorithm's mean place over the systems, and the p-value if there are three or more."""
    places = {label: [r.place(label) for r in rankings] for label in rankings[0].results}
    means = {label: float(np.mean(by_system)) for label, by_system in places.items()}
    p = None
    if len(places) >= 3:
        all_tied = len(np.unique(list(places.values()))) == 1
        p = 1.0 if all_tied else float(stats.friedmanchisquare(*places.values()).pvalue)
    return dict(sorted(means.items(), key=lambda item: item[1])), p
