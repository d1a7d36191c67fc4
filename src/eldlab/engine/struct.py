"""Records that Python builds and compiled code receives as one pointer.

Numba's own containers either copy every field at each call (tuples) or count references
at each access (structref), and both cost more than pricing a dispatch. A `Struct` is a
block of 8-byte slots. Numbers are mutable on both sides. Arrays and nested structs are
fixed at construction and kept alive by the Python object.
"""

from typing import Annotated, Any, ClassVar, get_args, get_type_hints

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.imputils import lower_getattr_generic, lower_setattr_generic
from numba.core.typing.templates import AttributeTemplate, infer_getattr
from numba.extending import NativeValue, models, register_model, unbox
from numba.np.arrayobj import populate_array
from numba.np.numpy_support import as_dtype
from numpy.typing import NDArray

Vector = Annotated[NDArray[np.float64], types.float64[::1]]
Matrix = Annotated[NDArray[np.float64], types.float64[:, ::1]]
ComplexVector = Annotated[NDArray[np.complex128], types.complex128[::1]]
Counts = Annotated[NDArray[np.int64], types.int64[::1]]
# Unsigned, so that indexing with them needs no test for a negative index.
Indices = Annotated[NDArray[np.uint32], types.uint32[::1]]

_SCALARS = {float: types.float64, int: types.int64, np.uint64: types.uint64}
_WORD = ir.IntType(64)
_CACHE_LINE = 128


class StructType(types.Type):
    """The Numba type of one `Struct` subclass: each field's first slot and type."""

    def __init__(self, name: str, layout: dict[str, tuple[int, Any]]) -> None:
        self.layout = layout
        super().__init__(name)


class Struct:
    """Subclass with annotated fields. Omitted fields are zero, empty or absent.

    An array is copied, unless it is a view of the right type, which stays shared.
    """

    _numba_type_: ClassVar[StructType]
    _size: ClassVar[int]

    def __init_subclass__(cls) -> None:
        layout, slot = {}, 0
        hints = get_type_hints(cls, include_extras=True)
        for name in cls.__annotations__:
            hint = hints[name]
            kind = get_args(hint)[1] if get_args(hint) else _SCALARS.get(hint) or hint._numba_type_
            layout[name] = (slot, kind)
            slot += 1 + getattr(kind, "ndim", 0)  # an array's address, then its shape
            if kind in _SCALARS.values():
                setattr(cls, name, _number_property(layout[name][0], as_dtype(kind)))
        cls._numba_type_ = StructType(f"{cls.__module__}.{cls.__name__}", layout)
        cls._size = slot

    def __init__(self, **values: Any) -> None:
        self._slots = _isolated(np.zeros(self._size, dtype=np.uint64))
        self._address = self._slots.ctypes.data
        for name, value in values.items():
            slot, kind = self._numba_type_.layout[name]
            if isinstance(kind, types.Array):
                value = np.ascontiguousarray(value, dtype=as_dtype(kind.dtype))
                value = _isolated(value) if value.base is None else value
                self._slots[slot : slot + 1 + kind.ndim] = (value.ctypes.data, *value.shape)
            elif isinstance(kind, StructType):
                self._slots[slot] = value._address
            setattr(self, name, value)


def _isolated(array: NDArray[Any]) -> NDArray[Any]:
    """A copy with cache lines of its own. Threads that write to one line stall each other."""
    margin = _CACHE_LINE // array.itemsize
    copy = np.empty(array.size + 2 * margin, array.dtype)[margin:-margin].reshape(array.shape)
    copy[...] = array
    return copy


def _number_property(slot: int, dtype: Any) -> property:
    def read(struct: Struct) -> Any:
        return struct._slots.view(dtype)[slot].item()

    def write(struct: Struct, value: Any) -> None:
        struct._slots.view(dtype)[slot] = value

    return property(read, write)


@register_model(StructType)
class _Model(models.PrimitiveModel):
    def __init__(self, manager: Any, struct: StructType) -> None:
        super().__init__(manager, struct, _WORD.as_pointer())


@unbox(StructType)
def _unbox(struct: StructType, instance: Any, c: Any) -> Any:
    address = c.pyapi.object_getattr_string(instance, "_address")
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
    if kind not in _SCALARS.values():
        raise TypeError(f"{name} is fixed at construction")
    value = context.cast(builder, arguments[1], signature.args[1], kind)
    builder.store(value, _slot(builder, arguments[0], slot, value.type))
