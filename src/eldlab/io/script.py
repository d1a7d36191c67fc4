"""The named matrices of a MATLAB, GAMS or AMPL file."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from decimal import Decimal
from pathlib import Path
from typing import Any

from numpy.typing import NDArray

from eldlab.errors import InputError, unknown
from eldlab.io.sheet import Row, Sheet, unused_note
from eldlab.notes import Note

BLANK = Decimal("NaN")

Cells = NDArray[Any]  # two-dimensional, of Decimal, so that printed digits are kept

EXCERPT_CHARACTERS = 70  # of a statement, in a message


@dataclass(frozen=True, eq=False)
class Variable:
    """A matrix in a script.

    `lines` has one per row. `ragged` is the line of a row that was shorter or longer.
    `headings` name its columns and `labels` its rows, where the file does.
    """

    cells: Cells
    lines: list[int]
    headings: list[str] = field(default_factory=list)
    labels: list[str] = field(default_factory=list)
    ragged: int | None = None

    @property
    def is_vector(self) -> bool:
        return 1 in self.cells.shape


@dataclass(frozen=True)
class Unknown:
    """What a variable holds after a statement that cannot be evaluated."""

    line: int
    excerpt: str
    reason: str
    had_figures: bool = True


@dataclass
class Script:
    """`passed_over` are the lines with figures that no variable holds."""

    path: Path
    variables: dict[str, Variable | Unknown]
    passed_over: list[int] = field(default_factory=list)
    sources: dict[str, set[str]] = field(default_factory=dict)  # what each was computed from
    used: set[str] = field(default_factory=set)

    @property
    def matrices(self) -> dict[str, Variable]:
        return {
            name: value for name, value in self.variables.items() if isinstance(value, Variable)
        }

    def take(self, name: str, ragged: bool = False) -> Variable:
        """A variable that is to be used, and so must be known for certain."""
        if name not in self.variables:
            raise InputError(f"{self.path}: {unknown('matrix', name, self.matrices)}")
        variable = self.variables[name]
        if isinstance(variable, Unknown):
            raise InputError(
                f"{self.path}, line {variable.line}: '{variable.excerpt}' may change {name}, but "
                f"{variable.reason}, and code is never run. Write the final values out instead."
            )
        if variable.ragged and not ragged:
            raise InputError(
                f"{self.path}, line {variable.ragged}: {name}'s rows differ in length."
            )
        self.used |= {name, *self.sources.get(name, ())}
        return variable

    def named(self, *names: str) -> str | None:
        """The one variable with any of these names, ignoring case and underscores."""
        matches = [name for name in self.variables if name.lower().replace("_", "") in names]
        if len(matches) > 1:
            raise InputError(
                f"{self.path}: both {matches[0]} and {matches[1]} could be meant. Keep one."
            )
        return matches[0] if matches else None

    def sheet(self, matrix: Variable) -> Sheet:
        rows = []
        for line, values in zip(matrix.lines, matrix.cells, strict=True):
            rows.append(Row(line, texts_of(values)))
        return Sheet(self.path, rows)

    def notes(self) -> Iterator[Note]:
        """Every variable and line with figures that nothing has used."""
        unused = []
        for name, variable in self.variables.items():
            if name in self.used:
                continue
            if isinstance(variable, Variable):
                unused.append(name)
            elif variable.had_figures:
                unused.append(f"{name} (line {variable.line})")
        unused += [f"line {line}" for line in sorted(set(self.passed_over))]
        if unused:
            yield unused_note(self.path, unused)


def texts_of(values: Iterable[Decimal]) -> list[str]:
    return ["" if value.is_nan() else str(value) for value in values]
