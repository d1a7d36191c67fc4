"""Solve a system exactly, and prove its bound in a form that others can check."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from eldlab.algorithms.exact import Exact
from eldlab.bounds.certificate.write import (
    Certificate,
    certificate_of,
    require_certifiable,
    write_certificate,
)
from eldlab.errors import InputError
from eldlab.experiment.result import Result
from eldlab.experiment.solve import solve
from eldlab.experiment.trial import Trial
from eldlab.model.objective import COST, Objective
from eldlab.model.system import System


@dataclass(frozen=True)
class Certification:
    """`best` is the exact solver's dispatch. The certificate is checked when it is saved."""

    result: Result
    best: Trial
    certificate: Certificate

    @property
    def lower_bound(self) -> float:
        return self.certificate["lower_bound"]

    @property
    def gap(self) -> float:
        return self.best.value - self.lower_bound

    @property
    def boxes(self) -> int:
        return len(self.certificate["boxes"])

    def figures(self) -> dict[str, Any]:
        return {
            "lower_bound": self.lower_bound,
            "value": self.best.value,
            "gap": self.gap,
            "boxes": self.boxes,
        }

    def save(self, folder: Path) -> None:
        """Write certificate.json and its checker, once that has accepted it."""
        write_certificate(folder / "certificate.json", self.certificate)


def certify(
    system: System,
    objective: Objective = COST,
    seconds: float = 2.0,
    tolerance: float | None = None,
) -> Certification:
    """The search for the dispatch, and that for the proof, may each take `seconds`."""
    require_certifiable(system)
    result = solve(system, Exact(time_limit=seconds), objective=objective, tolerance=tolerance)
    if result.best is None:
        raise InputError(
            "No dispatch was found in time, so nothing is certified. Raise bound_seconds."
        )
    certificate = certificate_of(
        system, objective, result.best.value, result.precision.gap, seconds
    )
    return Certification(result, result.best, certificate)
