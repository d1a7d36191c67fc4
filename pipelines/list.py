"""List the systems, algorithms, cases, searches, papers and pipelines."""

from importlib.resources import files

from eldlab.algorithms import BUILT_IN
from eldlab.app.arguments import choices
from eldlab.app.config import Config
from eldlab.app.session import Session
from eldlab.report.table import Column, Table


def run(config: Config, session: Session) -> int:
    for group in ("system", "algo", "case", "search", "paper", "pipeline"):
        rows = [[name, _description(group, name)] for name in choices(group)]
        session.terminal.show(
            [Table(group, f"{group}=", [Column("Name"), Column("What it is")], rows)]
        )
    return 0


def _description(group: str, name: str) -> str:
    """The comment that opens the config file, and an algorithm's parameters."""
    lines = (files("eldlab.conf") / group / f"{name}.yaml").read_text("utf-8").splitlines()
    text = next(line for line in lines if "@package" not in line).removeprefix("# ")
    if group == "algo" and name in BUILT_IN:
        text += f" Keys: {', '.join(BUILT_IN[name]().parameters)}."
    return text
