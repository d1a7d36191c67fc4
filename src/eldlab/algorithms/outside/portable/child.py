"""The far end of an `OptimiserProcess` in another Python environment, which needs only NumPy.

process.py gives the protocol. The arguments are the request's file and the two pipes.
"""

from __future__ import annotations

import json
import sys
from pathlib import Path
from typing import Any

import numpy as np

from . import libraries, usual_form
from .faults import fault
from .task import Task
from .user_files import LoadedFile


class Evaluator:
    """Stands for eldlab's. When the budget is spent, the other end kills this process."""

    def __init__(self, request: dict[str, Any], replies: str, asks: str) -> None:
        self.lower = np.array(request["lower"])
        self.upper = np.array(request["upper"])
        self.budget = 0
        self._objectives = request["objectives"]
        self.evaluations = 0
        self.rng = np.random.default_rng(0)
        self._replies = Path(replies).open("rb")  # noqa: SIM115
        self._asks = Path(asks).open("wb")  # noqa: SIM115

    def evaluate(self, points: Any) -> tuple[Any, Any]:
        values = self._ask(points, -1)
        return self.read(np.size(points)).reshape(np.shape(points)), values

    def __call__(self, points: Any) -> Any:
        return self._ask(points, 1)

    def _ask(self, points: Any, sign: int) -> Any:
        points = np.asarray(points, dtype=float)
        if points.ndim not in (1, 2) or points.shape[-1] != len(self.lower):
            raise ValueError(f"a point has {len(self.lower)} outputs; got shape {points.shape}.")
        rows = points.size // len(self.lower)
        if rows:
            self.write(sign * rows, points.tobytes())
        self.evaluations += rows
        values = self.read(rows * self._objectives)
        if self._objectives > 1:
            values = values.reshape(rows, self._objectives)
        return values if points.ndim == 2 else values[0]

    def write(self, header: int, body: bytes = b"") -> None:
        self._asks.write(np.float64(header).tobytes() + body)
        self._asks.flush()

    def read(self, count: int) -> Any:
        size = count * np.dtype(float).itemsize
        data = self._replies.read(size)
        if len(data) < size:
            sys.exit()
        return np.frombuffer(data).copy()


def _serve(request: dict[str, Any], file: LoadedFile | None, evaluator: Evaluator) -> None:
    values = request["values"]
    while True:
        iterations, evaluator.budget, seed = map(int, evaluator.read(3))
        task = Task(evaluator, evaluator.lower, evaluator.upper, iterations, evaluator.budget, seed)
        if file is None:
            libraries.run(request["name"], values, task._replace(objectives=request["objectives"]))
        elif "function" in request:
            function = getattr(file.module, request["function"])
            with file.running(seed):
                usual_form.call(function, request["roles"], values, request["shape"], task)
        else:
            evaluator.rng = np.random.default_rng(seed)
            file.search(evaluator, seed, values)
        evaluator.write(0)


def main(request_file: str, *pipes: str) -> None:
    """With pipes it serves runs until it is killed, and without it describes the optimiser."""
    path = Path(request_file)
    request = json.loads(path.read_text("utf-8"))
    name = request["name"]
    neighbours = request.get("neighbours", [])
    try:
        file = LoadedFile(name, request["source"], neighbours) if "source" in request else None
        if pipes:
            _serve(request, file, Evaluator(request, *pipes))
        description = (
            file.description() if file else libraries.describe(name, request.get("values"))
        )
        path.with_name("answer").write_text(json.dumps(description, default=repr), "utf-8")
    except (Exception, SystemExit) as error:
        helpers = [helper for _, helper, _ in neighbours]
        path.with_name("error").write_text(fault(name, error, helpers), "utf-8")
