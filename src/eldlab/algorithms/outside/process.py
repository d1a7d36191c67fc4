"""An optimiser in another program, which asks for values through a pair of pipes.

Everything sent is a double. We start a run with its iterations, budget and seed. The child sends
a count of rows and then the points, and gets the value of each, or its two values. After a negative
count it also gets the repaired points. A count of 0 ends the run. On an error it writes the file
`error`, and exits.
"""

import json
import os
import shutil
import struct
import subprocess
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager, suppress
from functools import lru_cache
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, BinaryIO

import numpy as np

from eldlab.arrays import Floats
from eldlab.errors import InputError
from eldlab.processes import ending, kill_with_children

_DESCRIBING_SECONDS = 120
_DOUBLE = 8  # bytes
# Our folder leaves the path again, so that its files cannot hide the user's.
_START_CHILD = """
import sys
sys.path.append(sys.argv[1])
from portable.child import main
sys.path.pop()
main(*sys.argv[2:])
"""

# The command line, from the child's folder and the paths of its two pipes.
Command = Callable[[Path, str, str], list[str]]


class OptimiserProcess:
    def __init__(
        self, size: int, asks: BinaryIO, replies: int, fault: Callable[[], InputError]
    ) -> None:
        self._size = size
        self._asks = asks
        self._replies = replies
        self._fault = fault

    def run(self, objective: Any, iterations: int, budget: int, seed: int) -> None:
        read = self._asks.read
        size = self._size
        self._send(np.array([iterations, budget, seed], dtype=float).tobytes())
        while len(header := read(_DOUBLE)) == _DOUBLE:
            rows = int(struct.unpack("d", header)[0])
            if rows == 0:
                return
            points = np.frombuffer(read(_DOUBLE * size * abs(rows)))
            if rows == 1:
                self._send(objective(points).tobytes())
            elif rows > 0:
                self._send(objective(points.reshape(rows, size)).tobytes())
            else:
                repaired, values = objective.evaluate(points.reshape(-rows, size))
                self._send(values.tobytes() + repaired.tobytes())
        raise self._fault()

    def _send(self, data: bytes) -> None:
        try:
            while data:
                data = data[os.write(self._replies, data) :]
        except BrokenPipeError:
            raise self._fault() from None


@contextmanager
def hosting(name: str, size: int, command: Command) -> Iterator[OptimiserProcess]:
    """Start the program in a folder of its own, and kill it afterwards. Its printing is dropped."""
    if os.name == "nt":
        raise InputError(f"{name} runs in another program, which needs Linux, macOS or WSL.")
    with ExitStack() as stack:
        folder = Path(stack.enter_context(TemporaryDirectory()))
        their_replies, replies = os.pipe()
        asks, their_asks = os.pipe()
        stack.callback(os.close, replies)
        reader = stack.enter_context(os.fdopen(asks, "rb"))
        log = stack.enter_context((folder / "log").open("wb"))
        try:
            process = subprocess.Popen(
                command(folder, f"/dev/fd/{their_replies}", f"/dev/fd/{their_asks}"),
                stdin=subprocess.DEVNULL,
                stdout=subprocess.DEVNULL,
                stderr=log,
                pass_fds=(their_replies, their_asks),
            )
        finally:
            os.close(their_replies)
            os.close(their_asks)
        stack.callback(kill_with_children, process)
        yield OptimiserProcess(size, reader, replies, lambda: _fault(name, folder, process.wait()))


def _fault(name: str, folder: Path, status: int) -> InputError:
    with suppress(FileNotFoundError):
        return InputError((folder / "error").read_text("utf-8", "replace").strip())
    last = (folder / "log").read_text("utf-8", "replace").strip().splitlines()[-1:]
    return InputError(" ".join([f"{name} {ending(status)} before it was done.", *last]))


def hosting_python(
    python: str, request: dict[str, Any], lower: Floats, upper: Floats
) -> AbstractContextManager[OptimiserProcess]:
    """The optimiser that `request` names, in another environment and within these bounds."""
    bounds = {"lower": lower.tolist(), "upper": upper.tolist()}
    return hosting(request["name"], len(lower), _in_python(python, request | bounds))


def _in_python(python: str, request: dict[str, Any]) -> Command:
    def command(folder: Path, *pipes: str) -> list[str]:
        (folder / "request").write_text(json.dumps(request), "utf-8")
        return [
            python,
            "-c",
            _START_CHILD,
            str(Path(__file__).parent),
            str(folder / "request"),
            *pipes,
        ]

    return command


def interpreter(python: str | Path) -> str:
    """The absolute path, with links kept: an environment is known by its link."""
    path = Path(python).expanduser()
    if path.is_dir():
        path = path / "bin/python"
    program = shutil.which(str(path))  # on Windows, Python 3.11 takes no Path here
    if program is None:
        raise InputError(
            f"algo.python: {python} is not a program. Give one such as env/bin/python."
        )
    return str(Path(program).absolute())


def described_in(python: str, request: dict[str, Any]) -> Any:
    """What `portable` says of a library's optimiser or of a file, in another environment."""
    return _described_in(python, json.dumps(request))


@lru_cache(maxsize=64)
def _described_in(python: str, request_text: str) -> Any:
    request = json.loads(request_text)
    name = request["name"]
    with TemporaryDirectory() as scratch, Path(scratch, "log").open("wb") as log:
        folder = Path(scratch)
        command: Any = _in_python(python, request)
        try:
            done = subprocess.run(
                command(folder),
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
                timeout=_DESCRIBING_SECONDS,
            )
        except (OSError, subprocess.TimeoutExpired) as error:
            raise InputError(f"algo.python: cannot load {name} in {python}: {error}") from None
        if not (folder / "answer").exists():
            raise _fault(f"{name} in {python}", folder, done.returncode)
        return json.loads((folder / "answer").read_text("utf-8"))
