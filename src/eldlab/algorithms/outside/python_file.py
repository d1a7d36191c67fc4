"""A user's Python file, as text that can be sent to any worker or environment."""

from dataclasses import dataclass, field
from functools import lru_cache
from pathlib import Path
from typing import Any, Self

from eldlab.algorithms.outside.base import code_hash
from eldlab.algorithms.outside.in_process import guarded
from eldlab.algorithms.outside.neighbours import Neighbour, neighbours_of
from eldlab.algorithms.outside.portable.user_files import LoadedFile
from eldlab.algorithms.outside.process import described_in
from eldlab.io.formats.text import decode, read_bytes


@dataclass(frozen=True)
class PythonFile:
    path: str
    source: str = field(repr=False)
    neighbours: tuple[Neighbour, ...] = field(default=(), repr=False)

    @classmethod
    def read(cls, path: str | Path) -> Self:
        path = Path(path).expanduser()
        source = decode(path, read_bytes(path))
        return cls(str(path), source, neighbours_of(path, source))

    @property
    def digest(self) -> str:
        text = self.source + "".join(neighbour.source for neighbour in self.neighbours)
        return code_hash(text.encode())

    @property
    def helpers(self) -> list[str]:
        return [neighbour.path for neighbour in self.neighbours]

    @property
    def request(self) -> dict[str, Any]:
        """What another environment needs to load it."""
        return {"name": self.path, "source": self.source, "neighbours": self.neighbours}

    def loaded(self) -> LoadedFile:
        return _loaded(self)

    def description(self, python: str | None) -> dict[str, Any]:
        """As `LoadedFile.description`, in the environment of `python` or else in ours."""
        if python:
            return described_in(python, self.request)
        return self.loaded().description()


@lru_cache(maxsize=32)
def _loaded(file: PythonFile) -> LoadedFile:
    with guarded(file.path, file.helpers):
        return LoadedFile(file.path, file.source, file.neighbours)
