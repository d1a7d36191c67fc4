"""MATLAB's operators and the few functions that data files use, on matrices of decimals."""

import math
import operator
from collections.abc import Callable
from decimal import Decimal
from typing import Any

import numpy as np

from eldlab.errors import InputError
from eldlab.io.formats.matlab.work import TOKEN_WORK, Unevaluable, WorkLimit
from eldlab.io.script import Cells

OPERATORS = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}

_ELEMENTARY = ("sqrt", "sin", "cos", "tan", "acos", "exp", "log")
_LARGEST_EXACT_POWER = 399
_LARGEST_SIZE = 10**15
_TOO_MANY_SIZES = 3  # no function takes this many, so more are not looked at


def scalar(value: Any) -> Cells:
    return np.full((1, 1), Decimal(value), dtype=object)


def whole_number(value: Decimal, low: int, high: float = _LARGEST_SIZE) -> int:
    if not (value.is_finite() and low <= value <= high and value == int(value)):
        raise Unevaluable(f"{value} is out of range as a subscript or a size")
    return int(value)


def elementwise(
    work: WorkLimit, function: Callable[..., Decimal], *values: Cells, work_per_cell: int = 1
) -> Cells:
    try:
        shape = np.broadcast_shapes(*(value.shape for value in values))
        work.spend(work_per_cell * math.prod(shape))
        return np.frompyfunc(function, len(values), 1)(*values)
    except InputError:
        raise
    except (ValueError, ArithmeticError):
        raise Unevaluable("its sizes do not fit, or its result is not a real number") from None


def product(work: WorkLimit, left: Cells, symbol: str, right: Cells) -> Cells:
    """`symbol` is one of *, /, .* and ./"""
    has_scalar = left.size == 1 or right.size == 1
    if symbol == "*" and not has_scalar and left.shape[1] == len(right):
        columns = right.shape[1]
        work.spend(left.size * columns + len(left) * columns)
        return left @ right + Decimal(0)  # an empty sum is the integer 0
    if symbol in (".*", "./") or right.size == 1 or (symbol == "*" and has_scalar):
        return elementwise(work, OPERATORS[symbol[-1]], left, right)
    raise Unevaluable(f"its matrices do not fit '{symbol}'")


def power(work: WorkLimit, base: Cells, symbol: str, exponent: Cells) -> Cells:
    """`symbol` is ^ or .^"""
    if symbol == "^" and (base.size != 1 or exponent.size != 1):
        raise Unevaluable("a matrix power is not understood")
    return elementwise(work, _raised, base, exponent, work_per_cell=TOKEN_WORK)


def _raised(base: Decimal, exponent: Decimal) -> Decimal:
    if exponent == 0:
        return Decimal(1)
    if exponent == exponent.to_integral_value() and abs(exponent) <= _LARGEST_EXACT_POWER:
        return base**exponent
    return Decimal(repr(math.pow(base, exponent)))


def call(work: WorkLimit, name: str, arguments: list[Cells]) -> Cells:
    first, *others = arguments
    sizes = [size for argument in others for size in argument.ravel()[:_TOO_MANY_SIZES]]
    if name in ("zeros", "ones", "eye") and first.size + len(sizes) in (1, 2):
        return _constant_matrix(work, name, [*first.ravel(), *sizes])
    if name == "repmat" and len(sizes) in (1, 2):
        down = whole_number(sizes[0], 0)
        across = whole_number(sizes[-1], 0)
        work.spend((first.size + 1) * (down + 1) * (across + 1))
        return np.tile(first, (down, across))
    if name == "size" and len(sizes) == 1:
        dimension = whole_number(sizes[0], 1, 2)
        return scalar(first.shape[dimension - 1])
    if sizes:
        raise Unevaluable(f"{name} is a function")
    return _call_with_one_argument(work, name, first)


def _call_with_one_argument(work: WorkLimit, name: str, matrix: Cells) -> Cells:
    if name == "size":
        return np.array([list(map(Decimal, matrix.shape))], dtype=object)
    if name == "numel":
        return scalar(matrix.size)
    if name == "length":
        return scalar(max(matrix.shape) if matrix.size else 0)
    if name == "transpose":
        return matrix.T
    if name == "abs":
        return elementwise(work, abs, matrix)
    if name == "diag" and 1 in matrix.shape:
        work.spend(matrix.size**2)
        square = np.full((matrix.size, matrix.size), Decimal(0), dtype=object)
        np.fill_diagonal(square, matrix.ravel())
        return square
    if name in _ELEMENTARY:
        function = getattr(math, name)
        return elementwise(
            work, lambda x: Decimal(repr(function(x))), matrix, work_per_cell=TOKEN_WORK
        )
    raise Unevaluable(f"{name} is a function")


def _constant_matrix(work: WorkLimit, name: str, sizes: list[Decimal]) -> Cells:
    """zeros, ones or eye. A single size makes a square."""
    rows = whole_number(sizes[0], 0)
    columns = whole_number(sizes[-1], 0)
    work.spend((rows + 1) * (columns + 1))
    matrix = np.full((rows, columns), Decimal(1 if name == "ones" else 0), dtype=object)
    if name == "eye":
        np.fill_diagonal(matrix, Decimal(1))
    return matrix
