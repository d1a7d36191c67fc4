"""The named matrices of a MATLAB, GAMS or AMPL file."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from decimal import Decimal
from pathlib import Path
from typing import Any

from numpy.typing import NDArray

from eldlab.errors import InputError, unknown
from eldlab.io.sheet import Row, Sheet, listed

BLANK = Decimal("NaN")

Cells = NDArray[Any]  # two-dimensional, of Decimal, so that printed digits are kept


@dataclass(frozen=True, eq=False)
class Matrix:
    """`lines` has one per row. `ragged` is the line of a row that was shorter or longer."""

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
    variables: dict[str, Matrix | Unknown]
    passed_over: list[int] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)
    sources: dict[str, set[str]] = field(default_factory=dict)  # what each was computed from
    used: set[str] = field(default_factory=set)

    @property
    def matrices(self) -> dict[str, Matrix]:
        return {name: own for name, own in self.variables.items() if isinstance(own, Matrix)}

    def take(self, name: str, ragged: bool = False) -> Matrix:
        """A variable that is to be used, and so must be known for certain."""
        if name not in self.variables:
            raise InputError(f"{self.path}: {unknown('matrix', name, self.matrices)}")
        found = self.variables[name]
        if isinstance(found, Unknown):
            raise InputError(
                f"{self.path}, line {found.line}: '{found.excerpt}' may change {name}, but "
                f"{found.reason}, and code is never run. Write the final values out instead."
            )
        if found.ragged and not ragged:
            raise InputError(f"{self.path}, line {found.ragged}: {name}'s rows differ in length.")
        self.used |= {name, *self.sources.get(name, ())}
        return found

    def named(self, *names: str) -> str | None:
        """The one variable with any of these names, ignoring case and underscores."""
        found = [name for name in self.variables if name.lower().replace("_", "") in names]
        if len(found) > 1:
            raise InputError(
                f"{self.path}: both {found[0]} and {found[1]} could be meant. Keep one."
            )
        return next(iter(found), None)

    def sheet(self, matrix: Matrix) -> Sheet:
        cells = ([text(value) for value in row] for row in matrix.cells)
        return Sheet(self.path, [Row(*row) for row in zip(matrix.lines, cells, strict=True)])

    def notes(self) -> Iterator[str]:
        yield from self.remarks
        unused = [
            name if isinstance(own, Matrix) else f"{name} (line {own.line})"
            for name, own in self.variables.items()
            if name not in self.used and (isinstance(own, Matrix) or own.had_figures)
        ]
        unused += [f"line {line}" for line in sorted(set(self.passed_over))]
        if unused:
            yield f"Warning: not used in {self.path.name}: {listed(unused)}."


def text(value: Decimal) -> str:
    return "" if value.is_nan() else str(value)
