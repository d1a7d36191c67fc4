"""What a reader did not use is listed, stops the command, or becomes a proviso."""

import re

import pytest

import forms
from eldlab import InputError, read_system
from eldlab.notes import of_kind
from forms import BODY, FIGURES, HEADER, SCRIPT, figures
from support import assert_refused

RAMPS_AND_ZONES = "% Po UR DR Zone1min Zone1max\ndynamics = [100 30 30 40 50; 150 30 30 60 70];"


def with_columns(titles, first, second):
    header, one, two = (HEADER + BODY).splitlines()
    return f"{header},{titles}\n{one},{first}\n{two},{second}\n"


def provisos(system):
    return " ".join(of_kind(system.notes, "proviso"))


@pytest.mark.parametrize(
    ("content", "named"),
    [
        (with_columns("Year built", 1999, 2004), "Year built"),
        (with_columns("Start-up cost,Min up time", "500,4", "300,2"), "Min up time"),
        (with_columns("Operator", "North Co", "South Co"), "Operator"),
        (with_columns("Qmax", 90, 70), "Qmax"),
        (with_columns("Forbidden band", "-", "0"), "Forbidden band"),
        (f"Table 2: limits and ramps of 2 units\n{HEADER}{BODY}", "row 1"),
        (f"Appendix 10: two units at 99 MW\n{HEADER}{BODY}", "row 1"),
        (f"{HEADER}{BODY}Total demand: 400 MW", "row 4"),
        (SCRIPT + "agents = 30; inertia = [0.4 0.7 0.9];", "agents, inertia"),
        (SCRIPT + "speed = 0.1 * units(:, 2); best = zeros(1, 2);", "speed, best"),
    ],
    ids=lambda value: value[-20:],
)
def test_what_cannot_change_the_answer_is_only_listed(content, named, read):
    system = read(content, "u.txt")
    assert figures(system) == FIGURES
    assert named in " ".join(of_kind(system.notes, "unused"))
    assert not provisos(system)


UNCLEAR = {
    "Derated": with_columns("Derated", 200, 210),
    "available": with_columns("available", "yes", "no"),
    "No load cost": with_columns("No load cost", 20, 30),
    "Ramp rate": with_columns("Ramp rate", 30, 40),  # one period without p0 has no use for it
    "limited to 100 MW": f"{HEADER}{BODY}Note: B is limited to 100 MW",
    "in kW": f"All limits in kW\n{HEADER}{BODY}",
    "Hydro": f"{HEADER}{BODY}Hydro,,,,,",
    "leaving out B in": SCRIPT + "B = [3 1; 1 4] * 1e-5;",
    "reserve": SCRIPT + "reserve = 90;",
    "extra": SCRIPT + "extra = [30 40];",
}


@pytest.mark.parametrize("named", UNCLEAR)
def test_what_may_change_it_becomes_a_proviso_that_the_user_can_lift(named, read):
    system = read(UNCLEAR[named], "u.txt")
    assert figures(system) == FIGURES
    assert named in provisos(system)
    names = re.search(r"system\.ignore=\[(.*)\]", provisos(system))[1].split(",")
    assert not provisos(read(UNCLEAR[named], "u.txt", ignore=names))


@pytest.mark.parametrize(
    ("content", "demand"),
    [
        (with_columns("Ramp rate (MW/h)", 30, 40), [100, 200]),
        (with_columns("p0,Ramp rate", "100,30", "100,40"), 200),
        (with_columns("Pini,UR,DR", "100,30,30", "100,40,40"), 200),
        (with_columns("Forbidden band", "50-60", "-"), 200),
        (with_columns("Valve amplitude,Valve frequency", "300,0.03", "200,0.04"), 200),
        (SCRIPT + "ramp_rates = [30 40];", [100, 200]),
        (SCRIPT + "UR = 30; DR = 30;", [100, 200]),
    ],
    ids=lambda value: str(value)[-20:],
)
def test_what_does_change_it_stops_with_a_key_that_works(content, demand, command, write):
    line = f"algo=exact system=file system.units={write('u.txt', content)}"
    load = f"demand={demand}"
    refused = command(line, load)
    assert_refused(refused, "would change the answer")
    ignoring = command(line, load, re.search(r"system\.ignore=\[.*\]", refused.text)[0])
    assert ignoring.status == 0
    assert "Ignored, as asked" in ignoring.text


def test_a_length_of_period_beside_a_scripts_demand_is_a_proviso(read):
    assert "dt" in provisos(read(SCRIPT + "Pd = [300 320]; dt = 0.25;", "u.m", demand=None))


def test_bare_outputs_are_not_judged_at_another_demand_than_their_titles(command, write):
    def verified(mw):
        write("t.txt", f"Results at a load of {mw} MW\n300\n400\n150")
        return command("pipeline=verify system=ieee3 dispatch=t.txt")

    assert_refused(verified(700), "gives a demand of 700 MW")
    assert verified(850).status == 0


def test_picking_one_matrix_does_not_drop_the_ramps_in_another(write):
    write("u.m", SCRIPT + RAMPS_AND_ZONES)
    with pytest.raises(InputError, match=r"dynamics in u\.m would change the answer"):
        read_system("u.m#units", demand=200)


def test_picking_one_system_leaves_another_aside(write):
    other = "% pmin pmax c1 p0 UR DR\nother = [10 99 8 50 30 30; 10 99 9 50 30 30];"
    write("u.m", SCRIPT + other)
    assert not provisos(read_system("u.m#units", demand=200))


def test_a_skipped_column_is_the_users_own_choice(read):
    columns = [*HEADER.strip().split(","), "skip"]
    system = read(with_columns("Forbidden band", "50-60", "-"), columns=columns)
    assert not of_kind(system.notes, "unused")


def test_a_name_to_ignore_must_be_unused(read):
    with pytest.raises(InputError, match=r"Unknown unused part to ignore 'extr'.*'extra'"):
        read(SCRIPT + "extra = [30 40];", "u.m", ignore=["extr"])


@pytest.mark.parametrize(("title", "is_unclear"), [("Ramps", True), ("Results", False)])
def test_another_sheet_is_judged_by_its_title(title, is_unclear, write):
    units = [forms.ROLES, *FIGURES]
    write("u.xlsx", forms.xlsx_with_sheets({"Units": units, title: [[30, 40]]}))
    system = read_system("u.xlsx#Units", demand=200)
    assert title in " ".join(of_kind(system.notes, "unused"))
    assert bool(provisos(system)) == is_unclear


BUSES = "bus,type,vm,pd,qd,pg,qmin,qmax,q_injected\n1,slack,1,0,0,0,0,0,0\n2,pv,1,99,0,0,0,0,0\n"


def network_with(write, title, value):
    return read_system(
        write("u.csv", HEADER + BODY),
        buses=write("buses.csv", BUSES),
        branches=write("branches.csv", f"from,to,r,x,b_total,tap,{title}\n1,2,0,0.1,0,1,{value}"),
    )


@pytest.mark.parametrize(("title", "usual", "other"), [("shift", 0, 5), ("status", 1, 0)])
def test_a_branchs_other_data_matter_unless_they_are_as_assumed(title, usual, other, write):
    assert not provisos(network_with(write, title, usual))
    with pytest.raises(InputError, match=f"'{title}'.* would change the answer"):
        network_with(write, title, other)
