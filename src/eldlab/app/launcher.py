"""Let Hydra compose each job's config, and run it."""

import re
import sys
from collections.abc import Callable
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import hydra
from hydra.core.hydra_config import HydraConfig
from hydra.types import RunMode
from omegaconf import DictConfig, OmegaConf
from omegaconf.errors import OmegaConfBaseException

from eldlab.app.arguments import for_hydra
from eldlab.errors import InputError


def launch(arguments: list[str], guard: Callable[[Callable[[], int]], int]) -> int:
    """Returns the worst status. `guard` turns a job's error into one, so a multirun goes on."""
    statuses = [0]

    @hydra.main(config_path="pkg://eldlab.conf", config_name="config", version_base="1.3")
    def job(composed: DictConfig) -> None:
        statuses.append(guard(lambda: _run(composed)))

    typed, sys.argv = sys.argv, ["eldlab", *for_hydra(arguments)]
    try:
        with TemporaryDirectory() as scratch:
            OmegaConf.register_new_resolver("eldlab.scratch", lambda: scratch, replace=True)
            job()
    finally:
        sys.argv = typed
    return max(statuses)


def _run(composed: DictConfig) -> int:
    from eldlab.app.config import Config
    from eldlab.app.dispatcher import run_command

    launched = HydraConfig.get()
    try:
        values: Any = OmegaConf.to_container(composed, resolve=True, throw_on_missing=True)
    except OmegaConfBaseException as error:
        raise InputError(f"{error.full_key}: {str(error).splitlines()[0]}") from None
    if launched.mode == RunMode.MULTIRUN:
        print(f"\nJob {launched.job.num}")
        if values.get("out"):
            values["out"] = str(Path(str(values["out"]), str(launched.job.num)))
    typed: Any = OmegaConf.to_container(launched.overrides.task)
    overridden = [re.split(r"[.=]", override.lstrip("+~"))[0] for override in typed]
    return run_command(Config.from_mapping(values), overridden)
