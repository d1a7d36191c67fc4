"""A MATLAB function such as `[score, position, curve] = GWO(N, Max_iter, lb, ub, dim, fobj)`."""

import re
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any, Self

import numpy as np

from eldlab.algorithms.outside.base import code_hash
from eldlab.algorithms.outside.downloaded import Downloaded
from eldlab.algorithms.outside.forms import ROW_IN_PERCENT, SCALAR, Form
from eldlab.algorithms.outside.matlab.blanks import blank_files
from eldlab.algorithms.outside.matlab.program import program_command
from eldlab.algorithms.outside.matlab.source import code_in, header_of, with_helpers
from eldlab.algorithms.outside.portable.signatures import REQUIRED
from eldlab.algorithms.outside.process import hosting
from eldlab.algorithms.outside.rehearsal import RunOptimiser
from eldlab.algorithms.outside.roles import POP_SIZE, ROLES, plain_name, roles_of
from eldlab.arrays import Floats

_USUAL_ORDER = ("pop_size", "iterations", "lb", "ub", "dim", "fobj")
# Code for the CEC competitions hands the number of a benchmark function on to the objective.
_NAMES_OF_FUNCTION_NUMBER = (
    "funcnum",
    "funcno",
    "funnum",
    "funno",
    "fnum",
    "fno",
    "funcid",
    "functionname",
)
_FUNCTION_NUMBER = 1
_ALLOW_SHADOWING = "warning('off', 'Octave:shadowed-function');"


@dataclass(frozen=True, kw_only=True)
class Matlab(Downloaded):
    """`files` are the function's and those that it names. They travel with it, to any worker."""

    path: str
    files: dict[str, bytes] = field(repr=False)
    outputs: int
    program: str | None = None  # octave, matlab or a path; None takes the first that is found
    values_as_column: bool = False  # the two values of a point that is a row

    @classmethod
    def from_file(
        cls,
        path: str | Path,
        arguments: list[Any] | None = None,
        program: str | None = None,
        keys: Collection[str] = (),
    ) -> Self:
        """`arguments` are the user's names for the function's, and `keys` those with a value."""
        path = Path(path).expanduser().absolute()
        files = with_helpers(path)
        header = header_of(path, files[path.name])
        program_command(program)  # raises if it is not there
        roles = roles_of(path.name, header.arguments, _USUAL_ORDER, arguments, keys)
        return cls(
            path=str(path), files=files, roles=roles, outputs=header.outputs, program=program
        )

    @property
    def name(self) -> str:
        return Path(self.path).stem

    @property
    def defaults(self) -> dict[str, Any]:
        defaults: dict[str, Any] = {}
        for role in self.roles:
            if role == "pop_size":
                defaults[role] = POP_SIZE
            elif role in ("iterations", "seed", "varargin") or _is_function_number(role):
                defaults[role] = None  # eldlab chooses
            elif role not in ROLES:
                defaults[role] = REQUIRED
        return defaults

    @property
    def forms(self) -> tuple[Form, ...]:
        """Scalars come before columns, since nearly every file was tried with them."""
        scalars = [SCALAR, SCALAR._replace(points_as_columns=True)] if "dim" in self.roles else []
        return (
            Form("row"),
            Form("row", points_as_columns=True),
            *scalars,
            Form("column", points_as_columns=True),
            ROW_IN_PERCENT,
        )

    @property
    def identity(self) -> dict[str, str]:
        code = repr((sorted(self.files.items()), self.roles)).encode()
        identity = {"algo_hash": code_hash(code)}
        if self.program:  # the two draw different random numbers
            identity["algo_program"] = self.program
        if self.values_as_column:
            identity["algo_values"] = "column"
        return identity

    @contextmanager
    def started(self, form: Form, lower: Floats, upper: Floats) -> Iterator[RunOptimiser]:
        command = partial(self._command, form, lower, upper)
        with hosting(Path(self.path).name, len(lower), command) as process:
            yield process.run

    def _command(
        self, form: Form, lower: Floats, upper: Floats, folder: Path, *pipes: str
    ) -> list[str]:
        from scipy.io import savemat

        self._write_code(folder)
        given = self._given() | {
            "lb": _shaped(lower, form),
            "ub": _shaped(upper, form),
            "dim": float(len(lower)),
        }
        passed = [role for role in self.roles if role != "varargin" or role in given]
        problem = {
            "name": self.name,
            "home": str(Path(self.path).parent),
            "outputs": self.outputs,
            "roles": np.array(passed, dtype=object),
            "given": given,
            "points_as_columns": form.points_as_columns,
            "objectives": float(self.objectives),
            "values_as_column": self.values_as_column,
        }
        savemat(folder / "problem.mat", problem, long_field_names=True)
        support = _quoted(Path(__file__).with_name("support"))
        arguments = ", ".join(map(_quoted, (folder.resolve(), *pipes)))
        code = f"{_ALLOW_SHADOWING} addpath({support}); eldlab_child({arguments});"
        return [*program_command(self.program), code]

    def _write_code(self, folder: Path) -> None:
        for name, content in self.files.items():
            (folder / "code" / name).parent.mkdir(parents=True, exist_ok=True)
            (folder / "code" / name).write_bytes(content)
        code = "\n".join(code_in(text) for name, text in self.files.items() if name.endswith(".m"))
        (folder / "blanks").mkdir()
        for name, text in blank_files(code).items():
            (folder / "blanks" / name).write_text(text, "utf-8")

    def _given(self) -> dict[str, Any]:
        """The values of its keys, as MATLAB takes them."""
        given: dict[str, Any] = {}
        for key, value in self.parameters.items():
            if value is None and self._takes_function_number(key):
                value = _FUNCTION_NUMBER
            if isinstance(value, str):
                given[key] = value
            elif value is not None or key not in ("varargin", "seed"):
                given[key] = np.array(value, dtype=float)
        return given

    def _takes_function_number(self, key: str) -> bool:
        """A `varargin` that does not go to the objective holds options, and is left empty."""
        if key != "varargin":
            return _is_function_number(key)
        content = self.files[Path(self.path).name]
        objective = header_of(Path(self.path), content).arguments[self.roles.index("fobj")]
        # As in feval(fhd, x', varargin{:}), but not in the header.
        handed_on = rf"\b{re.escape(objective)}\s*[,(][^;\n]*\bvarargin\s*\{{"
        return re.search(handed_on, code_in(content)) is not None


def _is_function_number(name: str) -> bool:
    return plain_name(name) in _NAMES_OF_FUNCTION_NUMBER


def _shaped(bounds: Floats, form: Form) -> Floats:
    if form.bounds == "scalar":
        return bounds[:1]
    if form.bounds == "column":
        return bounds[:, np.newaxis]
    return bounds


def _quoted(text: object) -> str:
    return "'" + str(text).replace("'", "''") + "'"
