"""The entry point of `eldlab` and `python run.py`."""

import os
import re
import signal
import sys
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import hydra
from hydra.core.hydra_config import HydraConfig
from hydra.types import RunMode
from omegaconf import DictConfig, OmegaConf
from omegaconf.errors import OmegaConfBaseException

from eldlab import __version__
from eldlab.app.arguments import for_hydra
from eldlab.errors import ClusterError, InputError
from eldlab.tracking.location import redact

BAD_INPUT, INTERRUPTED = 2, 130

_statuses: list[int] = []


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        with suppress(AttributeError):
            stream.reconfigure(errors="replace")  # type: ignore[union-attr]
    # A batch system's SIGTERM deserves the same orderly stop as Ctrl-C.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        sys.exit(run(sys.argv[1:]))
    except KeyboardInterrupt:
        print("Interrupted.", file=sys.stderr, flush=True)
        with suppress(OSError):
            sys.stdout.flush()
        os._exit(INTERRUPTED)  # a thread may be deep in the compiler or in a user's code


def run(arguments: list[str]) -> int:
    """Run a command line and return its exit status: in a multirun, the worst."""

    def launch() -> int:
        if arguments == ["--version"]:
            print(f"eldlab {__version__}")
            return 0
        typed, sys.argv = sys.argv, ["eldlab", *for_hydra(arguments)]
        try:
            with TemporaryDirectory() as scratch:
                OmegaConf.register_new_resolver("eldlab.scratch", lambda: scratch, replace=True)
                _job()
        finally:
            sys.argv = typed
        return max(_statuses, default=0)

    _statuses.clear()
    return _reporting_errors(launch)


@hydra.main(config_path="pkg://eldlab.conf", config_name="config", version_base="1.3")
def _job(composed: DictConfig) -> None:
    _statuses.append(_reporting_errors(lambda: _run_job(composed)))


def _run_job(composed: DictConfig) -> int:
    from eldlab.app.config import Config
    from eldlab.app.dispatcher import run_command
    from eldlab.report.terminal import Terminal

    launched, terminal = HydraConfig.get(), Terminal()
    values: Any = OmegaConf.to_container(composed, resolve=True, throw_on_missing=True)
    if launched.mode == RunMode.MULTIRUN:
        terminal.say(f"\nJob {launched.job.num}", "bold")
        if values.get("out"):
            values["out"] = str(Path(str(values["out"]), str(launched.job.num)))
    typed: Any = OmegaConf.to_container(launched.overrides.task)  # type: ignore[arg-type]
    overridden = [re.split(r"[.=]", override.lstrip("+~"))[0] for override in typed]
    return run_command(Config.from_mapping(values), overridden, terminal)


def _reporting_errors(action: Callable[[], int]) -> int:
    try:
        return action()
    except (InputError, ClusterError, OmegaConfBaseException, MemoryError) as error:
        print(f"Error: {redact(str(error)) or 'out of memory.'}", file=sys.stderr)
        return BAD_INPUT
