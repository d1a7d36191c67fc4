"""The command that repeats a comparison, from its config."""

import re
from dataclasses import fields
from typing import Any

from eldlab.app.arguments import quoted
from eldlab.app.config import Config
from eldlab.app.entries import entry_values
from eldlab.experiment.job import Settings

_ALWAYS_STATED = ("trials", "seed")
_STATED_IF_CHANGED = (
    *(spec.name for spec in fields(Settings)),
    "demand", "period_hours", "q_limits", "line_limits", "objective", "weight", "scale", "within",
    "proposed", "claims", "steps", "by_hypervolume",
)  # fmt: skip
_NEEDS_NO_QUOTES = re.compile(r"[A-Za-z][\w./+-]*", re.ASCII)  # tuned/best.yaml
_HYDRAS_WORDS = ("null", "true", "false", "inf", "nan")


def command_of(config: Config) -> list[str] | None:
    """Its words, before any quoting for a shell. None if it was given objects from Python."""
    if config.has_python_algorithm or config.has_python_system:
        return None
    words = ["eldlab", "pipeline=compare"]
    if config.algos is not None:
        words.append(f"algos={_entries(config.algos)}")
    system = {key: value for key, value in config.system.items() if value is not None}
    words.append(f"systems={_entries(config.systems or [system])}")
    if config.case not in ({}, {"name": "base"}):
        words += [f"case.{key}={_value(value)}" for key, value in config.case.items()]
    defaults = Config()
    for key in _STATED_IF_CHANGED:
        value = getattr(config, key)
        if key in _ALWAYS_STATED or value != getattr(defaults, key):
            words.append(f"{key}={_value(value)}")
    return words


def _entries(entries: list[Any]) -> str:
    shortest = []
    for entry in entries:
        values = entry_values(entry)
        shortest.append(values["name"] if list(values) == ["name"] else values)
    return _value(shortest)


def _value(value: Any) -> str:
    """In the grammar of Hydra's overrides."""
    if isinstance(value, dict):
        return "{" + ",".join(f"{key}:{_value(item)}" for key, item in value.items()) + "}"
    if isinstance(value, list | tuple):
        return "[" + ",".join(map(_value, value)) + "]"
    if value is None:
        return "null"
    if not isinstance(value, str):
        return str(value).lower()  # a number, or true or false
    if _NEEDS_NO_QUOTES.fullmatch(value) and value.lower() not in _HYDRAS_WORDS:
        return value
    return quoted(value, '"')
