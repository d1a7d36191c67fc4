"""How many iterations make an optimiser spend a given number of evaluations."""

import math
from typing import NamedTuple

from eldlab.algorithms.outside.course import Counted
from eldlab.algorithms.outside.rehearsal import Rehearsal, Sample

_LEAST_ALLOWANCE = 50_000  # evaluations of one short run
_SLOW_PACE = 5  # evaluations per iteration, below which the limit may count evaluations
_LONG_LIMIT = 3000  # well above any population, so that rounding up to one does not matter
_MISS = 0.1  # of the evaluations foretold, that is put down to chance
_MOST_FULL_RUNS = 5


class Pace(NamedTuple):
    """An optimiser's evaluations before its first iteration, and in each one."""

    at_start: float
    per_iteration: float
    counts: Counted = "iterations"

    def iterations_for(self, evaluations: int) -> int:
        return max(math.ceil((evaluations - self.at_start) / self.per_iteration), 2)

    def evaluations_in(self, iterations: int) -> float:
        return self.at_start + self.per_iteration * iterations


BY_EVALUATIONS = Pace(0, 1, "evaluations")


def measure_pace(rehearsal: Rehearsal, few: int, budget: int) -> tuple[Pace, Sample]:
    """A line through two runs, of which the first has `few` iterations and is returned."""
    most = max(budget, _LEAST_ALLOWANCE)
    many = 3 * few
    short = rehearsal.run(few, most)
    long = short if short.is_cut else rehearsal.run(many, most)
    grows = short.count < long.count < most
    if grows:
        each = (long.count - short.count) / (many - few)
        line = Pace(short.count - few * each, max(each, 1.0))
    else:
        line = Pace(0, max(short.count / few, 1.0))
    is_slow = not grows or line.per_iteration < _SLOW_PACE
    is_within_the_runs = not is_slow and line.iterations_for(budget) <= many
    if long.is_cut or not short.count or is_within_the_runs:
        return line, short

    limit = max(_LONG_LIMIT, 3 * many) if is_slow else 3 * many
    third = rehearsal.run(limit, most)
    is_on_line = _is_near(third.count, min(line.evaluations_in(limit), most))
    if grows and line.per_iteration == 1 and is_on_line:
        return line, short  # an iteration is an evaluation, whichever its limit counts
    if is_slow and long.count < third.count and _ends_at_limit(third.count, limit, short.count):
        return BY_EVALUATIONS, short
    if is_on_line or third.count == long.count:
        return line, short
    return _by_full_runs(rehearsal, budget, line, {many: long.count, limit: third.count}), short


def _is_near(count: float, foretold: float) -> bool:
    return abs(count - foretold) <= _MISS * foretold


def _ends_at_limit(count: int, limit: int, population: int) -> bool:
    """A limit on evaluations is mostly looked at once in a generation of one or two passes."""
    return abs(count - limit) <= max(2 * population, _MISS * limit)


def _by_full_runs(rehearsal: Rehearsal, budget: int, line: Pace, counts: dict[int, int]) -> Pace:
    """For a pace that changes during a run: the secant method, on the logarithms.

    `counts` are the evaluations of earlier runs, by their iterations. If no run comes near the
    budget, the optimiser ends by a rule of its own, and the line is as good as any pace.
    """
    by_line = line.iterations_for(budget)
    iterations = by_line
    for _ in range(_MOST_FULL_RUNS):
        sample = rehearsal.run(iterations, 2 * budget)
        if _is_near(sample.count, budget):
            return line if iterations == by_line else Pace(0, sample.count / iterations)
        if not sample.is_cut:
            counts = {**counts, iterations: sample.count}
        guess = _next_guess(counts, budget)
        if guess is None:
            break
        iterations = min(guess, iterations // 2) if sample.is_cut else guess
        iterations = max(iterations, 2)
    return line


def _next_guess(counts: dict[int, int], budget: int) -> int | None:
    """Evaluations as a power of the iterations, through the last two runs. None if they stall."""
    (earlier, earlier_count), (later, later_count) = list(counts.items())[-2:]
    if not (earlier_count and later_count):
        return None
    power = math.log(later_count / earlier_count) / math.log(later / earlier)
    if power < _MISS:
        return None
    return math.ceil(later * (budget / later_count) ** (1 / power))
