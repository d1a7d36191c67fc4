"""Run, tune, compare and check economic load dispatch algorithms.

>>> import eldlab
>>> result = eldlab.solve("ieee3", "aaa", trials=4)
>>> round(result.best.cost, 2), result.proven
(8234.07, True)

The names in `__all__` here and in `eldlab.algorithms` are the public interface.
"""

from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any

__version__ = "0.3.0"

# A wheel holds conf/ and pipelines/ in this package. In a checkout they stand beside src/.
if not (Path(__file__).parent / "conf").is_dir():
    __path__.append(str(Path(__file__).parents[2]))

if TYPE_CHECKING:
    from eldlab import algorithms
    from eldlab.api.certify import certify
    from eldlab.api.compare import compare
    from eldlab.api.load import load_result
    from eldlab.api.pareto import pareto
    from eldlab.api.solve import solve
    from eldlab.api.systems import load_system, read_matpower, read_system
    from eldlab.api.tune import tune
    from eldlab.api.verify import verify
    from eldlab.errors import CheckError, InfeasibleError, InputError
    from eldlab.experiment.result import Result
    from eldlab.experiment.trial import Trial
    from eldlab.model.case import Case
    from eldlab.model.losses import KronLoss
    from eldlab.model.objective import Objective
    from eldlab.model.system import System
    from eldlab.model.units import Curve, Emission, Unit
    from eldlab.problems.evaluator import Evaluator
    from eldlab.referee.verification import Verification

__all__ = [
    "Case", "CheckError", "Curve", "Emission", "Evaluator", "InfeasibleError", "InputError",
    "KronLoss", "Objective", "Result", "System", "Trial", "Unit", "Verification",
    "algorithms", "certify", "compare", "load_result", "load_system", "pareto", "read_matpower",
    "read_system", "solve", "tune", "verify",
]  # fmt: skip

# Imported on first use, so that `--help` does not wait for Numba.
_HOMES = {
    "api.certify": ["certify"],
    "api.compare": ["compare"],
    "api.load": ["load_result"],
    "api.pareto": ["pareto"],
    "api.solve": ["solve"],
    "api.systems": ["load_system", "read_matpower", "read_system"],
    "api.tune": ["tune"],
    "api.verify": ["verify"],
    "errors": ["CheckError", "InfeasibleError", "InputError"],
    "experiment.result": ["Result"],
    "experiment.trial": ["Trial"],
    "model.case": ["Case"],
    "model.losses": ["KronLoss"],
    "model.objective": ["Objective"],
    "model.system": ["System"],
    "model.units": ["Curve", "Emission", "Unit"],
    "problems.evaluator": ["Evaluator"],
    "referee.verification": ["Verification"],
}


def __getattr__(name: str) -> Any:
    if name == "algorithms":
        return import_module("eldlab.algorithms")
    for module, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f"eldlab.{module}"), name)
    raise AttributeError(f"module 'eldlab' has no attribute '{name}'")


def __dir__() -> list[str]:
    return list(__all__)
