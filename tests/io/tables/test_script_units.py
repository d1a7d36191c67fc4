"""A system as a MATLAB script gives it."""

import numpy as np
import pytest

from eldlab import InputError, load_system, read_system, solve
from eldlab.algorithms import Exact
from eldlab.notes import of_kind
from forms import BARE, FIGURES, ROLES, SCRIPT, figures

B = "[1.2 0.3; 0.3 1.6]"


@pytest.mark.parametrize(
    "losses",
    [
        f"B = 1e-4 * {B}; B0 = [0.01 0.02]; B00 = 1.8;",
        f"Boo = 1.8; Bo = [1; 2] / 100; Bmn = {B} .* 10^-4;",
        f"basemva = 100; B = {B} / 100; B0 = [0.01 0.02]; B00 = 0.018;",
        f"basemva = 100; B = {B} / 100; B = B / basemva; B0 = [0.01 0.02]; B00 = 0.018 * basemva;",
        f"B1 = {B} * 1e-4; B2 = [0.01 0.02]; B3 = 1.8;",
    ],
)
def test_a_script_with_its_losses_and_demand(losses, read):
    system = read(f"{SCRIPT}{losses}\nPd = 300;", "u.m", loss="u.m", demand=None)
    assert system.loss.b.ravel() == pytest.approx([1.2e-4, 3e-5, 3e-5, 1.6e-4])
    assert system.loss.b0 == pytest.approx([0.01, 0.02])
    assert system.loss.b00 == pytest.approx(1.8)
    assert system.demand == 300
    assert "not used" not in " ".join(system.notes)


def struct(name, rows=FIGURES):
    columns = zip(ROLES, zip(*rows, strict=True), strict=True)
    return "".join(f"{name}.{role} = {list(values)};\n" for role, values in columns)


def test_a_struct_of_vectors(read):
    system = read(struct("plant.gens") + "plant.PD = 300; swarm.c1 = [2 2];", "u.m", demand=None)
    assert figures(system) == FIGURES
    assert system.demand == 300


def test_a_struct_of_settings_is_not_taken_for_the_units(read):
    content = f"fleet = {BARE}; pso.c1 = 2; pso.c2 = 2; pso.lb = 0; pso.ub = 1;"
    assert figures(read(content, "u.m", columns=ROLES[:5])) == FIGURES


def test_one_of_several_structs_is_picked(write):
    write("u.m", struct("small", FIGURES[:1]) + struct("large"))
    with pytest.raises(InputError, match=r"Pick one, as in u\.m#small"):
        read_system("u.m", demand=99)
    assert figures(read_system("u.m#large", demand=99)) == FIGURES


@pytest.mark.parametrize(
    "code",
    [
        "for run = 1:30, best(run) = 0; end",
        "run = 1; source = 2; disp(run + source);",
        "alpha = 0.2; for k = 1:9, alpha = alpha * 0.97; end",
        "c1 = 2; c2 = 2; while true, c1 = c1 - 0.01; end",
        "f = zeros(1, 30); for k = 1:30, f(k) = rand; end",
        "alpha = zeros(1, 2); beta = alpha; for k = 1:9, alpha = rand(1, 2); beta = alpha; end",
    ],
)
def test_an_optimisers_own_variables_do_not_block_the_data(code, read):
    system = read(SCRIPT + code, "u.m")
    assert figures(system) == FIGURES
    assert not of_kind(system.notes, "proviso")


@pytest.mark.parametrize(
    "code",
    [
        "run('changes.m')",
        "e = [300 200]; f = [0.03 0.04]; for k = 1:2, e(k) = 0; end",
        "UR = zeros(1, 2); for k = 1:2, UR(k) = 30; end",
    ],
)
def test_data_that_code_may_change_get_a_plain_table_that_reads(code, read):
    with pytest.raises(InputError, match="plain table") as refusal:
        read(SCRIPT + code, "u.m")
    example = str(refusal.value).partition("\n")[2]
    assert read(example, demand=400).units[0].zones == ((210, 240), (350, 380))


def test_half_a_valve_term_is_refused(read):
    with pytest.raises(InputError, match="no column gives f"):
        read(SCRIPT + "e = [300 200];", "u.m")


def test_a_vector_that_is_another_thing_can_be_ignored(read):
    content = SCRIPT + "zones = [1 2 3];"
    with pytest.raises(InputError, match=r"system\.ignore=\[zones\]"):
        read(content, "u.m")
    assert figures(read(content, "u.m", ignore=["zones"])) == FIGURES


def test_saadats_script_of_the_26_bus_system(read):
    """His Example 7.11, whose least cost Zamani et al. print."""
    system = load_system("ieee26")
    buses = system.grid.buses
    lines = system.grid.branches
    links = system.connections
    made = [
        system.at_buses([getattr(k, name) for k in links]) for name in ("pg", "qg", "qmin", "qmax")
    ]
    kinds = np.array([0, 0, 2, 1])[buses.kind]
    tables = {
        "busdata": np.c_[
            buses.number, kinds, buses.vm, 0 * buses.vm, buses.pd, buses.qd, *made, buses.q_injected
        ],
        "linedata": np.c_[
            lines.start + 1, lines.end + 1, lines.r, lines.x, lines.charging / 2, lines.tap
        ],
        "cost": [[c.c0, c.c1, c.c2] for unit in system.units for c in unit.curves],
        "mwlimits": [[unit.pmin, unit.pmax] for unit in system.units],
    }
    plain = {name: np.where(np.isinf(rows), 0, rows).tolist() for name, rows in tables.items()}
    script = "".join(
        f"{name} = {str(rows).replace('], [', '; ')[1:-1]};\n" for name, rows in plain.items()
    )
    from_script = read(
        f"clear\nbasemva = 100;\n{script}lfybus\nlfnewton\ndispatch",
        "u.m",
        demand=None,
        q_limits="saadat",
    )
    assert solve(from_script, Exact()).best.cost == pytest.approx(15_446.74, abs=0.01)
