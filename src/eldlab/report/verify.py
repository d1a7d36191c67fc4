"""The report of a verification."""

from collections.abc import Iterator

from eldlab.model.objective import COST
from eldlab.problems import problem_of
from eldlab.referee.verify import Verification
from eldlab.report.document import Block
from eldlab.report.solve import dispatch_table, totals

_MEANINGS = {
    "correct": "it is feasible as printed",
    "consistent with rounding": "the rounding of the printed digits can explain every difference",
    "possible": "a feasible dispatch costs no more than the claim",
    "undecided": "no dispatch this cheap is known, and none is proved impossible",
}


def blocks(verification: Verification) -> Iterator[Block]:
    system, found, reference = verification.system, verification.check, verification.reference
    money = COST.unit_on(system)
    spec, fine = verification.precision.spec, verification.precision.fine
    yield f"{system.name} at {system.load_text}"
    yield from system.notes
    if found:
        yield dispatch_table(problem_of(system), found)
        yield ""
        yield totals(system, found)
        yield from problem_of(system).remarks(found)
        for violation in found.violations:
            excuse = "" if violation.message in verification.faults else " (within rounding)"
            yield f"Violation: {violation.message}{excuse}."
    if verification.claimed is not None:
        yield f"Claimed cost {verification.claimed:,f} {money}."
        if verification.cost_range:
            low, high = verification.cost_range
            yield f"Dispatches with these digits cost {low:{spec}} to {high:{spec}} {money}."
    if reference.target is not None:
        kind = (
            "Local optimum, not proved:" if reference.lower_bound is None else "Proved lower bound"
        )
        gap = f"; the dispatch's gap is {found.cost - reference.target:{fine}}" if found else ""
        yield f"{kind} {reference.target:{fine}} {money}{gap}."
    yield ""
    if verification.faults:
        yield "Verdict: wrong. Rounding cannot explain that"
        yield from (f"  {fault}" for fault in verification.faults)
    else:
        yield f"Verdict: {verification.verdict} ({_MEANINGS[verification.verdict]})."
    yield from (f"Other data may be meant: {variant}." for variant in verification.variants)
