"""Judge a paper's figures by one stated rule."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from typing import Literal

import numpy as np

from eldlab.algorithms.exact import Exact
from eldlab.data.published import Entry
from eldlab.experiment.reference import find_reference
from eldlab.experiment.result import Result
from eldlab.experiment.tradeoff import penalty_factor_qm, scale_factor, weighted
from eldlab.model.check import Check
from eldlab.model.objective import COST
from eldlab.model.system import System
from eldlab.problems import problem_of
from eldlab.referee.verify import last_digit, rounding_radii, verify

Verdict = Literal["matched", "better", "worse", "not attainable"]

RULE = (
    "Not attainable: the claim is below the proved bound, or its printed dispatch is infeasible or "
    "costs something else, beyond what rounding explains. Matched: we are within one unit of the "
    "claim's last digit, or 0.01 $/h if that is more; for a mean or a standard deviation, also "
    "within two standard errors. Better or worse: ours is lower or higher than that. The best and "
    "the worst of a set of trials vary from one set to the next, so the mean is the firmer guide."
)
_WEIGHT_TOLERANCE = 1e-4
_MARGINAL_LOSS = 0.2  # MW lost per MW generated, generously


@dataclass(frozen=True)
class Claim:
    table: str
    label: str
    quantity: str
    claimed: float | None
    obtained: float | None
    verdict: Verdict
    note: str = ""
    optimum: float | None = None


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


def compare(claimed: float, obtained: float | None, tolerance: float) -> Verdict:
    if obtained is not None and abs(obtained - claimed) <= tolerance * (1 + 1e-9):
        return "matched"
    return "better" if obtained is not None and obtained < claimed else "worse"


def judge_trials(entry: Entry, result: Result, paper_trials: int) -> Iterator[Claim]:
    """Statistics of the cost over a set of trials."""
    ours, count = result.summary["std"] or 0.0, len(result.trials)
    theirs = float(entry.figures.get("std", ours))
    error = math.sqrt(ours**2 / count + theirs**2 / paper_trials)
    failed = sum(not trial.feasible for trial in result.trials)
    for name, text in entry.figures.items():
        claimed, obtained, bound = float(text), result.summary[name], result.lower_bound
        digit = max(last_digit(Decimal(text)), result.precision.tolerance)
        sampling = {"mean": 2 * error, "std": math.sqrt(2) * error}.get(name, 0)
        verdict = compare(claimed, obtained, max(digit, sampling))
        note = f"{failed} of our trials were infeasible" if failed else ""
        if name != "std" and bound is not None and claimed + digit < bound:
            verdict, note = "not attainable", f"{bound - claimed:,.2f} below the proved bound"
        elif name == "mean" and claimed > float(entry.figures.get("max", math.inf)):
            note = "the printed mean is above the printed maximum"
        optimum = None if name == "std" else result.target
        yield Claim(
            entry.table, entry.label, f"{name} cost", claimed, obtained, verdict, note, optimum
        )


def judge_weighted(entry: Entry, result: Result) -> Iterator[Claim]:
    """A cost and a loss, by the weighted sum that they were meant to minimise."""
    objective, best = result.job.objective, result.best
    cost, loss = Decimal(entry.figures["cost"]), Decimal(entry.figures["loss"])
    claimed, obtained = (
        objective.value(float(cost), float(loss), None),
        best.value if best else None,
    )
    verdict = compare(claimed, obtained, objective.value(last_digit(cost), last_digit(loss), None))
    ours = f"{best.check.cost:,.2f} $/h, {best.check.loss:.2f} MW" if best else "infeasible"
    note = f"theirs {cost:,f} $/h, {loss} MW; ours {ours}"
    yield Claim(
        entry.table,
        entry.label,
        "weighted sum",
        claimed,
        obtained,
        verdict,
        note,
        result.target,
    )


def judge_dispatch(entry: Entry, system: System) -> Iterator[Claim]:
    """A printed dispatch, with the cost, loss and costs per unit printed beside it."""
    figures, outputs = entry.figures, entry.figures["mw"].split()
    judged = verify(system, outputs, figures.get("cost"))
    assert judged.check is not None
    notes = [*judged.faults, *judged.variants, *_misprinted_units(entry, system, judged.check)]
    claimed = float(figures["cost"]) if "cost" in figures else None
    verdict: Verdict = "not attainable" if judged.faults else "matched"
    quantity = "cost of the printed dispatch"
    yield Claim(
        entry.table,
        entry.label,
        quantity,
        claimed,
        judged.check.cost,
        verdict,
        "; ".join(notes),
        judged.reference.target,
    )
    if "loss" in figures:
        loss = Decimal(figures["loss"])
        tolerance = (
            last_digit(loss) + _MARGINAL_LOSS * rounding_radii(list(map(Decimal, outputs))).sum()
        )
        verdict = (
            "matched" if abs(judged.check.loss - float(loss)) <= tolerance else "not attainable"
        )
        yield Claim(
            entry.table,
            entry.label,
            "loss of the printed dispatch",
            float(loss),
            judged.check.loss,
            verdict,
        )


def _misprinted_units(entry: Entry, system: System, found: Check) -> Iterator[str]:
    printed = np.array(entry.figures.get("unit_costs", "").split(), dtype=float)
    if len(printed):
        errors = zip(system.units, printed - found.unit_costs, strict=True)
        if wrong := [f"{unit.name} ({error:+.0f})" for unit, error in errors if abs(error) > 0.5]:
            yield f"the printed cost differs from the formula for units {', '.join(wrong)}"


def judge_start(entry: Entry, system: System) -> Iterator[Claim]:
    """A network's cost and loss before optimisation, and the MOEP paper's Qm per kW."""
    start = problem_of(system).start()
    assert start is not None
    for name, text in entry.figures.items():
        obtained = (
            penalty_factor_qm(system, ("cost", "loss")) / 1000
            if name == "qm"
            else getattr(start, name)
        )
        verdict = compare(float(text), obtained, last_digit(Decimal(text)))
        note = "this starting point is infeasible" if name == "cost" and not start.feasible else ""
        quantity = "penalty factor Qm" if name == "qm" else f"pre-optimised {name}"
        yield Claim(entry.table, entry.label, quantity, float(text), obtained, verdict, note)


def judge_as_stated(entry: Entry, system: System) -> Iterator[Claim]:
    """A best cost against the optimum of the problem as the paper's text states it."""
    reference, text = find_reference(system, COST, Exact()), entry.figures["cost"]
    verdict, note = compare(float(text), reference.target, last_digit(Decimal(text))), ""
    if reference.check and not reference.check.feasible:
        verdict, note = (
            "not attainable",
            f"no feasible dispatch; in the nearest, {reference.check.violations[0].message}",
        )
    elif verdict == "worse":
        note = "the claim is below this problem's local optimum, which is not proved"
    yield Claim(
        entry.table,
        entry.label,
        "best cost",
        float(text),
        reference.target,
        verdict,
        note,
        reference.target,
    )


def judge_tradeoff(entry: Entry, system: System) -> Iterator[Claim]:
    """A cost and a loss against our front: is there a cheaper dispatch with no more loss?"""
    cost, loss = Decimal(entry.figures["cost"]), float(entry.figures["loss"])
    cheapest = _cheapest_within(system, loss)
    verdict = compare(float(cost), cheapest, last_digit(cost))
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
    factor = scale_factor(system, measures, "range")
    costs, low, high, weight = [], 0.0, 1.0, 1.0
    while high - low > _WEIGHT_TOLERANCE:
        found = find_reference(system, weighted(measures, weight, factor), Exact()).check
        if found and found.feasible and found.loss <= loss:
            costs.append(found.cost)
            low = weight
        else:
            high = weight
        weight = (low + high) / 2
    return min(costs, default=None)


def judge_others(entry: Entry, system: System) -> Iterator[OtherMethod]:
    for method, text in entry.figures.items():
        judged = verify(system, claimed=text)
        verdict = "not attainable" if judged.faults else judged.verdict
        note = "; ".join(judged.variants)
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
