"""One run of an optimiser."""

from __future__ import annotations

from typing import Any, NamedTuple


class Task(NamedTuple):
    objective: Any
    lower: Any
    upper: Any
    iterations: int
    budget: int
    seed: int
    objectives: int = 1
