"""The literal assignments in a MATLAB file. Nothing is ever run."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

# A quote after a name or a bracket is a transpose, and starts no string.
_COMMENT_OR_STRING = re.compile(r"""'(?<![\w\])}.']')[^'\n]*'|"[^"\n]*"|%.*|#.*|\.\.\..*""")
_BLOCK_COMMENT = re.compile(r"^[ \t]*%\{[ \t]*\n(?:(?![ \t]*%[{}]).*\n)*[ \t]*%\}[ \t]*$", re.M)
_CONTINUED = "\v"  # stands for the line end after "...", so that line numbers can still be counted
_ASSIGNMENT = re.compile(r"([\w.]+)\s*=(?!=)(.*)", re.S)


@dataclass(frozen=True)
class Statement:
    line: int
    text: str

    @property
    def target(self) -> str | None:
        """The variable, if this assigns to the whole of one."""
        match = _ASSIGNMENT.fullmatch(self.text)
        return match[1] if match else None

    @property
    def value(self) -> str:
        return self.text.partition("=")[2].strip()

    @property
    def excerpt(self) -> str:
        return " ".join(self.text.split())[:70]

    def rows(self) -> Iterator[tuple[int, list[str]]]:
        """Each row of the matrix between the brackets, with its line number."""
        before, _, rest = self.text.partition("[")
        line = self.line + _line_ends(before)
        for text in rest.rpartition("]")[0].split("\n"):
            for row in text.split(";"):
                if cells := row.replace(",", " ").split():
                    yield line, cells
            line += 1 + _line_ends(text)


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
            line += _line_ends(code[start : mark.end()])
            depth, start = 0, mark.end()


def _blanked(match: re.Match[str]) -> str:
    return {"'": "''", '"': "''", ".": _CONTINUED}.get(match[0][0], "")


def _line_ends(text: str) -> int:
    return text.count("\n") + text.count(_CONTINUED)
