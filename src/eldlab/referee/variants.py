"""Try a wrong result on the other versions of its system's data."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache

from eldlab.data import variants
from eldlab.errors import InfeasibleError
from eldlab.experiment.reference import best_reference
from eldlab.model.objective import COST
from eldlab.model.system import System
from eldlab.notes import Note, info, of_kind
from eldlab.problems import problem_of
from eldlab.referee.figures import money, withheld
from eldlab.referee.statistics import last_digit
from eldlab.referee.verification import Verification

_NEARLY_OPTIMAL = 1e-5  # of a cost


def judge_with_variants(system: System, judge: Callable[[System], Verification]) -> Verification:
    """The verdict on this system, with the variants of its data that explain a wrong result."""
    judged = judge(system)
    if judged.faults and (of_kind(system.notes, "proviso") or _only_diverged(judged)):
        return withheld(judged, ())
    if judged.verdict != "wrong":
        return judged

    on_variants = dict(_on_variants(system, judge))
    explanations = [_explanation(judged, label, other) for label, other in on_variants.items()]
    judged = replace(judged, variants=tuple(note for note in explanations if note))
    is_spared_somewhere = any(not other.faults for other in on_variants.values())
    if is_spared_somewhere and not judged.variants:
        text = "not every version of these data rules it out, though none that we know explains it"
        judged = replace(judged, remarks=(*judged.remarks, info("other_data", text)))
    return judged


def _only_diverged(judged: Verification) -> bool:
    """Whether all that speaks against a dispatch is that our power flow did not converge."""
    has_diverged = problem_of(judged.system).has_diverged(judged.check)
    return has_diverged and len(judged.faults) == 1


@lru_cache(maxsize=16)
def _variants(system: System) -> list[tuple[str, System]]:
    return list(variants(system))


def optima_of_variants(system: System, seconds: float) -> Iterator[float]:
    for _, variant in _variants(system):
        with suppress(InfeasibleError):
            yield best_reference(variant, COST, seconds).value


def _on_variants(
    system: System, judge: Callable[[System], Verification]
) -> Iterator[tuple[str, Verification]]:
    for label, variant in _variants(system):
        with suppress(InfeasibleError):
            yield label, judge(variant)


def _explanation(wrong: Verification, label: str, on_variant: Verification) -> Note | None:
    """That a variant merely has a lower bound than the claim explains nothing.

    The exception is a claim that nobody expects near the optimum.
    """
    reference = on_variant.reference
    optimum = money(on_variant.system, reference, reference.value)
    named = f"the variant {label} ({optimum})"
    holds = not on_variant.faults
    if _claims_optimum(on_variant) and holds:
        text = f"the claim equals the optimum of {named}"
    elif _claims_optimum(on_variant) and wrong.below_bound:
        text = f"the claim equals the optimum of {named}, where other figures still differ"
    elif on_variant.check and holds:
        text = f"it is {on_variant.verdict} with the variant {label} (optimum {optimum})"
    elif _claims_nearly_optimum(on_variant) and wrong.below_bound and holds:
        text = f"the claim is just above the optimum of {named}"
    elif _may_lie_far_from_optimum(wrong) and on_variant.verdict == "possible":
        text = f"the claim is possible with {named}"
    else:
        return None
    return info("fits_variant", text, variant=label)


def _may_lie_far_from_optimum(wrong: Verification) -> bool:
    """Searches end well above an optimal power flow's, and a compromise is meant to."""
    if of_kind(wrong.faults, "beyond_front"):
        return True
    return bool(wrong.system.controls) and wrong.below_bound


def _claims_optimum(judged: Verification) -> bool:
    claim = judged.claimed
    if claim is None:
        return False
    distance = abs(float(claim) - judged.reference.value)
    return distance <= max(last_digit(claim), judged.precision.tolerance)


def _claims_nearly_optimum(judged: Verification) -> bool:
    optimum = judged.reference.value
    if judged.claimed is None:
        return False
    return 0 <= float(judged.claimed) - optimum <= _NEARLY_OPTIMAL * optimum
