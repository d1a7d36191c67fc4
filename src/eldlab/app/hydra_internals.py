"""Our two uses of Hydra's private parts. tests/app/test_hydra_internals.py fails if they change."""

from argparse import ArgumentParser
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from types import SimpleNamespace
from typing import Any

from hydra._internal.utils import get_args_parser
from hydra.core.plugins import Plugins
from hydra.core.utils import JobStatus


def hydra_options_parser() -> ArgumentParser:
    """It tells overrides from Hydra's own options, such as -m and --config-dir."""
    return get_args_parser()


@contextmanager
def receiving_returns(receive: Callable[[Any], None]) -> Iterator[None]:
    """`hydra.main` drops what a multirun's jobs return, so take it on its way to the sweeper."""
    plugins: Any = Plugins.instance()
    instantiate_launcher = plugins.instantiate_launcher

    def instantiate_watched_launcher(**options: Any) -> Any:
        launcher = instantiate_launcher(**options)

        def launch(*given: Any, **named: Any) -> Any:
            jobs = launcher.launch(*given, **named)
            for job in jobs:
                if job.status == JobStatus.COMPLETED:
                    receive(job.return_value)
            return jobs

        return SimpleNamespace(launch=launch)

    plugins.instantiate_launcher = instantiate_watched_launcher
    try:
        yield
    finally:
        del plugins.instantiate_launcher
