"""An error in outside code, in one line."""

from __future__ import annotations

import traceback

_LONGEST_CAUSE = 500  # characters


def fault(path: str, error: BaseException) -> str:
    """It is placed in the user's file, if it passed through that."""
    lines = [f.lineno for f in traceback.extract_tb(error.__traceback__) if f.filename == path]
    line = lines[-1] if lines else getattr(error, "lineno", None)
    place = f"{path}, line {line}" if line else path
    cause = str(error).split("what:")[-1]  # pygmo puts its own file and line first
    return f"{place}: {type(error).__name__}: {' '.join(cause.split())[:_LONGEST_CAUSE]}"
