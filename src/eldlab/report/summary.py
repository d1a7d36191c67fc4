"""The sentence or two with which the verdict on a table opens."""

from collections.abc import Sequence

from eldlab.model.system import System
from eldlab.notes import of_kind, provisos_in
from eldlab.referee.tables.verdict import Judged, TableVerdict
from eldlab.report.verify import MEANINGS

MOST_NAMED = 6
_MOST_SYSTEMS_NAMED = 3


def summary(verdict: TableVerdict) -> str:
    """The verdict in a sentence or two."""
    rows = verdict.rows
    data = _data_in_words(verdict)
    if len(rows) == 1:
        text = f"On {data}, the result is {rows[0].verdict}: {_main_reason(rows[0])}."
        return text + _other_limits(rows)
    if verdict.count("not judged") == len(rows):
        return f"None of the {len(rows):,} results is judged on {data}. The findings say why."

    others = [kind for kind in MEANINGS if kind != "wrong" and verdict.count(kind)]
    counts = in_a_row([f"{_are(verdict.count(kind))} {kind}" for kind in others])
    wrong = verdict.count("wrong")
    if not wrong:
        return f"On {data}, none of the {len(rows):,} results is found wrong: {counts}."
    verb = "is" if wrong == 1 else "are"
    text = f"On {data}, {wrong:,} of the {len(rows):,} results {verb} wrong{_which(verdict)}."
    if len(others) > 1:
        text += f" Of the others, {counts}."
    elif len(rows) - wrong == 1:
        text += f" The other is {others[0]}."
    elif others:
        text += f" The other {counts}."
    return text + _other_limits(rows)


def _other_limits(rows: Sequence[Judged]) -> str:
    """In an optimal power flow, other limits are the usual cause of a fault."""
    fitting = [
        row.verification.variants[0]
        for row in rows
        if row.verification and row.verification.system.controls and row.verification.variants
    ]
    if not fitting:
        return ""
    if len(rows) == 1:
        return f" Other data may be meant: {fitting[0]}."
    verb = "fits" if len(fitting) == 1 else "fit"
    return f" Other data may be meant: {len(fitting):,} {verb} a variant, as the findings say."


def _main_reason(row: Judged) -> str:
    faults = row.verification.faults if row.verification else ()
    if len(faults) > 1:
        return f"{faults[0]}. That is one of {len(faults):,} findings"
    if faults:
        return faults[0]
    if row.verdict == "not judged" and row.remarks:
        return row.remarks[0]
    return MEANINGS[row.verdict]


def _which(verdict: TableVerdict) -> str:
    """The wrong results by name, but apart from those whose authors report the fault themselves."""
    wrong = [row for row in verdict.rows if row.verdict == "wrong"]
    systems = list(verdict.by_system())
    names = [_named_among(systems, row) for row in wrong if not _is_disclosed(row)]
    disclosed = len(wrong) - len(names)
    if len(names) > MOST_NAMED:
        names = [*names[:MOST_NAMED], f"{len(names) - MOST_NAMED:,} more"]
    if not names:
        return ", but only by a mismatch that the table itself prints"
    if disclosed:
        names.append(f"{disclosed:,} with only a mismatch that the table itself prints")
    return f": {in_a_row(names)}"


def _is_disclosed(row: Judged) -> bool:
    has_one_fault = row.verification is not None and len(row.verification.faults) == 1
    return has_one_fault and bool(of_kind(row.remarks, "disclosed"))


def _are(count: int) -> str:
    return "1 is" if count == 1 else f"{count:,} are"


def in_a_row(items: Sequence[str]) -> str:
    """As in "GA, PSO and DE"."""
    if len(items) < 2:
        return "".join(items)
    return f"{', '.join(items[:-1])} and {items[-1]}"


def _named_among(systems: Sequence[System], row: Judged) -> str:
    """The method, with as much of its system as tells it from the others."""
    assert row.verification is not None
    system = row.verification.system
    others = [other for other in systems if other is not system]
    text = str(row.result.method)
    if any(other.name != system.name for other in others):
        text += f" on {system.name}"
    if any(other.name == system.name for other in others):
        text += f" at {system.load_text}"
    return text


def _data_in_words(verdict: TableVerdict) -> str:
    systems = list(verdict.by_system())
    names = list(dict.fromkeys(system.name for system in systems))
    if len(systems) > _MOST_SYSTEMS_NAMED:
        return f"the data of {len(systems)} systems and demands"
    described = []
    for name in names:
        loads = [system.load_text for system in systems if system.name == name]
        described.append(f"{name} at {in_a_row(loads)}")
    return f"the data of {in_a_row(described)}{provisos_in(systems[0].notes)}"
