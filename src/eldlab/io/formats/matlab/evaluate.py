"""Follow a MATLAB file's assignments, and mark what any other statement may have changed."""

import re
from dataclasses import replace
from decimal import Context, localcontext
from pathlib import Path

from eldlab.errors import InputError
from eldlab.io.formats.matlab.expression import Expression
from eldlab.io.formats.matlab.statements import Statement, statements
from eldlab.io.formats.matlab.work import TOKEN_WORK, Unevaluable, WorkLimit
from eldlab.io.headings import is_header
from eldlab.io.script import Cells, Script, Unknown, UnreadScript, Variable
from eldlab.io.sheet import words

_DIGITS = 40  # of decimal arithmetic
_SEARCHED_CHARACTERS = 9999  # of a statement, for figures
_LONGEST_HEADER = 2000  # characters
_HEADER_WITHIN_LINES = 5  # above its matrix
_NAMES_PER_CELL_OF_WORK = 10  # looking through this many names costs as much as one cell

_NAME = r"[A-Za-z]\w*+(?:\.[A-Za-z]\w*+)*+"  # B, or mpc.gen
_ASSIGNMENT = re.compile(  # data(:, 2) = ...
    rf"(?P<name>{_NAME})\s*(?P<subscripts>\([^=]*\))?\s*=(?!=)(?P<source>.*)", re.S | re.A
)
_NEW_VARIABLE = re.compile(rf"(?:(?:par)?for\b[\s(]*)?(?P<name>{_NAME})\s*=(?!=)")  # for k = ...
_ASSIGNS = re.compile(r"(?<![=~!<>])=(?!=)|\+\+|--")  # =, ++ and --, but no comparison
_BARE_NAME = re.compile(rf"({_NAME})(\(\s*\))?")  # setup, or setup()
_EMPTY_STRUCT = re.compile(r"\s*struct\s*(\(\s*\))?")
_BEFORE_TARGET = re.compile(r"^(for|parfor)\s*\(?|^else\b")
_NAME_OR_BRACKET = re.compile(rf"{_NAME}|[(){{}}]")
_FIGURE = re.compile(r"(?<![\w.])\.?\d")  # 5 or .5, but not P5
_MATRIX_OF_FIGURES = re.compile(r"=[^\[]*\[\s*[-+]?\.?\d")  # = 2 * [1 ...
_MAY_REARRANGE = re.compile(r"['(\[]")  # a transpose, subscripts, a call or brackets
_CLEARS_BY_PATTERN = re.compile(r"[-*\"]")  # clear -regexp, or clear P*
# What surrounds the names in "%% columns: [a b c]".
_HEADER_FRAME = re.compile(r"^[%\s]*(?:\w+(?: \w+)?\s*[:=])?\s*(?:\[(?P<names>.*)\]\s*$)?")
_OPENS = {"if", "for", "parfor", "while", "switch", "try", "do", "unwind_protect", "spmd"}
_CLOSES = re.compile(r"end(if|for|parfor|while|switch|function|_try_catch|_unwind_protect)?|until")
_CHANGES_ANYTHING = re.compile(
    r"(?<![\w.])(?:eval|evalc|evalin|assignin|run|source|clearvars)\b|^load\b"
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
    interpreter = _Interpreter(path, source)
    with localcontext(Context(prec=_DIGITS, traps=[])):
        for statement in statements(source):
            try:
                interpreter.read(statement)
            except InputError as error:
                raise UnreadScript(f"{path}, line {statement.line}: {error}") from None
    return interpreter.script


class _Interpreter:
    def __init__(self, path: Path, source: str) -> None:
        self.script = Script(path, {})
        self._lines = source.split("\n")
        self._work = WorkLimit()
        self._variables = self.script.variables
        self._depth = 0  # of loops and conditions
        self._is_first_statement = True
        self._rest_is_unsure = False  # after a return, or in a second function

    def read(self, statement: Statement) -> None:
        self._work.spend(5 * TOKEN_WORK + len(self._variables) // _NAMES_PER_CELL_OF_WORK)
        text = statement.text
        keyword = re.split(r"\W", text, maxsplit=1)[0]
        self._follow_control_flow(keyword)
        if keyword == "function":
            return
        assignment = _ASSIGNMENT.fullmatch(text)
        if self._calls_what_changes_anything(text) or self._may_be_script(text):
            self._forget(list(self._variables), statement, "it can change any variable")
        elif self._depth or self._rest_is_unsure:
            self._forget(self._targets(text), statement, "it may not be reached, or be repeated")
        elif keyword == "clear" and not assignment:
            self._clear(statement)
        elif not assignment:
            self._forget(self._targets(text), statement, "it is no plain assignment")
        else:
            try:
                self._assign(statement, assignment)
            except Unevaluable as reason:
                self._forget([assignment["name"]], statement, str(reason))

    def _follow_control_flow(self, keyword: str) -> None:
        if keyword == "return" or (keyword == "function" and not self._is_first_statement):
            self._rest_is_unsure = True
        elif keyword in _OPENS:
            self._depth += 1
        elif _CLOSES.fullmatch(keyword) and self._depth > 0:
            self._depth -= 1
        self._is_first_statement = False

    def _calls_what_changes_anything(self, text: str) -> bool:
        """A variable may have such a command's name, as the counter has in `for run = 1:30`."""
        commands = set(_CHANGES_ANYTHING.findall(text)) - self._variables.keys()
        new_variable = _NEW_VARIABLE.match(text)
        if new_variable:
            commands.discard(new_variable["name"])
        return bool(commands)

    def _may_be_script(self, text: str) -> bool:
        bare = _BARE_NAME.fullmatch(text)
        if not bare:
            return False
        name = bare[1]
        if name in (*_HARMLESS.split(), *_OPENS, "clear", "return") or _CLOSES.fullmatch(name):
            return False
        return not self._variables_under(name)

    def _variables_under(self, name: str) -> list[str]:
        """The variable, or a struct's fields."""
        return [known for known in self._variables if known == name or known.startswith(name + ".")]

    def _targets(self, text: str) -> list[str]:
        """The names that a statement may change."""
        if text.startswith("clear"):
            cleared = re.findall(_NAME, text)[1:]
            return cleared or list(self._variables)
        operators = list(_ASSIGNS.finditer(text))
        if not operators:
            return []
        last = operators[-1].start()
        left_side = text[:last] if last > 0 else text  # the target of ++x follows it
        return _names_outside_brackets(_BEFORE_TARGET.sub("", left_side))

    def _forget(self, names: list[str], statement: Statement, reason: str) -> None:
        """Mark these variables as unknown from this statement on."""
        if not names and _FIGURE.search(statement.text):
            self.script.pass_over(statement.line)
        self._work.spend(len(names) * len(self._variables) // _NAMES_PER_CELL_OF_WORK)
        assigns_figures = _assigns_figures(statement)
        for name in names:
            for affected in self._variables_under(name) or [name]:
                before = self._variables.get(affected)
                if isinstance(before, Unknown) and before.had_figures:
                    continue  # the first cause is the one to report
                known = before if isinstance(before, Variable) else None
                had_figures = assigns_figures or known is not None
                self._variables[affected] = Unknown(
                    statement.line, statement.excerpt, reason, had_figures, known
                )

    def _clear(self, statement: Statement) -> None:
        if _CLEARS_BY_PATTERN.search(statement.text):
            self._forget(list(self._variables), statement, "it is not known what that clears")
            return
        arguments = re.findall(_NAME, statement.text)[1:]
        names = [name for name in arguments if name not in ("all", "variables", "global")]
        for name in names or list(self._variables):
            self._drop(name)

    def _drop(self, name: str) -> None:
        """Remove a variable or a whole struct. Its figures then count as passed over."""
        for dropped in self._variables_under(name):
            old = self._variables.pop(dropped)
            if isinstance(old, Variable) and old.lines:
                self.script.pass_over(old.lines[0])

    def _assign(self, statement: Statement, assignment: re.Match[str]) -> None:
        name = assignment["name"]
        if _EMPTY_STRUCT.fullmatch(assignment["source"]) and not self._variables_under(name):
            return
        variable, inputs = self._evaluated(statement, assignment)
        struct = name.rpartition(".")[0]
        if isinstance(self._variables.get(struct), Variable):
            self._forget([struct], statement, "it makes that a struct")
        if name not in inputs:
            self._drop(name)
        self._variables[name] = variable
        sources = set(inputs)
        for other in inputs:
            sources |= self.script.sources.get(other, set())
        self.script.sources[name] = sources

    def _evaluated(
        self, statement: Statement, assignment: re.Match[str]
    ) -> tuple[Variable, dict[str, Variable]]:
        """The assigned variable's new value, and the variables that it was computed from."""
        name, subscripts, source = assignment.groups()
        inputs: dict[str, Variable] = {}

        def lookup(other: str) -> Cells | None:
            variable = self._variables.get(other)
            if variable is None:
                return None
            if isinstance(variable, Unknown):
                raise Unevaluable(f"{other} is unknown since line {variable.line}")
            inputs[other] = variable
            return variable.cells

        line = statement.line + statement.text.count("\n", 0, assignment.start("source"))
        expression = Expression(source, line, lookup, self._work)
        cells = expression.value()
        if subscripts:
            old = lookup(name)
            if old is None:
                raise Unevaluable(f"{name} has no value yet")
            cells = Expression(subscripts, line, lookup, self._work).assigned(old, cells)
        ragged = expression.ragged or _first_ragged_line(inputs)

        keeps_shape = name in inputs and inputs[name].cells.shape == cells.shape
        if keeps_shape and (subscripts or not _MAY_REARRANGE.search(source)):
            # It is scaled or edited in place, so its lines and headings still hold.
            return replace(inputs[name], cells=cells, ragged=ragged), inputs
        lines = expression.literal_lines
        if len(lines) != len(cells):
            lines = [statement.line] * len(cells)
        headings = self._headings(statement.line, lines, cells.shape[1])
        is_typed = not inputs or _assigns_figures(statement)
        return Variable(cells, lines, headings, ragged=ragged, is_typed=is_typed), inputs

    def _headings(self, statement_line: int, row_lines: list[int], width: int) -> list[str]:
        """The nearest comment above the figures that has one name for each column."""
        first_row = row_lines[0] if row_lines else statement_line
        highest = max(statement_line - _HEADER_WITHIN_LINES, 1)
        for number in reversed(range(highest, first_row)):
            code, mark, comment = self._lines[number - 1].replace("#", "%", 1).partition("%")
            if number < statement_line and code.strip():
                break  # that is another statement
            comment = _HEADER_FRAME.sub(r"\g<names>", comment[:_LONGEST_HEADER])
            names = words(re.sub(r"[,;|]", " ", comment))
            if mark and len(names) == width and is_header(names):
                return names
        return []


def _assigns_figures(statement: Statement) -> bool:
    return bool(_MATRIX_OF_FIGURES.search(statement.text[:_SEARCHED_CHARACTERS]))


def _names_outside_brackets(text: str) -> list[str]:
    """In a(k).b, k is only read. Square brackets do not count: [a, b] = f() assigns both."""
    names = []
    depth = 0
    for token in _NAME_OR_BRACKET.findall(text):
        if token in ("(", "{"):
            depth += 1
        elif token in (")", "}"):
            depth -= 1
        elif depth == 0 and token not in _OPENS:
            names.append(token)
    return names


def _first_ragged_line(variables: dict[str, Variable]) -> int | None:
    for variable in variables.values():
        if variable.ragged:
            return variable.ragged
    return None
