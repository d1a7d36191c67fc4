"""Operations that Numba's Python cannot express, written for its code generator."""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic


@intrinsic
def call_by_address(typing_context: Any, address: Any, struct: Any, vector: Any) -> Any:
    """Call the C function `double f(struct *, double *)` at an address."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        data = context.make_array(vector)(context, builder, arguments[2]).data
        function = ir.FunctionType(ir.DoubleType(), [arguments[1].type, data.type])
        target = builder.inttoptr(arguments[0], function.as_pointer())
        return builder.call(target, [arguments[1], data])

    return types.float64(address, struct, vector), generate


@intrinsic
def sum_of_quads(typing_context: Any, vector: Any) -> Any:
    """Sum the whole groups of four in a contiguous vector, lane by lane and then across.

    The compiler would vectorise a sum only if it could choose the order, and the result would
    then differ between CPUs.
    """

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        array = context.make_array(vector)(context, builder, arguments[0])
        quad = ir.VectorType(ir.DoubleType(), 4)
        quads = builder.bitcast(array.data, quad.as_pointer())
        lanes = cgutils.alloca_once_value(builder, quad([0.0] * 4))
        with cgutils.for_range(builder, builder.lshr(array.nitems, array.nitems.type(2))) as loop:
            loaded = builder.load(builder.gep(quads, [loop.index]), align=8)
            builder.store(builder.fadd(builder.load(lanes), loaded), lanes)
        sums = builder.load(lanes)
        a, b, c, d = (builder.extract_element(sums, ir.IntType(32)(k)) for k in range(4))
        return builder.fadd(builder.fadd(a, c), builder.fadd(b, d))

    return (types.float64(vector), generate) if vector == types.float64[::1] else None


@intrinsic
def multiply_add(typing_context: Any, a: Any, b: Any, c: Any) -> Any:
    """a b + c in one instruction, on every CPU that has one."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        double = ir.DoubleType()
        shape = ir.FunctionType(double, [double] * 3)
        return builder.call(
            builder.module.declare_intrinsic("llvm.fmuladd", [double], shape), arguments
        )

    return types.float64(types.float64, types.float64, types.float64), generate
