"""Whether printed statistics fit each other, and whether they fit our trials."""

import math
from collections.abc import Iterator, Mapping
from decimal import Decimal

import numpy as np

from eldlab.arrays import Floats

LEAST_TRIALS = 20
COVERAGE = 0.99  # for each statistic, so that four together still hold in over 95% of experiments
_REPLICATES = 4_000

Interval = tuple[float, float]


def last_digit(figure: Decimal) -> float:
    """A whole unit of the last printed place, since a total may have been rounded or cut."""
    return 10.0 ** int(figure.as_tuple().exponent)


def contradictions(printed: Mapping[str, Decimal], trials: int | None) -> Iterator[str]:
    """Why no set of trials can have this min, mean, max and std, however they were rounded.

    The standard deviation may have been divided by the trials, or by one fewer.
    """
    low = {name: float(figure) - last_digit(figure) for name, figure in printed.items()}
    high = {name: float(figure) + last_digit(figure) for name, figure in printed.items()}
    words = {"min": "best", "mean": "mean", "max": "worst"}
    order = [name for name in words if name in printed]
    pairs = [(a, b) for k, a in enumerate(order) for b in order[k + 1 :]]
    disorder = [
        f"the printed {words[a]} is above the printed {words[b]}"
        for a, b in pairs
        if low[a] > high[b]
    ]
    yield from disorder
    if printed.get("std", 0) < 0:
        yield "the printed standard deviation is negative"
        return
    for a, b in pairs if trials and "std" in printed else ():
        n = trials or 1
        reach = high["std"] * (math.sqrt(n - 1) if "mean" in (a, b) else math.sqrt(2 * n))
        if low[b] - high[a] > reach:
            yield (
                f"the {words[a]} and the {words[b]} are {printed[b] - printed[a]} apart, "
                f"but {n} trials with that standard deviation allow at most {reach:.3g}"
                + " (Samuelson's inequality)"
                * ("mean" in (a, b))
            )
    if len(order) == 3 and not disorder:
        below, above = high["mean"] - low["min"], high["max"] - low["mean"]
        if trials and min(below, above) * trials < low["max"] - high["min"]:
            yield f"the mean is too near the best or the worst for {trials} trials"
        n = max(trials or 2, 2)
        if "std" in printed and low["std"] > math.sqrt(below * above * n / (n - 1)):
            yield "the standard deviation is too large for that best, mean and worst"


def prediction_intervals(values: Floats, trials: int, floor: float | None) -> dict[str, Interval]:
    """Where the min, mean, max and std of `trials` further trials should fall.

    Costs are far from normal, so this assumes no shape. By Hill's rule, our n values cut the line
    into n + 1 gaps with unknown, exchangeable shares. A further value is uniform within its gap.
    The two outer gaps are exponential, and nothing is below `floor`.
    """
    rng, ours = np.random.default_rng(0), np.sort(values)
    count, spread, middle = len(ours), ours.std(ddof=1), np.median(ours)
    samples = np.empty((_REPLICATES, min(trials, 2_000)))
    for sample in samples:
        sample[:] = np.searchsorted(np.sort(rng.random(count)), rng.random(len(sample)))
    gaps, tail = samples.astype(int), rng.exponential(size=samples.shape)
    left, right = ours[np.maximum(gaps - 1, 0)], ours[np.minimum(gaps, count - 1)]
    samples = left + (right - left) * rng.random(samples.shape)
    samples -= (gaps == 0) * tail * max(spread, middle - ours[0]) / 2
    samples += (gaps == count) * tail * max(spread, ours[-1] - middle) / 2
    samples = np.maximum(samples, -np.inf if floor is None else min(floor, ours[0]))
    statistics = {
        "min": samples.min(axis=1),
        "mean": samples.mean(axis=1),
        "max": samples.max(axis=1),
    }
    statistics["std"] = samples.std(axis=1, ddof=int(trials > 1))
    ends = [(1 - COVERAGE) / 2, (1 + COVERAGE) / 2]
    return {name: tuple(np.quantile(own, ends).tolist()) for name, own in statistics.items()}
