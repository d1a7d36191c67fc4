"""What the five papers claim, as data. docs/reproduction.md describes the files in papers/."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import yaml

from eldlab.errors import unknown

_FOLDER = Path(__file__).parent / "papers"


@dataclass(frozen=True)
class Entry:
    """Figures from one table, as printed, and the config keys of the problem that they are for."""

    kind: str
    table: str
    label: str
    config: dict[str, Any]
    figures: dict[str, str] = field(default_factory=dict)
    headline: bool = False


@dataclass(frozen=True)
class Paper:
    name: str
    citation: str
    assumptions: list[str]
    entries: list[Entry]


def load_paper(name: str) -> Paper:
    known = sorted(path.stem for path in _FOLDER.glob("*.yaml"))
    if name not in known:
        raise unknown("paper", name, known)
    stored = yaml.safe_load((_FOLDER / f"{name}.yaml").read_text(encoding="utf-8"))
    entries = [
        Entry(**entry | {"config": stored["config"] | entry["config"]})
        for entry in stored["entries"]
    ]
    return Paper(name, stored["citation"], stored["assumptions"], entries)
