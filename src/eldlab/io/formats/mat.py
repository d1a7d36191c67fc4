"""The variables of a MATLAB .mat file."""

import io
import math
from decimal import Decimal
from pathlib import Path
from typing import Any

import numpy as np

from eldlab.errors import InputError
from eldlab.io.script import Script, Unknown, Variable
from eldlab.io.sheet import MAX_CELLS


def read_mat(path: Path, data: bytes) -> Script:
    from scipy.io import loadmat
    from scipy.io.matlab import varmats_from_mat

    script = Script(path, {})
    try:
        # One at a time, since SciPy gives every object, such as a string, the same name.
        parts = [part for name, part in varmats_from_mat(io.BytesIO(data)) if name]
        if sum(map(_cells_in, parts)) > MAX_CELLS:
            raise ValueError(f"it is over the limit of {MAX_CELLS:,} cells")
        for part in parts:
            for name, value in loadmat(part).items():
                if not name.startswith("__"):
                    _add(script, name, value)
    except Exception as error:  # a damaged file can fail anywhere inside SciPy
        raise InputError(f"{path} cannot be read: {error}. In MATLAB, save it with -v7.") from None
    return script


def _cells_in(part: io.BytesIO) -> int:
    from scipy.io import whosmat

    try:
        return sum(math.prod(shape) for _, shape, _ in whosmat(part))
    except TypeError:
        return 1  # an object has no shape


def _add(script: Script, name: str, value: Any) -> None:
    from scipy.io.matlab import MatlabOpaque

    is_array = isinstance(value, np.ndarray)
    if isinstance(value, MatlabOpaque):
        _add_object(script, name, value)
    elif is_array and value.dtype.names and value.size == 1:  # a struct
        for member in value.dtype.names:
            _add(script, f"{name}.{member}", value.flat[0][member])
    elif is_array and _is_plain_matrix(value):
        cells = np.frompyfunc(_as_decimal, 1, 1)(value)
        script.variables[name] = Variable(cells, list(range(1, len(cells) + 1)))
    elif is_array and value.dtype.kind == "U":
        pass  # text holds no figures
    else:
        script.variables[name] = Unknown(0, None, "it is no plain matrix")


def _add_object(script: Script, name: str, value: Any) -> None:
    """An object's contents cannot be read. A string has no figures, but a table may."""
    texts = [_text(part) for part in value.flat[0].item() if isinstance(part, bytes | str)]
    if "string" not in texts:
        if name == "None":  # SciPy keeps its name inside it, before its class
            name = texts[0]
        script.variables[name] = Unknown(0, None, f"it is a {texts[-1]}")


def _text(part: bytes | str) -> str:
    return part.decode("latin1") if isinstance(part, bytes) else part


def _is_plain_matrix(array: np.ndarray) -> bool:
    is_real = array.dtype.kind in "fiub"
    return is_real and array.ndim == 2 and array.size <= MAX_CELLS


def _as_decimal(number: float) -> Decimal:
    return Decimal(repr(float(number)).removesuffix(".0"))
