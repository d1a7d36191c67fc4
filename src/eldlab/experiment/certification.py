"""Solve a system exactly, and prove its bound in a form that others can check."""

from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from eldlab.algorithms.exact import Exact
from eldlab.bounds.certificate.write import (
    Certificate,
    certificate_of,
    require_accepted,
    require_certifiable,
)
from eldlab.errors import InputError
from eldlab.experiment.job import Job, Settings
from eldlab.experiment.solve import solve_untracked
from eldlab.model.check import Check, value_of
from eldlab.model.objective import COST, Objective
from eldlab.model.precision import Precision
from eldlab.model.system import System
from eldlab.problems import problem_of

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class Certification:
    """What `eldlab.certify` returns. `best` is the exact solver's dispatch.

    The certificate has passed its checker.
    """

    system: System
    objective: Objective
    best: Check
    precision: Precision
    certificate: Certificate
    run_id: str | None = None

    @property
    def value(self) -> float:
        return value_of(self.objective, self.best)

    @property
    def lower_bound(self) -> float:
        return self.certificate["lower_bound"]

    @property
    def gap(self) -> float:
        return self.value - self.lower_bound

    @property
    def boxes(self) -> int:
        return len(self.certificate["boxes"])

    def figures(self) -> dict[str, Any]:
        return {
            "lower_bound": self.lower_bound,
            "value": self.value,
            "gap": self.gap,
            "boxes": self.boxes,
        }

    def description(self) -> dict[str, Any]:
        return problem_of(self.system).description() | {"objective": str(self.objective)}

    def dispatch_frame(self) -> "pd.DataFrame":
        """The best dispatch: a row for each unit, with its MW and cost."""
        from eldlab.display import certification

        return certification.dispatch_frame(self)

    def save(self, folder: str | PathLike[str]) -> Path:
        """Write certificate.json, its checker and result.json, and return the folder.

        `eldlab.load_result` opens it again. An earlier run's files there are replaced.
        """
        from eldlab.display import certification

        return certification.save(self, folder)

    def __repr__(self) -> str:
        from eldlab.display import certification

        return f"<Certification {certification.in_words(self)}>"

    def _repr_html_(self) -> str:
        from eldlab.display import certification

        return certification.html(self)

    def to_dict(self) -> dict[str, Any]:
        """The content of result.json."""
        return self.description() | self.figures() | {"dispatch": self.best.dispatch}


def certify(
    system: System,
    objective: Objective = COST,
    seconds: float = 2.0,
    tolerance: float | None = None,
) -> Certification:
    """The search for the dispatch, and that for the proof, may each take `seconds`."""
    require_certifiable(system)
    job = Job(system, Exact(time_limit=seconds), Settings(tolerance=tolerance), objective)
    result = solve_untracked(job)
    if result.best is None:
        raise InputError(
            "No dispatch was found in time, so nothing is certified. Raise bound_seconds."
        )
    certificate = certificate_of(
        system, objective, result.best.value, result.precision.gap, seconds
    )
    require_accepted(certificate)
    return Certification(system, objective, result.best.check, result.precision, certificate)
