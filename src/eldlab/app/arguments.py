"""Make the command line that users type into one that Hydra takes as meant."""

import re
from collections.abc import Iterator
from importlib.resources import files
from pathlib import Path

from hydra._internal.utils import get_args_parser

from eldlab.errors import InputError, unknown

GROUPS = ("pipeline", "system", "case", "algo", "search", "paper", "executor")

# Hydra's grammar would choke on commas, brackets and accents in these, or drop trailing zeros.
_VERBATIM = re.compile(
    r"out|dispatch|claimed|claims|reported\.\w+|storage|run_id|algo\.(path|python)"
    r"|executor\.address|tracking\.(folder|experiment)|system\.(units|loss|path|buses|branches)"
)


def choices(group: str) -> list[str]:
    """The built-in configs of a group."""
    names = (entry.name for entry in (files("eldlab.conf") / group).iterdir())
    return sorted(name.removesuffix(".yaml") for name in names if name.endswith(".yaml"))


def for_hydra(arguments: list[str]) -> list[str]:
    """Quote paths, expand files given in place of names, and let every key through.

    Unknown keys are then caught by `Config`, which can suggest the key that was meant.
    """
    parser = get_args_parser()
    parser.prog = "eldlab"
    parsed = parser.parse_intermixed_args(arguments)
    options = [argument for argument in arguments if argument not in parsed.overrides]
    if parsed.shell_completion:  # its own words follow, which are no keys
        if not re.fullmatch(r"(install|uninstall|query)=\w+", " ".join(parsed.overrides)):
            raise InputError("-sc takes install=bash or uninstall=bash; zsh and fish work too.")
        return parsed.overrides + options
    folder = parsed.config_dir and Path(parsed.config_dir)
    if folder:
        _refuse_shadowed(folder)
    sweeping = parsed.multirun or "hydra.mode=MULTIRUN" in arguments
    return [new for old in parsed.overrides for new in _rewritten(old, sweeping, folder)] + options


def _rewritten(override: str, sweeping: bool, folder: Path | None) -> Iterator[str]:
    key, equals, value = override.partition("=")
    if not equals and not key.startswith("~"):
        raise InputError(f"'{override}' is not of the form key=value. See --help.")
    if key.startswith(("hydra", "~")) or (
        key.startswith("+") and not _VERBATIM.fullmatch(key.lstrip("+"))
    ):
        yield override
    elif key == "algo" and "." in value and _is_hydra_syntax(key, value, sweeping):
        yield from ("algo=library", f"++algo.name={','.join(map(_quoted, value.split(',')))}")
    elif key == "algo" and value.endswith((".py", ".m")):
        yield from ("algo=file", f"++algo.path={_quoted(value)}")
    elif key == "algo" and re.fullmatch(r"\w+\.(?!ya?ml$)\w+", value):
        yield from ("algo=library", f"++algo.name={value}")
    elif key in ("algo", "case", "search") and value.endswith((".yaml", ".yml")):
        blank = {"algo": "file", "case": "base", "search": "joint"}[key]
        yield from (f"{key}={blank}", f"++{key}.config={_quoted(value)}")
    elif key == "paper" and value.endswith((".yaml", ".yml")):
        yield f"++paper.names=[{_quoted(value)}]"
    elif (
        key == "demand"
        and re.search(r"\.(?![eE][-+]?\d)[A-Za-z]", value)
        and not _is_hydra_syntax(key, value, sweeping)
    ):
        yield f"++demand={_quoted(value)}"
    elif key in GROUPS:
        known = (
            choices(key) + [path.stem for path in (folder / key).glob("*.yaml")]
            if folder
            else choices(key)
        )
        for name in re.split(r"[\[\],\s]+", value):
            if name and name not in known and not re.search(r"[(/]", value):
                raise unknown(key, name, known)
        yield override
    elif _VERBATIM.fullmatch(key := key.lstrip("+")) and not _is_hydra_syntax(key, value, sweeping):
        yield f"++{key}={_quoted(value)}"
    elif key in ("algos", "systems") and not re.search("[{'\"]", value) and not sweeping:
        names = [name.strip() for name in value.strip("[]").split(",") if name.strip()]
        yield f"++{key}=[{','.join(map(_quoted, names))}]"
    else:
        yield f"++{override}"


def _is_hydra_syntax(key: str, value: str, sweeping: bool) -> bool:
    is_sweep = sweeping and "," in value and key != "out" and not Path(value).exists()
    return is_sweep or value == "null" or bool(re.fullmatch(r"'.*'|\".*\"", value))


def _quoted(text: str) -> str:
    text = re.sub(r"(\\*)\$\{", r"\1\1\\${", text)  # not an interpolation
    return "'" + re.sub(r"(\\*)('|$)", lambda m: 2 * m[1] + ("\\'" if m[2] else ""), text) + "'"


def _refuse_shadowed(folder: Path) -> None:
    for group in GROUPS:
        for path in (folder / group).glob("*.yaml"):
            if path.stem in choices(group):
                raise InputError(
                    f"{path} has the name of a built-in, so Hydra would ignore it. Rename it."
                )
