"""Gather a table of units from a script's variables."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from eldlab.errors import InputError, listed
from eldlab.io.headings import GREEK, LATIN, LETTERS, heading, is_header
from eldlab.io.script import Cells, Script, Unknown, UnreadScript, Variable, field_of, texts_of
from eldlab.io.sheet import Row, Sheet
from eldlab.io.tables.unit_table import UnitTable, with_roles

# B, B0, Boo, Bmn, B_loss or loss_B.
LOSS_NAME = re.compile(
    r"(loss_?)?b_?(coeff?s?|loss|mat|matrix|mn|ij|i?[0o]i?|[0o]{2}|0?[123])?", re.I
)
# data, gen_data, cost or unitTable.
_USUAL_NAME = re.compile(
    r"(units?|gens?|generators?|plants?|eld|cost)?_?(data|table|coeff?s?)?", re.I
)
_LIMITS = ("mwlimits", "limits", "plimits", "limit", "genlimits", "powerlimits")
_OTHER_TABLES = ("busdata", "linedata")
_FEWEST_COLUMNS = 3
_ROLES_NAMED_LIKE_WORK_ARRAYS = (*LETTERS, "e", "f", "c1", "c2", "p0", "em_eta", "em_delta")


class _Column(NamedTuple):
    title: str
    cells: list[str]


def records_of_units(script: Script, picked: str | None) -> Sheet | None:
    """The list of records that holds the units, if the file has one."""
    if picked:
        return script.take_table(picked) if picked in script.tables else None
    headed = [name for name, table in script.tables.items() if _has_header(table)]
    if headed or _has_named_vectors(script):
        name = _only_one(script, headed)
    else:
        name = _only_one(script, list(script.tables))
    return script.take_table(name) if name else None


def _has_header(table: Sheet) -> bool:
    return any(is_header(row.cells) for row in table.rows[:1])


def script_table(
    script: Script, picked: str | None, columns: Sequence[str] | None, ignored: Sequence[str]
) -> UnitTable:
    """The main matrix, then any limits, zones and named vectors that go with it.

    `picked` names that matrix, or a struct of vectors. Variables in `ignored` are left over.
    """
    is_struct = any(name.startswith(f"{picked}.") for name in script.variables)
    name = picked or _only_one(script, _likeliest_tables(script))
    if name and not is_struct:
        main = script.take(name)
        main_cells = [texts_of(column) for column in main.cells.T]
        titles = list(main.headings) or [""] * len(main_cells)
        vectors = {other: other for other in script.variables if other != name}
    else:
        vectors = _named_vectors(script, picked)
        main = _upper_limits(script, vectors)
        main_cells = []
        titles = []
    vectors = {other: title for other, title in vectors.items() if other not in ignored}

    added = []
    for column in _columns_beside(script, vectors, main):
        copies = [k for k, cells in enumerate(main_cells) if _same_figures(cells, column.cells)]
        if not copies:
            added.append(column)
        elif columns is None:  # a = data(:, 1) names a column
            untitled = [k for k in copies if not titles[k]]
            titles[untitled[0] if untitled else copies[0]] = column.title
    if len(titles) == len(LATIN) and not any(titles):  # Saadat's cost table
        titles = list(LATIN)
    if columns is not None and len(columns) == len(main_cells):
        columns = [*columns, *(_role_of_vector(script, column.title) for column in added)]

    table = [*map(_Column, titles, main_cells), *added]
    if main.labels and (columns is None or len(columns) == len(table) + 1):
        table.insert(0, _Column("unit", main.labels))
    rows = [Row(line, [column.cells[k] for column in table]) for k, line in enumerate(main.lines)]
    header = _header(table, partly_named=not all(titles) and is_header(titles))
    return with_roles(Sheet(script.path, rows), header, rows, columns)


def _header(table: list[_Column], partly_named: bool) -> list[str]:
    """Empty if too few of the columns have names."""
    titles = [column.title for column in table]
    if partly_named:
        return [title or f"column {k + 1}" for k, title in enumerate(titles)]
    return titles if all(titles) else []


def _same_figures(one: list[str], other: list[str]) -> bool:
    return [float(cell or "inf") for cell in one] == [float(cell or "inf") for cell in other]


def _role_of_vector(script: Script, title: str) -> str:
    role = heading(title).role or ""
    if role in LETTERS:
        raise InputError(f"{script.path}: system.columns must also name the vector {title}.")
    return role


def _only_one(script: Script, chosen: list[str], kind: str = "tables") -> str | None:
    """The name of the table of units. None if there is none, as when they are separate vectors."""
    if len(chosen) > 1:
        raise InputError(
            f"{script.path} holds several {kind}: {listed(chosen)}. "
            f"Pick one, as in {script.path}#{chosen[0]}"
        )
    return chosen[0] if chosen else None


def _likeliest_tables(script: Script) -> list[str]:
    matrices = script.matrices
    candidates = [name for name, value in script.variables.items() if _may_be_table(name, value)]
    known = [name for name in candidates if name in matrices]
    headed = [name for name in known if is_header(matrices[name].headings)]
    usual = [name for name in candidates if _USUAL_NAME.fullmatch(field_of(name))]
    if headed or usual:
        return list(dict.fromkeys(headed + usual))
    if _has_named_vectors(script):
        return []
    with_several_rows = [name for name in known if len(matrices[name].cells) > 1]
    if with_several_rows:
        return with_several_rows
    not_evaluated = [name for name in candidates if name not in matrices]
    return not_evaluated or candidates


def _has_named_vectors(script: Script) -> bool:
    """Such as a, b and Pmax. A struct of settings has those names too, but for single figures."""
    matrices = script.matrices
    fields = [field_of(name) for name, matrix in matrices.items() if matrix.cells.size > 1]
    return is_header(list(matrices)) or is_header(fields)


def _may_be_table(name: str, value: Variable | Unknown) -> bool:
    if LOSS_NAME.fullmatch(name) or name.lower() in _OTHER_TABLES + _LIMITS:
        return False
    if heading(name).role not in (None, "unit"):
        return False
    if isinstance(value, Unknown):
        return value.had_figures
    return value.cells.shape[1] >= _FEWEST_COLUMNS


def _named_vectors(script: Script, struct: str | None) -> dict[str, str]:
    """The variables that may be columns, each with the title that it goes by.

    They are the plain variables, or else the fields of the struct that holds the upper limits.
    """
    if struct is None:
        if any(heading(name).role == "pmax" for name in script.variables):
            return {name: name for name in script.variables}
        limits = [name for name in script.variables if heading(field_of(name)).role == "pmax"]
        owner = _only_one(script, [name.rpartition(".")[0] for name in limits], "sets of units")
        if owner is None:
            return {}
        struct = owner.partition(".")[0]  # plant.costs may stand beside plant.limits
    return {name: field_of(name) for name in script.variables if name.startswith(f"{struct}.")}


def _upper_limits(script: Script, vectors: dict[str, str]) -> Variable:
    """Without a main matrix, these set the number and the order of the units."""
    for name, title in vectors.items():
        if heading(title).role == "pmax":
            vector = script.take(name)
            lines = vector.lines
            if len(lines) != vector.cells.size:  # it is a row
                lines = lines[:1] * vector.cells.size
            return replace(vector, cells=vector.cells.reshape(-1, 1), lines=lines)
    raise UnreadScript(f"{script.path} has no matrix of units, and no vector such as Pmax.")


def _columns_beside(script: Script, vectors: dict[str, str], main: Variable) -> Iterator[_Column]:
    count = len(main.lines)
    per_unit = {
        name: title
        for name, title in vectors.items()
        if _describes_units(script.variables[name], title, count)
    }
    present = {*per_unit.values(), *main.headings}
    for name, title in per_unit.items():
        if _lacks_its_companions(title, present):
            continue
        cells = _by_unit(script, name, main)
        titles = _titles(script, title, cells.shape[1])
        for column_title, values in zip(titles, cells.T, strict=True):
            yield _Column(column_title, texts_of(values))


def _is_table_of_limits(name: str) -> bool:
    return name.lower().replace("_", "") in _LIMITS


def _describes_units(value: Variable | Unknown, title: str, count: int) -> bool:
    """An optimiser's own variables have the same names: a swarm's c1, a step alpha, a fitness f."""
    role = heading(title).role
    if role in (None, "unit", "loss") and not _is_table_of_limits(title):
        return False
    last_known = value.before if isinstance(value, Unknown) else value
    if last_known is None:
        return isinstance(value, Unknown) and value.had_figures
    if last_known.cells.size == 1 and count > 1:
        return role in ("pmin", "pmax")
    may_be_refilled = isinstance(value, Unknown) or last_known.cells.size != count
    is_work_space = last_known.is_blank and may_be_refilled
    return not (is_work_space and role in _ROLES_NAMED_LIKE_WORK_ARRAYS)


def _lacks_its_companions(title: str, present: set[str]) -> bool:
    """A letter alone is something else: B is the loss matrix, and d may be the demand."""
    if title == "B":
        return not {"A", "C"} <= present
    role = heading(title).role
    others = {heading(other).role for other in present} - {role}
    if role == "d":
        return "e" not in others
    for letters in (LATIN, GREEK):
        if role in letters:
            return others.isdisjoint(letters)
    return False


def _titles(script: Script, name: str, width: int) -> list[str]:
    if _is_table_of_limits(name):
        if width == 2:
            return ["pmin", "pmax"]
    elif heading(name).role == "zones" and width % 2 == 0:
        return ["zone_low", "zone_high"] * (width // 2)
    elif width == 1:
        return [name]
    raise UnreadScript(f"{script.path}: {name} has {width} columns, which is not understood.")


def _by_unit(script: Script, name: str, main: Variable) -> Cells:
    """A variable with one row for each unit, in their order."""
    variable = script.take(name)
    count = len(main.lines)
    cells = variable.cells if len(variable.cells) == count else variable.cells.T
    if cells.size == 1 and not variable.labels:
        return np.tile(cells, (count, 1))
    has_other_labels = bool(variable.labels) and sorted(variable.labels) != sorted(main.labels)
    if len(cells) != count or has_other_labels:
        line = variable.lines[0] if variable.lines else 1
        raise InputError(
            f"{script.path}, line {line}: {name} does not have one entry for each of the "
            f"{count} units. Correct it, or add system.ignore=[{name}] if it is another thing."
        )
    if variable.labels:
        return cells[[variable.labels.index(label) for label in main.labels]]
    return cells
