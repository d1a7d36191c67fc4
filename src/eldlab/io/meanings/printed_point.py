"""Match the outputs and controls that a paper prints to those of an optimal power flow."""

from dataclasses import dataclass, field
from decimal import Decimal

from eldlab.errors import InputError, first_few
from eldlab.io.meanings.printed import PrintedControl, PrintedResult
from eldlab.io.numbers import plain
from eldlab.io.tables.results.control_labels import ControlLabel, control_in
from eldlab.io.tables.results.labels import unit_number
from eldlab.model.controls import Control, ControlKind, only, places_of
from eldlab.model.system import System, load_buses, output_controls
from eldlab.notes import Note, info

_MOST_NAMED = 8
_IN_MW_OR_MVAR: tuple[ControlKind, ...] = ("output", "shunt")
_PER_UNIT_MARGIN = 1.5  # a figure in per-unit may break its limit too

Labelled = list[tuple[ControlLabel, PrintedControl]]


@dataclass
class PrintedPoint:
    """By the system's names for its controls. The slack's output is among them if it is printed.

    With a `doubt`, it is never called wrong. `remarks` say what was not used.
    """

    controls: dict[str, PrintedControl] = field(default_factory=dict)
    doubts: list[Note] = field(default_factory=list)
    remarks: list[Note] = field(default_factory=list)

    @property
    def values(self) -> dict[str, Decimal]:
        return {name: printed.value for name, printed in self.controls.items()}


def point_of(result: PrintedResult, system: System) -> PrintedPoint:
    """Raises unless it gives each of the system's controls once, and no other."""
    point = PrintedPoint(_outputs(result, system))
    by_kind = _by_kind(result.controls, system, point)
    point.controls |= _at_buses("set_point", by_kind["set_point"], system)
    point.controls |= _at_buses("shunt", by_kind["shunt"], system)
    point.controls |= _taps(by_kind["tap"], system, point)
    missing = [control.name for control in system.controls if control.name not in point.controls]
    if missing:
        raise InputError(
            f"it does not give {first_few(missing, _MOST_NAMED)}, and the power flow of "
            f"{system.name} needs all {len(system.controls)} controls."
        )
    for kind in _IN_MW_OR_MVAR:
        if _seem_per_unit(only(kind, system.controls), point, system.grid.base_mva):
            text = f"its {kind}s seem to be per-unit. Convert them to MW or Mvar"
            point.doubts.append(info("unclear", text))
    return point


def _outputs(result: PrintedResult, system: System) -> dict[str, PrintedControl]:
    """They go by their controls' names, their buses, their units' names, or a count from 1."""
    printed = [
        PrintedControl(
            label,
            output,
            result.by_unit.get("pmin", {}).get(label),
            result.by_unit.get("pmax", {}).get(label),
        )
        for label, output in result.by_unit.get("output", {}).items()
    ]
    names = [output.name for output in output_controls(system)]
    labels = [plain(output.label) for output in printed]
    numbers = [unit_number(output.label) for output in printed]
    readings: list[tuple[list, list]] = [
        (labels, [name.lower() for name in names]),
        (numbers, [link.bus for link in system.connections]),
        (labels, [plain(unit.name) for unit in system.units]),
        (numbers, list(range(1, len(names) + 1))),
    ]
    for keys, keys_of_units in readings:
        are_distinct = len(set(keys)) == len(keys) and len(set(keys_of_units)) == len(names)
        needed = {keys_of_units[k] for k in system.free}
        if are_distinct and needed <= set(keys) <= set(keys_of_units):
            pairs = zip(keys, printed, strict=True)
            return {names[keys_of_units.index(key)]: output for key, output in pairs}
    given = first_few([output.label for output in printed], _MOST_NAMED) or "none"
    raise InputError(
        f"its outputs are {given}, and {system.name} has {first_few(names, _MOST_NAMED)}, "
        "of which only the slack's may be left out."
    )


def _by_kind(
    printed: list[PrintedControl], system: System, point: PrintedPoint
) -> dict[ControlKind, Labelled]:
    """What follows from the controls is noted in `point`, and left out."""
    labelled = [(_label_of(control), control) for control in printed]
    loads = set(system.grid.buses.number[load_buses(system)].tolist())
    shunt_buses = set(_bus_numbers("shunt", system))
    voltages = {label.number for label, _ in labelled if label.kind == "set_point"}
    has_voltage_profile = voltages > set(_bus_numbers("set_point", system))
    # A bare Q10 is a shunt only if every shunt has one. Else it is what a generator gives.
    bare_mvar = {label.number for label, _ in labelled if label.kind == "mvar"}
    has_bare_shunts = bare_mvar >= shunt_buses
    counts_generators = bare_mvar >= {1, 2}  # so that Q3 need not be at bus 3

    by_kind: dict[ControlKind, Labelled] = {"set_point": [], "shunt": [], "tap": []}
    unused = []
    for label, control in labelled:
        is_at_load = label.number in loads
        if label.kind == "set_point" and has_voltage_profile and is_at_load:
            unused.append(control.label)
        elif label.kind != "mvar":
            by_kind[label.kind].append((label, control))
        elif has_bare_shunts and label.number in shunt_buses:
            by_kind["shunt"].append((label, control))
        elif is_at_load and not counts_generators:
            raise InputError(f"{control.label} is no control of {system.name}.")
        else:
            unused.append(control.label)
    if unused:
        text = f"what follows from the controls is not compared: {first_few(unused, _MOST_NAMED)}"
        point.remarks.append(info("unchecked", text))
    return by_kind


def _bus_numbers(kind: ControlKind, system: System) -> list[int]:
    return system.grid.buses.number[places_of(kind, system.controls)].tolist()


def _label_of(control: PrintedControl) -> ControlLabel:
    label = control_in(control.label)
    if label is None:
        raise InputError(f"'{control.label}' names no control. Label it as V1, Qc10 or T11.")
    return label


def _at_buses(kind: ControlKind, labelled: Labelled, system: System) -> dict[str, PrintedControl]:
    """Set points and shunts go by their buses, or by a count from 1."""
    controls = only(kind, system.controls)
    numbers = [label.number for label, _ in labelled]
    keys = _bus_numbers(kind, system)
    if set(numbers) != set(keys) and _count_from_one(numbers, len(controls)):
        keys = list(range(1, len(controls) + 1))
    by_number: dict[int | None, Control] = dict(zip(keys, controls, strict=True))
    matched: dict[str, PrintedControl] = {}
    for label, printed in labelled:
        control = by_number.get(label.number)
        if kind == "shunt" and label.is_per_unit:
            printed = _times(printed, Decimal(repr(system.grid.base_mva)).normalize())
        _add(matched, control, printed, system)
    return matched


def _taps(labelled: Labelled, system: System, point: PrintedPoint) -> dict[str, PrintedControl]:
    """They go by the buses of their branches, the branches' numbers, or a count from 1."""
    taps = only("tap", system.controls)
    by_name = {tap.name: tap for tap in taps}
    names = [f"T{label.number}" for label, _ in labelled]
    numbers = [label.number for label, _ in labelled]
    if set(names) != set(by_name) and _count_from_one(numbers, len(taps)):
        by_name = {f"T{k}": tap for k, tap in enumerate(taps, 1)}
        if not all(label.ends for label, _ in labelled):
            taken = first_few([tap.name for tap in taps], _MOST_NAMED)
            text = f"its taps are only counted, and were taken as {taken}. If so, label them so"
            point.doubts.append(info("unclear", text))
    matched: dict[str, PrintedControl] = {}
    for name, (label, printed) in zip(names, labelled, strict=True):
        tap = by_name.get(name)
        if label.ends:  # parallel transformers are taken in order
            between = [t for t in taps if set(system.grid.ends_of(t.place)) == set(label.ends)]
            if tap not in between:
                tap = next((t for t in between if t.name not in matched), None)
        _add(matched, tap, printed, system)
    return matched


def _count_from_one(numbers: list[int | None], count: int) -> bool:
    return len(numbers) == count and set(numbers) == set(range(1, count + 1))


def _add(
    matched: dict[str, PrintedControl],
    control: Control | None,
    printed: PrintedControl,
    system: System,
) -> None:
    if control is None:
        raise InputError(f"{printed.label} is no control of {system.name}.")
    if control.name in matched:
        raise InputError(f"it gives {control.name} twice.")
    matched[control.name] = printed


def _times(printed: PrintedControl, factor: Decimal) -> PrintedControl:
    low, high = (None if limit is None else limit * factor for limit in (printed.low, printed.high))
    return PrintedControl(printed.label, printed.value * factor, low, high)


def _seem_per_unit(controls: list[Control], point: PrintedPoint, base_mva: float) -> bool:
    sizes = [abs(float(point.controls[control.name].value)) for control in controls]
    widest = max((max(-control.low, control.high) for control in controls), default=0)
    return any(sizes) and max(sizes) * base_mva <= _PER_UNIT_MARGIN * widest
