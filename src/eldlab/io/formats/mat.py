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
    from scipy.io import loadmat, whosmat

    script = Script(path, {})
    try:
        if sum(math.prod(shape) for _, shape, _ in whosmat(io.BytesIO(data))) > MAX_CELLS:
            raise ValueError(f"it is over the limit of {MAX_CELLS:,} cells")
        for name, value in loadmat(io.BytesIO(data)).items():
            if not name.startswith("__"):
                _add(script, name, value)
    except Exception as error:  # a damaged file can fail anywhere inside SciPy
        raise InputError(f"{path} cannot be read: {error}. In MATLAB, save it with -v7.") from None
    return script


def _add(script: Script, name: str, value: Any) -> None:
    is_array = isinstance(value, np.ndarray)
    if is_array and value.dtype.names and value.size == 1:  # a struct
        for member in value.dtype.names:
            _add(script, f"{name}.{member}", value.flat[0][member])
    elif is_array and _is_plain_matrix(value):
        cells = np.frompyfunc(_as_decimal, 1, 1)(value)
        script.variables[name] = Variable(cells, list(range(1, len(cells) + 1)))
    elif is_array and value.dtype.kind == "U":
        pass  # text holds no figures
    else:
        script.variables[name] = Unknown(0, name, "it is no plain matrix")


def _is_plain_matrix(array: np.ndarray) -> bool:
    is_real = array.dtype.kind in "fiub"
    return is_real and array.ndim == 2 and array.size <= MAX_CELLS


def _as_decimal(number: float) -> Decimal:
    return Decimal(repr(float(number)).removesuffix(".0"))
