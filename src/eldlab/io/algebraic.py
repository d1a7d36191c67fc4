"""The tables and parameters of a GAMS or an AMPL file. Nothing is run."""

import re
from collections.abc import Iterator
from decimal import Decimal
from pathlib import Path

import numpy as np

from eldlab.errors import InputError
from eldlab.io.numbers import readings
from eldlab.io.script import BLANK, Matrix, Script, Unknown
from eldlab.io.sheet import MAX_CELLS

# Each row's label, with its line and its figures by heading.
Entries = dict[str, tuple[int, dict[str, str]]]

_DECLARED = r"(\w+)\s*(?:\([^()]*\))?[^/\n,;]*"


def is_algebraic(path: Path, text: str) -> bool:
    opening = r"^[ \t]*(table[ \t]+\w+[ \t]*\([\w *]+,[\w *]+\)|param\b[^;]{0,999}:=)"
    return path.suffix.lower() == ".gms" or bool(
        re.search(opening, text, re.I | re.M) and ";" in text
    )


def read_algebraic(path: Path, text: str) -> Script:
    script, line = Script(path, {}), 1
    comments = r"(?ims)^\$ontext.*?^\$offtext|^[*$][^\n]*|#[^\n]*"
    for comment in re.finditer(r"(?im)^\$ *(?:bat|lib|sys)?include|^\$ *(?:gdxin|load|if)", text):
        raise InputError(f"{path}: '{comment[0]}' may change the data. Write the tables out.")
    for statement in (
        re.sub(comments, lambda m: "\n" * m[0].count("\n"), text).expandtabs().split(";")
    ):
        body = statement.lstrip()
        start = line + statement.count("\n", 0, len(statement) - len(body))
        line += statement.count("\n")
        try:
            found = dict(_tables(body, start))
            if any(name in script.variables for name in found):
                raise InputError("it gives figures for a name a second time.")
            script.variables |= {name: _matrix(entries) for name, entries in found.items()}
        except InputError as error:
            raise InputError(f"{path}, line {start}: {error}") from None
        changed = re.findall(r"(\w+)\s*(?:[(\[][^=;]{0,99})?:?=(?![eElLgG]=)", body[:9999]) * (
            not found
        )
        for name in script.variables:
            if ".." not in body and name.lower() in map(str.lower, changed):
                script.variables[name] = Unknown(
                    start, " ".join(body.split())[:70], "it is no table"
                )
        if not found and re.search(r"(?<![\w.*])\.?\d", body):
            script.passed_over.append(start)
    return script


def _tables(body: str, line: int) -> Iterator[tuple[str, Entries]]:
    if match := re.match(r"table\s+(\w+)[^\n]*\n", body, re.I):
        yield match[1], _aligned(body[match.end() :], line + 1)
    elif re.match(r"(parameters?|scalars?)\b", body, re.I):
        unquoted = re.sub(r"'[^'\n]*'|\"[^\"\n]*\"", "", body).split(maxsplit=1)[-1]
        for name, listed in re.findall(rf"{_DECLARED}\s*/([^/]*)/", unquoted):
            yield name, _listed(re.findall(r"[^\s,=]+", listed), [name], line)
    elif match := re.match(
        r"param\b\s*(\w*)\s*(\(tr\))?\s*(?::(?!=)(?:\s*\w+\s*:(?!=))?([^=]*))?:=", body
    ):
        if match[2]:
            raise InputError("a transposed table is not read. Write it with a row for each unit.")
        headings, figures = (match[3] or match[1]).replace(",", " ").split(), body[match.end() :]
        entries = _listed(figures.replace(",", " ").split(), headings, line)
        if match[1]:
            yield match[1], entries
        for name in headings * (not match[1]):
            yield name, {label: (at, {name: row[name]}) for label, (at, row) in entries.items()}


def _listed(tokens: list[str], headings: list[str], line: int) -> Entries:
    """Rows of a label and one figure for each heading, or a single figure."""
    tokens, width = [""] * (len(tokens) == 1) + tokens, len(headings) + 1
    rows = [tokens[k : k + width] for k in range(0, len(tokens), width)]
    if not headings or len(tokens) % width or len({row[0] for row in rows}) < len(rows):
        raise InputError(f"each row needs a label of its own, and {width - 1} figures.")
    return {row[0]: (line, dict(zip(headings, row[1:], strict=True))) for row in rows}


def _aligned(body: str, first_line: int) -> Entries:
    """A figure belongs to the heading above it, unless its row is full. A + starts more columns."""
    entries: Entries = {}
    headings: list[re.Match[str]] = []
    for line, text in enumerate(body.split("\n"), first_line):
        cells = list(re.finditer(r"\S+", text))
        if cells and (not headings or cells[0][0] == "+"):
            headings = [cell for cell in cells if cell[0] != "+"]
        elif cells:
            row, full = (
                entries.setdefault(cells[0][0], (line, {}))[1],
                len(cells) == len(headings) + 1,
            )
            for k, cell in enumerate(cells[1:]):
                above = (
                    [headings[k]]
                    if full
                    else [h for h in headings if h.start() < cell.end() and cell.start() < h.end()]
                )
                if len(above) != 1 or above[0][0] in row:
                    raise InputError(
                        f"'{cell[0]}' on line {line} has no place of its own under a heading."
                    )
                row[above[0][0]] = cell[0]
            row |= {h[0]: "0" for h in headings if h[0] not in row}  # as GAMS has it
    return entries


def _matrix(entries: Entries) -> Matrix:
    headings = list(dict.fromkeys(name for _, row in entries.values() for name in row))
    if len(headings) * len(entries) > MAX_CELLS:
        raise InputError(f"it is over the limit of {MAX_CELLS:,} cells.")
    cells = [[_figure(row.get(name, ".")) for name in headings] for _, row in entries.values()]
    lines, labels = (
        [line for line, _ in entries.values()],
        [label.strip("'\"") for label in entries],
    )
    return Matrix(
        np.array(cells, dtype=object).reshape(len(labels), len(headings)), lines, headings, labels
    )


def _figure(text: str) -> Decimal:
    if text != "." and "." not in readings(text):
        raise InputError(f"'{text[:40]}' is not a number.")
    return readings(text).get(".", BLANK)
