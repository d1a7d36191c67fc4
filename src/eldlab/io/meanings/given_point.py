"""One point of an optimal power flow, as a caller gives it: a list, labelled values or a file."""

import json
import os
from collections.abc import Iterable, Set
from decimal import Decimal
from pathlib import Path
from typing import Any

from eldlab.errors import InputError
from eldlab.io.formats.reader import Reader
from eldlab.io.formats.text import decode, read_bytes
from eldlab.io.meanings.outputs import typed_outputs
from eldlab.io.meanings.printed import PrintedControl, PrintedResult
from eldlab.io.meanings.results import naming, read_results, read_table
from eldlab.io.numbers import printed
from eldlab.io.tables.results.control_labels import control_in
from eldlab.model.system import System, output_controls, settings_of
from eldlab.notes import warn_of


def given_point(given: Any, system: System) -> PrintedResult:
    """With its digits unchanged. Its labels are still to be matched to the system's controls."""
    if isinstance(given, str | os.PathLike):
        typed = typed_outputs(str(given))
        return _from_file(os.fspath(given), system) if typed is None else _in_order(typed, system)
    if hasattr(given, "columns"):
        given = _values_of_frame(given)
    if hasattr(given, "items") and any(isinstance(label, str) for label, _ in given.items()):
        return _labelled(given.items())
    if isinstance(given, Set | bytes | dict) or not isinstance(given, Iterable):
        raise InputError("Give the controls as a list, by their names, or as the path of a file.")
    return _in_order(list(given), system)


def _values_of_frame(frame: Any) -> Any:
    if "value" in frame.columns:
        return frame["value"]
    if 1 not in frame.shape:
        raise InputError("A table of controls needs one row, one column, or a column 'value'.")
    return frame.squeeze()


def _labelled(pairs: Iterable[tuple[Any, Any]]) -> PrintedResult:
    outputs: dict[str, Decimal] = {}
    controls = []
    for label, figure in pairs:
        value = printed(figure, str(label))
        if control_in(str(label)):
            controls.append(PrintedControl(str(label), value))
        else:
            outputs[str(label)] = value
    return PrintedResult(None, units=list(outputs), by_unit={"output": outputs}, controls=controls)


def _in_order(figures: list[Any], system: System) -> PrintedResult:
    """A point as an algorithm has it, or the same with every unit's output."""
    of_a_point = [control.name for control in system.controls]
    outputs = [output.name for output in output_controls(system)]
    with_slack = outputs + [control.name for control in settings_of(system)]
    for names in (of_a_point, with_slack):
        if len(figures) == len(names):
            return _labelled(zip(names, figures, strict=True))
    raise InputError(
        f"The dispatch has {len(figures)} values, and {system.name} has {len(of_a_point)} "
        f"controls, from {of_a_point[0]} to {of_a_point[-1]}. Give them all, or only a cost."
    )


def _from_file(path: str, system: System) -> PrintedResult:
    if Path(path).suffix.lower() == ".json":
        return _from_result(Path(path).expanduser(), system)
    reader = Reader()
    sheet = reader.sheet(path)
    if all(row.numbers == len(row.cells) for row in sheet.rows):
        if len(sheet.rows) > 1 and any(len(row.cells) > 1 for row in sheet.rows):
            raise sheet.error("without labels, the controls must be one row or one column.")
        figures = [sheet.decimal(row, k) for row in sheet.rows for k in range(len(row.cells))]
        return _in_order(figures, system)
    unit_names = [unit.name for unit in system.units]
    with naming(path):
        table = read_results(read_table(reader, path, unit_names), unit_names)
    if len(table.results) > 1:
        raise InputError(
            f"{path} holds {len(table.results)} results. Give one, or judge them all with "
            "the command: eldlab pipeline=verify table=..."
        )
    warn_of(table.notes)
    return table.results[0]


def _from_result(path: Path, system: System) -> PrintedResult:
    """A result.json, or a list or a mapping of the controls."""
    try:
        stored = json.loads(decode(path, read_bytes(path)))
        if isinstance(stored, list):
            return _in_order(stored, system)
        stored = stored.get("best", stored)
        return _labelled(stored.get("controls", stored).items())
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    except (ValueError, TypeError, AttributeError):
        raise InputError(f"{path} is neither a list of controls nor a result with them.") from None
