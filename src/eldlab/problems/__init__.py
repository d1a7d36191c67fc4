"""The kinds of problem. This is the one place that asks which kind a system is."""

from eldlab.model.system import System
from eldlab.problems.base import Problem
from eldlab.problems.formula import FormulaProblem
from eldlab.problems.horizon import HorizonProblem
from eldlab.problems.network import NetworkProblem
from eldlab.problems.opf import OpfProblem

__all__ = ["Problem", "problem_of"]


def problem_of(system: System) -> Problem:
    if system.horizon:
        return HorizonProblem(system)
    if system.controls:
        return OpfProblem(system)
    if system.network:
        return NetworkProblem(system)
    return FormulaProblem(system)
