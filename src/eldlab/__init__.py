"""Run, tune, compare and check economic load dispatch algorithms.

>>> import eldlab
>>> result = eldlab.solve(eldlab.load_system("ieee3"), eldlab.algorithms.AAA(), trials=4)
>>> round(result.best.cost, 2), result.proven
(8234.07, True)

The names in `__all__` here and in `eldlab.algorithms` are the public interface.
"""

from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any

__version__ = "0.2.0"

# A wheel holds conf/ and pipelines/ in this package. In a checkout they stand beside src/.
if not (Path(__file__).parent / "conf").is_dir():
    __path__.append(str(Path(__file__).parents[2]))

if TYPE_CHECKING:
    from eldlab import algorithms
    from eldlab.data import load_system
    from eldlab.errors import CheckError, InfeasibleError, InputError
    from eldlab.experiment.result import Result
    from eldlab.experiment.solve import solve
    from eldlab.experiment.trial import Trial
    from eldlab.io.meanings.matpower import read_matpower
    from eldlab.io.meanings.system import read_system
    from eldlab.model.case import Case
    from eldlab.model.losses import KronLoss
    from eldlab.model.objective import Objective
    from eldlab.model.system import System
    from eldlab.model.units import Curve, Emission, Unit
    from eldlab.problems.evaluator import Evaluator
    from eldlab.referee.verify import Verification, verify

__all__ = [
    "Case", "CheckError", "Curve", "Emission", "Evaluator", "InfeasibleError", "InputError",
    "KronLoss", "Objective", "Result", "System", "Trial", "Unit", "Verification",
    "algorithms", "load_system", "read_matpower", "read_system", "solve", "verify",
]  # fmt: skip

# Imported on first use, so that `--help` does not wait for Numba.
_HOMES = {
    "data": ["load_system"],
    "problems.evaluator": ["Evaluator"],
    "errors": ["CheckError", "InfeasibleError", "InputError"],
    "experiment.result": ["Result"],
    "experiment.solve": ["solve"],
    "experiment.trial": ["Trial"],
    "referee.verify": ["Verification", "verify"],
    "io.meanings.matpower": ["read_matpower"],
    "io.meanings.system": ["read_system"],
    "model.case": ["Case"],
    "model.losses": ["KronLoss"],
    "model.objective": ["Objective"],
    "model.system": ["System"],
    "model.units": ["Curve", "Emission", "Unit"],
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
