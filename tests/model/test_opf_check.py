from dataclasses import replace

import numpy as np
import pytest

from eldlab import Case, InputError, Objective, load_system
from eldlab.model.opf_check import check_controls
from opf_cases import VECTORS, built_in, checked_at, printed_controls


def amounts(checked, kind):
    return [violation.amount for violation in checked.violations if violation.kind == kind]


@pytest.mark.parametrize("name", VECTORS)
def test_a_published_vector_gives_its_recomputed_figures(name):
    checked = checked_at(built_in("opf30"), printed_controls(name))
    figures = {
        "P1": checked.dispatch[0],
        "cost": checked.cost,
        "cost_valve": checked_at(built_in("opf30_valve"), printed_controls(name)).cost,
        "emission_t": checked.emission,
        "loss_mw": checked.loss,
        "vd": checked.voltage_deviation,
        "l_index": checked.l_index,
    }
    assert figures == pytest.approx({key: float(VECTORS[name][key]) for key in figures}, rel=1e-7)


@pytest.mark.parametrize("name", VECTORS)
def test_a_published_vector_gives_its_breaches(name):
    checked = checked_at(built_in("opf30"), printed_controls(name))
    expected = VECTORS[name]
    assert len(amounts(checked, "voltage")) == int(expected["n_above_1.05"])
    assert max(amounts(checked, "mvar"), default=0) == pytest.approx(float(expected["q_violation"]))
    largest_overload = max(amounts(checked, "overload"), default=0)
    assert largest_overload == pytest.approx(float(expected["mva_violation"]))


@pytest.mark.parametrize("control", ["V2", "Qc10", "T11"])
def test_voltages_that_belong_to_other_controls_fail_the_check(control):
    system = built_in("opf30")
    checked = checked_at(system, printed_controls("biswas_1"))
    moved = checked.controls | {control: checked.controls[control] + 1e-4}
    assert check_controls(system, checked.dispatch, checked.controls, checked.voltages).feasible
    assert amounts(check_controls(system, checked.dispatch, moved, checked.voltages), "power_flow")


def test_a_control_outside_its_range_is_named():
    checked = checked_at(built_in("opf30"), printed_controls("biswas_1") | {"Qc10": 5.5})
    assert checked.violations[0].message == "Qc10 is 5.5, above its upper limit of 5"


def test_without_q_limits_the_mvar_are_no_constraint():
    checked = checked_at(load_system("opf30", q_limits="none"), printed_controls("biswas_7"))
    assert amounts(checked, "mvar") == []


def test_a_unit_that_is_out_takes_its_controls_with_it():
    names = [control.name for control in Case(outage_bus=2).apply(built_in("opf30")).controls]
    assert len(names) == 22
    assert not {"P2", "V2"} & set(names)


def test_the_limits_are_part_of_the_hash():
    system = built_in("opf30")
    limits = replace(system.network.limits, vmin=np.full(30, 0.9))
    other = replace(system, network=replace(system.network, limits=limits))
    assert len({system.digest, other.digest, load_system("opf30", load_vmax=1.1).digest}) == 3


@pytest.mark.parametrize("measure", ["voltage_deviation", "l_index"])
def test_a_measure_of_the_voltages_needs_controls(measure):
    with pytest.raises(InputError, match=r"system\.controls=voltages"):
        Objective.named(measure).require_data(built_in("ieee30"))
