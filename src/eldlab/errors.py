"""The errors that eldlab raises on purpose."""

from collections.abc import Iterable
from difflib import get_close_matches


class InputError(ValueError):
    """The input is wrong. The message names the cause and, where known, the fix."""


class InfeasibleError(InputError):
    """No dispatch meets the demand."""


class NoReference(InputError):
    """The exact solver cannot take this system, which need not stop a heuristic."""


class CheckError(RuntimeError):
    """Two independent computations disagree: a bug in eldlab, never a result."""


def unknown(kind: str, name: object, known: Iterable[str]) -> InputError:
    """Build the error for a name that is not among the known ones."""
    choices = list(known)
    close = get_close_matches(str(name), choices, n=1)
    if close and len(choices) > 20:
        return InputError(f"Unknown {kind} '{name}'. Did you mean '{close[0]}'?")
    hint = f" Did you mean '{close[0]}'?" if close else ""
    shown = ", ".join(choices[:40]) + (", ..." if len(choices) > 40 else "")
    return InputError(f"Unknown {kind} '{name}'.{hint} Choose from: {shown or '(none)'}.")


class ClusterError(RuntimeError):
    """The Dask cluster cannot be reached, or has no workers left."""
