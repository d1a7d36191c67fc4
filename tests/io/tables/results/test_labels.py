from decimal import Decimal

import pytest

from eldlab.io.tables.results.figures import figure_in, is_blank, looks_like_figure
from eldlab.io.tables.results.labels import read_label

ROLES = {
    "cost": [
        "Best",
        "Min. Cost ($/h)",
        "Total fuel cost",
        "FC",
        "Total Cost / Min.",
        "Total ($/h)",
        "Generation ($/h)",
        "Time-varying PSO / Best",
    ],
    "mean": ["Avg. Cost", "Average post-optimized total generation cost", "Mean ± SD"],
    "max": ["Worst", "Max Cost ($)"],
    "std": ["SD", "S.D.", "Std Cost", "Standard deviation", "<b>SD</b> ($/h)"],
    "power": ["PTotal", "Total / Power / (MW)", "P_g(total)"],
    "loss": ["PLoss", "P_loss (MW)", "Transmission losses", "Cost / Loss"],
    "demand": ["POWER DEMAND", "PDT", "Load (MW)"],
    "unit": ["P1", "PG10", "P_g_11", "Unit 3", "P ₃"],
    "unused": [
        "CPU Time (Sec.)",
        "Mean time",
        "Time / Mean",
        "CPU time / Generation / (8)",
        "Pre-optimized cost",
        "Loss (%)",
    ],
    None: ["Wind power", "Cost ($/day)", "Total cost with penalty", "Improved PSO", "Base load"],
}


@pytest.mark.parametrize(
    ("label", "role"), [(label, role) for role, labels in ROLES.items() for label in labels]
)
def test_what_a_label_names(label, role):
    assert read_label(label).role == role


@pytest.mark.parametrize(
    ("label", "name", "demand", "size"),
    [
        ("PSO (1,500 MW)", "PSO", 1500, None),
        ("P_D = 2520 MW / GA [3]", "GA [3]", 2520, None),
        ("13-unit system / Best", "", None, 13),
        ("PSO 2", "PSO 2", None, None),
        ("\u0663 MW", "\u0663 MW", None, None),
    ],
)
def test_the_conditions_in_a_label(label, name, demand, size):
    read = read_label(label)
    assert (read.name, read.demand, read.size) == (name, demand, size)


@pytest.mark.parametrize(
    "cell",
    ["$17,963.83", "17 963.83 $/h", "17963.83*", "17963.83^1", "17963.83a", "1.796383\u00d710^4"],
)
def test_a_figure_among_its_marks(cell):
    assert figure_in(cell, ".") == Decimal("17963.83")


@pytest.mark.parametrize("cell", ["15,448,89", "18.031.00", "1050)0", "82x4"])
def test_a_garbled_figure_is_neither_a_number_nor_a_name(cell):
    assert figure_in(cell, ".") is None
    assert looks_like_figure(cell)


@pytest.mark.parametrize("cell", ["", "\u2013", "---", "NA", "N.A.", "NR", "not reported"])
def test_a_mark_for_no_figure(cell):
    assert is_blank(cell)
