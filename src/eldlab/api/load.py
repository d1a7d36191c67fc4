"""`eldlab.load_result`."""

import os
from typing import Any

from eldlab.api.tables import FilePath
from eldlab.app.loading import outcomes, verdicts
from eldlab.app.loading.saved_run import SavedRun, find_run
from eldlab.errors import CheckError, InputError


def load_result(run: FilePath, *, tracking_folder: FilePath = "mlruns") -> Any:
    """Open what a command or a call saved, in this release or an earlier one.

    Every dispatch passes through the plain check again. No algorithm's code is run.

    Args:
        run: A folder from `out=` or `save`, its result.json, or the id of a tracked run.
        tracking_folder: Where that run was tracked, unless MLFLOW_TRACKING_URI is set.

    Returns:
        What `solve`, `compare`, `tune`, `pareto`, `certify` or `verify` would have returned. For a
        whole table's verdicts, or a paper's rerun, findings whose `to_frame()` has each claim.

    Raises:
        InputError: There is no such run, its files are damaged, or its system's data are lost.

    Example:
        >>> import eldlab, tempfile
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     _ = eldlab.solve("ieee3", "exact").save(folder)
        ...     eldlab.load_result(folder)
        <Result exact on ieee3: 8,234.07 $/h, proved optimal>
    """
    for given in (run, tracking_folder):
        if not isinstance(given, str | os.PathLike):
            raise InputError(f"Give a folder or the id of a run; got {given!r}.")
    saved = find_run(os.fspath(run), os.fspath(tracking_folder))
    try:
        return _outcome(saved)
    except InputError:
        raise
    except (
        ArithmeticError,
        AttributeError,
        CheckError,
        LookupError,
        TypeError,
        ValueError,
    ) as error:
        raise InputError(f"The files of {saved.place} are damaged: {error!r}.") from None


def _outcome(saved: SavedRun) -> Any:
    """Each pipeline's result.json has a field that none of those after it has."""
    stored = saved.result
    by_field = {
        "front": outcomes.front_of,
        "checkpoints": outcomes.result_of,
        "rankings": outcomes.comparison_of,
        "study": outcomes.tuning_of,
        "boxes": verdicts.certification_of,
        "verdict": verdicts.verification_of,
    }
    for field, rebuild in by_field.items():
        if field in stored:
            return rebuild(saved)

    from eldlab.display.findings import Findings  # loads pandas

    if "claims" in stored:
        return Findings(stored["claims"], stored["run_id"])
    verdicts.warn_of_old_accusations(stored["rows"])
    return Findings(stored["rows"], stored["run_id"])
