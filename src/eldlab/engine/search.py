"""What a compiled algorithm sees: bounds, random draws, `evaluate` and `running`."""

import math

from eldlab.arrays import Floats
from eldlab.compiled.intrinsics import call_by_address
from eldlab.compiled.jit import brief, inlined, kernel
from eldlab.compiled.random import Random
from eldlab.compiled.struct import Counts, Struct, Vector
from eldlab.compiled.vector_math import copy

PARK, PROPORTIONAL, PENALTY, SHIFT, SLACK = range(5)


class Treatment(Struct):
    """How a point is made feasible, and the verdict on the last one."""

    constraints: int
    repeatable: int  # what stands in for `constraints` where a value must depend on the point alone
    rng: Random
    penalty_factor: float
    feasible: int


class Search(Struct):
    """One trial's state. An algorithm reads `lower`, `upper`, `rng` and `best`, and no more."""

    lower: Vector
    upper: Vector
    rng: Random
    best: Vector  # the best feasible point
    best_value: float
    nearest: Vector  # the infeasible point of least penalised value
    nearest_value: float
    count: int
    budget: int
    checkpoints: Counts  # the evaluation counts at which best_value goes into the trace
    trace: Vector
    traced: int
    proposal: Vector  # the argument of `value_of_proposal`
    repeatable_count: int  # the evaluations that were asked for as values alone

    # The address of the function that repairs and prices a point, and of the struct that it
    # works on. So algorithms compile without it, and only the kind in use is ever compiled.
    assess: int
    context: int
    treatment: Treatment


@inlined
def running(search: Search) -> bool:
    return search.count < search.budget


@inlined
def evaluate(search: Search, point: Floats) -> float:
    """Repair a point in place and return its value, penalised if it stays infeasible.

    Once the budget is spent this does nothing and returns infinity, so an algorithm needs
    to ask `running` only once per generation.
    """
    if not running(search):
        return math.inf
    value: float = call_by_address(search.assess, search.treatment, search.context, point)
    search.count += 1
    if search.treatment.feasible:
        if value < search.best_value:
            search.best_value = value
            copy(point, search.best)
    elif value < search.nearest_value:
        search.nearest_value = value
        copy(point, search.nearest)
    if search.count == search.checkpoints[search.traced]:
        search.trace[search.traced] = search.best_value
        search.traced += 1
    return value


@kernel
def evaluate_all(search: Search, points: Floats, values: Floats) -> None:
    for k in range(len(points)):
        values[k] = evaluate(search, points[k])


@inlined
def repeatable_value(search: Search, point: Floats) -> float:
    """Like `evaluate`, but a true function of the point."""
    treatment = search.treatment
    chosen = treatment.constraints
    treatment.constraints = treatment.repeatable
    if running(search):
        search.repeatable_count += 1
    value = evaluate(search, point)
    treatment.constraints = chosen
    return value


@kernel
def values_of(search: Search, points: Floats, values: Floats) -> None:
    for k in range(len(points)):
        values[k] = repeatable_value(search, points[k])


@brief
def value_of_proposal(search: Search) -> float:
    """NaN if the budget is spent or the proposal has a NaN, and then nothing is counted."""
    for mw in search.proposal:
        if math.isnan(mw):
            return math.nan
    return repeatable_value(search, search.proposal) if running(search) else math.nan
