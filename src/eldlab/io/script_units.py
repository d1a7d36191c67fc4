"""Gather a table of units from a script's variables."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from eldlab.errors import InputError
from eldlab.io.columns import REPEATING, heading, is_header
from eldlab.io.script import Matrix, Script, Unknown, text
from eldlab.io.sheet import Row, Sheet, listed
from eldlab.io.unit_table import UnitTable, with_roles

LOSS_NAME = re.compile(
    r"(loss_?)?b_?(coeff?s?|loss|mat|matrix|mn|ij|i?[0o]i?|[0o]{2}|0?[123])?", re.I
)
_USUAL = re.compile(r"(units?|gens?|generators?|plants?|eld|cost)?_?(data|table|coeff?s?)?", re.I)
_LIMITS = ("mwlimits", "limits", "plimits", "limit", "genlimits", "powerlimits")
_OTHER_TABLES = ("busdata", "linedata")

Column = tuple[str, list[str]]  # a heading and its cells


def script_table(script: Script, picked: str | None, columns: Sequence[str] | None) -> UnitTable:
    """The main matrix, then any limits, zones and named vectors that go with it."""
    name = picked or _main_matrix(script)
    main = script.take(name) if name else _first_vector(script)
    own = [[text(value) for value in column] for column in main.cells.T] if name else []
    titles = list(main.headings) if name and main.headings else [""] * len(own)
    added: list[Column] = []
    for title, cells in _beside(script, name, main):
        copies = [k for k, column in enumerate(own) if _same(column, cells)]
        if not copies:
            added.append((title, cells))
        elif columns is None:  # a = data(:, 1) names a column
            titles[next((k for k in copies if not titles[k]), copies[0])] = title
    if len(own) == 3 and not any(titles):  # Saadat's cost table
        titles = ["a", "b", "c"]
    header = titles + [title for title, _ in added]
    if columns is not None and len(columns) == len(own):
        given = [_role(title, script) for title, _ in added]
        columns = [*columns, *given]
    cells_of = [*own, *(cells for _, cells in added)]
    if main.labels and columns is None:
        header, cells_of = ["unit", *header], [main.labels, *cells_of]
    rows = [Row(line, [own[k] for own in cells_of]) for k, line in enumerate(main.lines)]
    if not all(titles) and is_header(titles):
        header = [title or f"column {k + 1}" for k, title in enumerate(header)]
    return with_roles(Sheet(script.path, rows), header if all(header) else [], rows, columns)


def _same(one: list[str], other: list[str]) -> bool:
    return [float(x or "inf") for x in one] == [float(x or "inf") for x in other]


def _role(title: str, script: Script) -> str:
    role = heading(title).role or ""
    if role in ("a", "b", "c", "d", "alpha", "beta", "gamma"):
        raise InputError(f"{script.path}: system.columns must also name the vector {title}.")
    return role


def _main_matrix(script: Script) -> str | None:
    def may_be(name: str, own: Matrix | Unknown) -> bool:
        if LOSS_NAME.fullmatch(name) or name.lower() in _OTHER_TABLES + _LIMITS:
            return False
        if heading(name).role not in (None, "unit"):
            return False
        return own.had_figures if isinstance(own, Unknown) else own.cells.shape[1] >= 3

    found = [name for name, own in script.variables.items() if may_be(name, own)]
    tall = [n for n in found if n not in script.matrices or len(script.matrices[n].cells) > 1]
    headed = [n for n in found if n in script.matrices and is_header(script.matrices[n].headings)]
    usual = [name for name in found if _USUAL.fullmatch(name.rpartition(".")[2])]
    known = [name for name in tall if name in script.matrices]
    has_vectors = is_header(list(script.matrices))
    chosen = list(dict.fromkeys(headed + usual)) or ([] if has_vectors else known or tall or found)
    if len(chosen) > 1:
        raise InputError(
            f"{script.path} holds several tables: {listed(chosen)}. "
            f"Pick one, as in {script.path}#{chosen[0]}"
        )
    return next(iter(chosen), None)


def _first_vector(script: Script) -> Matrix:
    """Without a main matrix, the upper limits set the number and the order of the units."""
    for name in script.variables:
        if heading(name).role == "pmax":
            found = script.take(name)
            lines = (
                found.lines
                if len(found.lines) == found.cells.size
                else found.lines[:1] * found.cells.size
            )
            return replace(found, cells=found.cells.reshape(-1, 1), lines=lines)
    raise InputError(f"{script.path} has no matrix of units, and no vector such as Pmax.")


def _beside(script: Script, main_name: str | None, main: Matrix) -> Iterator[Column]:
    count, letters = len(main.lines), {"A", "C"} <= set(script.matrices)
    for name, own in script.variables.items():
        role, is_limits = heading(name).role, name.lower().replace("_", "") in _LIMITS
        is_loss = name == "B" and not letters
        if name == main_name or is_loss or not (is_limits or role not in (None, "unit", "loss")):
            continue
        if isinstance(own, Unknown) and not own.had_figures:
            continue
        if isinstance(own, Matrix) and own.cells.size == 1 < count and role not in ("pmin", "pmax"):
            continue  # such as a swarm's c1; it is listed as unused
        cells = _by_unit(script, name, main)
        if is_limits and cells.shape[1] == 2:
            titles = ["pmin", "pmax"]
        elif role == "zones" and cells.shape[1] % 2 == 0:
            titles = list(REPEATING[1:]) * (cells.shape[1] // 2)
        elif cells.shape[1] == 1 and not is_limits:
            titles = [name]
        else:
            raise InputError(
                f"{script.path}: {name} has {cells.shape[1]} columns, which is not understood."
            )
        yield from ((t, [text(x) for x in c]) for t, c in zip(titles, cells.T, strict=True))


def _by_unit(script: Script, name: str, main: Matrix) -> np.ndarray:
    """A variable with one row for each unit, in their order."""
    found, count = script.take(name), len(main.lines)
    cells = found.cells if len(found.cells) == count else found.cells.T
    if found.cells.size == 1 and not found.labels:
        return np.tile(cells, (count, 1))
    if len(cells) != count or (found.labels and sorted(found.labels) != sorted(main.labels)):
        raise InputError(
            f"{script.path}, line {next(iter(found.lines), 1)}: {name} does not have one "
            f"entry for each of the {count} units. Correct it, or rename it if it is another thing."
        )
    return cells[[found.labels.index(label) for label in main.labels]] if found.labels else cells
