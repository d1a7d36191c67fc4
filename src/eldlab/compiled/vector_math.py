"""Arithmetic for the hot path.

The elementary functions have no branches or library calls, so loops over them vectorise.
The order of every operation is fixed, so the width of a CPU's vectors cannot change a bit.
"""

import math

import numpy as np

from eldlab.arrays import Floats, Integers
from eldlab.compiled.intrinsics import multiply_add, sum_of_quads
from eldlab.compiled.jit import inlined, kernel

# Chebyshev interpolant of sin(pi t) / t in t^2, for |t| <= 1/2.
_SINE = (
    3.141592653589636,
    -5.167712779988138,
    2.5501640359146416,
    -0.599264434062856,
    0.08214479560514781,
    -0.007364008675462431,
    0.0004474962396281106,
)
# Taylor series: log2((1 + s) / (1 - s)) / s in s^2, and 2^x in x.
_ATANH = tuple(2 / (k * math.log(2)) for k in range(1, 14, 2))
_EXP2 = tuple(math.log(2) ** k / math.factorial(k) for k in range(7))
# The bits of three floats, which have 52 bits of mantissa under an exponent that is offset by 1023.
_ONE = 0x3FF0 << 48
_ROOT_HALF = 0x3FE6A09E667F3BCD
_TWO_TO_52 = 0x4330 << 48


@inlined
def _sextic(c: tuple[float, ...], x: float) -> float:
    """A polynomial of degree six, by Estrin's scheme, whose terms overlap in the pipeline."""
    x2 = x * x
    terms_0_to_3 = multiply_add(x2, multiply_add(x, c[3], c[2]), multiply_add(x, c[1], c[0]))
    terms_4_to_6 = multiply_add(x2, c[6], multiply_add(x, c[5], c[4]))
    return multiply_add(x2 * x2, terms_4_to_6, terms_0_to_3)


@inlined
def from_nearest_whole(x: float) -> float:
    """The distance to the nearest whole number: |sin(pi x)| is sin_pi of this."""
    return abs(x - np.rint(x))


@inlined
def sin_pi(t: float) -> float:
    """sin(pi t) for |t| <= 1/2, to 1e-13."""
    return t * _sextic(_SINE, t * t)


@inlined
def log2(x: float) -> float:
    """log2 of a positive x, to 1e-12. Zero gives about -1023."""
    # Split x into 2^exponent times a mantissa between 1/sqrt(2) and sqrt(2), by its bits.
    shifted = np.float64(x).view(np.int64) + (_ONE - _ROOT_HALF)
    exponent = np.int64((shifted >> 52) | _TWO_TO_52).view(np.float64) - (2.0**52 + 1023)
    mantissa = np.int64((shifted & (2**52 - 1)) + _ROOT_HALF).view(np.float64)
    s = (mantissa - 1) / (mantissa + 1)
    return exponent + s * _sextic(_ATANH, s * s)


@inlined
def exp2(x: float) -> float:
    """2^x to a relative 1e-10, with x held within +-500."""
    x = min(max(x, -500.0), 500.0)
    whole = np.rint(x)
    # 2^whole, made by writing it into the bits of the exponent.
    scale = np.int64(np.float64(whole + (2.0**52 + 1023)).view(np.int64) << 52).view(np.float64)
    fourth_root = _sextic(_EXP2, (x - whole) / 4)
    root = fourth_root * fourth_root
    return scale * root * root


@inlined
def total(values: Floats) -> float:
    """The sum, in four lanes so that the additions need not wait for each other."""
    result: float = sum_of_quads(values)
    in_quads = len(values) & ~3  # rounded down to a multiple of four
    for k in range(in_quads, len(values)):
        result += values[k]
    return result


@inlined
def copy(source: Floats, target: Floats) -> None:
    for k in range(len(source)):
        target[k] = source[k]


@kernel
def sort_by(values: Floats, order: Integers) -> None:
    """Shell-sort positions by rising value. It is quickest when the order is nearly right."""
    gap = 1
    while 9 * gap < len(order):
        gap = 3 * gap + 1
    while gap:
        for k in range(gap, len(order)):
            moved = order[k]
            slot = k
            while slot >= gap and values[order[slot - gap]] > values[moved]:
                order[slot] = order[slot - gap]
                slot -= gap
            order[slot] = moved
        gap //= 3
