"""The variables of a file that Octave's `save` wrote in its own text format."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from decimal import Decimal, InvalidOperation
from pathlib import Path

import numpy as np

from eldlab.errors import InputError
from eldlab.io.script import Script, Unknown, Variable
from eldlab.io.sheet import MAX_CELLS

_OPENING = re.compile(r"^# name: \S+\n# type: ", re.M)
_PROPERTY = re.compile(r"# (?P<key>\w+): (?P<value>.*)")  # as "# rows: 3"
_PLAIN_TYPE = re.compile(r"(global )?(float |bool )?(scalar|matrix)|bool")
_SIZE = re.compile("[0-9]{1,9}")
_IN_A_CELL = "<cell-element>"


@dataclass
class _Saved:
    """One variable, or one field of a struct: its properties, and its other lines by number."""

    name: str
    line: int
    properties: dict[str, str] = field(default_factory=dict)
    lines: dict[int, str] = field(default_factory=dict)


def is_octave_text(text: str) -> bool:
    return text.startswith("#") and bool(_OPENING.search(text))


def read_octave_text(path: Path, text: str) -> Script:
    script = Script(path, {})
    owners: list[str] = []  # for each field or element still to come, its struct's or cell's name
    for saved in _variables(text):
        name = f"{owners.pop()}.{saved.name}" if owners else saved.name
        kind = saved.properties.get("type", "")
        if kind.endswith("struct"):
            owners += [name] * _shape(path, saved, "length")[0]
        elif kind == "cell":
            owners += [name] * math.prod(_shape(path, saved, "rows", "columns"))
        if len(owners) > MAX_CELLS:
            raise InputError(f"{path} is over the limit of {MAX_CELLS:,} cells.")

        if _IN_A_CELL in name or kind.endswith(("struct", "string")):
            continue
        if _PLAIN_TYPE.fullmatch(kind) and "ndims" not in saved.properties:
            script.variables[name] = _matrix(path, saved)
        else:
            script.variables[name] = Unknown(saved.line, None, f"it is saved as a {kind}")
    return script


def _variables(text: str) -> Iterator[_Saved]:
    saved = None
    for line, content in enumerate(text.split("\n"), 1):
        stated = _PROPERTY.fullmatch(content)
        if stated and stated["key"] == "name":
            if saved:
                yield saved
            saved = _Saved(stated["value"], line)
        elif saved and stated:
            saved.properties[stated["key"]] = stated["value"]
        elif saved and content.strip():
            saved.lines[line] = content
    if saved:
        yield saved


def _shape(path: Path, saved: _Saved, *keys: str) -> list[int]:
    """The stated sizes, which a scalar leaves out."""
    texts = [saved.properties.get(key, "1") for key in keys]
    sizes = [int(text) for text in texts if _SIZE.fullmatch(text)]
    if len(sizes) < len(texts) or math.prod(sizes) > MAX_CELLS:
        raise InputError(
            f"{path}, line {saved.line}: the size of {saved.name} is no number, or is over the "
            f"limit of {MAX_CELLS:,} cells."
        )
    return sizes


def _matrix(path: Path, saved: _Saved) -> Variable:
    shape = _shape(path, saved, "rows", "columns")
    figures = " ".join(saved.lines.values()).replace("NA", "NaN").split()
    try:
        cells = np.array(list(map(Decimal, figures)), dtype=object).reshape(shape)
    except (InvalidOperation, ValueError):
        raise InputError(
            f"{path}, line {saved.line}: {saved.name} does not hold {shape[0]} x {shape[1]} "
            "numbers, as Octave's text format says it does."
        ) from None
    lines = list(saved.lines)
    return Variable(cells, lines if len(lines) == len(cells) else [saved.line] * len(cells))
