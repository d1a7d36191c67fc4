"""Evaluate one expression, in decimal arithmetic: 1e-4 * 1.2 is then just 0.00012."""

import math
import operator
import re
from collections.abc import Callable
from contextlib import suppress
from decimal import Decimal
from typing import Any

import numpy as np

from eldlab.errors import InputError
from eldlab.io.matlab.statements import line_ends
from eldlab.io.script import BLANK, Cells
from eldlab.io.sheet import MAX_CELLS

MAX_NESTING, MAX_WORK = 40, 3 * MAX_CELLS
TOKEN_WORK = 20  # reading a token takes as long as this many cells

_NUMBER = r"(?:\d+(?:\.(?![*/^'])\d*)?|\.\d+)(?:[eEdD][-+]?\d{1,4})?(?![\w])"
_TOKEN = re.compile(
    rf"([ \t\v]*)({_NUMBER}|[A-Za-z]\w*(?:\.[A-Za-z]\w*)*|\.[*/^']|.|$)", re.S | re.A
)
_PLAIN_BODY = re.compile(r"([-+\d.eE\s,;]|Inf)*+\]", re.A)
_CONSTANTS = {"pi": repr(math.pi), "Inf": "Inf", "inf": "Inf", "NaN": "NaN", "nan": "NaN"}
_ELEMENTARY = {n: getattr(math, n) for n in ("sqrt", "sin", "cos", "tan", "acos", "exp", "log")}
_OPERATORS = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}


class Unevaluable(Exception):
    """Its text completes "but ..."."""


class Budget:
    """The work that a whole file may cause, in cells. It bounds the memory too."""

    def __init__(self) -> None:
        self._left = MAX_WORK

    def spend(self, cells: float) -> None:
        self._left -= cells  # type: ignore[assignment]
        if self._left < 0:
            raise InputError(f"it is over the limit of {MAX_WORK:,} cells of work.")


def _scalar(value: Any) -> Cells:
    return np.full((1, 1), Decimal(value), dtype=object)


class Expression:
    """A recursive-descent parser that evaluates as it reads.

    `literal_lines` are the lines of the rows of its largest bracketed matrix.
    """

    def __init__(
        self, text: str, line: int, lookup: Callable[[str], Cells | None], budget: Budget
    ) -> None:
        self._text, self._first_line, self._lookup, self._budget = text, line, lookup, budget
        self._at, self._depth, self._in_brackets, self._end = 0, 0, False, 0
        self._counted = (0, line)
        self.literal_lines: list[int] = []
        self.ragged: int | None = None

    def value(self) -> Cells:
        value = self._range()
        self._expect("")
        return value

    def assigned(self, old: Cells, new: Cells) -> Cells:
        """`old` with `new` in the place that this text, such as (:, 3), picks."""
        self._expect("(")
        place = self._place(old)
        self._expect("")
        self._budget.spend(old.size)
        changed = old.copy(order="F")
        target = changed if len(place) == 2 else changed.reshape(-1, 1, order="F")
        chosen = np.ix_(*place) if len(place) == 2 else np.ix_(place[0], [0])
        shape = target[chosen].shape
        if new.size != 1 and [n for n in new.shape if n != 1] != [n for n in shape if n != 1]:
            raise Unevaluable("the sizes on its two sides differ")
        target[chosen] = new.reshape(shape) if new.size != 1 else new[0, 0]
        return changed

    def _peek(self) -> tuple[bool, str, int]:
        """Whether a space comes first, the next token, and its end."""
        match: Any = _TOKEN.match(self._text, self._at)
        return bool(match[1]), match[2], match.end()

    def _accept(self, *tokens: str) -> str | None:
        _, token, end = self._peek()
        if token not in tokens:
            return None
        self._budget.spend(TOKEN_WORK)
        self._at = end
        return token

    def _expect(self, token: str) -> None:
        if self._accept(token) is None:
            found = self._peek()[1]
            raise Unevaluable(
                f"'{found}' on line {self._line()} is not understood"
                if found
                else "it is not closed"
            )

    def _line(self) -> int:
        at, line = self._counted
        self._counted = self._at, line + line_ends(self._text[at : self._at])
        return self._counted[1]

    def _nested(self, read: Callable[[], Any], in_brackets: bool) -> Any:
        if self._depth >= MAX_NESTING:
            raise InputError(f"it is nested over the limit of {MAX_NESTING} levels.")
        outer, self._in_brackets, self._depth = self._in_brackets, in_brackets, self._depth + 1
        value = read()
        self._in_brackets, self._depth = outer, self._depth - 1
        return value

    def _range(self) -> Cells:
        parts = [self._sum()]
        while self._accept(":"):
            parts.append(self._sum())
        if len(parts) == 1:
            return parts[0]
        if len(parts) > 3 or any(part.size != 1 or not part[0, 0].is_finite() for part in parts):
            raise Unevaluable("its range is not understood")
        first, last, step = (
            parts[0][0, 0],
            parts[-1][0, 0],
            parts[1][0, 0] if len(parts) == 3 else 1,
        )
        steps = float((last - first) / step) if step else -1.0
        self._budget.spend(max(steps, 0) * 4)
        count = math.floor(steps) + 1 if steps >= 0 else 0
        return np.array([[first + k * step for k in range(count)]], dtype=object)

    def _sum(self) -> Cells:
        value = self._product()
        while True:
            spaced, token, end = self._peek()
            # In brackets, "a -b" is two cells and "a - b" is one.
            starts_cell = self._in_brackets and spaced and not self._text[end : end + 1].isspace()
            if starts_cell or not self._accept("+", "-"):
                return value
            value = self._each(_OPERATORS[token], value, self._product())

    def _product(self) -> Cells:
        value = self._signed(self._power)
        while token := self._accept("*", "/", ".*", "./"):
            other = self._signed(self._power)
            if token == "*" and 1 not in (value.size, other.size) and value.shape[1] == len(other):
                self._budget.spend(value.size * other.shape[1] + len(value) * other.shape[1])
                value = value @ other + Decimal(0)
            elif token[0] == "." or other.size == 1 or (token == "*" and value.size == 1):
                value = self._each(_OPERATORS[token[-1]], value, other)
            else:
                raise Unevaluable(f"its matrices do not fit '{token}'")
        return value

    def _signed(self, read: Callable[[], Cells]) -> Cells:
        negative = False
        while sign := self._accept("+", "-"):
            negative ^= sign == "-"
        return self._each(Decimal.copy_negate, read()) if negative else read()

    def _power(self) -> Cells:
        value = self._operand()
        while not (self._in_brackets and self._peek()[:2] == (True, "'")):
            token = self._accept("'", ".'", "^", ".^")
            if token is None:
                break
            if token[-1] == "'":
                value, self.literal_lines = value.T, []
                continue
            exponent = self._signed(self._operand)
            if token == "^" and (value.size, exponent.size) != (1, 1):
                raise Unevaluable("a matrix power is not understood")
            value = self._each(_raised, value, exponent, work=TOKEN_WORK)
        return value

    def _each(self, function: Callable[..., Decimal], *values: Cells, work: int = 1) -> Cells:
        try:
            self._budget.spend(work * math.prod(np.broadcast_shapes(*(v.shape for v in values))))
            return np.frompyfunc(function, len(values), 1)(*values)
        except InputError:
            raise
        except (ValueError, ArithmeticError):
            raise Unevaluable("its sizes do not fit, or its result is not a real number") from None

    def _operand(self) -> Cells:
        token = self._peek()[1]
        if not (token in ("(", "[") or re.match(r"\w|\.\d", token, re.A)):
            self._expect("(")
        self._accept(token)
        if token == "[":
            return self._nested(self._matrix, in_brackets=True)
        if token == "(":
            value = self._nested(self._range, in_brackets=False)
            self._expect(")")
            return value
        if not token[0].isalpha():
            if not re.fullmatch(_NUMBER, token) or re.match(
                r"[\w.]\d|\w", self._text[self._at : self._at + 2]
            ):
                raise Unevaluable(f"a number on line {self._line()} is not understood")
            return _scalar(token.lower().replace("d", "e"))
        return _scalar(self._end) if token == "end" else self._named(token)

    def _named(self, name: str) -> Cells:
        spaced, token, _ = self._peek()
        called = token == "(" and not (spaced and self._in_brackets) and self._accept("(")
        value = self._lookup(name)
        if value is not None and called:
            place = self._nested(lambda: self._place(value), in_brackets=False)
            if len(place) == 2:
                return value[np.ix_(*place)]
            picked = value.ravel(order="F")[place[0]]
            return picked.reshape((1, -1) if self._picks_row else (-1, 1))
        if value is not None:
            return value
        if name in _CONSTANTS and not called:
            return _scalar(_CONSTANTS[name])
        if not called:
            raise Unevaluable(f"{name} on line {self._line()} has no known value")
        return self._call(
            name, self._nested(lambda: self._arguments(lambda _: self._range()), False)
        )

    def _arguments(self, read: Callable[[int], Any]) -> list[Any]:
        arguments = [read(0)]
        while self._accept(","):
            arguments.append(read(len(arguments)))
        self._expect(")")
        return arguments

    def _place(self, value: Cells) -> list[list[int]]:
        """Positions from 0: rows and columns, or else one list that counts down the columns."""
        start, outer, shapes = self._at, self._end, []
        depth, sizes = 0, [value.size]
        for mark in re.compile(r"[][(),]").finditer(self._text, start):
            depth += (mark[0] in "([") - (mark[0] in ")]")
            self._budget.spend(1)
            if depth < 0 or (depth == 0 and mark[0] == ","):
                sizes = sizes if depth else list(value.shape)
                break

        def positions(k: int) -> list[int]:
            if k >= len(sizes):
                raise Unevaluable("it has over two subscripts")
            self._end = sizes[k]
            if self._accept(":"):
                self._budget.spend(sizes[k])
                return list(range(sizes[k]))
            index = self._range()
            shapes.append(index.shape)
            if 1 not in index.shape:
                raise Unevaluable("a matrix as a subscript is not understood")
            return [_whole(n, 1, sizes[k]) - 1 for n in index.ravel()]

        place = self._arguments(positions)
        self._end = outer
        self._budget.spend(math.prod(map(len, place)))
        # One subscript gives the shape of a vector that it picks from, or else its own.
        self._picks_row = bool(shapes) and (value.shape if 1 in value.shape else shapes[0])[0] == 1
        return place

    def _call(self, name: str, arguments: list[Cells]) -> Cells:
        first, rest = arguments[0], [n for own in arguments[1:] for n in own.ravel()[:3]]
        if name in ("zeros", "ones", "eye") and 0 < first.size + len(rest) <= 2:
            sizes = [_whole(n, 0, math.inf) for n in (*first.ravel(), *rest)]
            self._budget.spend((sizes[0] + 1) * (sizes[-1] + 1))
            made = np.full((sizes[0], sizes[-1]), Decimal(name == "ones"), dtype=object)
            np.fill_diagonal(made, Decimal(name != "zeros"))
            return made
        if name == "repmat" and len(rest) in (1, 2):
            times = _whole(rest[0], 0, math.inf), _whole(rest[-1], 0, math.inf)
            self._budget.spend((first.size + 1) * (times[0] + 1) * (times[1] + 1))
            return np.tile(first, times)
        if name == "size" and len(rest) <= 1:
            shape = [first.shape[_whole(rest[0], 1, 2) - 1]] if rest else first.shape
            return np.array([list(map(Decimal, shape))], dtype=object)
        if not rest and name == "diag" and 1 in first.shape:
            self._budget.spend(first.size**2)
            made = np.full((first.size, first.size), Decimal(0), dtype=object)
            np.fill_diagonal(made, first.ravel())
            return made
        if not rest and name in ("length", "numel"):
            return _scalar(first.size and max(first.shape) if name == "length" else first.size)
        if not rest and name in ("transpose", "abs"):
            return self._each(abs, first) if name == "abs" else first.T
        if not rest and name in _ELEMENTARY:
            return self._each(lambda x: Decimal(repr(_ELEMENTARY[name](x))), first, work=TOKEN_WORK)
        raise Unevaluable(f"{name} is a function")

    def _matrix(self) -> Cells:
        rows = self._plain_rows() or self._general_rows()
        lines = [line for line, own in rows for _ in own]
        cells = [row for _, own in rows for row in own]
        widths = [len(row) for row in cells]
        width = max(widths, default=0)
        self._budget.spend(len(cells) * width - sum(widths))
        if len(set(widths)) > 1:
            usual = sorted(widths)[len(widths) // 2]
            self.ragged = next(
                line for line, own in zip(lines, widths, strict=True) if own != usual
            )
        if len(lines) >= len(self.literal_lines):
            self.literal_lines = lines
        made = np.full((len(cells), width), BLANK, dtype=object)
        for k, row in enumerate(cells):
            made[k, : len(row)] = row
        return made

    def _plain_rows(self) -> list[tuple[int, Any]] | None:
        """The quick way through a matrix of bare numbers."""
        match = _PLAIN_BODY.match(self._text, self._at)
        if not match or re.search(r",\s*,", body := match[0][:-1]):
            return None
        self._budget.spend(len(body) // 2)
        rows, line = [], self._line()
        with suppress(ArithmeticError, ValueError):
            for text in body.split("\n"):
                for row in filter(str.strip, text.replace(",", " ").split(";")):
                    cells = row.split()
                    list(map(float, cells))  # Decimal, with its traps off, would take anything
                    rows.append((line, [list(map(Decimal, cells))]))
                line += 1 + line_ends(text)
            if rows:
                self._at = match.end()
            return rows
        return None

    def _general_rows(self) -> list[tuple[int, Any]]:
        rows = []
        while not self._accept("]"):
            if self._accept(";", "\n"):
                continue
            line, parts = self._line(), []
            while self._peek()[1] not in (";", "\n", "]"):
                parts.append(self._range())
                self._budget.spend(parts[-1].size)
                if (
                    not self._accept(",")
                    and not self._peek()[0]
                    and self._peek()[1] not in (";", "\n", "]")
                ):
                    self._expect(",")
            if parts := [part for part in parts if part.size]:
                if len({len(part) for part in parts}) > 1:
                    raise Unevaluable(f"the heights of its parts on line {line} differ")
                rows.append((line, np.hstack(parts)))
        return rows


def _raised(base: Decimal, exponent: Decimal) -> Decimal:
    if exponent == exponent.to_integral_value() and abs(exponent) < 400:
        return base**exponent if exponent else Decimal(1)
    return Decimal(repr(math.pow(base, exponent)))


def _whole(value: Decimal, low: int, high: float) -> int:
    if not (value.is_finite() and low <= value <= min(high, 10**15) and value == int(value)):
        raise Unevaluable(f"{value} is out of range as a subscript or a size")
    return int(value)
