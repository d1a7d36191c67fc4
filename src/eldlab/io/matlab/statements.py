"""Split a MATLAB file into statements, without their comments and strings."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

# A quote after a name or a bracket is a transpose, and starts no string.
_COMMENT_OR_STRING = re.compile(r"""'(?<![\w\])}.']')[^'\n]*'|"[^"\n]*"|%.*|#.*|\.\.\..*""")
_BLOCK_COMMENT = re.compile(r"^[ \t]*%\{[ \t]*\n(?:(?![ \t]*%[{}]).*\n)*[ \t]*%\}[ \t]*$", re.M)
_CONTINUED = "\v"  # stands for the line end after "...", so that line numbers can still be counted


@dataclass(frozen=True)
class Statement:
    line: int
    text: str

    @property
    def excerpt(self) -> str:
        return " ".join(self.text[:999].split())[:70]


def statements(source: str) -> Iterator[Statement]:
    """Split at the line ends, commas and semicolons that are outside brackets."""
    if "%{" in source:
        source = _BLOCK_COMMENT.sub(lambda match: "\n" * match[0].count("\n"), source)
    code = _COMMENT_OR_STRING.sub(_blanked, source).replace(_CONTINUED + "\n", _CONTINUED) + "\n"
    depth, start, line = 0, 0, 1
    for mark in re.finditer(r"[][(){};,\n]", code):
        depth += (mark[0] in "[({") - (mark[0] in "])}")
        if (depth <= 0 and mark[0] in ";,\n") or mark.end() == len(code):
            if text := code[start : mark.start()].strip():
                yield Statement(line, text)
            line += line_ends(code[start : mark.end()])
            depth, start = 0, mark.end()


def _blanked(match: re.Match[str]) -> str:
    return {"'": '""', '"': '""', ".": _CONTINUED}.get(match[0][0], "")


def line_ends(text: str) -> int:
    return text.count("\n") + text.count(_CONTINUED)
