"""The bounds and dispatches that long runs of the exact solver found for built-in systems.

A heuristic's run has seconds for its bound, and a day needs minutes. `make best-known` writes
the file. An entry is found by the hash of the data, so a changed system has none.
"""

import json
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from eldlab.bounds.optimum import Optimum
from eldlab.model.objective import Objective
from eldlab.model.system import System

FILE = Path(__file__).parent / "best_known.json"


class LongRun(NamedTuple):
    """Its dispatch is unchecked. `time_limit` is the seconds that it was allowed."""

    optimum: Optimum
    time_limit: float


@cache
def entries() -> list[dict[str, Any]]:
    return json.loads(FILE.read_text(encoding="utf-8"))


def stored_run(system: System, objective: Objective) -> LongRun | None:
    for entry in entries():
        if entry["system_hash"] == system.digest and Objective(**entry["weights"]) == objective:
            optimum = Optimum(
                status=entry["status"],
                dispatch=np.array(entry["dispatch"]),
                lower_bound=entry["lower_bound"],
                nodes=entry["nodes"],
                seconds=entry["seconds"],
                method=entry["method"],
                controls=entry.get("controls"),
            )
            return LongRun(optimum, entry["time_limit"])
    return None
