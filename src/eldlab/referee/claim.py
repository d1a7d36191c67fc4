"""One printed figure, and what we found of it."""

from dataclasses import dataclass
from enum import StrEnum
from typing import Literal

# Of our figure with the printed one.
Agreement = Literal["matched", "better", "worse", "not attainable"]

_ROUNDING = 1e-9  # of a tolerance


class Assessment(StrEnum):
    """What the report says of a figure, or of a whole experiment."""

    CONSISTENT = "consistent"
    OURS_LOWER = "differs: ours is lower"
    OURS_HIGHER = "differs: ours is higher"
    DIFFERS = "differs"  # some figures one way, and some the other
    NOT_ATTAINABLE = "not attainable"
    INCONSISTENT = "inconsistent in itself"
    TOO_FEW = "too few trials"

    @property
    def differs(self) -> bool:
        return self in (Assessment.OURS_LOWER, Assessment.OURS_HIGHER, Assessment.DIFFERS)


_USUAL_ASSESSMENTS = {
    "matched": Assessment.CONSISTENT,
    "better": Assessment.OURS_LOWER,
    "worse": Assessment.OURS_HIGHER,
    "not attainable": Assessment.NOT_ATTAINABLE,
}


@dataclass(frozen=True)
class Claim:
    """`finding` follows from the verdict unless it is given. A rerun also has the last fields."""

    table: str
    label: str
    quantity: str
    claimed: float | None
    obtained: float | None
    verdict: Agreement
    note: str = ""
    optimum: float | None = None
    finding: Assessment | None = None
    evaluations: int | None = None
    trials: int | None = None
    interval: tuple[float, float] | None = None
    lower_bound: float | None = None

    def __post_init__(self) -> None:
        if self.finding is None:
            object.__setattr__(self, "finding", _USUAL_ASSESSMENTS[self.verdict])


def agreement(claimed: float, obtained: float | None, tolerance: float) -> Agreement:
    if obtained is None:
        return "worse"
    if abs(obtained - claimed) <= tolerance * (1 + _ROUNDING):
        return "matched"
    return "better" if obtained < claimed else "worse"
