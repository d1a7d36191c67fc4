"""The variables of a MATLAB .mat file."""

import io
import math
from decimal import Decimal
from pathlib import Path
from typing import Any

import numpy as np

from eldlab.errors import InputError
from eldlab.io.script import Matrix, Script, Unknown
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
    if isinstance(value, np.ndarray) and value.dtype.names and value.size == 1:
        for own in value.dtype.names:
            _add(script, f"{name}.{own}", value.flat[0][own])
    elif (
        isinstance(value, np.ndarray)
        and value.ndim == 2
        and value.dtype.kind in "fiub"
        and value.size <= MAX_CELLS
    ):
        cells = np.frompyfunc(lambda x: Decimal(repr(float(x)).removesuffix(".0")), 1, 1)(value)
        script.variables[name] = Matrix(cells, list(range(1, len(cells) + 1)))
    elif not (isinstance(value, np.ndarray) and value.dtype.kind == "U"):
        script.variables[name] = Unknown(0, name, "it is no plain matrix")
