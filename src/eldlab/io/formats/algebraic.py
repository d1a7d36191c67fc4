"""The tables and parameters of a GAMS or an AMPL file. Nothing is run."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path

import numpy as np

from eldlab.errors import InputError
from eldlab.io.formats.algebraic_code import forget_assigned, pass_over
from eldlab.io.headings import heading
from eldlab.io.numbers import is_number, readings
from eldlab.io.script import BLANK, Script, UnreadScript, Variable
from eldlab.io.sheet import MAX_CELLS

# Table gen(i,*) in GAMS, or param pmax := in AMPL.
_OPENING = re.compile(
    r"^[ \t]*(table[ \t]+[a-z]\w*[ \t]*\([\w *]+,[\w *]+\)|param\b[^;]{0,999}:=)", re.I | re.M
)
# $ontext ... $offtext, a line that starts with * or $, or the rest of a line after #.
_COMMENT = re.compile(r"^\$ontext.*?^\$offtext|^[*$][^\n]*|#[^\n]*", re.I | re.M | re.S)
# $include, $gdxin and their like.
_DIRECTIVE = re.compile(r"^\$ *(?:bat|lib|sys)?include|^\$ *(?:gdxin|load|if)", re.I | re.M)
_QUOTED = re.compile(r"'[^'\n]*'|\"[^\"\n]*\"")
_GAMS_TABLE = re.compile(r"table\s+(?P<name>\w+)[^\n]*\n", re.I)
_GAMS_PARAMETERS = re.compile(r"(parameters?|scalars?)\b", re.I)
# pmax(i) upper limit / g1 600, g2 400 /. A declaration starts a line, or follows a comma or a list.
_GAMS_LIST = re.compile(r"(?:^|(?<=[,/]))[ ]*(\w+)[ ]*(?:\([^()]*\))?[^/\n,;]*\s*/([^/]*)/", re.M)
_GAMS_SCALAR = re.compile(r"(?P<name>[a-z]\w*)\s*=\s*(?P<figure>[-+.\de]+)\s*", re.I)  # Pd = 400
# GAMS needs no semicolon before a keyword that starts a line.
_STATEMENT_END = re.compile(
    r";|(?=\n[ ]*(?:table|parameters?|scalars?|sets?|equations?|alias|model|solve|display|option"
    r"|(?:(?:positive|negative|free|binary|integer)[ ]+)?variables?)\b(?![ ]+[-+.\d]))",
    re.I,
)
# param pmax :=, or param gen: a b :=, or param: UNITS: a b :=
_AMPL_PARAM = re.compile(
    r"param\b\s*(?P<name>\w*)\s*(?P<transposed>\(tr\))?\s*"
    r"(?::(?!=)(?:\s*(?P<set>\w+)\s*:(?!=))?(?P<headings>[^=]*))?:="
)
_NO_VALUE = "."  # as AMPL writes it


@dataclass(frozen=True)
class _Entry:
    """One row of a table."""

    line: int
    figures: dict[str, str]  # by heading


_Entries = dict[str, _Entry]  # by label


def looks_algebraic(text: str) -> bool:
    return bool(_OPENING.search(text)) and ";" in text


def read_algebraic(path: Path, text: str) -> Script:
    if directive := _DIRECTIVE.search(text):
        raise UnreadScript(f"{path}: '{directive[0]}' may change the data.")
    script = Script(path, {})
    statements = list(_statements(text))
    by_columns = _names_upper_limits(statements)
    other_statements = []
    depth = 0  # of brackets, since a loop or a condition holds semicolons too
    for line, statement in statements:
        try:
            tables = dict(_tables(statement, line, by_columns))
            if any(name in script.variables for name in tables):
                raise InputError("it gives figures for a name a second time.")
            if depth == 0 and not tables:
                tables = _first_value_of_scalar(script, statement, line)
            script.variables |= {name: _matrix(entries) for name, entries in tables.items()}
        except InputError as error:
            raise UnreadScript(f"{path}, line {line}: {error}") from None
        if not tables:
            forget_assigned(script, statement, line)
            other_statements.append((line, statement))
            depth += statement.count("(") - statement.count(")")
    pass_over(script, other_statements)
    return script


def _statements(text: str) -> Iterator[tuple[int, str]]:
    """Each statement's first line, and its text without comments."""
    code = _COMMENT.sub(lambda comment: "\n" * comment[0].count("\n"), text)
    line = 1
    for statement in _STATEMENT_END.split(code.expandtabs()):
        body = statement.lstrip()
        blank_lines = statement.count("\n", 0, len(statement) - len(body))
        yield line + blank_lines, body
        line += statement.count("\n")


def _names_upper_limits(statements: list[tuple[int, str]]) -> bool:
    """Whether AMPL's params can be told by their names. If not, the user names them in order."""
    params = [param for _, text in statements if (param := _AMPL_PARAM.match(text))]
    return any(heading(name).role == "pmax" for param in params for name in _headings_of(param))


def _first_value_of_scalar(script: Script, statement: str, line: int) -> dict[str, _Entries]:
    """An assignment such as Pd = 400, as a table of one figure. Empty for any other statement."""
    assignment = _GAMS_SCALAR.fullmatch(statement)
    if not (assignment and is_number(assignment["figure"])):
        return {}
    name = assignment["name"]
    if name.lower() in map(str.lower, script.variables):
        return {}
    return {name: _listed([assignment["figure"]], [name], line)}


def _tables(statement: str, line: int, by_columns: bool) -> Iterator[tuple[str, _Entries]]:
    """The named tables that a statement gives."""
    if table := _GAMS_TABLE.match(statement):
        yield table["name"], _aligned(statement[table.end() :], line + 1)
    elif _GAMS_PARAMETERS.match(statement):
        declarations = _QUOTED.sub("", statement).split(maxsplit=1)[-1]
        for name, listed in _GAMS_LIST.findall(declarations):
            tokens = re.findall(r"[^\s,=]+", listed)
            yield name, _listed(tokens, [name], line)
    elif param := _AMPL_PARAM.match(statement):
        yield from _ampl_tables(param, statement[param.end() :], line, by_columns)


def _headings_of(param: re.Match[str]) -> list[str]:
    return (param["headings"] or param["name"]).replace(",", " ").split()


def _ampl_tables(
    param: re.Match[str], figures: str, line: int, by_columns: bool
) -> Iterator[tuple[str, _Entries]]:
    """A named param is one table. Without a name, `by_columns` makes each column a param."""
    if param["transposed"]:
        raise InputError("a transposed table is not read. Write it with a row for each unit.")
    headings = _headings_of(param)
    entries = _listed(figures.replace(",", " ").split(), headings, line)
    if param["name"]:
        yield param["name"], entries
    elif len(headings) > 2 and not by_columns:
        yield param["set"] or headings[0], entries
    else:
        for name in headings:
            column = {
                label: _Entry(entry.line, {name: entry.figures[name]})
                for label, entry in entries.items()
            }
            yield name, column


def _listed(tokens: list[str], headings: list[str], line: int) -> _Entries:
    """Rows of a label and one figure for each heading, or a single figure."""
    if len(tokens) == 1:
        tokens = ["", *tokens]
    width = len(headings) + 1
    rows = [tokens[k : k + width] for k in range(0, len(tokens), width)]
    labels = {row[0] for row in rows}
    if not headings or len(tokens) % width or len(labels) < len(rows):
        raise InputError(f"each row needs a label of its own, and {width - 1} figures.")
    return {
        label: _Entry(line, dict(zip(headings, figures, strict=True))) for label, *figures in rows
    }


def _aligned(body: str, first_line: int) -> _Entries:
    """A GAMS table, where a blank is zero. A line that starts with + heads more columns."""
    entries: _Entries = {}
    headings: list[re.Match[str]] = []
    for line, text in enumerate(body.split("\n"), first_line):
        cells = list(re.finditer(r"\S+", text))
        if not cells:
            continue
        label, *figures = cells
        if not headings or label.group() == "+":
            headings = [cell for cell in cells if cell.group() != "+"]
            continue
        entry = entries.setdefault(label.group(), _Entry(line, {}))
        for k, figure in enumerate(figures):
            is_full_row = len(figures) == len(headings)
            above = [headings[k].group()] if is_full_row else _headings_above(figure, headings)
            if len(above) != 1 or above[0] in entry.figures:
                raise InputError(
                    f"'{figure.group()}' on line {line} has no place of its own under a heading."
                )
            entry.figures[above[0]] = figure.group()
        for title in headings:
            entry.figures.setdefault(title.group(), "0")
    return entries


def _headings_above(figure: re.Match[str], headings: list[re.Match[str]]) -> list[str]:
    return [
        title.group()
        for title in headings
        if title.start() < figure.end() and figure.start() < title.end()
    ]


def _matrix(entries: _Entries) -> Variable:
    rows = list(entries.values())
    headings = list(dict.fromkeys(name for row in rows for name in row.figures))
    if len(headings) * len(rows) > MAX_CELLS:
        raise InputError(f"it is over the limit of {MAX_CELLS:,} cells.")
    cells = [[_figure(row.figures.get(name, _NO_VALUE)) for name in headings] for row in rows]
    return Variable(
        cells=np.array(cells, dtype=object).reshape(len(rows), len(headings)),
        lines=[row.line for row in rows],
        headings=headings,
        labels=[label.strip("'\"") for label in entries],
    )


def _figure(text: str) -> Decimal:
    if text == _NO_VALUE:
        return BLANK
    values = readings(text)
    if "." not in values:
        raise InputError(f"'{text[:40]}' is not a number.")
    return values["."]
