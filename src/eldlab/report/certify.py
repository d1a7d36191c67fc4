"""What is said of a certificate."""

from collections.abc import Iterator

from eldlab.experiment.certification import Certification
from eldlab.notes import warning


def summary(proof: Certification) -> Iterator[str]:
    precision = proof.result.precision
    bound = f"{proof.lower_bound:,} {proof.result.job.unit}"
    yield f"Proved and checked: no dispatch is below {bound}. Boxes: {proof.boxes:,}."
    value = format(proof.best.value, precision.fine)
    yield f"The best dispatch, at {value}, is {proof.gap:.2g} above that."
    if proof.gap > precision.tolerance:
        text = "bound_seconds, or the limit on boxes, left that gap open."
        yield warning("open_gap", text, gap=proof.gap)
    yield "To check it with only mpmath: python check_certificate.py certificate.json"
