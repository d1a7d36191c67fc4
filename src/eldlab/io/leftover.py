"""A part of a file that no reader used. `meanings/leftovers.py` decides what follows from it."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from eldlab.errors import listed
from eldlab.notes import Note, warning

Form = Literal[
    "remark",  # a comment, a total, or a statement that changes no data
    "text",  # a title or a footnote
    "figures",  # a row or a column of a table
    "variable",  # in a script
    "computed",  # a variable that only holds zeros, or follows from others
    "doubtful",  # a statement that may constrain the outputs, or a row that may be a unit
    "limit",  # a statement that sets a unit's limit
    "sheet",  # of a workbook
]


@dataclass(frozen=True)
class Leftover:
    """`name` is what `system.ignore` takes, and `description` what messages show.

    `title` holds the words that say what it is: a heading, a name, or the text itself.
    """

    path: Path
    form: Form
    name: str
    description: str
    title: str = ""
    cells: Sequence[str] = ()  # of a row or a column
    shape: tuple[int, ...] = ()  # of a variable
    headings: Sequence[str] = ()  # of a variable's columns


def unused_notes(leftovers: Sequence[Leftover]) -> list[Note]:
    """One list for each file."""
    notes = []
    for path in dict.fromkeys(leftover.path for leftover in leftovers):
        items = [leftover.description for leftover in leftovers if leftover.path == path]
        text = f"not used in {path.name}: {listed(items)}."
        notes.append(warning("unused", text, path=path, items=items))
    return notes
