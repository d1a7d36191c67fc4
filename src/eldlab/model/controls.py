"""The controls of an optimal power flow: outputs, voltage set points, shunts and taps."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Literal

from eldlab.arrays import Floats

ControlKind = Literal["output", "set_point", "shunt", "tap"]
# The value of each control, by its name.
ControlValues = Mapping[str, float]

MAX_CONTROLS = 5_000
MEASURE_OF: dict[ControlKind, str] = {
    "output": "MW",
    "set_point": "pu",
    "shunt": "Mvar",
    "tap": "pu",
}


@dataclass(frozen=True)
class Control:
    """One figure that a search chooses, between `low` and `high`.

    `place` is the position of its unit, bus or branch. A shunt is in Mvar at 1 per-unit, and adds
    to any fixed one. A tap is the ratio on its branch's from side.
    """

    name: str
    kind: ControlKind
    place: int
    low: float
    high: float

    def clipped(self, value: float) -> float:
        return min(max(value, self.low), self.high)


def by_name(controls: Iterable[Control], values: Floats) -> dict[str, float]:
    """`values` are in the order of `controls`."""
    names = [control.name for control in controls]
    return dict(zip(names, values.tolist(), strict=True))


def only(kind: ControlKind, controls: Iterable[Control]) -> list[Control]:
    return [control for control in controls if control.kind == kind]


def places_of(kind: ControlKind, controls: Iterable[Control]) -> list[int]:
    return [control.place for control in only(kind, controls)]
