from dataclasses import replace

import numpy as np
import pytest

from eldlab import Curve, InfeasibleError, InputError, KronLoss, System, Unit, load_system
from eldlab.model.check import check, require_reachable_demand
from eldlab.power_flow.grid import PowerFlow
from support import plain_unit

GUARDED = plain_unit(pmin=10, zones=((40, 50),), p0=60, ramp_up=25, ramp_down=35)


def test_cost_and_loss_of_gaings_dispatch():
    """Gaing's PSO dispatch: 15,450 $/h with a loss of 12.9584 MW."""
    checked = check(load_system("ieee6"), [447.497, 173.3221, 263.4745, 139.0594, 165.4761, 87.128])
    assert checked.cost == pytest.approx(15450, abs=0.5)
    assert checked.loss == pytest.approx(12.9584, abs=1e-4)


@pytest.mark.parametrize(
    ("mw", "kinds"),
    [
        (40, []),
        (50, []),
        (85, []),
        (45, ["zone"]),
        (85.001, ["ramp"]),
        (24, ["ramp"]),
        (101, ["limit", "ramp"]),
        (9, ["limit", "ramp"]),
    ],
)
def test_each_constraint_of_a_unit(mw, kinds):
    assert [v.kind for v in check(System("s", [GUARDED], mw), [mw]).violations] == kinds


@pytest.mark.parametrize(("off", "feasible"), [(9e-7, True), (-9e-7, True), (2e-6, False)])
def test_balance_tolerance(off, feasible):
    system = System("s", [plain_unit()], 47.0, KronLoss([[0.0004]], [0.02], 1.0))
    assert check(system, [50 + off]).feasible == feasible  # the loss at 50 MW is 1 + 1 + 1


def test_the_cheaper_fuel_burns_where_two_meet():
    unit = Unit("1", 0, 100, (Curve(0, 0, 10, 0), Curve(50, 0, 8, 0)))
    assert [unit.cost(mw) for mw in (49, 50, 51)] == [490, 400, 408]


def test_a_unit_that_is_out_must_be_at_zero_and_costs_nothing():
    system = System("s", [plain_unit(), replace(GUARDED, name="2", online=False)], 50)
    assert check(system, [50, 0]).cost == 525
    assert [v.kind for v in check(system, [30, 20]).violations] == ["outage"]


def test_claimed_voltages_are_not_trusted():
    system = load_system("ieee30")
    flow = PowerFlow(system).solve(np.array([50.0, 25, 20, 15, 15]))
    assert check(system, flow.dispatch, flow.voltages).feasible
    flow.voltages[20] *= 1 + 1e-6
    assert "power_flow" in {v.kind for v in check(system, flow.dispatch, flow.voltages).violations}
    assert not check(system, flow.dispatch, None).feasible


@pytest.mark.parametrize("demand", [249, 1201])
def test_a_demand_out_of_reach_is_told_with_the_range(demand):
    with pytest.raises(InfeasibleError, match=r"250\.00 to 1,200\.00"):
        require_reachable_demand(load_system("ieee3", demand))


@pytest.mark.parametrize(
    ("build", "cause"),
    [
        (lambda: plain_unit(pmin=200), "above pmax"),
        (lambda: plain_unit(zones=((-1, 101),)), "no allowed output"),
        (lambda: plain_unit(p0=300, ramp_down=10), "ramp"),
        (lambda: plain_unit(c1=np.nan), "figure"),
        (lambda: Unit("1", 0, 500, (Curve(0, 0, 1, 0, 0.04, 300),)), "valve points"),
        (lambda: System("s", [plain_unit()] * 2, 50), "own name"),
        (lambda: System("s", [plain_unit()] * 10_001, 50), "limit is 10,000"),
        (lambda: check(load_system("ieee3"), [1, 2]), "2 values"),
    ],
)
def test_impossible_data_are_refused(build, cause):
    with pytest.raises(InputError, match=cause):
        build()


def test_the_check_names_the_period_of_a_broken_ramp():
    system = load_system("ded5_lossless").at_demand([410, 410])
    checked = check(system, [[10, 20, 30, 120, 230], [41, 20, 30, 89, 230]])
    assert [(v.kind, v.unit, v.period, v.amount) for v in checked.violations] == [
        ("ramp", "1", 2, 1)
    ]
