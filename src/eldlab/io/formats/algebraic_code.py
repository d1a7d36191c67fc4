"""What the statements of a GAMS or AMPL file that are no tables may do to its data."""

import re

from eldlab.io.leftover import Form
from eldlab.io.script import Script, Unknown, excerpt_of

_SEARCHED_CHARACTERS = 9999  # of a statement
# The name in gen(i,'a') = ... or in let pmax[1] := ..., but not before an equation's =e=.
_ASSIGNED_NAME = re.compile(r"(\w+)\s*(?:[(\[][^=;]{0,99})?:?=(?![eElLgG]=)")
_FIGURE = re.compile(r"(?<![\w.*])\.?\d")  # 5 or .5, but neither g5 nor the range 1*5
# Figures that belong to a formula's shape, as in power(P, 2), P**2, P^2 or t - 1.
_EXPONENT_OR_LAG = re.compile(r",\s*2\s*\)|(?:\*\*|\^)\s*2|\w\s*[-+]\s*1\s*[,)\]]")
_WITHOUT_EFFECT = re.compile(
    r"(?:sets?|alias|options?|model|solve|display|put|printf?|file|equations?)\b"
    r"|(?:\w+ +)?variables?\b"
    r"|\w+\.[lm]\b"  # a starting point, as P.l(g) = 50
    r"|[\w(),'\" ]+=[^=]*\w\.[lm]\b",  # a report, as share(g) = P.l(g) / 400
    re.I,
)
_BOUND = re.compile(r"(?P<variable>\w+)\.(?:lo|up|fx)\b[^=]*=(?P<value>.*)", re.I | re.S)
_AMPL_FIX = re.compile(r"fix\b")
_REFERENCE = re.compile(r"\s*[a-z]\w*\s*\([^()]*\)\s*", re.I)  # data(g, 'Pmax'), and no more
_QUOTED_LABEL = re.compile(r"['\"](\w+)['\"]")


def forget_assigned(script: Script, statement: str, line: int) -> None:
    """Mark the tables that a statement assigns to as unknown."""
    is_equation = ".." in statement
    if is_equation:
        return
    assigned = {name.lower() for name in _ASSIGNED_NAME.findall(statement[:_SEARCHED_CHARACTERS])}
    for name in script.variables:
        if name.lower() in assigned:
            script.variables[name] = Unknown(line, excerpt_of(statement), "it is no table")


def pass_over(script: Script, statements: list[tuple[int, str]]) -> None:
    """Record each of these statements, given with its line, that has a figure or sets a limit."""
    labels = {label.lower() for table in script.matrices.values() for label in table.labels}
    bounds = [bound for _, text in statements if (bound := _BOUND.fullmatch(text))]
    outputs = {
        bound["variable"].lower() for bound in bounds if _REFERENCE.fullmatch(bound["value"])
    }
    for line, whole in statements:
        statement = whole[:_SEARCHED_CHARACTERS]
        form = _form(statement, labels, outputs)
        if form != "remark":
            script.pass_over(line, form, statement)
        elif _FIGURE.search(statement):
            script.pass_over(line)


def _form(statement: str, labels: set[str], outputs: set[str]) -> Form:
    """`labels` name the tables' rows, and `outputs` the variables that a table gives limits to."""
    if _WITHOUT_EFFECT.match(statement):
        return "remark"
    quoted = {label.lower() for label in _QUOTED_LABEL.findall(statement)}
    singles_out_a_row = not quoted.isdisjoint(labels)
    bound = _BOUND.fullmatch(statement)
    if bound:
        is_of_an_output = bound["variable"].lower() in outputs
        overrides = is_of_an_output and not _REFERENCE.fullmatch(bound["value"])
        if overrides or singles_out_a_row:
            return "limit"
    if _AMPL_FIX.match(statement):
        return "limit"
    if singles_out_a_row or _FIGURE.search(_EXPONENT_OR_LAG.sub("", statement)):
        return "doubtful"
    return "remark"
