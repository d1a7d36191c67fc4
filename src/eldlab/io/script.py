"""The named matrices of a MATLAB, GAMS, AMPL or JSON file."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from decimal import Decimal
from pathlib import Path
from typing import Any

from numpy.typing import NDArray

from eldlab.errors import InputError, unknown
from eldlab.io.leftover import Form, Leftover
from eldlab.io.sheet import Row, Sheet

BLANK = Decimal("NaN")

Cells = NDArray[Any]  # two-dimensional, of Decimal, so that printed digits are kept

_EXCERPT_CHARACTERS = 70  # of a statement, in a message


class UnreadScript(InputError):
    """A script is beyond the readers. Whoever knows what it should hold adds a plain table."""


@contextmanager
def advising(plain_form: str) -> Iterator[None]:
    """Say what to write in place of a script that cannot be read."""
    try:
        yield
    except UnreadScript as error:
        raise InputError(f"{error} {plain_form}") from None


@dataclass(frozen=True, eq=False)
class Variable:
    """A matrix in a script.

    `lines` has one per row. `ragged` is the line of a row that was shorter or longer.
    `headings` name its columns and `labels` its rows, where the file does. `is_typed` is false if
    its figures were only computed from other variables.
    """

    cells: Cells
    lines: list[int]
    headings: list[str] = field(default_factory=list)
    labels: list[str] = field(default_factory=list)
    ragged: int | None = None
    is_typed: bool = True

    @property
    def is_vector(self) -> bool:
        return 1 in self.cells.shape

    @property
    def is_blank(self) -> bool:
        """Whether it is all zeros, as an array is before a loop fills it."""
        return not self.cells.any()


@dataclass(frozen=True)
class Unknown:
    """What a variable holds after a statement that cannot be evaluated, and what it held before.

    `excerpt` is that statement. It is None for what a file stores in a form that cannot be read.
    """

    line: int
    excerpt: str | None
    reason: str
    had_figures: bool = True
    before: Variable | None = None


@dataclass
class Script:
    path: Path
    variables: dict[str, Variable | Unknown]
    passed_over: list[Leftover] = field(default_factory=list)
    sources: dict[str, set[str]] = field(default_factory=dict)  # what each was computed from
    tables: dict[str, Sheet] = field(default_factory=dict)  # JSON's lists of records
    used: set[str] = field(default_factory=set)

    @property
    def matrices(self) -> dict[str, Variable]:
        return {
            name: value for name, value in self.variables.items() if isinstance(value, Variable)
        }

    def take(self, name: str, ragged: bool = False) -> Variable:
        """A variable that is to be used, and so must be known for certain."""
        if name not in self.variables:
            known = [*self.matrices, *self.tables]
            raise InputError(f"{self.path}: {unknown('matrix', name, known)}")
        variable = self.variables[name]
        if isinstance(variable, Unknown) and variable.excerpt is None:
            raise UnreadScript(f"{self.path}: {name} cannot be read, since {variable.reason}.")
        if isinstance(variable, Unknown):
            raise UnreadScript(
                f"{self.path}, line {variable.line}: '{variable.excerpt}' may change {name}, but "
                f"{variable.reason}, and code is never run."
            )
        if variable.ragged and not ragged:
            raise InputError(
                f"{self.path}, line {variable.ragged}: {name}'s rows differ in length."
            )
        self.used |= {name, *self.sources.get(name, ())}
        return variable

    def take_table(self, name: str) -> Sheet:
        self.used.add(name)
        return self.tables[name]

    def named(self, *names: str) -> str | None:
        """The one variable, or else the one field, with any of these names.

        Letter case and underscores do not matter.
        """
        keys = {name: name.lower().replace("_", "") for name in [*self.variables, *self.tables]}
        matches = [name for name, key in keys.items() if key in names]
        if not matches:
            matches = [name for name, key in keys.items() if field_of(key) in names]
        if len(matches) > 1:
            raise InputError(
                f"{self.path}: both {matches[0]} and {matches[1]} could be meant. Keep one."
            )
        return matches[0] if matches else None

    def sheet_named(self, name: str, with_headings: bool) -> Sheet:
        """`with_headings` puts a matrix's headings in a first row, if it has several."""
        if name in self.tables:
            return self.take_table(name)
        matrix = self.take(name)
        sheet = self.sheet(matrix)
        if with_headings and len(matrix.headings) > 1 and len(matrix.cells) > 1:
            sheet.rows.insert(0, Row(0, matrix.headings))
        return sheet

    def sheet(self, matrix: Variable) -> Sheet:
        rows = []
        for line, values in zip(matrix.lines, matrix.cells, strict=True):
            rows.append(Row(line, texts_of(values)))
        return Sheet(self.path, rows)

    def pass_over(self, line: int, form: Form = "remark", statement: str = "") -> None:
        """Record a line with figures that no variable holds. The statement is shown, if given."""
        description = f"line {line} ('{excerpt_of(statement)}')" if statement else f"line {line}"
        self.passed_over.append(Leftover(self.path, form, f"line{line}", description))

    def leftovers(self) -> list[Leftover]:
        """Every variable and line with figures that nothing has used."""
        leftovers = []
        for name, variable in self.variables.items():
            if name in self.used:
                continue
            if isinstance(variable, Variable):
                leftovers.append(self._leftover(name, name, variable))
            elif variable.had_figures:
                description = f"{name} (line {variable.line})"
                leftovers.append(self._leftover(name, description, variable.before))
        for name, table in self.tables.items():
            if name in self.used:
                leftovers += table.leftovers()
            else:
                leftovers.append(self._unused_table(name, table))
        return leftovers + list(dict.fromkeys(self.passed_over))

    def _unused_table(self, name: str, table: Sheet) -> Leftover:
        headings = table.rows[0].cells if table.rows else []
        shape = (len(table.rows) - 1, len(headings))
        leftover = Leftover(self.path, "variable", name, description=name, title=name)
        return replace(leftover, shape=shape, headings=headings)

    def _leftover(self, name: str, description: str, last_known: Variable | None) -> Leftover:
        leftover = Leftover(self.path, "variable", name, description, title=name)
        if last_known is None:
            return leftover
        if last_known.is_blank or not last_known.is_typed:
            return replace(leftover, form="computed")
        return replace(leftover, shape=last_known.cells.shape, headings=last_known.headings)


def field_of(name: str) -> str:
    """The last part of a name such as plant.units.Pmax."""
    return name.rpartition(".")[2]


def excerpt_of(statement: str) -> str:
    start = statement[:999]  # a matrix may be megabytes long
    return " ".join(start.split())[:_EXCERPT_CHARACTERS]


def texts_of(values: Iterable[Decimal]) -> list[str]:
    return ["" if value.is_nan() else str(value) for value in values]
