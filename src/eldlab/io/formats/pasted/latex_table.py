"""The cells of a LaTeX table, and its caption. No command is run or expanded."""

import re
from collections.abc import Iterator

from eldlab.io.formats.pasted.markup import unmarked
from eldlab.io.formats.pasted.spans import Lines, Span, laid_out

_OPTION = r"(?:\[[^\[\]]{0,40}\])?"  # [htbp]
_ARGUMENT = r"\{(?:[^{}]|\{[^{}]*\})*\}"  # {l p{2cm} r}, with braces up to two deep
_ENVIRONMENT = r"\{(?:tabular[*xy]?|longtable|array)\}"
_BEGIN = re.compile(rf"\\begin{_ENVIRONMENT}{_OPTION}(?:\s*{_ARGUMENT}){{1,2}}?(?!\{{)")
_END = re.compile(rf"\\end{_ENVIRONMENT}")
_ROW_OF_CELLS = re.compile(r"^[^&\n]*&.*\\\\", re.M)  # GA & 17975.34 \\
_COMMENT = re.compile(r"(?<!\\)%.*")
_RULE = re.compile(
    rf"\\(?:hline|toprule|midrule|bottomrule|addlinespace){_OPTION}"
    rf"|\\(?:cline|cmidrule|hhline|noalign){_OPTION}(?:\([lr]*\))?{_ARGUMENT}"
)
_SETUP = re.compile(
    rf"\\(?:begin|end|setlength|renewcommand|resizebox|scalebox)(?:{_ARGUMENT}){{1,2}}{_OPTION}"
)
_MULTICOLUMN = re.compile(rf"\\multicolumn\s*\{{(\d{{1,6}})\}}\s*{_ARGUMENT}")
_MULTIROW = re.compile(rf"\\multirow{_OPTION}\s*\{{(\d{{1,6}})\}}\s*(?:\*|{_ARGUMENT})")
# The end of a row, an escaped character, a brace, the end of a cell, or text without those.
_TOKEN = re.compile(r"\\\\(?:\[[-\d.]+\w\w\])?|\\tabularnewline|\\.|[{}&]|[^\\{}&]+", re.S)


def is_latex(text: str) -> bool:
    return bool(_BEGIN.search(text) or _ROW_OF_CELLS.search(text))


def latex_lines(text: str) -> Lines:
    """Each line outside the tabular is a line of one cell."""
    text = _COMMENT.sub("", text)
    before = ""
    after = ""
    if begin := _BEGIN.search(text):
        before = text[: begin.start()]
        text = text[begin.end() :]
    if ends := list(_END.finditer(text)):
        after = text[ends[-1].end() :]
        text = text[: ends[-1].start()]
    text = _END.sub("", _BEGIN.sub("", text))  # a tabular within a cell only breaks its lines
    rows = [list(map(_span, cells)) for cells in _rows(_RULE.sub("", text))]
    return [*_prose(before), *laid_out(rows, has_placeholders=True), *_prose(after)]


def _prose(text: str) -> Lines:
    return [[unmarked(line).strip("{} ")] for line in _SETUP.sub("", text).split("\n")]


def _rows(text: str) -> Iterator[list[str]]:
    """Cells end at an &, and rows at two backslashes, unless those stand within braces."""
    cells: list[list[str]] = [[]]
    depth = 0
    for token in _TOKEN.findall(text):
        if depth <= 0 and token.startswith(("\\\\", "\\tabularnewline")):
            yield ["".join(cell) for cell in cells]
            cells = [[]]
        elif depth <= 0 and token == "&":
            cells.append([])
        else:
            cells[-1].append(token)
        if token == "{":
            depth += 1
        elif token == "}":
            depth -= 1
    yield ["".join(cell) for cell in cells]


def _span(cell: str) -> Span:
    text = unmarked(_MULTIROW.sub("", _MULTICOLUMN.sub("", cell)))
    return Span(text, columns=_extent(_MULTICOLUMN, cell), rows=_extent(_MULTIROW, cell))


def _extent(command: re.Pattern[str], cell: str) -> int:
    """The 3 of a multicolumn{3} or a multirow{3}. Without that command, it is 1."""
    match = command.search(cell)
    return int(match[1]) if match else 1
