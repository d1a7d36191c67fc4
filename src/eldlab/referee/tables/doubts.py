"""Signs that results are for another demand or other data than those they were judged on.

Such a result is not accused. Its verdict says what the figures point to instead.
"""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from eldlab.io.meanings.printed import PrintedResult
from eldlab.model.objective import COST
from eldlab.notes import Note, info, of_kind
from eldlab.referee.rounding import dearest
from eldlab.referee.tables.side_figures import delivered_mw
from eldlab.referee.verify import Verification, is_unbalanced

# Of the demand.
_FAR_OFF = 0.02
_ALIKE = 0.015
_SAME = 1e-4
_LEAST_OTHER_DEMAND_MW = 1.0  # other loss data move the balance by less
_ROUND_MW = 5
# Of the optimum.
_FAR_BELOW = 0.03
_ALONE_FAR_BELOW = 0.15
_FAR_ABOVE = 0.10
_NEAR = (-0.01, 0.08)
_OTHER_SCALE = 5  # times too small or too large, as when a digit is lost
_LEAST_LOSS_MW = 0.1


class Row(NamedTuple):
    result: PrintedResult
    judged: Verification


@dataclass
class Group:
    """The results on one system at one demand.

    `optima` are the system's at other demands: those in the table, and the usual ones.
    """

    rows: Sequence[Row]
    is_assumed: bool  # neither the table nor the user gave the demand
    optima: dict[float, float]

    def __post_init__(self) -> None:
        self.system = self.rows[0].judged.system
        self.optimum = self.rows[0].judged.reference.value
        self._delivered = [mw for row in self.rows if (mw := _delivered(row)) is not None]
        self._gaps = [gap for row in self.rows if (gap := self._gap(row)) is not None]
        self._names = Counter(row.result.method for row in self.rows)
        self._anyone_balances = any(self._is_near_demand(mw) for mw in self._delivered)
        self._all_deliver_the_same = bool(self._delivered) and (
            max(self._delivered) - min(self._delivered) <= 2 * self._tolerance
        )
        self._are_all_far_below = len(self._gaps) > 1 and max(self._gaps) < -_FAR_BELOW

    def doubt_of(self, row: Row) -> Note | None:
        """Why the result gets no verdict at all, if there is a reason."""
        return next(self._doubts(row), None)

    def other_demand_of(self, row: Row) -> Note | None:
        return next(self._balances_elsewhere(row), None)

    def _doubts(self, row: Row) -> Iterator[Note]:
        yield from self._other_losses(row)
        yield from self._balances_elsewhere(row)
        if row.result.method is not None:  # else the user typed its cost
            yield from self._other_scale(row)
        if row.judged.check is None:
            yield from self._costs_as_elsewhere(row)
        limits = of_kind(row.judged.remarks, "other_limits")
        if limits and limits[0].figures["count"] > len(self.system.units):
            yield info("other_data", f"most of the limits are not those of {self.system.name}")

    @property
    def _tolerance(self) -> float:
        return max(_SAME * self.system.demand, 0.05)

    def _is_near_demand(self, mw: float) -> bool:
        return abs(mw - self.system.demand) <= _FAR_OFF * self.system.demand

    def _gap(self, row: Row) -> float | None:
        cost = row.result.least_cost
        if cost is None or not 0 < self.optimum < math.inf:
            return None
        return float(cost) / self.optimum - 1

    def _other_losses(self, row: Row) -> Iterator[Note]:
        system = self.system
        checked = row.judged.check
        loss = float(row.result.figures.get("loss", 0))
        has_losses = bool(system.loss or system.network)
        if not has_losses and loss > _LEAST_LOSS_MW:
            yield info("other_data", f"it has a loss of {loss:g} MW, and {system.name} has none")
        if has_losses and checked and not loss and not system.horizon and is_unbalanced(row.judged):
            surplus = checked.dispatch.sum() - system.demand
            if abs(surplus) <= self._tolerance < checked.loss / 2:
                text = f"it meets the demand without any loss, and {system.name} has losses"
                yield info("other_data", text)

    def _balances_elsewhere(self, row: Row) -> Iterator[Note]:
        delivered = _delivered(row)
        if delivered is None or not is_unbalanced(row.judged):
            return
        rounded: float = _ROUND_MW * round(delivered / _ROUND_MW)
        is_round = abs(delivered - rounded) <= self._tolerance
        known = [mw for mw in self.optima if abs(delivered - mw) <= self._tolerance / 2]
        if known:
            is_elsewhere = is_round = True
            rounded = known[0]
        elif self._is_near_demand(delivered):
            is_shared = self._all_deliver_the_same and (is_round or len(self._delivered) > 1)
            is_other = abs(delivered - self.system.demand) >= _LEAST_OTHER_DEMAND_MW
            is_elsewhere = self.is_assumed and is_shared and is_other
        else:
            alike = [mw for mw in self._delivered if abs(mw - delivered) <= _ALIKE * delivered]
            is_elsewhere = is_round or len(alike) > 1 or not self._anyone_balances
            if row.judged.check and self._prints_our_demand(row.result):
                is_elsewhere = False  # so it is an output that is misprinted
        if is_elsewhere:
            mw = rounded if is_round else round(delivered, 1)
            text = f"it balances at a demand of {mw:,.10g} MW, not at {self.system.load_text}"
            yield info("other_demand", text, demand=mw)

    def _prints_our_demand(self, result: PrintedResult) -> bool:
        power = result.figures.get("power")
        return power is not None and self._is_near_demand(
            float(power - result.figures.get("loss", 0))
        )

    def _other_scale(self, row: Row) -> Iterator[Note]:
        checked = row.judged.check
        expected = checked.cost if checked else self.optimum
        if not 0 < expected < math.inf:
            return
        measure = COST.unit_on(self.system)
        for role in ("cost", "mean", "max"):
            cost = row.result.figures.get(role)
            if cost is not None and not expected / _OTHER_SCALE < cost < expected * _OTHER_SCALE:
                text = (
                    f"{cost:,f} is nowhere near {expected:,.2f} {measure}, so it is misprinted, "
                    "on another scale or for another system"
                )
                yield info("other_data", text)
        if checked is None and float(row.result.least_cost or 0) > dearest(self.system):
            text = (
                f"no dispatch of {self.system.name} costs as much, so other data seem to be meant"
            )
            yield info("other_data", text)

    def _costs_as_elsewhere(self, row: Row) -> Iterator[Note]:
        gap = self._gap(row)
        if gap is None:
            return
        cost = float(row.result.least_cost or 0)
        is_repeated = self._names[row.result.method] > 1  # as if a group had lost its heading
        if gap < -_FAR_BELOW or (gap > _FAR_ABOVE and (self.is_assumed or is_repeated)):
            for demand, optimum in self.optima.items():
                if _NEAR[0] <= cost / optimum - 1 <= _NEAR[1]:
                    text = (
                        f"its cost fits a demand of {demand:,.10g} MW, not {self.system.load_text}"
                    )
                    yield info("other_demand", text, demand=demand)
        if gap >= -_FAR_BELOW:
            return
        under = f"it is {-gap:.0%} under the optimum at {self.system.load_text}"
        is_alone = len(self._gaps) == 1 and gap < -_ALONE_FAR_BELOW
        if is_repeated:
            text = f"{under}, and its name comes twice, so it seems to be of another group"
            yield info("other_demand", text)
        elif self.is_assumed and (self._are_all_far_below or is_alone):
            text = f"{under}, which suggests other data. If that demand is meant, give it"
            yield info("other_demand", text)


def _delivered(row: Row) -> float | None:
    """The demand at which the result would balance."""
    system = row.judged.system
    checked = row.judged.check
    if system.horizon:
        return None
    if checked is None:
        delivered = delivered_mw(system, row.result)
        return None if delivered is None else float(delivered)
    return None if math.isnan(checked.mismatch) else system.demand + checked.mismatch
