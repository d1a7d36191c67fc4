"""The reports of verifications: for the terminal, and a page for a reviewer to attach."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from eldlab import __version__
from eldlab.model.objective import COST
from eldlab.model.system import System
from eldlab.problems import problem_of
from eldlab.referee.verify import Verification
from eldlab.report.document import Block, Heading
from eldlab.report.solve import STORED, folded_dispatch, totals
from eldlab.report.views import view_of
from eldlab.report.table import Column, Table

_MEANINGS = {
    "correct": "it is feasible as printed",
    "consistent with rounding": "the rounding of the printed digits can explain every difference",
    "possible": "a feasible dispatch costs no more than the claim",
    "undecided": "no dispatch this cheap is known, and none is proved impossible",
}
_CAVEAT = (
    "These findings hold for the data named here, and allow for the rounding of the printed "
    "digits. Several versions of most test systems circulate, so a difference may mean that other "
    "data were used. The authors can settle that by giving their data and their dispatch."
)
_SLIGHT_MW = 0.1

Judged = Sequence[tuple[str, Verification]]  # each with its method's name, if there are several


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
        yield f"Verdict: {verification.verdict} ({_MEANINGS[verification.verdict]})."
    yield from _assumption([verification])
    yield from (f"Other data may be meant: {variant}." for variant in verification.variants)


def _assumption(verifications: Sequence[Verification]) -> Iterator[str]:
    """What a finding against a result on a network rests on. They share their system."""
    assumption = problem_of(verifications[0].system).assumption
    if assumption and any(verification.faults for verification in verifications):
        yield (
            f"This is economic dispatch, with {assumption}. An optimal power flow moves them, so "
            "its cost can be lower and its losses different. Such a result cannot be judged here."
        )


def tables(judged: Judged) -> Iterator[Block]:
    for number, (system, own) in enumerate(_by_system(judged).items(), 1):
        yield from system.notes
        yield _table(f"verdicts_{number}", own)


def page(judged: Judged, notes: Sequence[str]) -> Iterator[Block]:
    groups = _by_system(judged)
    for number, (system, own) in enumerate(groups.items(), 1):
        yield Heading(f"{system.name}: {len(system.units)} units, {system.load_text}")
        source = f"eldlab's copy of {system.source}" if system.source else "the files given"
        yield f"Data: {source} (fingerprint {system.digest})."
        yield from system.notes
        if own[0][0]:
            from eldlab.report.paper_plots import claims_and_optimum

            yield claims_and_optimum(f"claims_{number}", own)
            yield _table(f"verdicts_{number}", own)
        else:
            yield from _single(own[0][1])
    yield Heading("How to read this")
    yield from notes
    yield f"{_CAVEAT} Computed by eldlab {__version__}."


def _by_system(judged: Judged) -> dict[System, list[tuple[str, Verification]]]:
    groups: dict[System, list[tuple[str, Verification]]] = {}
    for method, own in judged:
        groups.setdefault(own.system, []).append((method, own))
    return groups


def _finding(verification: Verification) -> str:
    return "not consistent" if verification.faults else verification.verdict


def _slight(verification: Verification) -> Iterator[str]:
    """A claim just below the bound may come from a looser balance than ours."""
    reference, claimed = verification.reference, float(verification.claimed or 0)
    if verification.below_bound and isinstance(price := reference.marginal_price, float):
        mw = ((reference.lower_bound or 0) - claimed) / max(price, 1e-12)
        if mw < _SLIGHT_MW:
            yield f"a shortfall of about {mw:.1g} MW would explain it"


def _single(verification: Verification) -> Iterator[Block]:
    system, found = verification.system, verification.check
    if verification.faults:
        yield f"The result is not consistent with these data: {'; '.join(verification.faults)}."
    else:
        yield f"The result is {verification.verdict}: {_MEANINGS[verification.verdict]}."
    yield from (f"Other data may be meant: {variant}." for variant in verification.variants)
    yield from _assumption([verification])
    yield from (f"The difference is slight: {text}." for text in _slight(verification))
    yield from _figures(verification)
    if found and view_of(system).folds:
        yield replace(folded_dispatch(system, found, "The dispatch as reported"), name="outputs")


def _table(name: str, judged: Judged) -> Table:
    first = judged[0][1]
    system, spec, rows = first.system, first.precision.spec, []
    for method, own in judged:
        claimed = None if own.claimed is None else f"{own.claimed:,f}"
        cost, target = (
            own.check.cost if own.check else float(own.claimed or 0),
            own.reference.target,
        )
        # The gap already says how far below the bound it is.
        notes = [fault for fault in own.faults if not fault.startswith("the claim is")]
        breaches = problem_of(system).breaches(own.check).values()
        notes += [*_slight(own), *(str(one) for kind in breaches for one in kind)]
        notes += [re.sub(r"it is |the variant | \(optimum .*", "", text) for text in own.variants]
        recomputed = [cost] * bool(first.check)
        gap = None if target is None else cost - target
        finding = "below the bound" if own.below_bound else _finding(own)
        rows.append([method, claimed, *recomputed, gap, finding, "; ".join(dict.fromkeys(notes))])
    columns = [
        Column("Method"),
        Column("Claimed", "s"),
        *[Column("Recomputed", spec)] * bool(first.check),
    ]
    columns += [Column("Gap", first.precision.fine), Column("Finding"), Column("Notes")]
    title = f"{system.name} at {system.load_text}. {_target(first)}".strip()
    remarks = list(_assumption([verification for _, verification in judged]))
    if _bound_is_open(first):
        remarks.append(f"The best dispatch known costs {first.reference.value:{spec}}.")
    if first.reference.stored:
        remarks.append(STORED)
    return Table(name, title, columns, rows, " ".join(remarks))


def _target(verification: Verification) -> str:
    reference, money = verification.reference, COST.unit_on(verification.system)
    if reference.target is None:
        return ""
    kind = "Local optimum, not proved:" if reference.lower_bound is None else "Proved lower bound"
    return f"{kind} {reference.target:{verification.precision.fine}} {money}"


def _figures(verification: Verification) -> Iterator[str]:
    system, found, reference = verification.system, verification.check, verification.reference
    money = COST.unit_on(system)
    spec, fine = verification.precision.spec, verification.precision.fine
    if found:
        yield totals(system, found)
        yield from view_of(system).remarks(found)
        for violation in found.violations:
            excuse = "" if violation.message in verification.faults else " (within rounding)"
            yield f"Violation: {violation.message}{excuse}."
    if verification.claimed is not None:
        yield f"Claimed cost {verification.claimed:,f} {money}."
        if verification.cost_range:
            low, high = verification.cost_range
            yield f"Dispatches with these digits cost {low:{spec}} to {high:{spec}} {money}."
    if reference.target is not None:
        gap = f"; the dispatch's gap is {found.cost - reference.target:{fine}}" if found else ""
        yield f"{_target(verification)}{gap}."
    if _bound_is_open(verification):
        gap = f"; the gap to that is {found.cost - reference.value:{fine}}" if found else ""
        yield f"The best dispatch known costs {reference.value:{fine}} {money}{gap}."
    if reference.stored:
        yield STORED


def _bound_is_open(verification: Verification) -> bool:
    reference = verification.reference
    return verification.precision.leaves_gap(reference.value, reference.lower_bound)
