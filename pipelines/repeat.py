"""Run a tracked run again, and say whether it gives the same costs."""

import json
import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from eldlab.app.config import Config
from eldlab.app.dispatcher import run_pipeline
from eldlab.app.session import Session
from eldlab.errors import InputError
from eldlab.tracking.tracker import versions

_FIGURES = ("cost", "loss", "emission", "obtained", "value", "min", "mean", "max")
# NumPy sums in another order on another processor, which can move the last digit of a loss.
_RELATIVE_NOISE = 1e-12
_HASHES = {
    "system_hash": "The system's data have",
    "algo_hash": "The algorithm's file has",
    "algo_version": "The algorithm's library has",
}


def run(config: Config, session: Session) -> int:
    run_id, require = config.run_id, session.archive.tracker.require
    if not run_id:
        raise InputError("pipeline=repeat needs run_id=..., which every run prints.")
    tags = require(lambda store: store.tags(run_id))
    stored = require(lambda store: store.read(run_id, "config.json"))
    if stored is None:
        raise InputError(
            f"Run {run_id} has no config.json: it is not eldlab's, or never saved one."
        )
    before = json.loads(require(lambda store: store.read(run_id, "result.json")) or "{}")

    for key, now in versions().items():
        if tags.get(key) != now:
            session.terminal.say(
                f"Warning: {key.removeprefix('version.')} was {tags.get(key)}, and is now {now}."
            )
    original = replace(Config.from_mapping(json.loads(stored)), resume=False)
    if "points" in before and "study" in before:  # later commands may have extended the study
        original = replace(original, n_points=len(before["points"]))
    status = run_pipeline(original, session)
    after = session.archive.last.content if session.archive.last else {}

    for key, subject in _HASHES.items():
        if before and set(dict(_leaves(before, [key])).values()) != set(
            dict(_leaves(after, [key])).values()
        ):
            session.terminal.say(f"Warning: {subject} changed since run {run_id}.")
    old, new = (dict(_leaves(content, _FIGURES)) for content in (before, after))
    changed = [place for place, value in old.items() if not _same(value, new.get(place))]
    if changed:
        example = f"{changed[0]} was {old[changed[0]]}, and is now {new.get(changed[0])}"
        session.terminal.say(
            f"Different: {len(changed)} of {len(old)} figures. For one, {example}.", "bold"
        )
        return 1
    session.terminal.say(
        f"The same: all {len(old)} figures match." if old else "It had saved no costs to compare.",
        "bold",
    )
    return status


def _same(before: Any, now: Any) -> bool:
    if isinstance(before, float) and isinstance(now, float):
        return math.isclose(before, now, rel_tol=_RELATIVE_NOISE)
    return before == now


def _leaves(content: Any, keys: Any, place: str = "") -> Iterator[tuple[str, Any]]:
    """The values under the given keys. A run cut short is compared by the trials that it has."""
    if isinstance(content, list):
        for position, item in enumerate(content):
            label = item.get("index", position) if isinstance(item, dict) else position
            yield from _leaves(item, keys, f"{place}[{label}]")
    elif isinstance(content, dict):
        for key, value in content.items():
            if key in keys:
                yield f"{place}.{key}".lstrip("."), value
            elif key not in ("best", "summary", "reference", "weights"):
                yield from _leaves(value, keys, f"{place}.{key}")
