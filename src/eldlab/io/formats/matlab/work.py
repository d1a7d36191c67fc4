"""What stops the evaluation of a MATLAB file: a statement beyond us, or too much work."""

from eldlab.errors import InputError
from eldlab.io.sheet import MAX_CELLS

MAX_WORK = 3 * MAX_CELLS
TOKEN_WORK = 20  # reading a token takes as long as this many cells


class Unevaluable(Exception):
    """A statement cannot be evaluated. The text completes "it may change x, but ..."."""


class WorkLimit:
    """The work that a whole file may cause, in cells. It bounds the memory too."""

    def __init__(self) -> None:
        self._left: float = MAX_WORK

    def spend(self, cells: float) -> None:
        self._left -= cells
        if self._left < 0:
            raise InputError(f"it is over the limit of {MAX_WORK:,} cells of work.")
