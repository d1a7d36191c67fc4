"""Let Hydra compose each job's config, and run it."""

import re
import sys
from collections.abc import Callable
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import hydra
from hydra.core.hydra_config import HydraConfig
from hydra.errors import HydraException
from hydra.types import RunMode
from omegaconf import DictConfig, OmegaConf
from omegaconf.errors import OmegaConfBaseException

from eldlab.app.arguments import for_hydra
from eldlab.errors import InputError

Guard = Callable[[Callable[[], int]], int]


def launch(arguments: list[str], guard: Guard) -> int:
    """Returns the worst status. `guard` turns a job's error into one, so a multirun goes on."""
    arguments = for_hydra(arguments)
    composed = _compose_plain(arguments)
    return _hydra_main(arguments, guard) if composed is None else _run(composed, arguments)


def _compose_plain(arguments: list[str]) -> DictConfig | None:
    """The config of a single job with no Hydra options, in half the time of `hydra.main`."""
    if any(argument.startswith("-") or "hydra" in argument for argument in arguments):
        return None
    try:
        with hydra.initialize_config_module("eldlab.conf", version_base="1.3"):
            return hydra.compose("config", arguments)
    except HydraException:  # `hydra.main` will word it
        return None


def _hydra_main(arguments: list[str], guard: Guard) -> int:
    statuses = [0]

    @hydra.main(config_path="pkg://eldlab.conf", config_name="config", version_base="1.3")
    def job(composed: DictConfig) -> None:
        launched = HydraConfig.get()
        number = launched.job.num if launched.mode == RunMode.MULTIRUN else None
        overrides: Any = OmegaConf.to_container(launched.overrides.task)
        statuses.append(guard(lambda: _run(composed, overrides, number)))

    typed, sys.argv = sys.argv, ["eldlab", *arguments]
    try:
        with TemporaryDirectory() as scratch:
            OmegaConf.register_new_resolver("eldlab.scratch", lambda: scratch, replace=True)
            job()
    finally:
        sys.argv = typed
    return max(statuses)


def _run(composed: DictConfig, overrides: list[str], job_number: int | None = None) -> int:
    from eldlab.app.config import Config
    from eldlab.app.dispatcher import run_command

    try:
        values: Any = OmegaConf.to_container(composed, resolve=True, throw_on_missing=True)
    except OmegaConfBaseException as error:
        raise InputError(f"{error.full_key}: {str(error).splitlines()[0]}") from None
    if job_number is not None:
        print(f"\nJob {job_number}")
        if values.get("out"):
            values["out"] = str(Path(str(values["out"]), str(job_number)))
    overridden = [re.split(r"[.=]", override.lstrip("+~"))[0] for override in overrides]
    return run_command(Config.from_mapping(values), overridden)
