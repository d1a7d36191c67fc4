"""Operations that Numba's Python cannot express. `codegen` gives each its machine code."""

from eldlab.arrays import Floats

_COMPILED_ONLY = "this exists only in compiled code"


def call_by_address(address: int, struct: object, context: int, vector: Floats) -> float:
    """Call the C function `double f(struct *, struct *, double *)`. `context` is an address."""
    raise TypeError(_COMPILED_ONLY)


def sum_of_quads(vector: Floats) -> float:
    """Sum the whole groups of four in a contiguous vector, lane by lane and then across.

    The compiler would vectorise a sum only if it could choose the order, and the result would
    then differ between CPUs.
    """
    raise TypeError(_COMPILED_ONLY)


def multiply_add(a: float, b: float, c: float) -> float:
    """a b + c in one instruction, on every CPU that has one."""
    raise TypeError(_COMPILED_ONLY)
