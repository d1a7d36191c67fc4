"""Find the user's other files that a Python file imports, so that they can travel with it."""

import ast
import sys
from collections.abc import Iterator
from importlib.util import find_spec, resolve_name
from pathlib import Path
from typing import NamedTuple

from eldlab.algorithms.outside.portable.user_files import OWN_FOLDER
from eldlab.errors import InputError
from eldlab.io.formats.text import decode, read_bytes

MAX_FILES = 500
MAX_CHARACTERS = 50 * 2**20
_INSTALLED = {"site-packages", "dist-packages"}


class Neighbour(NamedTuple):
    name: str  # as it is imported
    path: str
    source: str

    @property
    def is_package(self) -> bool:
        return Path(self.path).name == "__init__.py"


def neighbours_of(path: Path, source: str) -> tuple[Neighbour, ...]:
    """They are sought beside it, a folder up, and in the working folder.

    A downloaded project often keeps its optimisers in a folder, and is run from the one above.
    """
    folder = path.absolute().parent
    roots = [folder, folder.parent, Path.cwd()]
    found: dict[str, Neighbour] = {}
    waiting = list(_imported_by(source, OWN_FOLDER))
    for name in waiting:
        if name in found:
            continue
        if name == OWN_FOLDER:
            found[name] = Neighbour(name, str(folder / "__init__.py"), "")
        elif file := _file_of(name, found, roots):
            text = decode(file, read_bytes(file)) if file.is_file() else ""
            neighbour = found[name] = Neighbour(name, str(file), text)
            package = name if neighbour.is_package else name.rpartition(".")[0]
            waiting += _imported_by(text, package)
            _require_few(path, found)
    return tuple(found.values())


def _require_few(path: Path, found: dict[str, Neighbour]) -> None:
    size = sum(len(neighbour.source) for neighbour in found.values())
    if len(found) > MAX_FILES or size > MAX_CHARACTERS:
        raise InputError(
            f"{path.name} imports over {MAX_FILES} files or {MAX_CHARACTERS >> 20} MB of yours. "
            "Install them as a package."
        )


def _imported_by(source: str, package: str) -> Iterator[str]:
    """The full names of what may be modules, each after the packages that hold it."""
    try:
        tree = ast.parse(source)
    except (SyntaxError, ValueError, RecursionError):  # loading it will say so
        return
    for node in ast.walk(tree):
        for name in _names_in(node, package):
            parts = name.split(".")
            yield from (".".join(parts[:end]) for end in range(1, len(parts) + 1))


def _names_in(node: ast.AST, package: str) -> list[str]:
    if isinstance(node, ast.Import):
        return [alias.name for alias in node.names]
    if not isinstance(node, ast.ImportFrom):
        return []
    try:
        module = resolve_name("." * node.level + (node.module or ""), package)
    except ImportError:
        return []
    return [f"{module}.{alias.name}" for alias in node.names]


def _file_of(name: str, found: dict[str, Neighbour], roots: list[Path]) -> Path | None:
    """A folder of modules is a package even without the __init__.py that stands for it here."""
    package, _, stem = name.rpartition(".")
    if package in found and found[package].is_package:
        folders = [Path(found[package].path).parent]
    elif package or stem == "*" or _is_installed(name):
        return None
    else:
        folders = roots
    for folder in folders:
        as_package = folder / stem / "__init__.py"
        as_module = folder / f"{stem}.py"
        if as_module.is_file() and not as_package.is_file():
            return as_module
        if (folder / stem).is_dir() and any((folder / stem).glob("*.py")):
            return as_package
    return None


def _is_installed(name: str) -> bool:
    """Such a module is meant, even if a script of the user's has its name."""
    if name in sys.stdlib_module_names or name == "eldlab":
        return True
    try:
        spec = find_spec(name)
    except (ImportError, ValueError):
        return False
    return bool(spec and spec.origin and _INSTALLED & set(Path(spec.origin).parts))
