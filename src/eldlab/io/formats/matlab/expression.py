"""Evaluate one expression, in decimal arithmetic: 1e-4 * 1.2 is then just 0.00012."""

import math
import re
from collections.abc import Callable
from decimal import Decimal
from typing import Any, NamedTuple

import numpy as np

from eldlab.errors import InputError
from eldlab.io.formats.matlab import functions
from eldlab.io.formats.matlab.functions import OPERATORS, elementwise, scalar, whole_number
from eldlab.io.formats.matlab.statements import line_ends
from eldlab.io.formats.matlab.work import TOKEN_WORK, Unevaluable, WorkLimit
from eldlab.io.script import BLANK, Cells

MAX_NESTING = 40

_RANGE_WORK = 4  # for each cell of a:b
_NUMBER = r"(?:\d+(?:\.(?![*/^'])\d*)?|\.\d+)(?:[eEdD][-+]?\d{1,4})?(?![\w])"  # 1.5e-3; not 1.*x
_NAME = r"[A-Za-z]\w*(?:\.[A-Za-z]\w*)*"  # mpc.gen
_TOKEN = re.compile(rf"(?P<space>[ \t\v]*)(?P<text>{_NUMBER}|{_NAME}|\.[*/^']|.|$)", re.S | re.A)
_STARTS_NAME_OR_NUMBER = re.compile(r"\w|\.\d", re.A)
_SPOILS_NUMBER = re.compile(r"[\w.]\d|\w")  # what follows 1.5 in 1.5.2
_BARE_NUMBERS = re.compile(r"([-+\d.eE\s,;]|Inf)*+\]", re.A)  # 1 2; 3 4]
_EMPTY_CELL = re.compile(r",\s*,")
_BRACKET_OR_COMMA = re.compile(r"[][(),]")
_ROW_ENDS = (";", "\n", "]")
_CONSTANTS = {"pi": repr(math.pi), "Inf": "Inf", "inf": "Inf", "NaN": "NaN", "nan": "NaN"}


class _Token(NamedTuple):
    text: str  # empty at the end
    follows_space: bool
    end: int


class _Row(NamedTuple):
    line: int
    cells: Any


class _Subscripts(NamedTuple):
    """Positions from 0: rows and columns, or else one list that counts down the columns."""

    positions: list[list[int]]
    picks_row: bool  # with one list, whether the result is a row


class Expression:
    """A recursive-descent parser that evaluates as it reads.

    From the loosest binding to the tightest, its levels are `_range`, `_sum`, `_product`,
    `_signed`, `_power` and `_operand`. `literal_lines` are the lines of the rows of its largest
    bracketed matrix, and `ragged` is the line of a row whose length differs from the others'.
    """

    def __init__(
        self, text: str, line: int, lookup: Callable[[str], Cells | None], work: WorkLimit
    ) -> None:
        self._text = text
        self._lookup = lookup
        self._work = work
        self._position = 0
        self._depth = 0
        self._in_brackets = False
        self._value_of_end = 0  # the keyword, in a subscript
        self._counted_line = line  # the line at `_counted_position`
        self._counted_position = 0
        self.literal_lines: list[int] = []
        self.ragged: int | None = None

    def value(self) -> Cells:
        value = self._range()
        self._expect("")
        return value

    def assigned(self, old: Cells, new: Cells) -> Cells:
        """`old` with `new` in the place that this text, such as (:, 3), picks."""
        self._expect("(")
        positions = self._subscripts(old).positions
        self._expect("")
        self._work.spend(old.size)
        changed = old.copy(order="F")
        if len(positions) == 2:
            target = changed
            chosen = np.ix_(*positions)
        else:
            target = changed.reshape(-1, 1, order="F")  # a view, down the columns
            chosen = np.ix_(positions[0], [0])
        place = target[chosen]
        if new.size == 1:
            target[chosen] = new[0, 0]
        elif new.squeeze().shape == place.squeeze().shape:
            target[chosen] = new.reshape(place.shape)
        else:
            raise Unevaluable("the sizes on its two sides differ")
        return changed

    def _peek(self) -> _Token:
        match: Any = _TOKEN.match(self._text, self._position)  # it matches anywhere
        return _Token(match["text"], bool(match["space"]), match.end())

    def _accept(self, *texts: str) -> str | None:
        """Take the next token if it is one of these."""
        token = self._peek()
        if token.text not in texts:
            return None
        self._work.spend(TOKEN_WORK)
        self._position = token.end
        return token.text

    def _expect(self, text: str) -> None:
        if self._accept(text) is None:
            raise self._unexpected()

    def _unexpected(self) -> Unevaluable:
        text = self._peek().text
        if not text:
            return Unevaluable("it is not closed")
        return Unevaluable(f"'{text}' on line {self._line()} is not understood")

    def _starts_cell(self, token: _Token) -> bool:
        """In brackets a space can part two cells, as in [a 'b'] and [a (1)]."""
        return self._in_brackets and token.follows_space

    def _line(self) -> int:
        self._counted_line += line_ends(self._text[self._counted_position : self._position])
        self._counted_position = self._position
        return self._counted_line

    def _nested(self, read: Callable[[], Any], in_brackets: bool) -> Any:
        if self._depth >= MAX_NESTING:
            raise InputError(f"it is nested over the limit of {MAX_NESTING} levels.")
        outer = self._in_brackets
        self._in_brackets = in_brackets
        self._depth += 1
        value = read()
        self._in_brackets = outer
        self._depth -= 1
        return value

    def _range(self) -> Cells:
        parts = [self._sum()]
        while self._accept(":"):
            parts.append(self._sum())
        if len(parts) == 1:
            return parts[0]
        if len(parts) > 3 or any(part.size != 1 or not part[0, 0].is_finite() for part in parts):
            raise Unevaluable("its range is not understood")
        first = parts[0][0, 0]
        last = parts[-1][0, 0]
        step = parts[1][0, 0] if len(parts) == 3 else 1
        steps = float((last - first) / step) if step else -1.0
        self._work.spend(max(steps, 0) * _RANGE_WORK)
        count = math.floor(steps) + 1 if steps >= 0 else 0
        return np.array([[first + k * step for k in range(count)]], dtype=object)

    def _sum(self) -> Cells:
        value = self._product()
        while True:
            token = self._peek()
            space_follows = self._text[token.end : token.end + 1].isspace()
            if self._starts_cell(token) and not space_follows:
                return value  # [a -b] is two cells, and [a - b] is one
            if not self._accept("+", "-"):
                return value
            value = elementwise(self._work, OPERATORS[token.text], value, self._product())

    def _product(self) -> Cells:
        value = self._signed(self._power)
        while symbol := self._accept("*", "/", ".*", "./"):
            value = functions.product(self._work, value, symbol, self._signed(self._power))
        return value

    def _signed(self, read: Callable[[], Cells]) -> Cells:
        negative = False
        while sign := self._accept("+", "-"):
            if sign == "-":
                negative = not negative
        if negative:
            return elementwise(self._work, Decimal.copy_negate, read())
        return read()

    def _power(self) -> Cells:
        """Powers and transposes, which bind alike."""
        value = self._operand()
        while True:
            token = self._peek()
            if token.text == "'" and self._starts_cell(token):
                return value
            if self._accept("'", ".'"):
                value = value.T
                self.literal_lines = []
            elif self._accept("^", ".^"):
                value = functions.power(self._work, value, token.text, self._signed(self._operand))
            else:
                return value

    def _operand(self) -> Cells:
        if self._accept("["):
            return self._nested(self._matrix, in_brackets=True)
        if self._accept("("):
            value = self._nested(self._range, in_brackets=False)
            self._expect(")")
            return value
        text = self._peek().text
        if not _STARTS_NAME_OR_NUMBER.match(text):
            raise self._unexpected()
        self._accept(text)
        if text == "end":
            return scalar(self._value_of_end)
        if text[0].isalpha():
            return self._named(text)
        return self._number(text)

    def _number(self, text: str) -> Cells:
        following = self._text[self._position : self._position + 2]
        if not re.fullmatch(_NUMBER, text) or _SPOILS_NUMBER.match(following):
            raise Unevaluable(f"a number on line {self._line()} is not understood")
        return scalar(text.lower().replace("d", "e"))

    def _named(self, name: str) -> Cells:
        """A variable, a part of one, a constant or a call."""
        has_arguments = not self._starts_cell(self._peek()) and self._accept("(")
        value = self._lookup(name)
        if value is not None:
            return self._part_of(value) if has_arguments else value
        if has_arguments:
            arguments = self._nested(self._function_arguments, in_brackets=False)
            return functions.call(self._work, name, arguments)
        if name in _CONSTANTS:
            return scalar(_CONSTANTS[name])
        raise Unevaluable(f"{name} on line {self._line()} has no known value")

    def _function_arguments(self) -> list[Cells]:
        arguments = [self._range()]
        while self._accept(","):
            arguments.append(self._range())
        self._expect(")")
        return arguments

    def _part_of(self, value: Cells) -> Cells:
        subscripts = self._nested(lambda: self._subscripts(value), in_brackets=False)
        if len(subscripts.positions) == 2:
            return value[np.ix_(*subscripts.positions)]
        picked = value.ravel(order="F")[subscripts.positions[0]]
        return picked.reshape((1, -1) if subscripts.picks_row else (-1, 1))

    def _subscripts(self, value: Cells) -> _Subscripts:
        """Read up to the closing parenthesis."""
        outer_end = self._value_of_end
        sizes = list(value.shape) if self._comma_follows() else [value.size]
        positions: list[list[int]] = []
        picks_row = False
        while not positions or self._accept(","):
            if len(positions) == len(sizes):
                raise Unevaluable("it has over two subscripts")
            size = sizes[len(positions)]
            self._value_of_end = size
            if self._accept(":"):
                self._work.spend(size)
                positions.append(list(range(size)))
                continue
            index = self._range()
            if 1 not in index.shape:
                raise Unevaluable("a matrix as a subscript is not understood")
            positions.append([whole_number(number, 1, size) - 1 for number in index.ravel()])
            # One subscript gives the shape of a vector that it picks from, or else its own.
            model = value if 1 in value.shape else index
            picks_row = len(model) == 1
        self._expect(")")
        self._value_of_end = outer_end
        self._work.spend(math.prod(map(len, positions)))
        return _Subscripts(positions, picks_row)

    def _comma_follows(self) -> bool:
        """Look ahead for a second subscript, since that decides what `end` means in the first."""
        depth = 0
        for mark in _BRACKET_OR_COMMA.finditer(self._text, self._position):
            self._work.spend(1)
            if mark[0] in "([":
                depth += 1
            elif depth == 0:
                return mark[0] == ","
            elif mark[0] in ")]":
                depth -= 1
        return False

    def _matrix(self) -> Cells:
        """Read up to the closing bracket. Short rows are filled with blanks."""
        rows = self._rows_of_bare_numbers() or self._rows_of_expressions()
        widths = [len(row.cells) for row in rows]
        width = max(widths, default=0)
        self._work.spend(len(rows) * width - sum(widths))
        if len(set(widths)) > 1:
            usual = sorted(widths)[len(widths) // 2]
            self.ragged = next(row.line for row in rows if len(row.cells) != usual)
        if len(rows) >= len(self.literal_lines):
            self.literal_lines = [row.line for row in rows]
        matrix = np.full((len(rows), width), BLANK, dtype=object)
        for k, row in enumerate(rows):
            matrix[k, : len(row.cells)] = row.cells
        return matrix

    def _rows_of_bare_numbers(self) -> list[_Row]:
        """The quick way through a matrix. It gives no rows, and reads nothing, if there is more."""
        match = _BARE_NUMBERS.match(self._text, self._position)
        if not match or _EMPTY_CELL.search(match[0]):
            return []
        body = match[0].removesuffix("]")
        self._work.spend(len(body) // 2)
        rows = []
        line = self._line()
        for text in body.split("\n"):
            for row in text.replace(",", " ").split(";"):
                cells = row.split()
                if not _are_numbers(cells):
                    return []
                if cells:
                    rows.append(_Row(line, list(map(Decimal, cells))))
            line += 1 + line_ends(text)
        if rows:
            self._position = match.end()
        return rows

    def _rows_of_expressions(self) -> list[_Row]:
        rows = []
        while not self._accept("]"):
            if self._accept(";", "\n"):
                continue
            line = self._line()
            parts = [part for part in self._parts_of_row() if part.size]
            if len({len(part) for part in parts}) > 1:
                raise Unevaluable(f"the heights of its parts on line {line} differ")
            if parts:
                rows += [_Row(line, cells) for cells in np.hstack(parts)]
        return rows

    def _parts_of_row(self) -> list[Cells]:
        """The matrices that stand side by side, parted by commas or spaces."""
        parts = []
        while self._peek().text not in _ROW_ENDS:
            parts.append(self._range())
            self._work.spend(parts[-1].size)
            following = self._peek()
            if following.follows_space or following.text in _ROW_ENDS:
                self._accept(",")
            else:
                self._expect(",")
        return parts


def _are_numbers(texts: list[str]) -> bool:
    """Decimal, with its traps off, would take anything."""
    try:
        for text in texts:
            float(text)
    except ValueError:
        return False
    return True
