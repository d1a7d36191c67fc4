"""The labels that papers give to the controls and figures of an optimal power flow."""

import re
from typing import Literal, NamedTuple

from eldlab.io.formats.pasted.markup import unmarked
from eldlab.io.measures import is_per_unit
from eldlab.io.numbers import plain
from eldlab.io.tables.results.labels import PART_MARK
from eldlab.io.tables.results.vocabulary import Role

# "mvar" is a bare Q10, which may be a shunt or what a generator gives.
LabelKind = Literal["set_point", "shunt", "tap", "mvar"]

# The end of "V1 (p.u.)", "Qc10 [Mvar]" or "T11, pu".
_MEASURE = re.compile(
    r"[ ,]*(?:[(\[](?:in )?(?:p\.? ?u\.?|mvars?)[)\]]|\b(?:p\.? ?u\b\.?|mvars?))$"
)
_JOINERS = re.compile(r"[ _|#]")
_AT_BUS = r"[(-]?(\d{1,9})\)?"  # 10, -10 or (10)
_SET_POINT = re.compile(rf"v(?:g|gen|m)?{_AT_BUS}")  # v1, vg1 or v(1)
_SHUNT = re.compile(rf"(?:q(?:c|sh|s|vc|svc|cap)|b(?:c|sh)|sc|c){_AT_BUS}")  # qc10 or qsh10
_MVAR = re.compile(rf"q{_AT_BUS}")
_TAP = re.compile(  # t11, t6-9, t(6,9), t11(6-9) or tap_6_9
    r"(?:tap|tp|tr|t)[ _#-]*(?P<number>\d{1,9})??[ _(]*"
    r"(?:(?<!\d)(?P<from_bus>\d{1,9})(?: ?[-,_] ?| )(?P<to_bus>\d{1,9})\)?)?"
)
# "vd", "tvd" or "voltage deviation"
_DEVIATION = re.compile(r"(?:total |sum |\u03c3 ?)?(?:t?v\.? ?d\.?|volt(?:age|\.)?[ _]dev\w*\.?)")
# "l-index", "lmax" or "l index (max)"
_L_INDEX = re.compile(
    r"(?:max\.? ?)?l[ _-]?(?:index|max)(?: ?\(?max\)?)?|vsi|voltage stability index"
)
# The generators' Mvar, the Mvar lost, and the value of the paper's objective.
_FOLLOWS_FROM_CONTROLS = re.compile(
    r"q[ _]?(?:g[ _]?\d+|loss\w*)|reactive .*loss\w*|objective.*|fitness.*"
)


class ControlLabel(NamedTuple):
    """`number` is a bus's, a branch's, or a count from 1. A tap may give its branch's `ends`."""

    kind: LabelKind
    number: int | None
    ends: tuple[int, int] | None = None
    is_per_unit: bool = False


def control_in(label: str) -> ControlLabel | None:
    """
    >>> control_in("V_{G11} (p.u.)").number, control_in("T11 (6-9)").ends, control_in("P2")
    (11, (6, 9), None)
    """
    symbol = _symbol_of(label)
    joined = _JOINERS.sub("", symbol)
    at_buses: dict[LabelKind, re.Pattern[str]] = {
        "set_point": _SET_POINT, "shunt": _SHUNT, "mvar": _MVAR,
    }  # fmt: skip
    for kind, pattern in at_buses.items():
        if match := pattern.fullmatch(joined):
            return ControlLabel(kind, int(match[1]), is_per_unit=is_per_unit(plain(label)))
    tap = _TAP.fullmatch(symbol)
    if tap is None or not (tap["number"] or tap["from_bus"]):
        return None
    number = int(tap["number"]) if tap["number"] else None
    ends = (int(tap["from_bus"]), int(tap["to_bus"])) if tap["from_bus"] else None
    return ControlLabel("tap", number, ends)


def role_beside_controls(label: str) -> Role | None:
    """In a table that has controls. None if the label means what it does in any table."""
    symbol = _symbol_of(label)
    if control_in(label):
        return "control"
    if _DEVIATION.fullmatch(symbol):
        return "voltage_deviation"
    if _L_INDEX.fullmatch(symbol):
        return "l_index"
    if _FOLLOWS_FROM_CONTROLS.fullmatch(symbol):
        return "unused"
    return None


def _symbol_of(label: str) -> str:
    """Without the heading of its group, and its unit of measure."""
    last = label.split(PART_MARK)[-1]
    return _MEASURE.sub("", plain(unmarked(last)))
