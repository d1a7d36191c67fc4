"""A MATLAB function such as `[score, position, curve] = GWO(N, Max_iter, lb, ub, dim, fobj)`."""

import codecs
import hashlib
import re
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any, Self

import numpy as np

from eldlab.algorithms.outside.forms import ROW_IN_PERCENT, SCALAR, Form
from eldlab.algorithms.outside.portable.signatures import REQUIRED
from eldlab.algorithms.outside.process import hosting
from eldlab.algorithms.outside.rehearsal import RunOptimiser
from eldlab.algorithms.outside.scheduled import Scheduled
from eldlab.arrays import Floats
from eldlab.errors import InputError
from eldlab.io.formats.text import read_bytes
from eldlab.parameters import coerce

MAX_FILES = 500
MAX_BYTES = 50 * 2**20

# What each argument is, by its usual names without case or underscores. The order is the usual one.
_ROLES = {
    "pop_size": "n np npop pop popsize population populationsize searchagentsno "
    "searchagents agents nop",
    "iterations": "t tmax maxiter maxiters maxiteration maxiterations maxit itermax "
    "iter iters iterations maxgen gen generations miter maxt",
    "lb": "lb lower low lowerbound varmin xmin minx down",
    "ub": "ub upper up upperbound varmax xmax maxx",
    "dim": "dim d nvar nvars dimension dimensions nd",
    "fobj": "fobj fun func fhd f objf objfun objective fitness costfunction fitnessfunction",
    "budget": "budget maxfes maxfe maxnfe maxnfes maxevals maxeval fesmax",
}
_USUAL = list(_ROLES)[:6]
# function [score, position] = GWO(N, Max_iter)
_HEADER = re.compile(
    r"\s*function\s*(?:(?P<outputs>\[[^\]]*\]|\w+)\s*=)?\s*\w+\s*\((?P<arguments>[^)]*)\)"
)
# A block comment, the rest of a line after "...", or a comment to the end of its line.
_COMMENT = re.compile(r"^\s*%\{.*?^\s*%\}|\.\.\.[^\n]*\n|[%#][^\n]*", re.M | re.S)
_IDENTIFIER = re.compile(r"[A-Za-z]\w*", re.ASCII)
_HELPER_SUFFIXES = (".m", ".mat", ".p", ".txt", ".csv", ".dat")
_DRAWING = (
    "figure", "plot", "semilogy", "loglog", "subplot", "hold", "drawnow", "title", "xlabel",
    "ylabel", "legend", "grid", "axis", "box", "pause", "waitbar",
)  # fmt: skip


@dataclass(frozen=True, kw_only=True)
class Matlab(Scheduled):
    """`files` are the function's and those that it names. They travel with it, to any worker."""

    path: str
    files: dict[str, bytes] = field(repr=False)
    roles: tuple[str, ...]
    outputs: int

    @classmethod
    def from_file(cls, path: str | Path, arguments: list[Any] | None = None) -> Self:
        path = Path(path).expanduser().absolute()
        files = _with_helpers(path)
        code = files[path.name].removeprefix(codecs.BOM_UTF8).decode("latin-1")
        header = _HEADER.match(_COMMENT.sub(" ", code))
        if not header or not _IDENTIFIER.fullmatch(path.stem):
            raise InputError(
                f"{path.name} must have a name that MATLAB can call, and begin like "
                "function [score, position, curve] = GWO(N, Max_iter, lb, ub, dim, fobj)."
            )
        _program()  # raises if there is neither Octave nor MATLAB
        roles = _roles(path.name, re.findall(r"[\w~]+", header["arguments"]), arguments)
        outputs = len(re.findall(r"\w+", header["outputs"] or ""))
        return cls(path=str(path), files=files, roles=roles, outputs=outputs)

    @property
    def name(self) -> str:
        return Path(self.path).stem

    @property
    def defaults(self) -> dict[str, Any]:
        ours = {"pop_size": 30, "iterations": None}
        return {
            role: ours.get(role, REQUIRED)
            for role in self.roles
            if role in ours or role not in _ROLES
        }

    @property
    def iterations_key(self) -> str | None:
        return "iterations" if "iterations" in self.roles else None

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
        return {"algo_hash": hashlib.sha256(code).hexdigest()[:16]}

    @property
    def space(self) -> dict[str, Any]:
        if "pop_size" not in self.roles:
            return {}
        return {"pop_size": {"low": 10, "high": 200, "log": True}}

    @contextmanager
    def started(self, form: Form, lower: Floats, upper: Floats) -> Iterator[RunOptimiser]:
        command = partial(self._command, form, lower, upper)
        with hosting(Path(self.path).name, len(lower), command) as process:
            yield process.run

    def _command(
        self, form: Form, lower: Floats, upper: Floats, folder: Path, *pipes: str
    ) -> list[str]:
        from scipy.io import savemat

        # A machine without a screen cannot draw, so those calls do nothing.
        blank = "function varargout = {}(varargin)\nvarargout = cell(1, nargout);\nend\n"
        files = {f"{name}.m": blank.format(name).encode() for name in _DRAWING} | self.files
        for name, content in files.items():
            (folder / "code" / name).parent.mkdir(parents=True, exist_ok=True)
            (folder / "code" / name).write_bytes(content)
        given = {
            k: v if isinstance(v, str) else np.array(v, dtype=float)
            for k, v in self.parameters.items()
        }
        problem = {"name": self.name, "home": str(Path(self.path).parent), "outputs": self.outputs}
        problem["roles"] = np.array(self.roles, dtype=object)
        problem["given"] = given | {
            "lb": _shaped(lower, form),
            "ub": _shaped(upper, form),
            "dim": float(len(lower)),
        }
        problem["points_as_columns"] = form.points_as_columns
        savemat(folder / "problem.mat", problem, long_field_names=True)
        here = _quoted(Path(__file__).parent)
        arguments = ", ".join(map(_quoted, (folder.resolve(), *pipes)))
        return [*_program(), f"addpath({here}); eldlab_child({arguments});"]


def _shaped(bounds: Floats, form: Form) -> Floats:
    if form.bounds == "scalar":
        return bounds[:1]
    if form.bounds == "column":
        return bounds[:, np.newaxis]
    return bounds


def _quoted(text: object) -> str:
    return "'" + str(text).replace("'", "''") + "'"


def _program() -> list[str]:
    if octave := shutil.which("octave-cli") or shutil.which("octave"):
        return [octave, "--quiet", "--no-window-system", "--no-history", "--eval"]
    if matlab := shutil.which("matlab"):
        return [matlab, "-singleCompThread", "-batch"]
    raise InputError(
        "A MATLAB file needs octave or matlab on the PATH. On Debian: apt-get install octave"
    )


def _with_helpers(path: Path) -> dict[str, bytes]:
    """The file, and each one beside it or in private/ whose name occurs in the code so far."""
    files = {path.name: read_bytes(path)}
    waiting = [path.name]
    beside = [*path.parent.glob("*.*"), *path.parent.glob("private/*.*")]
    helpers = [other for other in beside if other.is_file() and other.suffix in _HELPER_SUFFIXES]
    for name in waiting:
        words = set(re.findall(r"\w+", files[name].decode("latin-1")))
        for helper in helpers:
            key = helper.relative_to(path.parent).as_posix()
            if helper.stem not in words or key in files:
                continue
            files[key] = read_bytes(helper)
            if helper.suffix == ".m":
                waiting.append(key)
            if len(files) > MAX_FILES or sum(map(len, files.values())) > MAX_BYTES:
                raise InputError(
                    f"{path.name} names over {MAX_FILES} files or {MAX_BYTES >> 20} MB."
                )
    return files


def _roles(file: str, names: list[str], stated: list[Any] | None) -> tuple[str, ...]:
    """By the arguments' names; else, where those do not contradict it, by the usual order."""
    stated = coerce("algo.arguments", stated, list | None)
    if stated and len(stated) != len(names):
        raise InputError(f"algo.arguments has {len(stated)}, but {file} takes {', '.join(names)}.")
    roles = [_role(str(name)) for name in stated or names]
    if not stated and _fits_usual_order(roles):
        roles[: len(_USUAL)] = _USUAL
    plain = all(_IDENTIFIER.fullmatch(role) for role in roles)
    if not {"lb", "ub", "fobj"} <= set(roles) or len(set(roles)) < len(roles) or not plain:
        raise InputError(
            f"Cannot tell what {file} takes as {', '.join(names)}. Name them in order, "
            f"from {', '.join(_ROLES)}, as in 'algo.arguments=[{','.join(_USUAL)}]'. "
            "Any other name becomes a key under algo."
        )
    return tuple(roles)


def _fits_usual_order(roles: list[str]) -> bool:
    """No argument's name says that it is something else, or that a usual one comes later."""
    first = roles[: len(_USUAL)]
    later = roles[len(_USUAL) :]
    if len(first) < len(_USUAL) or any(role in _USUAL for role in later):
        return False
    pairs = zip(first, _USUAL, strict=True)
    return all(role == usual or role not in _ROLES for role, usual in pairs)


def _role(name: str) -> str:
    plain = name.lower().replace("_", "")
    return next((role for role, names in _ROLES.items() if plain in names.split()), name)
