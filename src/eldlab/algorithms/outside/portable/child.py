"""The far end of an `OptimiserProcess` in another Python environment, which needs only NumPy.

process.py gives the protocol. The arguments are the request's file and the two pipes.
"""

from __future__ import annotations

import json
import sys
from pathlib import Path
from typing import Any

import numpy as np

from . import libraries, user_files
from .faults import fault


class Evaluator:
    """Stands for eldlab's. When the budget is spent, the other end kills this process."""

    def __init__(self, request: dict[str, Any], replies: str, asks: str) -> None:
        self.lower = np.array(request["lower"])
        self.upper = np.array(request["upper"])
        self.budget = 0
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
        values = self.read(rows)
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


def _serve(request: dict[str, Any], evaluator: Evaluator) -> None:
    name = request["name"]
    values = request["values"]
    while True:
        iterations, evaluator.budget, seed = map(int, evaluator.read(3))
        if "source" in request:
            evaluator.rng = np.random.default_rng(seed)
            user_files.load_file(name, request["source"]).search(evaluator, **values)
        else:
            bounds = evaluator.lower, evaluator.upper
            task = libraries.Task(evaluator, *bounds, iterations, evaluator.budget, seed)
            libraries.run(name, values, task)
        evaluator.write(0)


def main(request_file: str, *pipes: str) -> None:
    path = Path(request_file)
    request = json.loads(path.read_text("utf-8"))
    name = request["name"]
    source = request.get("source")
    try:
        if "lower" in request:
            _serve(request, Evaluator(request, *pipes))
        if source:
            description = user_files.describe_file(user_files.load_file(name, source))
        else:
            description = libraries.describe(name)
        path.with_name("answer").write_text(json.dumps(description, default=repr), "utf-8")
    except (Exception, SystemExit) as error:
        path.with_name("error").write_text(fault(name, error), "utf-8")
