"""One printed figure, and what we found of it."""

from dataclasses import dataclass
from typing import Literal

Verdict = Literal["matched", "better", "worse", "not attainable"]

_FINDINGS = {
    "matched": "consistent",
    "better": "differs: ours is lower",
    "worse": "differs: ours is higher",
    "not attainable": "not attainable",
}


@dataclass(frozen=True)
class Claim:
    """`finding` is the verdict in the report's words. A rerun also has the last four fields."""

    table: str
    label: str
    quantity: str
    claimed: float | None
    obtained: float | None
    verdict: Verdict
    note: str = ""
    optimum: float | None = None
    finding: str = ""
    evaluations: int | None = None
    trials: int | None = None
    interval: tuple[float, float] | None = None
    lower_bound: float | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "finding", self.finding or _FINDINGS[self.verdict])


def compare(claimed: float, obtained: float | None, tolerance: float) -> Verdict:
    if obtained is not None and abs(obtained - claimed) <= tolerance * (1 + 1e-9):
        return "matched"
    return "better" if obtained is not None and obtained < claimed else "worse"
