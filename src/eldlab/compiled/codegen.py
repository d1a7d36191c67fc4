"""Teaches Numba to compile `Struct` and the intrinsics. It leans on Numba's internals."""

from functools import cache
from typing import Any

import numpy as np
from llvmlite import ir
from numba import from_dtype, types
from numba.core import cgutils
from numba.core.imputils import lower_getattr_generic, lower_setattr_generic
from numba.core.typing.templates import AttributeTemplate, infer_getattr
from numba.extending import NativeValue, lower_builtin, models, register_model, type_callable, unbox
from numba.np.arrayobj import populate_array

from eldlab.arrays import Array
from eldlab.compiled.intrinsics import call_by_address, multiply_add, sum_of_quads

_WORD = ir.IntType(64)
_DOUBLE = ir.DoubleType()
_VECTOR = types.float64[::1]


class StructType(types.Type):
    """The Numba type of one `Struct` subclass: each field's first slot and type."""

    def __init__(self, name: str, layout: dict[str, tuple[int, Any]]) -> None:
        self.layout = layout
        super().__init__(name)


@cache
def struct_type(struct: Any) -> StructType:
    layout = {name: (slot, _field_type(kind)) for name, (slot, kind) in struct.layout.items()}
    return StructType(f"{struct.__module__}.{struct.__name__}", layout)


def _field_type(kind: Any) -> Any:
    if isinstance(kind, Array):
        return types.Array(from_dtype(np.dtype(kind.dtype)), kind.ndim, "C")
    return from_dtype(kind) if isinstance(kind, np.dtype) else struct_type(kind)


@register_model(StructType)
class _Model(models.PrimitiveModel):
    def __init__(self, manager: Any, struct: StructType) -> None:
        super().__init__(manager, struct, _WORD.as_pointer())


@unbox(StructType)
def _unbox(struct: StructType, instance: Any, c: Any) -> Any:
    address = c.pyapi.object_getattr_string(instance, "address")
    pointer = c.pyapi.long_as_voidptr(address)
    c.pyapi.decref(address)
    return NativeValue(c.builder.bitcast(pointer, _WORD.as_pointer()))


@infer_getattr
class _Fields(AttributeTemplate):
    key = StructType

    def generic_resolve(self, struct: StructType, name: str) -> Any:
        return struct.layout[name][1] if name in struct.layout else None


def _slot(builder: Any, pointer: Any, slot: int, kind: Any) -> Any:
    return builder.bitcast(builder.gep(pointer, [_WORD(slot)]), kind.as_pointer())


def _load_fixed(builder: Any, pointer: Any, slot: int, kind: Any) -> Any:
    value = builder.load(_slot(builder, pointer, slot, kind))
    # Marked as never changing, the load can leave a loop, and the loop can be vectorised.
    value.set_metadata("invariant.load", builder.module.add_metadata([]))
    return value


@lower_getattr_generic(StructType)
def _get(context: Any, builder: Any, struct: StructType, pointer: Any, name: str) -> Any:
    slot, kind = struct.layout[name]
    if isinstance(kind, StructType):
        return _load_fixed(builder, pointer, slot, _WORD.as_pointer())
    if not isinstance(kind, types.Array):
        return builder.load(_slot(builder, pointer, slot, context.get_value_type(kind)))
    element = context.get_data_type(kind.dtype)
    size = _WORD(context.get_abi_sizeof(element))
    shape = [_load_fixed(builder, pointer, slot + 1 + k, _WORD) for k in range(kind.ndim)]
    strides = [size] if kind.ndim == 1 else [builder.mul(shape[1], size), size]
    array = context.make_array(kind)(context, builder)
    data = _load_fixed(builder, pointer, slot, element.as_pointer())
    populate_array(array, data, cgutils.pack_array(builder, shape), strides, size, meminfo=None)
    return array._getvalue()


@lower_setattr_generic(StructType)
def _set(context: Any, builder: Any, signature: Any, arguments: Any, name: str) -> None:
    slot, kind = signature.args[0].layout[name]
    if not isinstance(kind, types.Number):
        raise TypeError(f"{name} is fixed at construction")
    value = context.cast(builder, arguments[1], signature.args[1], kind)
    builder.store(value, _slot(builder, arguments[0], slot, value.type))


@type_callable(call_by_address)
def _type_call(context: Any) -> Any:
    def result_type(address: Any, struct: Any, context: Any, vector: Any) -> Any:
        return types.float64 if vector == _VECTOR else None

    return result_type


@lower_builtin(call_by_address, types.Integer, StructType, types.Integer, types.Array)
def _call(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    address, struct, other, vector = arguments
    data = context.make_array(_VECTOR)(context, builder, vector).data
    function = ir.FunctionType(_DOUBLE, [struct.type, struct.type, data.type])
    passed = [struct, builder.inttoptr(other, struct.type), data]
    return builder.call(builder.inttoptr(address, function.as_pointer()), passed)


@type_callable(sum_of_quads)
def _type_sum(context: Any) -> Any:
    return lambda vector: types.float64 if vector == _VECTOR else None


@lower_builtin(sum_of_quads, types.Array)
def _sum(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    array = context.make_array(_VECTOR)(context, builder, arguments[0])
    quad = ir.VectorType(_DOUBLE, 4)
    quads = builder.bitcast(array.data, quad.as_pointer())
    lanes = cgutils.alloca_once_value(builder, quad([0.0] * 4))
    with cgutils.for_range(builder, builder.lshr(array.nitems, array.nitems.type(2))) as loop:
        loaded = builder.load(builder.gep(quads, [loop.index]), align=8)
        builder.store(builder.fadd(builder.load(lanes), loaded), lanes)
    sums = builder.load(lanes)
    a, b, c, d = (builder.extract_element(sums, ir.IntType(32)(k)) for k in range(4))
    return builder.fadd(builder.fadd(a, c), builder.fadd(b, d))


@type_callable(multiply_add)
def _type_multiply_add(context: Any) -> Any:
    return lambda a, b, c: types.float64 if a == b == c == types.float64 else None


@lower_builtin(multiply_add, types.float64, types.float64, types.float64)
def _multiply_add(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    shape = ir.FunctionType(_DOUBLE, [_DOUBLE] * 3)
    fused = builder.module.declare_intrinsic("llvm.fmuladd", [_DOUBLE], shape)
    return builder.call(fused, arguments)
