"""Make the command line that users type into one that Hydra takes as meant."""

import re
from importlib.resources import files
from pathlib import Path

from eldlab.app.hydra_internals import hydra_options_parser
from eldlab.errors import InputError, unknown

GROUPS = ("pipeline", "system", "case", "algo", "search", "paper", "executor")

# Hydra's grammar would choke on commas, brackets and accents in these, or drop trailing zeros.
_VERBATIM = re.compile(
    r"out|dispatch|claimed|claimed_emission|claims|table|title|proposed|reported\.\w+|storage|run_id"
    r"|algo\.(path|python|program|function)"
    r"|executor\.address|tracking\.(folder|experiment)"
    r"|system\.(units|loss|path|buses|branches|controls)"
)
_LIBRARY_CLASS = re.compile(r"\w+\.(?!ya?ml$)\w+")  # pymoo.DE
_HAS_SUFFIX = re.compile(r"\.(?![eE][-+]?\d)[A-Za-z]")  # load.csv, but not 1.e3
_COMPLETION = re.compile(r"(install|uninstall|query)=\w+")  # install=bash
_IN_QUOTES = re.compile(r"'.*'|\".*\"")
_INTERPOLATION = re.compile(r"(\\*)\$\{")  # ${, and any backslashes before it
_QUOTED_OR_LABEL = re.compile(
    r"""
      '(?:\\.|[^'\\])*'                 # text in quotes, which is passed over
    | "(?:\\.|[^"\\])*"
    | (?P<key>[{,]\s*label\s*:)\s*      # a bare label, as in {name:cs,label:A&B}
      (?P<label>[^\s,}'"][^,}]*)
    """,
    re.VERBOSE,
)
_YAML = (".yaml", ".yml")
_BLANK_CONFIGS = {"algo": "file", "case": "base", "search": "joint"}  # which a user's YAML fills


def choices(group: str) -> list[str]:
    """The built-in configs of a group."""
    names = (entry.name for entry in (files("eldlab.conf") / group).iterdir())
    return sorted(name.removesuffix(".yaml") for name in names if name.endswith(".yaml"))


def names_a_file(system: str) -> bool:
    """Whether a value of `system` is a user's file of data, and not the name of a config."""
    return bool(_HAS_SUFFIX.search(system)) and not system.endswith(_YAML)


def for_hydra(arguments: list[str]) -> list[str]:
    """Quote paths, expand files given in place of names, and let every key through.

    Unknown keys are then caught by `Config`, which can suggest the key that was meant.
    """
    parser = hydra_options_parser()
    parser.prog = "eldlab"
    parsed = parser.parse_intermixed_args(arguments)
    options = [argument for argument in arguments if argument not in parsed.overrides]
    if parsed.shell_completion:  # its own words follow, which are no keys
        if not _COMPLETION.fullmatch(" ".join(parsed.overrides)):
            raise InputError("-sc takes install=bash or uninstall=bash; zsh and fish work too.")
        return parsed.overrides + options
    folder = Path(parsed.config_dir) if parsed.config_dir else None
    if folder:
        _refuse_shadowed(folder)
    sweeping = parsed.multirun or "hydra.mode=MULTIRUN" in arguments
    return [new for old in parsed.overrides for new in _rewritten(old, sweeping, folder)] + options


def _rewritten(override: str, sweeping: bool, folder: Path | None) -> list[str]:
    key, equals, value = override.partition("=")
    if not equals and not key.startswith("~"):
        raise InputError(f"'{override}' is not of the form key=value. See --help.")
    bare_key = key.lstrip("+")
    is_verbatim = bool(_VERBATIM.fullmatch(bare_key))
    if key.startswith(("hydra", "~")) or (key.startswith("+") and not is_verbatim):
        return [override]
    if key == "system" and value not in _known(key, folder) and names_a_file(value):
        return ["~system", f"++system.name={_as_paths(value, sweeping)}"]
    if key in GROUPS:
        expanded = _file_or_library(key, value, sweeping)
        if expanded:
            return expanded
        _require_known(key, value, folder)
        return [override]
    is_load_file = key == "demand" and _HAS_SUFFIX.search(value)
    if (is_verbatim or is_load_file) and not _is_hydra_syntax(bare_key, value, sweeping):
        return [f"++{bare_key}={quoted(value)}"]
    is_list_of_names = not sweeping and not any(mark in value for mark in "{'\"")
    if key in ("algos", "systems") and is_list_of_names:
        names = [name.strip() for name in value.strip("[]").split(",") if name.strip()]
        return [f"++{key}=[{','.join(map(quoted, names))}]"]
    if key in ("algos", "systems"):
        return [f"++{key}={_with_labels_quoted(value)}"]
    return [f"++{override}"]


def _file_or_library(group: str, value: str, sweeping: bool) -> list[str]:
    """The overrides that a file or a library's class stands for; none for a built-in name."""
    if group == "algo":
        if "." in value and _is_hydra_syntax(group, value, sweeping):
            return ["algo=library", f"++algo.name={','.join(map(quoted, value.split(',')))}"]
        if value.endswith((".py", ".m")):
            return ["algo=file", f"++algo.path={quoted(value)}"]
        if _LIBRARY_CLASS.fullmatch(value):
            return ["algo=library", f"++algo.name={value}"]
    if group in _BLANK_CONFIGS and value.endswith(_YAML):
        return [f"{group}={_BLANK_CONFIGS[group]}", f"++{group}.config={quoted(value)}"]
    if group == "paper" and value.endswith(_YAML):
        return [f"++paper.names=[{quoted(value)}]"]
    return []


def _as_paths(value: str, sweeping: bool) -> str:
    """One path, or in a multirun several, quoted for Hydra."""
    if _IN_QUOTES.fullmatch(value):
        return value
    if _is_hydra_syntax("system", value, sweeping):
        return ",".join(map(quoted, value.split(",")))
    return quoted(value)


def _known(group: str, folder: Path | None) -> list[str]:
    """The built-in configs of a group, and those in the folder of --config-dir."""
    known = choices(group)
    if folder:
        known += [path.stem for path in (folder / group).glob("*.yaml")]
    return known


def _require_known(group: str, value: str, folder: Path | None) -> None:
    if "(" in value or "/" in value:  # a function such as glob(*), or a subgroup
        return
    known = _known(group, folder)
    for name in re.split(r"[\[\],\s]+", value):
        if name and name not in known:
            raise unknown(group, name, known)


def _is_hydra_syntax(key: str, value: str, sweeping: bool) -> bool:
    is_sweep = sweeping and "," in value and key != "out" and not Path(value).exists()
    return is_sweep or value == "null" or bool(_IN_QUOTES.fullmatch(value))


def quoted(text: str, quote: str = "'") -> str:
    """Hydra takes backslashes as escapes only before ${, a quote or the closing quote."""

    def escaped(match: re.Match[str]) -> str:
        doubled = 2 * match["backslashes"]
        return doubled + "\\" + quote if match["quote"] else doubled

    quote_or_end = re.compile(rf"(?P<backslashes>\\*)(?P<quote>{quote}|$)")
    text = _INTERPOLATION.sub(r"\1\1\\${", text)
    return quote + quote_or_end.sub(escaped, text) + quote


def _with_labels_quoted(entries: str) -> str:
    """Hydra's grammar would refuse & or <, and take 1.10 for a number."""

    def with_quotes(match: re.Match[str]) -> str:
        label = match["label"]
        if label is None or "${" in label or label.endswith("\\"):  # Hydra's own syntax
            return match[0]
        return match["key"] + quoted(label.strip())

    return _QUOTED_OR_LABEL.sub(with_quotes, entries)


def _refuse_shadowed(folder: Path) -> None:
    for group in GROUPS:
        for path in (folder / group).glob("*.yaml"):
            if path.stem in choices(group):
                raise InputError(
                    f"{path} has the name of a built-in, so Hydra would ignore it. Rename it."
                )
