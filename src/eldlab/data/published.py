"""What a paper claims, as data. docs/reference/paper-files.md describes the files."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Literal

import yaml

from eldlab.errors import InputError, unknown
from eldlab.io.formats.text import decode, read_bytes
from eldlab.io.numbers import readings
from eldlab.parameters import Checked, coerce, parameter

MAX_BYTES = 2**20
MAX_ENTRIES = 2_000

_FOLDER = Path(__file__).parent / "papers"
# The figures that each kind of entry needs, and those that it may also have.
_FIGURES = {
    "trials": ((), ("min", "mean", "max", "std")),
    "weighted": (("cost", "loss"), ()),
    "dispatch": (("mw",), ("cost", "loss", "unit_costs")),
    "start": ((), ("cost", "loss", "qm")),
    "as_stated": (("cost",), ()),
    "tradeoff": (("cost", "loss"), ()),
}

Values = dict[str, Any]


@dataclass(frozen=True, kw_only=True)
class Entry(Checked):
    """Figures from one table, as printed, and the config keys of the problem that they are for."""

    kind: Literal["trials", "weighted", "dispatch", "start", "as_stated", "tradeoff", "others"] = (
        parameter("trials", "what its figures are compared with")
    )
    table: str = parameter("Results", "where the paper prints them")
    label: str = parameter("", "its name in the report")
    config: Values = parameter({}, "keys of the command line")
    figures: Values = parameter({}, "as printed")
    group: str | None = parameter(None, "the case in which it competes with others")
    at: str | float | None = parameter(None, "its name, or its parameter's value, in that group")
    readings: str | None = parameter(None, "the set of readings that it is run under")
    curve: str | None = parameter(None, "the paper's convergence figure that shows it")
    disclosed: str = parameter("", "what the paper itself says of a shortfall")
    headline: bool = parameter(False, "shown in the paper's first figure")

    @property
    def is_rerun(self) -> bool:
        return self.kind in ("trials", "weighted")


@dataclass(frozen=True, kw_only=True)
class Conclusion(Checked):
    statement: str = parameter("", "in a sentence")
    test: Literal["reaches", "beats", "best", "matters"] | None = parameter(None, "null: none")
    groups: list[Any] = parameter([], "the cases that it is tested on")
    favoured: list[Any] | Values = parameter([], "the members that it favours, perhaps by group")
    rivals: list[Any] = parameter([], "those that they beat; empty: all others")
    reason: str = parameter("No test is given.", "why it is not tested")
    added: bool = parameter(False, "a question of ours, which the paper does not ask")

    def favoured_in(self, group: str) -> list[Any]:
        names = self.favoured.get(group, []) if isinstance(self.favoured, dict) else self.favoured
        return names if isinstance(names, list) else [names]


@dataclass(frozen=True, kw_only=True)
class Paper(Checked):
    name: str
    citation: str = parameter("", "authors and title")
    conclusions: list[Any] = parameter([], "what it concludes")
    assumptions: list[Any] = parameter([], "ours, where it is silent")
    not_rerun: list[Any] = parameter([], "what is left out")
    config: Values = parameter({}, "keys that all entries share")
    readings: Values = parameter({}, "sets of named changes to a config; the first is ours")
    entries: list[Any] = parameter([], "its figures")


def load_paper(name: str) -> Paper:
    """A built-in paper, or a user's YAML file."""
    path = Path(name).expanduser() if name.endswith((".yaml", ".yml")) else _FOLDER / f"{name}.yaml"
    if path.parent == _FOLDER and not path.exists():
        raise unknown("paper", name, sorted(file.stem for file in _FOLDER.glob("*.yaml")))
    data = read_bytes(path)
    with placed(str(path)):
        if len(data) > MAX_BYTES:
            raise InputError(f"it is over the limit of {MAX_BYTES >> 20} MB.")
        stored, texts = _parsed(decode(path, data))
        paper = Paper.from_mapping({"name": path.stem} | stored)
        if not 0 < len(paper.entries) <= MAX_ENTRIES:
            raise InputError(f"it needs 1 to {MAX_ENTRIES:,} entries.")
        entries = [_entry(paper, k, texts["entries"][k]) for k in range(len(paper.entries))]
        conclusions = [
            _conclusion(k, values, entries) for k, values in enumerate(paper.conclusions, 1)
        ]
    return replace(paper, name=str(paper.name), entries=entries, conclusions=conclusions)


def merged(config: Values, changes: Values) -> Values:
    """A name stands for a mapping with that name, and mappings are merged key by key."""
    result = dict(config)
    for key, value in changes.items():
        if key in ("system", "algo") and isinstance(value, str):
            value = {"name": value}
        old = result.get(key)
        are_mappings = isinstance(old, dict) and isinstance(value, dict)
        if are_mappings and value.get("name") in (None, config[key].get("name")):
            value = old | value
        result[key] = value
    return result


@contextmanager
def placed(place: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}") from None


def _parsed(text: str) -> tuple[Values, Any]:
    """The values, and the same as bare text, which keeps a figure's trailing zeros."""
    try:
        if any(isinstance(event, yaml.AliasEvent) for event in yaml.parse(text)):
            raise InputError("aliases are not read. Put shared keys under config.")
        _refuse_repeats(yaml.compose(text))
        return coerce("the file", yaml.safe_load(text), dict), yaml.load(text, yaml.BaseLoader)
    except (yaml.YAMLError, RecursionError) as error:
        raise InputError(f"it is not valid YAML: {' '.join(str(error).split())[:300]}") from None


def _refuse_repeats(node: Any) -> None:
    if isinstance(node, yaml.MappingNode):
        seen = set()
        for key, value in node.value:
            if str(key.value) in seen:
                raise InputError(f"line {key.start_mark.line + 1} gives '{key.value}' again.")
            seen.add(str(key.value))
            _refuse_repeats(value)
    elif isinstance(node, yaml.SequenceNode):
        for item in node.value:
            _refuse_repeats(item)


def _entry(paper: Paper, position: int, texts: Any) -> Entry:
    place = f"entry {position + 1}"
    with placed(place):
        entry = Entry.from_mapping(coerce("it", paper.entries[position], dict))
        figures = _figures(entry.kind, texts.get("figures", {}))
        if entry.readings is not None:
            _check_readings(paper, entry.readings)
        config = merged(merged({}, paper.config), entry.config)
        needed = {"system", "algo", "trials"} if entry.is_rerun else {"system"}
        if not needed <= set(config):
            raise InputError(
                "its config needs a system; and, to be rerun, an algo and the paper's trials."
            )
    return replace(entry, config=config, figures=figures, label=entry.label or place)


def _figures(kind: str, texts: Values) -> dict[str, str]:
    """Each figure with its printed digits. A list becomes figures parted by spaces."""
    needed, optional = _FIGURES.get(kind, ((), texts))  # other methods may have any names
    figures = {}
    for name, text in texts.items():
        if name not in (*needed, *optional):
            raise unknown("figure", name, [*needed, *optional])
        if isinstance(text, list):
            text = " ".join(map(str, text))
        cells = str(text).split() if name in ("mw", "unit_costs") else [str(text)]
        if not cells or not all("." in readings(cell) for cell in cells):
            raise InputError(f"figure {name} is '{text}', which is not a number.")
        figures[name] = " ".join(str(readings(cell)["."]) for cell in cells)
    if missing := set(needed) - set(figures):
        raise InputError(f"an entry of kind {kind} needs the figure {min(missing)}.")
    return figures


def _check_readings(paper: Paper, name_of_set: str) -> None:
    if name_of_set not in paper.readings:
        raise unknown("set of readings", name_of_set, paper.readings)
    for name, changes in coerce("readings", paper.readings[name_of_set], dict).items():
        coerce(f"the reading {name}", changes, dict)


def _conclusion(number: int, values: Any, entries: list[Entry]) -> Conclusion:
    with placed(f"conclusion {number}"):
        conclusion = Conclusion.from_mapping(coerce("it", values, dict))
        if not conclusion.statement or bool(conclusion.test) != bool(conclusion.groups):
            raise InputError("it needs a statement; and a test needs groups, and groups a test.")
        for group in conclusion.groups:
            members = [entry for entry in entries if entry.group == group and entry.is_rerun]
            if not members:
                known = dict.fromkeys(str(entry.group) for entry in entries if entry.group)
                raise unknown("group", group, known)
            _check_testable(conclusion, group, members)
    return conclusion


def _check_testable(conclusion: Conclusion, group: str, members: list[Entry]) -> None:
    names = [entry.at for entry in members]
    favoured = conclusion.favoured_in(group)
    for name in (*favoured, *conclusion.rivals):
        if name not in names:
            raise unknown(f"member of {group}", name, map(str, names))
    if conclusion.test == "reaches":
        tested = [entry for entry in members if not favoured or entry.at in favoured]
        if not all("min" in entry.figures or "cost" in entry.figures for entry in tested):
            raise InputError(f"{group} needs a printed min to reach.")
    elif len(names) < 2 or len(set(names)) < len(names):
        raise InputError(f"{group} needs two or more members, each with its own 'at'.")
    elif conclusion.test != "matters" and not 0 < len(favoured) < len(names):
        raise InputError(f"it must favour some members of {group}, and not all.")
