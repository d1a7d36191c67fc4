"""Split a MATLAB file into statements, without their comments and strings."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from eldlab.io.script import excerpt_of

# A quote after a name or a bracket is a transpose, and starts no string.
_COMMENT_OR_STRING = re.compile(r"""'(?<![\w\])}.']')[^'\n]*'|"[^"\n]*"|%.*|#.*|\.\.\..*""")
# %{ and %}, each on a line of its own, and the lines between.
_BLOCK_COMMENT = re.compile(r"^[ \t]*%\{[ \t]*\n(?:(?![ \t]*%[{}]).*\n)*[ \t]*%\}[ \t]*$", re.M)
_BRACKET_OR_SEPARATOR = re.compile(r"[][(){};,\n]")
_CONTINUED = "\v"  # stands for the line end after "...", so that line numbers can still be counted


@dataclass(frozen=True)
class Statement:
    line: int
    text: str

    @property
    def excerpt(self) -> str:
        return excerpt_of(self.text)


def statements(source: str) -> Iterator[Statement]:
    """Split at the line ends, commas and semicolons that are outside brackets."""
    if "%{" in source:
        source = _BLOCK_COMMENT.sub(lambda match: "\n" * match[0].count("\n"), source)
    code = _COMMENT_OR_STRING.sub(_blanked, source).replace(_CONTINUED + "\n", _CONTINUED) + "\n"
    depth = 0
    start = 0
    line = 1
    for mark in _BRACKET_OR_SEPARATOR.finditer(code):
        if mark[0] in "[({":
            depth += 1
        elif mark[0] in "])}":
            depth -= 1
        elif depth <= 0 or mark.end() == len(code):
            if text := code[start : mark.start()].strip():
                yield Statement(line, text)
            line += line_ends(code[start : mark.end()])
            depth = 0
            start = mark.end()


def _blanked(match: re.Match[str]) -> str:
    text = match[0]
    if text.startswith("..."):
        return _CONTINUED
    if text.startswith(("'", '"')):
        return '""'
    return ""  # a comment


def line_ends(text: str) -> int:
    return text.count("\n") + text.count(_CONTINUED)
