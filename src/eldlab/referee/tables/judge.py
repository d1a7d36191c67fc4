"""Judge every result in a table, and withhold each verdict that rests on something uncertain."""

import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Any, NamedTuple

from eldlab.data import usual_demands
from eldlab.errors import InputError
from eldlab.experiment.reference import best_reference
from eldlab.io.meanings.captions import other_problems_in
from eldlab.io.meanings.printed import PrintedResult, PrintedTable
from eldlab.model.objective import COST
from eldlab.model.system import System
from eldlab.notes import Note, info
from eldlab.referee.statistics import last_digit
from eldlab.referee.tables.doubts import Group, Row
from eldlab.referee.tables.given import Given
from eldlab.referee.tables.identify import Found, find_system
from eldlab.referee.tables.one_result import judge_result
from eldlab.referee.verify import Figure, Verdict, Verification, verify, withheld

MOST_PROBLEMS = 100

_CONFIRMING_COST = 0.005  # of its cost: a dispatch that is priced this well confirms its system


class Judged(NamedTuple):
    """`verification` is None where not even a system was found for it; `reasons` then say why."""

    result: PrintedResult
    verification: Verification | None
    reasons: tuple[Note, ...] = ()

    @property
    def verdict(self) -> Verdict:
        return self.verification.verdict if self.verification else "not judged"

    @property
    def remarks(self) -> tuple[Note, ...]:
        return self.verification.remarks if self.verification else self.reasons

    def to_dict(self) -> dict[str, Any]:
        """One of the `rows` in result.json."""
        result = self.result
        if self.verification:
            content = self.verification.to_dict()
        else:
            content = {"system": result.system, "demand": result.demand, "verdict": self.verdict}
            content |= dict.fromkeys(("claimed", "cost", "dispatch", "lower_bound", "gap"))
            content |= {"faults": [], "variants": [], "differences": [], "remarks": self.reasons}
        printed = {role: float(figure) for role, figure in result.figures.items()}
        return {"method": result.method, **content, "printed": printed}


@dataclass(frozen=True)
class TableVerdict:
    """`notes` say how the table was read, and which system and demand were taken."""

    rows: list[Judged]
    notes: list[Note]

    @property
    def verifications(self) -> list[Verification]:
        return [row.verification for row in self.rows if row.verification]

    def count(self, verdict: Verdict) -> int:
        return sum(row.verdict == verdict for row in self.rows)


class _Problem(NamedTuple):
    """What a result is judged on. None stands for the user's choice."""

    name: str | None
    demand: float | None
    is_found: bool = False  # the system was found from the figures


def judge_table(table: PrintedTable, given: Given, seconds: float | None = None) -> TableVerdict:
    """`seconds` limits the whole work. It is looked at between one result and the next."""
    deadline = None if seconds is None else time.monotonic() + seconds
    results = _with_captioned_demand(table, given)
    problems = _problems_of(results, table.size, given)
    if len(set(problems)) > MOST_PROBLEMS:
        raise InputError(
            f"The table has {len(set(problems))} systems and demands; the limit is {MOST_PROBLEMS}."
        )
    rows = []
    for result, problem in zip(results, problems, strict=True):
        if deadline is not None and time.monotonic() > deadline:
            raise InputError(f"Judging the table took over {seconds:g} s. Give a part at a time.")
        rows.append(_judged(result, problem, given))
    if not any(row.verification for row in rows):
        first = rows[0]
        raise InputError(f"{first.result.method}: {first.reasons[-1]}.")

    return _with_doubts_applied(table, rows, problems, given)


def _with_doubts_applied(
    table: PrintedTable, rows: list[Judged], problems: list[_Problem], given: Given
) -> TableVerdict:
    """Whether a result is for other data shows only beside the others on its system."""
    peers_by_system: dict[System, dict[int, Row]] = {}  # each by its place in the table
    for place, (result, judged, _) in enumerate(rows):
        if judged:
            peers_by_system.setdefault(judged.system, {})[place] = Row(result, judged)
    safe = list(rows)
    notes = list(table.notes)
    for system, by_place in peers_by_system.items():
        peers = list(by_place.values())
        problem = problems[min(by_place)]
        is_assumed = given.demand is None and all(peer.result.demand is None for peer in peers)
        optima = _other_optima(system, problem.name, list(peers_by_system), given)
        group = Group(peers, is_assumed, optima)
        doubts = list(_doubts_of_system(table, system, peers, problem))
        for place, peer in by_place.items():
            safe[place] = Judged(peer.result, _made_safe(peer, group, doubts))
        notes += _choices(system, problem, is_assumed)
    return TableVerdict(safe, list(dict.fromkeys(notes)))


def judge_alone(
    given: Given, outputs: Any, claimed: Figure | None, reported: Mapping[str, Figure]
) -> TableVerdict:
    """A result that was typed, or that is all of its file. Its system is the user's word."""
    system = given.build(None, None)
    judged = verify(system, outputs, claimed, bound_seconds=given.bound_seconds, reported=reported)
    row = Row(PrintedResult(None), judged)
    if judged.check and given.demand is None:
        optima = _other_optima(system, None, [], given)
        if doubt := Group([row], True, optima).other_demand_of(row):
            judged = replace(judged, remarks=(doubt,))
            if doubt.figures["demand"] in optima:
                judged = _without_verdict(judged, [doubt], keeps_differences=False)
    return TableVerdict([Judged(row.result, judged)], [])


def _with_captioned_demand(table: PrintedTable, given: Given) -> list[PrintedResult]:
    demand = table.demand
    if demand is None or (given.has_system and given.system.horizon):
        return table.results
    results = []
    for result in table.results:
        if result.demand is None and not result.periods:
            _require_same_demand(demand, given)
            result = result.with_figures({"demand": demand})
        results.append(result)
    return results


def _require_same_demand(captioned: Decimal, given: Given) -> None:
    asked = given.demand
    if asked is not None and abs(float(captioned) - asked) >= last_digit(captioned):
        raise InputError(
            f"The table's caption gives a demand of {captioned:,f} MW, and {asked:,.10g} MW was "
            "asked for. Correct one of them."
        )


def _problems_of(
    results: Sequence[PrintedResult], size: int | None, given: Given
) -> list[_Problem]:
    """A result's own system counts, then the user's if it has its size, then one that is found."""
    own_size = len(given.system.units) if given.has_system else None
    unsettled: dict[int | None, list[PrintedResult]] = {}
    for result in results:
        if not result.system and (own_size is None or result.size not in (None, own_size)):
            unsettled.setdefault(result.size, []).append(result)
    found: dict[int | None, Found] = {}
    for stated_size, group in unsettled.items():
        if not all(result.unread for result in group) or len(group) == len(results):
            found[stated_size] = find_system(group, stated_size or size, given)

    problems = []
    for result in results:
        if result.system:
            problems.append(_Problem(result.system, result.demand))
        elif result.size in found:
            name, usual_demand = found[result.size]
            problems.append(_Problem(name, result.demand or usual_demand, is_found=True))
        else:
            problems.append(_Problem(None, result.demand))
    return problems


def _system_of(problem: _Problem, result: PrintedResult, given: Given) -> System:
    """A printed demand that is the usual one but for its rounding is taken to be that."""
    if "demand" in result.figures:
        with suppress(InputError):  # the user's system has no demand of its own
            usual = given.build(problem.name, None)
            difference = abs(usual.demand - float(result.figures["demand"]))
            if not usual.horizon and difference <= last_digit(result.figures["demand"]) / 2:
                return usual
    return given.build(problem.name, problem.demand)


def _judged(result: PrintedResult, problem: _Problem, given: Given) -> Judged:
    if problem.name is None and not given.has_system:
        return Judged(result, None, tuple(result.unread))
    try:
        system = _system_of(problem, result, given)
    except InputError as error:
        return _without_system(result, error)
    result = result.in_order_of(system)
    _require_same_periods(result, system)
    try:
        return Judged(result, judge_result(system, result, given.bound_seconds, given.trials))
    except InputError as error:
        return _without_system(result, error)


def _without_system(result: PrintedResult, error: InputError) -> Judged:
    return Judged(result, None, (*result.unread, info("other_data", str(error).rstrip("."))))


def _require_same_periods(result: PrintedResult, system: System) -> None:
    periods = len(result.periods) or 1
    if result.units and periods != len(system.demands):
        raise InputError(
            f"The table has outputs for {periods} period{'s' if periods > 1 else ''}, and "
            f"{system.name} is dispatched for {len(system.demands)}. Give a demand for each "
            "period, as in demand=[850,900], and head the periods 'Hour'."
        )


def _other_optima(
    system: System, name: str | None, in_table: list[System], given: Given
) -> dict[float, float]:
    """The system's optimum at the table's other demands, and at its usual ones."""
    others = [other for other in in_table if other.name == system.name]
    for demand in (None, *usual_demands(system.name)):
        with suppress(InputError):  # the user's system has no demand of its own
            others.append(given.build(name, demand))
    optima = {}
    for other in others:
        if other.demand != system.demand and not other.horizon:
            with suppress(InputError):
                optima[other.demand] = best_reference(other, COST, given.bound_seconds).value
    return optima


def _doubts_of_system(
    table: PrintedTable, system: System, peers: list[Row], problem: _Problem
) -> Iterator[Note]:
    """What keeps every result on this system from being called wrong."""
    yield from other_problems_in(table.captions, system)
    has_own_sizes = any(row.result.size or row.result.units for row in peers)
    if table.size not in (None, len(system.units)) and not has_own_sizes:
        text = (
            f"the caption speaks of {table.size} units, and {system.name} has {len(system.units)}"
        )
        yield info("other_data", text)
    for row in peers:
        stated = [period.demand for period in row.result.periods]
        if any(
            mw is not None and abs(mw - own) >= 1
            for mw, own in zip(stated, system.demands, strict=False)
        ):
            yield info("other_demand", f"the table's demands are not those of {system.name}")
    if problem.is_found and 2 * sum(map(_confirms_system, peers)) < len(peers):
        text = (
            f"{system.name} is only a guess, which few of the results fit. If it is meant, name it"
        )
        yield info("other_data", text)


def _confirms_system(row: Row) -> bool:
    judged = row.judged
    if judged.check and judged.claimed is not None:
        cost = judged.check.cost
        return abs(float(judged.claimed) - cost) <= _CONFIRMING_COST * cost
    return not judged.below_bound and not (judged.check and judged.faults)


def _made_safe(row: Row, group: Group, doubts_of_system: list[Note]) -> Verification:
    result, judged = row
    if result.unread:
        return _without_verdict(judged, result.unread, keeps_differences=bool(judged.check))
    if doubt := group.doubt_of(row):
        return _without_verdict(judged, [doubt], keeps_differences=False)
    doubts = [*result.doubts, *doubts_of_system]
    if doubts and judged.verdict in ("wrong", "undecided"):
        return withheld(judged, doubts)
    if judged.check is None:  # a dispatch that holds shows that the data are the right ones
        return replace(judged, remarks=(*judged.remarks, *doubts))
    return judged


def _without_verdict(
    judged: Verification, reasons: Sequence[Note], keeps_differences: bool
) -> Verification:
    """Where the demand or a figure is in doubt, to stand below the bound means nothing."""
    judged = withheld(judged, reasons)
    differences = [note for note in judged.differences if note.kind != "below_bound"]
    if not keeps_differences:
        return replace(judged, differences=(), variants=(), remarks=tuple(reasons))
    return replace(judged, differences=tuple(differences))


def _choices(system: System, problem: _Problem, is_assumed: bool) -> Iterator[Note]:
    if problem.is_found:
        text = f"The system is taken to be {system.name}, since the table's figures fit it."
        yield info("found_system", text)
    if is_assumed and system.source:
        text = f"No demand was read for {system.name}, so {system.load_text} is assumed."
        yield info("assumed_demand", text)
