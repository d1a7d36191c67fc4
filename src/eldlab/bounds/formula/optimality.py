"""The balance and the marginal price of one period, with Kron's losses or none.

    lambda = min over the units that can rise of  f_i'(P_i) / (1 - d loss / d P_i)

That is the incremental cost times the penalty factor. See Wood, Wollenberg and Sheble, "Power
Generation, Operation, and Control".
"""

import numpy as np

from eldlab.arrays import Floats
from eldlab.bounds.formula.pieces import pack_near
from eldlab.bounds.formula.polish import next_mw_prices
from eldlab.bounds.formula.slopes import slopes_at
from eldlab.model.objective import Objective
from eldlab.model.system import System
from eldlab.model.units import LIMIT_TOLERANCE_MW


class KronBalance:
    """Generation less demand and loss, as a function of the outputs in service."""

    precision_mw = LIMIT_TOLERANCE_MW

    def __init__(self, system: System) -> None:
        self._demand = system.demand
        self._loss = system.loss.restricted(system.online) if system.loss else None

    def linearised(self, mw: Floats) -> tuple[Floats, Floats]:
        surplus = mw.sum() - self._demand
        delivered = np.ones(len(mw))
        if self._loss:
            surplus -= self._loss.loss(mw)
            delivered -= self._loss.gradient(mw)
        return np.array([surplus]), delivered[None]

    def hessian(self, mw: Floats, multipliers: Floats) -> Floats | None:
        return 2 * multipliers[0] * self._loss.b if self._loss else None


def marginal_price(system: System, objective: Objective, dispatch: Floats) -> float | None:
    """The cost of the next MW of demand, from the unit that delivers it cheapest, if any can."""
    outputs = dispatch[system.online]
    pieces = pack_near([system.units[k] for k in system.online], objective, outputs)
    here = slopes_at(pieces, outputs, LIMIT_TOLERANCE_MW)
    _, jacobian = KronBalance(system).linearised(here.mw)
    price = next_mw_prices(here, jacobian[0]).min()
    # The pieces count all generation as loss, and the demand is not.
    return float(price - objective.loss) if price < np.inf else None
