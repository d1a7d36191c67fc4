"""Check the figures of a paper that follow from its data or its other figures, without trials."""

from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal

import numpy as np

from eldlab.algorithms.exact import Exact
from eldlab.data.published import Entry
from eldlab.errors import InputError
from eldlab.experiment.reference import find_reference
from eldlab.experiment.tradeoff import penalty_factor_qm, scale_factor, weighted
from eldlab.io.meanings.given_point import given_point
from eldlab.io.meanings.printed_point import point_of
from eldlab.model.check import Check, as_dispatch
from eldlab.model.objective import COST
from eldlab.model.system import System
from eldlab.problems import problem_of
from eldlab.referee.claim import Claim, agreement
from eldlab.referee.rounded_controls import rounding_of
from eldlab.referee.rounding import rounding_radii
from eldlab.referee.statistics import last_digit
from eldlab.referee.verify import verify

_WEIGHT_TOLERANCE = 1e-4
_MARGINAL_LOSS = 0.2  # MW lost per MW generated, generously
_MISPRINT = 0.5  # $/h, in one unit's cost
_KW_PER_MW = 1000


@dataclass(frozen=True)
class OtherMethod:
    """A best cost that a paper tabulates for comparison, set against the optimum."""

    table: str
    system: str
    method: str
    claimed: float
    optimum: float
    verdict: str
    note: str


def judge_dispatch(entry: Entry, system: System) -> Iterator[Claim]:
    """A printed dispatch, with the cost, loss and costs per unit printed beside it."""
    figures = entry.figures
    outputs = figures["mw"].split()
    judged = verify(system, outputs, figures.get("cost"))
    assert judged.check is not None
    if judged.verdict == "not judged":
        reasons = judged.differences or judged.remarks
        raise InputError(f"the dispatch cannot be judged, since {reasons[0]}.")
    notes = [*judged.faults, *judged.variants, *_misprinted_units(entry, system, judged.check)]
    if entry.disclosed and judged.faults:
        notes.append(entry.disclosed)
    if judged.faults and not judged.below_bound and problem_of(system).assumption:
        notes.append(f"this is with {problem_of(system).assumption}")
    claimed = float(figures["cost"]) if "cost" in figures else None
    if claimed is None and not judged.faults and "loss" not in figures:
        return  # it is feasible, and claims nothing
    yield Claim(
        table=entry.table,
        label=entry.label,
        quantity="cost of the printed dispatch",
        claimed=claimed,
        obtained=judged.check.cost,
        verdict="not attainable" if judged.faults else "matched",
        note="; ".join(notes),
        optimum=judged.reference.goal,
        lower_bound=judged.reference.lower_bound,
    )
    if "loss" in figures:
        yield _judge_loss(entry, _loss_allowance(system, outputs), judged.check.loss)


def _loss_allowance(system: System, figures: list[str]) -> float:
    """The MW by which their rounding can move the loss."""
    if not system.controls:
        return _MARGINAL_LOSS * rounding_radii(list(map(Decimal, figures))).sum()
    rounding = rounding_of(system, point_of(given_point(figures, system), system).values)
    return rounding.loss_mw if rounding else np.inf


def _judge_loss(entry: Entry, allowance: float, recomputed: float) -> Claim:
    printed = Decimal(entry.figures["loss"])
    tolerance = last_digit(printed) + allowance
    return Claim(
        table=entry.table,
        label=entry.label,
        quantity="loss of the printed dispatch",
        claimed=float(printed),
        obtained=recomputed,
        verdict="matched" if abs(recomputed - float(printed)) <= tolerance else "not attainable",
    )


def _misprinted_units(entry: Entry, system: System, checked: Check) -> Iterator[str]:
    if "unit_costs" not in entry.figures:
        return
    printed = as_dispatch(system, np.array(entry.figures["unit_costs"].split(), dtype=float))
    errors = zip(system.units, printed - checked.unit_costs, strict=True)
    wrong = [f"{unit.name} ({error:+.0f})" for unit, error in errors if abs(error) > _MISPRINT]
    if wrong:
        yield f"the printed cost differs from the formula for units {', '.join(wrong)}"


def judge_start(entry: Entry, system: System) -> Iterator[Claim]:
    """A network's cost and loss before optimisation, and the MOEP paper's Qm per kW."""
    start = problem_of(system).start()
    if start is None:
        raise InputError("an entry of kind start needs a network whose power flow converges.")
    for name, text in entry.figures.items():
        if name == "qm":
            quantity = "penalty factor Qm"
            obtained = penalty_factor_qm(system, ("cost", "loss")) / _KW_PER_MW
        else:
            quantity = f"pre-optimised {name}"
            obtained = getattr(start, name)
        verdict = agreement(float(text), obtained, last_digit(Decimal(text)))
        note = "this starting point is infeasible" if name == "cost" and not start.feasible else ""
        yield Claim(entry.table, entry.label, quantity, float(text), obtained, verdict, note)


def judge_as_stated(entry: Entry, system: System) -> Iterator[Claim]:
    """A best cost against the optimum of the problem as the paper's text states it."""
    reference = find_reference(system, COST, Exact())
    text = entry.figures["cost"]
    verdict = agreement(float(text), reference.goal, last_digit(Decimal(text)))
    note = ""
    qualified = problem_of(system).qualified
    if reference.check and not reference.check.feasible:
        finding = "no feasible dispatch was found"
        verdict = "worse"
        if reference.status == "infeasible":
            finding = "it is proved that no dispatch is feasible"
            verdict = "not attainable"
        note = f"{qualified(finding)}; in the nearest, {reference.check.violations[0].message}"
    elif float(text) + last_digit(Decimal(text)) < (reference.lower_bound or -np.inf):
        verdict = "not attainable"
        note = qualified("the claim is below this problem's proved bound")
    elif verdict == "worse":
        note = "the claim is below this problem's local optimum, which is not proved"
    yield Claim(
        table=entry.table,
        label=entry.label,
        quantity="best cost",
        claimed=float(text),
        obtained=reference.goal,
        verdict=verdict,
        note=note,
        optimum=reference.goal,
        lower_bound=reference.lower_bound,
    )


def judge_tradeoff(entry: Entry, system: System) -> Iterator[Claim]:
    """A cost and a loss against our front: is there a cheaper dispatch with no more loss?"""
    cost = Decimal(entry.figures["cost"])
    loss = float(entry.figures["loss"])
    cheapest = _cheapest_within(system, loss)
    verdict = agreement(float(cost), cheapest, last_digit(cost))
    note = "the point is dominated" if verdict == "better" else ""
    yield Claim(
        entry.table,
        entry.label,
        f"cost at a loss of at most {loss:g} MW",
        float(cost),
        cheapest,
        verdict,
        note,
    )


def _cheapest_within(system: System, loss: float) -> float | None:
    """Bisect on the weight of cost, since the optimum's loss rises with it."""
    measures = ("cost", "loss")
    problem = problem_of(system)
    factor = scale_factor(system, measures, "range")
    costs = []
    low = 0.0
    high = 1.0
    weight = 1.0
    while high - low > _WEIGHT_TOLERANCE:
        checked = problem.best_dispatch(weighted(measures, weight, factor), Exact().time_limit)
        if checked and checked.feasible and checked.loss <= loss:
            costs.append(checked.cost)
            low = weight
        else:
            high = weight
        weight = (low + high) / 2
    return min(costs, default=None)


def judge_others(entry: Entry, system: System) -> Iterator[OtherMethod]:
    for method, text in entry.figures.items():
        judged = verify(system, claimed=text)
        verdict = "not attainable" if judged.faults else judged.verdict
        notes = list(judged.variants)
        if judged.faults and problem_of(system).assumption:
            notes = [*judged.faults, *notes]
        note = "; ".join(notes)
        yield OtherMethod(
            entry.table, entry.label, method, float(text), judged.reference.value, verdict, note
        )


# The kinds of entry that need no trials.
COMPUTED = {
    "dispatch": judge_dispatch,
    "start": judge_start,
    "as_stated": judge_as_stated,
    "tradeoff": judge_tradeoff,
}
