"""A system as a MATLAB script gives it."""

import numpy as np
import pytest

from eldlab import load_system, solve
from eldlab.algorithms import Exact
from forms import SCRIPT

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
