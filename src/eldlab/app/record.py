"""One run's results on their way to the store and to the user's folder."""

import json
import re
import shutil
import tempfile
import time
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from eldlab.errors import InputError
from eldlab.experiment.result import FORMAT, Result, strict
from eldlab.report.document import write_text

RESCUE_FOLDER = "eldlab-results"


@dataclass
class Record:
    """`folder` collects the artifacts. `finished` are the children of an earlier attempt."""

    name: str
    folder: Path
    run_id: str | None = None
    finished: dict[str, str] = field(default_factory=dict)
    metrics: dict[str, list[tuple[int, float]]] = field(default_factory=dict)
    content: dict[str, Any] | None = None

    def write_result(self, content: dict[str, Any]) -> None:
        self.content = strict({"format": FORMAT, **content, "run_id": self.run_id})
        write_text(
            self.folder / "result.json", json.dumps(self.content, indent=1, allow_nan=False) + "\n"
        )

    def log(self, **metrics: float | None) -> None:
        for name, value in metrics.items():
            self.log_series(name, [0], [np.nan if value is None else value])

    def log_series(self, name: str, steps: Any, values: Any) -> None:
        """Values that are not finite are left out: MLflow would store them as 1.8e308."""
        self.metrics[name] = [(x, y) for x, y in zip(steps, values, strict=True) if np.isfinite(y)]

    def log_result(self, result: Result) -> None:
        """The metrics of one configuration, which are named the same in every pipeline."""
        self.log(**result.summary, lower_bound=result.lower_bound, proven=result.proven)
        self.log_series("trial_cost", [trial.index for trial in result.trials], result.values)
        if result.best:
            self.log(
                best_cost=result.best.cost,
                best_loss=result.best.loss,
                best_emission=result.best.emission,
            )
            for name, quantile in (("best", 0), ("median", 0.5), ("worst", 1)):
                self.log_series(
                    f"convergence_{name}", result.checkpoints, result.convergence(quantile)
                )
            if result.target is not None:
                self.log_series(
                    "convergence_gap", result.checkpoints, result.convergence(0.5) - result.target
                )


def file_name(label: str) -> str:
    return re.sub(r"[^\w.=-]+", "_", label).strip("._")[:80] or "run"


def writable_folder(path: str) -> Path:
    """Create the folder and try it now, before any work is done."""
    folder = Path(path).expanduser()
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError as error:
        raise InputError(f"Cannot write to the folder {folder}: {error.strerror}.") from None
    return folder


def rescue_folder() -> Path:
    """A new folder for results that could not be tracked: here if possible."""
    prefix = time.strftime("%Y%m%d-%H%M%S-")
    try:
        return Path(tempfile.mkdtemp(prefix=prefix, dir=writable_folder(RESCUE_FOLDER)))
    except (InputError, OSError):
        return Path(tempfile.mkdtemp(prefix=f"{RESCUE_FOLDER}-{prefix}"))


def copy_files(source: Path, target: Path) -> None:
    target.mkdir(parents=True, exist_ok=True)
    for path in source.iterdir():
        shutil.copyfile(path, target / path.name)
