"""What the page's form holds. The server keeps nothing, so each request brings all of it."""

import base64
import binascii
import hashlib
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import chain
from typing import NamedTuple

from werkzeug.datastructures import FileStorage

from eldlab.errors import InputError
from eldlab.io.tables.results.roles import Roles
from eldlab.io.tables.results.table import ResultTable
from eldlab.io.tables.results.vocabulary import Role
from eldlab.report.as_read import ROLE_WORDS

MOST_CHARACTERS = 200_000  # of a pasted table
MOST_FILE_BYTES = 2**20
MOST_CELLS = 5_000
MOST_LINES = 500  # rows, or columns
MOST_FIELDS = MOST_CELLS + 4 * MOST_LINES + 100  # each line has a label and a role
SYSTEM_FILES = ("units", "loss")

_LONGEST_FIELD = 2_000  # characters
_LONGEST_NAME = 60
_CHOICES = ("system", "demand", "trials", "title", "q_limits", "load_vmax")

Fields = Mapping[str, str]


class Upload(NamedTuple):
    """`name` only picks the reader and names the file in messages. It is never opened."""

    name: str
    data: bytes

    @property
    def encoded(self) -> str:
        return base64.b64encode(self.data).decode()


class ChosenRoles(NamedTuple):
    """What the user says that each row and column means. None leaves it as it was read."""

    rows: list[Role | None]
    columns: list[Role | None]

    def over(self, roles: Roles) -> Roles:
        rows = [chosen or read for chosen, read in zip(self.rows, roles.rows, strict=True)]
        columns = [chosen or read for chosen, read in zip(self.columns, roles.columns, strict=True)]
        return Roles(rows, columns)


@dataclass
class Form:
    """`table` is the corrected one. It is None until one is read, and when another is given."""

    pasted: str = ""
    choices: dict[str, str] = field(default_factory=lambda: dict.fromkeys(_CHOICES, ""))
    table_file: Upload | None = None
    system_files: dict[str, Upload] = field(default_factory=dict)
    table: ResultTable | None = None
    chosen: ChosenRoles | None = None
    first_reading: str = ""  # the fingerprint of the table before any correction

    @property
    def fingerprint(self) -> str:
        """Of the pasted text, which is read again only when it changes."""
        return _fingerprint(self.pasted)

    @property
    def is_corrected(self) -> bool:
        if self.table is None:
            return False
        if self.chosen and any(self.chosen.rows + self.chosen.columns):
            return True
        return self.first_reading != _fingerprint_of_table(self.table)

    def take(self, table: ResultTable) -> None:
        """A table that has just been read."""
        _require_fits_page(len(table.rows), len(table.columns))
        self.table = table
        self.first_reading = _fingerprint_of_table(table)

    def fill(self, fields: Fields, files: Mapping[str, FileStorage]) -> None:
        """Raises for bad input, and keeps what it took until then, so that nothing is lost."""
        self.pasted = fields.get("pasted", "").replace("\r\n", "\n")
        self.choices = {name: _one_line(fields, name) for name in _CHOICES}
        is_same_paste = fields.get("fingerprint") == self.fingerprint
        if is_same_paste and "rows" in fields:
            self.table, self.chosen = _corrected_table(fields)
            self.first_reading = _one_line(fields, "first_reading")
        if len(self.pasted) > MOST_CHARACTERS:
            raise InputError(
                f"The pasted text is over the limit of {MOST_CHARACTERS:,} characters."
            )
        if not fields.get("forget_files"):
            self.system_files = _kept_files(fields)
        for kind in SYSTEM_FILES:
            if upload := _upload(files.get(kind)):
                self.system_files[kind] = upload
        self.table_file = _upload(files.get("table_file"))
        if self.table_file:
            self.table = None
            self.chosen = None


def _require_fits_page(rows: int, columns: int) -> None:
    if max(rows, columns) > MOST_LINES or rows * columns > MOST_CELLS:
        raise InputError(
            f"The table is {rows:,} by {columns:,}. The page takes {MOST_CELLS:,} cells, in up to "
            f"{MOST_LINES} rows or columns. Give a part at a time."
        )


def _fingerprint(text: str) -> str:
    return hashlib.sha256(text.encode(errors="replace")).hexdigest()


def _fingerprint_of_table(table: ResultTable) -> str:
    """Spaces do not count, since a form does not give them all back."""
    texts = [table.corner, *table.columns, *table.rows, *chain(*table.cells), *table.captions]
    without_spaces = ["".join(text.split()) for text in texts if text]
    return _fingerprint("|".join(without_spaces))


def _one_line(fields: Fields, name: str) -> str:
    text = " ".join(fields.get(name, "").split())
    if len(text) > _LONGEST_FIELD:
        raise InputError(f"A field is over the limit of {_LONGEST_FIELD:,} characters.")
    return text


def _count(fields: Fields, name: str) -> int:
    text = fields.get(name, "")
    if not re.fullmatch(r"[0-9]{1,6}", text):
        raise InputError("The form is not as the page wrote it. Paste the table again.")
    return int(text)


def _role(fields: Fields, name: str) -> Role | None:
    role = fields.get(name)
    return role if role in ROLE_WORDS else None


def _lines(fields: Fields, name: str) -> list[str]:
    text = fields.get(name, "")
    if len(text) > MOST_CHARACTERS:
        raise InputError(f"The {name} are over the limit of {MOST_CHARACTERS:,} characters.")
    return [line.strip() for line in text.splitlines() if line.strip()]


def _corrected_table(fields: Fields) -> tuple[ResultTable, ChosenRoles]:
    rows = range(_count(fields, "rows"))
    columns = range(_count(fields, "columns"))
    _require_fits_page(len(rows), len(columns))
    table = ResultTable(
        corner=_one_line(fields, "corner"),
        columns=[_one_line(fields, f"column_{c}") for c in columns],
        rows=[_one_line(fields, f"row_{r}") for r in rows],
        cells=[[_one_line(fields, f"cell_{r}_{c}") for c in columns] for r in rows],
        captions=_lines(fields, "captions"),
        mended=_lines(fields, "mended"),
    )
    chosen = ChosenRoles(
        rows=[_role(fields, f"row_role_{r}") for r in rows],
        columns=[_role(fields, f"column_role_{c}") for c in columns],
    )
    return table, chosen


def _upload(file: FileStorage | None) -> Upload | None:
    if file is None or not file.filename:
        return None
    return _checked(file.filename, file.read(MOST_FILE_BYTES + 1))


def _kept_files(fields: Fields) -> dict[str, Upload]:
    """A browser cannot fill a file's field again, so the page carries the system's files."""
    kept = {}
    for kind in SYSTEM_FILES:
        if name := fields.get(f"kept_{kind}_name"):
            try:
                data = base64.b64decode(fields.get(f"kept_{kind}", ""))
            except (binascii.Error, ValueError):
                raise InputError("A file of the system was lost. Upload it again.") from None
            kept[kind] = _checked(name, data)
    return kept


def _checked(name: str, data: bytes) -> Upload:
    plain_name = re.sub(r"[^\w.-]", "_", name[-_LONGEST_NAME:]).lstrip(".") or "upload"
    if len(data) > MOST_FILE_BYTES:
        raise InputError(f"{plain_name} is over the limit of {MOST_FILE_BYTES >> 20} MB.")
    return Upload(plain_name, data)
