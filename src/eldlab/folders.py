"""Trying whether a folder can be written."""

import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO


@contextmanager
def probe_file(folder: Path) -> Iterator[BinaryIO]:
    """A new file that is removed afterwards. Raises OSError at once if it cannot be made.

    On Windows, `tempfile` takes a refusal for a clash of names, and tries others for hours.
    """
    path = folder / f".eldlab-{uuid.uuid4().hex}"
    file = path.open("xb")
    try:
        yield file
    finally:
        file.close()
        path.unlink(missing_ok=True)


def try_writing(folder: Path) -> None:
    """Raises OSError if the folder cannot be written."""
    with probe_file(folder):
        pass
