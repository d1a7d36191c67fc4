"""The tables and figures of a JSON file. Records make a table, and lists of numbers a matrix."""

import json
from collections import Counter
from collections.abc import Iterator
from decimal import Decimal
from itertools import chain
from pathlib import Path
from typing import Any

import numpy as np

from eldlab.errors import InputError
from eldlab.io.headings import heading
from eldlab.io.leftover import Leftover
from eldlab.io.numbers import has_digit
from eldlab.io.script import BLANK, Script, Unknown, Variable, excerpt_of
from eldlab.io.sheet import MAX_CELLS, Sheet, sheet_of

_TOP = "data"  # the name of a file's content, if that is no object

Record = dict[str, Any]


def read_json(path: Path, text: str) -> Script:
    """A nested member is named as a struct's field is: plant.units."""
    if text.count(",") > MAX_CELLS:
        raise InputError(f"{path} is over the limit of {MAX_CELLS:,} cells.")
    script = Script(path, {})
    try:
        content = json.loads(
            text,
            object_pairs_hook=_without_repeats,
            parse_float=Decimal,
            parse_int=Decimal,
            parse_constant=Decimal,
        )
        _add(script, "", content)
    except InputError:
        raise
    except RecursionError:
        raise InputError(f"{path} is nested too deeply.") from None
    except (ValueError, ArithmeticError) as error:
        raise InputError(f"{path} cannot be read as JSON: {error}.") from None
    return script


def _without_repeats(members: list[tuple[str, Any]]) -> Record:
    for key, count in Counter(key for key, _ in members).items():
        if count > 1:
            raise ValueError(f"an object has '{key}' twice")
    return dict(members)


def _add(script: Script, name: str, value: Any) -> None:
    records = _records(value)
    if records:
        script.tables[name or _TOP] = _table(script.path, records)
    elif isinstance(value, dict):
        for key, member in value.items():
            _add(script, f"{name}.{key}" if name else key, member)
    elif isinstance(value, str):
        description = f"{name} ('{excerpt_of(value)}')"
        script.passed_over.append(
            Leftover(script.path, "text", name, description, f"{name} {value}")
        )
    elif isinstance(value, list | Decimal):
        script.variables[name or _TOP] = _matrix(value)


def _records(value: Any) -> list[Record]:
    """A list of objects, or an object of like objects. Empty for anything else."""
    if isinstance(value, list):
        return value if all(isinstance(item, dict) for item in value) else []
    if not (isinstance(value, dict) and value and all(map(_is_record, value.values()))):
        return []
    first, *others = value.values()
    if all(key[:1].isdigit() for key in first):  # pandas writes each column by its index
        return _records_of_columns(value)
    if others and all(first.keys() & other.keys() for other in others):
        return [{"name": key, **record} for key, record in value.items()]
    return []


def _records_of_columns(columns: dict[str, Record]) -> list[Record]:
    indices = dict.fromkeys(index for column in columns.values() for index in column)
    records = []
    for index in indices:
        cells = {title: column.get(index) for title, column in columns.items()}
        records.append({"index": index, **cells})
    return records


def _is_record(value: Any) -> bool:
    """An object whose members are mostly single values."""
    if not isinstance(value, dict):
        return False
    nested = [member for member in value.values() if isinstance(member, list | dict)]
    return 2 * len(nested) < len(value)


def _table(path: Path, records: list[Record]) -> Sheet:
    """Each record is a row, numbered from 1. A figure that it lacks is null, so no row is empty."""
    flat = [dict(_cells(record)) for record in records]
    header = list(dict.fromkeys(title for record in flat for title in record))
    absent = {title: "" if heading(title).role in ("unit", "fuel") else "null" for title in header}
    rows = ([record.get(title) or absent[title] for title in header] for record in flat)
    return sheet_of(path, chain([(0, header)], enumerate(rows, 1)), {"."})


def _cells(record: Record) -> Iterator[tuple[str, str]]:
    """Each title and text. {"ramp": {"up": 30}} has the title "ramp up"."""
    for key, value in record.items():
        if isinstance(value, dict):
            yield from ((f"{key} {title}", text) for title, text in _cells(value))
        else:
            yield key, _text(value)


def _text(value: Any) -> str:
    if isinstance(value, list):
        return f"[{', '.join(map(_text, value))}]"
    return "" if value is None else str(value).strip()


def _matrix(value: list[Any] | Decimal) -> Variable | Unknown:
    items: list[Any] = value if isinstance(value, list) else [value]
    is_list_of_rows = bool(items) and all(isinstance(item, list) for item in items)
    rows = items if is_list_of_rows else [items]
    cells = [BLANK if cell is None else cell for row in rows for cell in row]
    is_rectangular = len(set(map(len, rows))) == 1
    if not (cells and is_rectangular and all(isinstance(cell, Decimal) for cell in cells)):
        reason = "it is no list of numbers, nor of equally long lists of them"
        return Unknown(0, None, reason, had_figures=has_digit(_text(value)))
    matrix = np.array(cells, dtype=object).reshape(len(rows), -1)
    return Variable(matrix, list(range(1, len(rows) + 1)))
