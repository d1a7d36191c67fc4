"""Read a MATLAB file's header, and gather the files that it needs."""

import codecs
import re
from pathlib import Path
from typing import NamedTuple

from eldlab.algorithms.outside.roles import IDENTIFIER
from eldlab.errors import InputError
from eldlab.io.formats.text import read_bytes

MAX_FILES = 500
MAX_BYTES = 50 * 2**20

# function [score, position] = GWO(N, Max_iter)
_HEADER = re.compile(
    r"\s*function\b\s*(?:(?P<outputs>\[[^\]]*\]|\w+)\s*=)?\s*\w+\s*(?:\((?P<arguments>[^)]*)\))?"
)
# A block comment, the rest of a line after "...", or a comment to the end of its line.
_COMMENT = re.compile(r"^\s*%\{.*?^\s*%\}|\.\.\.[^\n]*\n|[%#][^\n]*", re.M | re.S)
_HELPER_SUFFIXES = (".m", ".mat", ".p", ".txt", ".csv", ".dat")


class Header(NamedTuple):
    arguments: list[str]
    outputs: int


def code_in(content: bytes) -> str:
    """Without comments. Only they and strings may be other than ASCII."""
    return _COMMENT.sub(" ", content.removeprefix(codecs.BOM_UTF8).decode("latin-1"))


def header_of(path: Path, content: bytes) -> Header:
    if not IDENTIFIER.fullmatch(path.stem):
        raise InputError(
            f"MATLAB cannot call a file named {path.name}. Rename it with letters, digits and "
            "underscores alone, beginning with a letter."
        )
    code = code_in(content)
    if not code.strip():
        raise InputError(f"{path.name} has no code.")
    header = _HEADER.match(code)
    arguments = re.findall(r"[\w~]+", header["arguments"] or "") if header else []
    if not header or not arguments:
        kind = "a function without arguments" if header else "a script"
        raise InputError(_how_to_make_a_function(path, kind))
    return Header(arguments, len(re.findall(r"\w+", header["outputs"] or "")))


def _how_to_make_a_function(path: Path, kind: str) -> str:
    return (
        f"{path.name} is {kind}, so it cannot be handed the problem. To make it a function that "
        "can:\n"
        f"  1. Let it begin like this: function {path.stem}(N, Max_iter, lb, ub, dim, fobj)\n"
        "  2. Delete 'clear', and the lines that set the population's size, the iterations, the "
        "bounds, the dimension and the objective. Use those six arguments in their place.\n"
        "  3. Call fobj(x) wherever it computes the cost of a point x. It need return nothing.\n"
        "If the script only calls an optimiser in another file, give that file instead."
    )


def with_helpers(path: Path) -> dict[str, bytes]:
    """The file, and each one beside it or in private/ whose name occurs in the code so far."""
    files = {path.name: _content_of(path)}
    waiting = [path.name]
    beside = [*path.parent.glob("*.*"), *path.parent.glob("private/*.*")]
    helpers = [other for other in beside if other.is_file() and other.suffix in _HELPER_SUFFIXES]
    for name in waiting:
        words = set(re.findall(r"\w+", files[name].decode("latin-1")))
        for helper in helpers:
            key = helper.relative_to(path.parent).as_posix()
            if helper.stem not in words or key in files:
                continue
            files[key] = _content_of(helper)
            if helper.suffix == ".m":
                waiting.append(key)
            if len(files) > MAX_FILES or sum(map(len, files.values())) > MAX_BYTES:
                raise InputError(
                    f"{path.name} names over {MAX_FILES} files or {MAX_BYTES >> 20} MB."
                )
    return files


def _content_of(path: Path) -> bytes:
    """As it is, unless it is code in UTF-16 or with the line ends of old Macs."""
    content = read_bytes(path)
    if path.suffix != ".m":
        return content
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        content = content.decode("utf-16", "replace").encode()
    if b"\n" not in content:
        content = content.replace(b"\r", b"\n")
    return content
