"""Records that Python builds and compiled code receives as one pointer.

Numba's own containers either copy every field at each call (tuples) or count references
at each access (structref), and both cost more than pricing a dispatch. A `Struct` is a
block of 8-byte slots. Numbers are mutable on both sides. Arrays and nested structs are
fixed at construction and kept alive by the Python object.
"""

from typing import Annotated, Any, ClassVar, cast, get_args, get_type_hints

import numpy as np
from numpy.typing import NDArray

from eldlab.arrays import Array

Vector = Annotated[NDArray[np.float64], Array(np.float64, 1)]
Matrix = Annotated[NDArray[np.float64], Array(np.float64, 2)]
ComplexVector = Annotated[NDArray[np.complex128], Array(np.complex128, 1)]
Counts = Annotated[NDArray[np.int64], Array(np.int64, 1)]
# Unsigned, so that indexing with them needs no test for a negative index.
Indices = Annotated[NDArray[np.uint32], Array(np.uint32, 1)]

_NUMBERS = {float: np.dtype("f8"), int: np.dtype("i8"), np.uint64: np.dtype("u8")}
_CACHE_LINE = 128


class Struct:
    """Subclass with annotated fields. Omitted fields are zero, empty or absent.

    An array is copied, unless it is a view of the right type, which stays shared.
    """

    layout: ClassVar[dict[str, tuple[int, Any]]]  # each field's first slot, and its kind
    _size: ClassVar[int]

    def __init_subclass__(cls) -> None:
        cls.layout = {}
        slot = 0
        hints = get_type_hints(cls, include_extras=True)
        for name in cls.__annotations__:
            kind = _kind_of(hints[name])
            cls.layout[name] = (slot, kind)
            if isinstance(kind, np.dtype):
                setattr(cls, name, _number_property(slot, kind))
            slot += 1
            if isinstance(kind, Array):  # its address is followed by its shape
                slot += kind.ndim
        cls._size = slot

    def __init__(self, **values: Any) -> None:
        from eldlab.compiled.codegen import struct_type

        self._numba_type_ = struct_type(cast(Any, type(self)))
        self._slots = _isolated(np.zeros(self._size, dtype=np.uint64))
        self.address = self._slots.ctypes.data
        for name, value in values.items():
            slot, kind = self.layout[name]
            if isinstance(kind, Array):
                value = np.ascontiguousarray(value, dtype=kind.dtype)
                if value.base is None:
                    value = _isolated(value)
                self._slots[slot : slot + 1 + kind.ndim] = (value.ctypes.data, *value.shape)
            elif isinstance(value, Struct):
                self._slots[slot] = value.address
            setattr(self, name, value)


def _kind_of(hint: Any) -> Any:
    """An `Array`, a number's dtype, or the class of a nested struct."""
    if get_args(hint):
        _, array = get_args(hint)
        return array
    return _NUMBERS.get(hint, hint)


def _isolated(array: NDArray[Any]) -> NDArray[Any]:
    """A copy with cache lines of its own. Threads that write to one line stall each other.

    It starts on a line, since a vector of numbers that lies across two takes two loads.
    """
    memory = np.empty(array.nbytes + 2 * _CACHE_LINE, np.uint8)
    start = -memory.ctypes.data % _CACHE_LINE
    copy = memory[start : start + array.nbytes].view(array.dtype).reshape(array.shape)
    copy[...] = array
    return copy


def _number_property(slot: int, dtype: Any) -> property:
    def read(struct: Struct) -> Any:
        return struct._slots.view(dtype)[slot].item()

    def write(struct: Struct, value: Any) -> None:
        struct._slots.view(dtype)[slot] = value

    return property(read, write)
