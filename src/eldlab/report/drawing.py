"""Draw a result's plots, in another process if this one has something else to do."""

import pickle
import subprocess
import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path
from tempfile import TemporaryFile

from eldlab.experiment.result import Result
from eldlab.report.solve import write_plots


def draw(folder: Path, result: Result, aside: bool) -> Callable[[], None]:
    """Start on the plots. Returns the function that finishes them."""
    if not aside:
        return partial(write_plots, folder, result)
    with TemporaryFile() as request:
        pickle.dump((folder, result), request)
        request.seek(0)
        command = [sys.executable, "-P", "-m", __name__]
        helper = subprocess.Popen(command, stdin=request, stderr=subprocess.DEVNULL)

    def finish() -> None:
        if helper.wait():  # here, any error shows
            write_plots(folder, result)

    return finish


if __name__ == "__main__":
    write_plots(*pickle.load(sys.stdin.buffer))
