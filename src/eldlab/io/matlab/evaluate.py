"""Follow a MATLAB file's assignments, and mark what any other statement may have changed."""

import re
from dataclasses import replace
from decimal import Context, localcontext
from pathlib import Path

from eldlab.errors import InputError
from eldlab.io.columns import is_header
from eldlab.io.matlab.expression import TOKEN_WORK, Budget, Expression, Unevaluable
from eldlab.io.matlab.statements import Statement, statements
from eldlab.io.script import Cells, Matrix, Script, Unknown
from eldlab.io.sheet import words

_NAME = r"[A-Za-z]\w*+(?:\.[A-Za-z]\w*+)*+"
_ASSIGNMENT = re.compile(rf"({_NAME})\s*(\([^=]*\))?\s*=(?!=)(.*)", re.S | re.A)
_OPENS = {"if", "for", "parfor", "while", "switch", "try", "do", "unwind_protect", "spmd"}
_CLOSES = re.compile(r"end(if|for|parfor|while|switch|function|_try_catch|_unwind_protect)?|until")
_CHANGES_ANYTHING = re.compile(
    r"(?<![\w.])(eval|evalc|evalin|assignin|run|source|clearvars)\b|^load\b"
)
# Any other bare name may be a script, which can change any variable. The last two lines are the
# programs of Saadat's textbook, which his examples call after their data.
_HARMLESS = """
    clc close format tic toc hold figure grid warning pause more drawnow disp diary echo who whos
    else otherwise catch break continue global persistent define_constants save pkg legend axis box
    lfybus lfnewton lfgauss decouple busout lineflow
    bloss dispatch gencost
"""


def evaluate(path: Path, source: str) -> Script:
    reader = _Reader(path, source)
    with localcontext(Context(prec=40, traps=[])):
        for statement in statements(source):
            try:
                reader.read(statement)
            except InputError as error:
                raise InputError(f"{path}, line {statement.line}: {error}") from None
    return reader.script


class _Reader:
    def __init__(self, path: Path, source: str) -> None:
        self.script, self._lines, self._budget = Script(path, {}), source.split("\n"), Budget()
        self._variables, self._depth, self._started = self.script.variables, 0, False
        self._rest_is_unsure = False  # after a return, or in a second function

    def read(self, statement: Statement) -> None:
        self._budget.spend(5 * TOKEN_WORK + len(self._variables) // 10)
        text, started, self._started = statement.text, self._started, True
        word = re.split(r"\W", text, maxsplit=1)[0]
        if word == "function":
            self._rest_is_unsure |= started
            return
        self._rest_is_unsure |= word == "return"
        self._depth = max(self._depth + (word in _OPENS) - bool(_CLOSES.fullmatch(word)), 0)
        assignment = _ASSIGNMENT.fullmatch(text)
        if _CHANGES_ANYTHING.search(text) or self._may_be_script(text):
            self._forget(list(self._variables), statement, "it can change any variable")
        elif self._depth or self._rest_is_unsure:
            self._forget(self._targets(text), statement, "it may not be reached, or be repeated")
        elif word == "clear" and not assignment:
            self._clear(statement)
        elif not assignment:
            self._forget(self._targets(text), statement, "it is no plain assignment")
        else:
            try:
                self._assign(statement, assignment)
            except Unevaluable as reason:
                self._forget([assignment[1]], statement, str(reason))

    def _may_be_script(self, text: str) -> bool:
        bare = re.fullmatch(rf"({_NAME})(\(\s*\))?", text)
        if not bare or bare[1] in (*_HARMLESS.split(), *_OPENS, "clear", "return"):
            return False
        return not _CLOSES.fullmatch(bare[1]) and not self._under(bare[1])

    def _under(self, name: str) -> list[str]:
        """The variable, or a struct's fields."""
        return [own for own in self._variables if own == name or own.startswith(name + ".")]

    def _targets(self, text: str) -> list[str]:
        """Every name that stands outside parentheses before an assignment."""
        if text.startswith("clear"):
            return re.findall(_NAME, text)[1:] or list(self._variables)
        ends = [mark.start() for mark in re.finditer(r"(?<![=~!<>])=(?!=)|\+\+|--", text)]
        before = text[: ends[-1]] if ends and ends[-1] else text if ends else ""
        before = re.sub(r"^(for|parfor)\s*\(?|^else\b", "", before)
        depth, outside = 0, []
        for token in re.findall(rf"{_NAME}|[(){{}}]", before):
            depth += (token in "({") - (token in ")}")
            outside += [token] * (depth == 0 and token[0].isalpha() and token not in _OPENS)
        return outside

    def _forget(self, names: list[str], statement: Statement, reason: str) -> None:
        figures = bool(re.search(r"=[^\[]*\[\s*[-+]?\.?\d", statement.text[:9999]))
        if not names and re.search(r"(?<![\w.])\.?\d", statement.text):
            self.script.passed_over.append(statement.line)
        self._budget.spend(len(names) * len(self._variables) // 10)
        for name in names:
            for own in self._under(name) or [name]:
                known = self._variables.get(own)
                if not isinstance(known, Unknown) or not known.had_figures:
                    had = figures or (known is not None and isinstance(known, Matrix))
                    self._variables[own] = Unknown(statement.line, statement.excerpt, reason, had)

    def _clear(self, statement: Statement) -> None:
        names = [
            name
            for name in re.findall(_NAME, statement.text)[1:]
            if name not in ("all", "variables", "global")
        ]
        if re.search(r"[-*\"]", statement.text):
            self._forget(list(self._variables), statement, "it is not known what that clears")
            return
        for name in names or list(self._variables):
            for own in self._under(name):
                self._drop(own)

    def _drop(self, name: str) -> None:
        if isinstance(old := self._variables.pop(name, None), Matrix):
            self.script.passed_over += old.lines[:1]

    def _assign(self, statement: Statement, assignment: re.Match[str]) -> None:
        name, place, source = assignment.groups()
        read: dict[str, Matrix] = {}

        def lookup(other: str) -> Cells | None:
            found = self._variables.get(other)
            if isinstance(found, Unknown):
                raise Unevaluable(f"{other} is unknown since line {found.line}")
            if found:
                read[other] = found
            return found.cells if found else None

        if re.fullmatch(r"\s*struct\s*(\(\s*\))?", source) and not self._under(name):
            return
        line = statement.line + statement.text.count("\n", 0, assignment.start(3))
        expression = Expression(source, line, lookup, self._budget)
        cells, lines = expression.value(), expression.literal_lines
        if place:
            if (old := lookup(name)) is None:
                raise Unevaluable(f"{name} has no value yet")
            cells = Expression(place, line, lookup, self._budget).assigned(old, cells)
        ragged = next(filter(None, (expression.ragged, *(m.ragged for m in read.values()))), None)
        if (
            name in read
            and read[name].cells.shape == cells.shape
            and (place or not re.search(r"['(\[]", source))
        ):
            made = replace(read[name], cells=cells, ragged=ragged)  # scaled or edited in place
        else:
            lines = lines if len(lines) == len(cells) else [statement.line] * len(cells)
            made = Matrix(cells, lines, self._headings(statement.line, lines, cells), ragged=ragged)
        if isinstance(self._variables.get(struct := name.rpartition(".")[0]), Matrix):
            self._forget([struct], statement, "it makes that a struct")
        for own in self._under(name) * (name not in read):
            self._drop(own)
        self._variables[name] = made
        self.script.sources[name] = {
            *read,
            *(s for own in read for s in self.script.sources.get(own, ())),
        }

    def _headings(self, first: int, lines: list[int], cells: Cells) -> list[str]:
        """The nearest comment above the figures that has one name for each column."""
        width, last = cells.shape[1], lines[0] if lines else first
        for number in range(last - 1, max(first - 6, 0), -1):
            code, mark, comment = self._lines[number - 1].replace("#", "%", 1).partition("%")
            if number < first and code.strip():
                break
            comment = re.sub(
                r"^[%\s]*(\w+( \w+)?\s*[:=])?\s*(?:\[(.*)\]\s*$)?", r"\3", comment[:2000]
            )
            names = words(re.sub(r"[,;|]", " ", comment))
            if mark and len(names) == width and is_header(names):
                return names
        return []
