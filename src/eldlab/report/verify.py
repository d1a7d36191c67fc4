"""The reports of verifications: for the terminal, and a page for a reviewer to attach."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from eldlab import __version__
from eldlab.experiment.result import difference
from eldlab.model.objective import COST
from eldlab.model.system import System, has_costs
from eldlab.notes import Note, of_kind, provisos_in
from eldlab.problems import problem_of
from eldlab.referee.verify import Judged, Verification
from eldlab.report.document import Block, Heading
from eldlab.report.solve import STORED, folded_dispatch, totals
from eldlab.report.table import Column, Table
from eldlab.report.views import WITHOUT_Q_LIMITS, view_of

_MEANINGS = {
    "correct": "it is feasible as printed",
    "consistent with rounding": "the rounding of the printed digits can explain every difference",
    "possible": "a feasible dispatch costs no more than the claim",
    "undecided": "no dispatch this cheap is known, and none is proved impossible",
    "not judged": "the difference may come from our own calculation",
}
_CAVEAT = (
    "These findings hold for the data named here, and allow for the rounding of the printed "
    "digits. Several versions of most test systems circulate, so a difference may mean that other "
    "data were used. The authors can settle that by giving their data and their dispatch."
)
_SLIGHT_MW = 0.1


def blocks(verification: Verification) -> Iterator[Block]:
    system = verification.system
    yield f"{system.name} at {system.load_text}"
    yield from system.notes
    if verification.check:
        yield view_of(system).dispatch_table(verification.check)
        yield ""
    yield from _figures(verification)
    yield ""
    if verification.faults:
        yield "Verdict: wrong. Rounding cannot explain that"
        yield from (f"  {fault}" for fault in verification.faults)
    else:
        meaning = _MEANINGS[verification.verdict]
        yield f"Verdict: {verification.verdict} ({meaning}){provisos_in(system.notes)}."
        yield from (f"  {note}" for note in verification.differences)
    yield from _assumption([verification])
    yield from (f"Other data may be meant: {variant}." for variant in verification.variants)


def _assumption(verifications: Sequence[Verification]) -> Iterator[str]:
    """What a finding against a result on a network rests on. They share their system."""
    assumption = problem_of(verifications[0].system).assumption
    if any(map(_fails_only_under_q_limits, verifications)):
        yield WITHOUT_Q_LIMITS
    if assumption and any(verification.faults for verification in verifications):
        yield (
            f"This is economic dispatch, with {assumption}. An optimal power flow moves them, so "
            "its cost can be lower and its losses different. Such a result cannot be judged here."
        )


def _fails_only_under_q_limits(verification: Verification) -> bool:
    problem = problem_of(verification.system)
    checked = verification.check or verification.reference.check
    if checked is None or not problem.has_diverged(checked):
        return False
    return problem.converges_without_q_limits(checked)


def tables(judged: Sequence[Judged]) -> Iterator[Block]:
    for number, (system, results) in enumerate(_by_system(judged).items(), 1):
        yield from system.notes
        yield _table(f"verdicts_{number}", results)


def page(judged: Sequence[Judged], notes: Sequence[str]) -> Iterator[Block]:
    for number, (system, results) in enumerate(_by_system(judged).items(), 1):
        yield Heading(f"{system.name}: {len(system.units)} units, {system.load_text}")
        source = f"eldlab's copy of {system.source}" if system.source else "the files given"
        yield f"Data: {source} (fingerprint {system.digest})."
        yield from system.notes
        if results[0].method is None:
            yield from _single(results[0].verification)
        else:
            from eldlab.report.paper_plots import claims_and_optimum

            yield claims_and_optimum(f"claims_{number}", results)
            yield _table(f"verdicts_{number}", results)
    yield Heading("How to read this")
    yield from notes
    yield f"{_CAVEAT} Computed by eldlab {__version__}."


def _by_system(judged: Sequence[Judged]) -> dict[System, list[Judged]]:
    groups: dict[System, list[Judged]] = {}
    for result in judged:
        groups.setdefault(result.verification.system, []).append(result)
    return groups


def _finding(verification: Verification) -> str:
    if verification.below_bound:
        return "below the bound"
    return "not consistent" if verification.faults else verification.verdict


def _slight(verification: Verification) -> Iterator[str]:
    """A claim just below the bound may come from a looser balance than ours."""
    reference = verification.reference
    price = reference.marginal_price
    if not isinstance(price, float):
        return
    for below in of_kind(verification.faults, "below_bound"):
        mw = (below.figures["bound"] - float(below.figures["claimed"])) / max(price, 1e-12)
        if mw < _SLIGHT_MW:
            yield f"a shortfall of about {mw:.1g} MW would explain it"


def _single(verification: Verification) -> Iterator[Block]:
    system = verification.system
    checked = verification.check
    if verification.faults:
        yield f"The result is not consistent with these data: {'; '.join(verification.faults)}."
    else:
        meaning = _MEANINGS[verification.verdict]
        yield f"The result is {verification.verdict}: {meaning}{provisos_in(system.notes)}."
    if verification.differences:
        yield f"On the data as they were read, {'; '.join(verification.differences)}."
    yield from (f"Other data may be meant: {variant}." for variant in verification.variants)
    yield from _assumption([verification])
    yield from (f"The difference is slight: {text}." for text in _slight(verification))
    yield from _figures(verification)
    if checked and view_of(system).folds:
        yield replace(folded_dispatch(system, checked, "The dispatch as reported"), name="outputs")


def _table(name: str, judged: Sequence[Judged]) -> Table:
    first = judged[0].verification
    system = first.system
    spec = first.precision.spec
    columns = [Column("Method"), Column("Claimed", "s")]
    if first.check:
        columns.append(Column("Recomputed", spec))
    columns += [Column("Gap", first.precision.fine), Column("Finding"), Column("Notes")]
    rows = [_row(method, verification) for method, verification in judged]
    title = f"{system.name} at {system.load_text}. {_target(first)}".strip()
    remarks = list(_assumption([result.verification for result in judged]))
    if _bound_is_open(first):
        remarks.append(f"The best dispatch known costs {first.reference.value:{spec}}.")
    if first.reference.stored:
        remarks.append(STORED)
    return Table(name, title, columns, rows, " ".join(remarks))


def _row(method: str | None, verification: Verification) -> list[object]:
    claimed = verification.claimed
    row: list[object] = [method, None if claimed is None else f"{claimed:,f}"]
    if verification.check:
        cost = verification.check.cost
        row.append(cost)
    else:
        cost = float(claimed or 0)
    gap = difference(cost, verification.reference.target)
    notes = dict.fromkeys(_notes_in_row(verification))
    return [*row, gap, _finding(verification), "; ".join(notes)]


def _notes_in_row(verification: Verification) -> Iterator[str]:
    for fault in verification.faults:
        if fault.kind != "below_bound":  # the gap already says how far below it is
            yield fault
    yield from verification.differences
    yield from _slight(verification)
    for breaches in problem_of(verification.system).breaches(verification.check).values():
        yield from map(str, breaches)
    yield from map(_briefly, verification.variants)


def _briefly(variant: Note) -> str:
    figures = variant.figures
    if variant.kind == "optimum_of_variant":
        return f"the claim equals the optimum of {figures['variant']} ({figures['optimum']})"
    return f"{figures['verdict']} with {figures['variant']}"


def _target(verification: Verification) -> str:
    reference = verification.reference
    money = COST.unit_on(verification.system)
    if reference.target is None or not has_costs(verification.system):
        return ""
    kind = "Local optimum, not proved:" if reference.lower_bound is None else "Proved lower bound"
    provisos = provisos_in(verification.system.notes)
    return f"{kind} {reference.target:{verification.precision.fine}} {money}{provisos}"


def _figures(verification: Verification) -> Iterator[str]:
    system = verification.system
    checked = verification.check
    reference = verification.reference
    money = COST.unit_on(system)
    spec = verification.precision.spec
    fine = verification.precision.fine
    if checked:
        yield totals(system, checked)
        yield from view_of(system).remarks(checked)
        faults = of_kind(verification.faults + verification.differences, "violation")
        unexplained = [fault.figures["violation"] for fault in faults]
        for violation in checked.violations:
            excuse = "" if violation in unexplained else " (within rounding)"
            yield f"Violation: {violation.message}{excuse}."
    if verification.claimed is not None:
        yield f"Claimed cost {verification.claimed:,f} {money}."
        if verification.cost_range:
            low, high = verification.cost_range
            yield f"Dispatches with these digits cost {low:{spec}} to {high:{spec}} {money}."
    if reference.target is not None and has_costs(system):
        gap = f"; the dispatch's gap is {checked.cost - reference.target:{fine}}" if checked else ""
        yield f"{_target(verification)}{gap}."
    if _bound_is_open(verification):
        gap = f"; the gap to that is {checked.cost - reference.value:{fine}}" if checked else ""
        yield f"The best dispatch known costs {reference.value:{fine}} {money}{gap}."
    if reference.stored:
        yield STORED


def _bound_is_open(verification: Verification) -> bool:
    reference = verification.reference
    return verification.precision.leaves_gap(reference.value, reference.lower_bound)
