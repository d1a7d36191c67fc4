"""GAMS and AMPL files, with the model that stands beside their data."""

import pytest

from eldlab import InputError
from eldlab.notes import of_kind
from forms import FIGURES, figures

TABLE = """Table data(g,*)
     pmin  pmax  c0   c1   c2
g1   40    260   310  7.1  0.0041
g2   30    210   220  6.6  0.0063"""
MODEL = f"""Set g /g1*g2/;
{TABLE};
Variables P(g), z;
P.lo(g) = data(g,"pmin"); P.up(g) = data(g,"pmax"); P.l(g) = 50;
Equations cost;
cost.. z =e= sum(g, data(g,"c0") + data(g,"c1")*P(g) + data(g,"c2")*power(P(g),2));
option optcr = 0;
"""
AMPL = "param: pmin pmax c0 c1 c2 :=\n1 40 260 310 7.1 0.0041\n2 30 210 220 6.6 0.0063;\n"


def test_a_plain_model_leaves_no_doubt(read):
    system = read(MODEL, "u.gms")
    assert figures(system) == FIGURES
    assert not of_kind(system.notes, "proviso")


@pytest.mark.parametrize(
    "following", ["Variable P(g);", "Positive Variables P(g);", "Scalar x /3/"]
)
def test_a_keyword_ends_a_table(following, read):
    assert figures(read(f"{TABLE}\n{following}", "u.gms")) == FIGURES


@pytest.mark.parametrize(
    "scalars",
    [
        "Scalars\n  Pd  Demand\n  Reserve  Spinning margin / 90 /;\nPd = 400;",
        "Scalars Reserve / 90 /, Pd the load / 400 /;",
        "Scalars\n  Unset\n  Pd  the load\n    / 400 /;",
    ],
)
def test_a_scalar_keeps_its_own_value(scalars, read):
    assert read(f"{TABLE};\n{scalars}", "u.gms", demand=None).demand == 400


@pytest.mark.parametrize(
    "code", ["Scalar Pd /300/; Pd = 400;", "Scalar Pd; if(late, x = 1; Pd = 400;);"]
)
def test_a_demand_that_code_may_change_is_asked_for(code, read):
    with pytest.raises(InputError, match="demand=850"):
        read(f"{TABLE};\n{code}", "u.gms", demand=None)


@pytest.mark.parametrize(
    "bound",
    ['P.up("g2") = 100', "P.fx('g1') = cap", "P.lo(g) = 60", 'P.up(g) = 0.9*data(g,"pmax")'],
)
def test_a_bound_that_overrides_the_table_stops(bound, read):
    with pytest.raises(InputError, match=r"line 11 .* would change the answer"):
        read(f"{MODEL}{bound};", "u.gms")
    assert figures(read(f"{MODEL}{bound};", "u.gms", ignore=["line 11"])) == FIGURES


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("u.gms", MODEL + "cap.. sum(g, P(g)) =l= 380;"),
        ("u.dat", AMPL + "subject to cap: P[2] <= 100;"),
    ],
)
def test_another_constraint_is_a_proviso(name, content, read):
    assert "cap" in of_kind(read(content, name).notes, "proviso")[0]


def test_a_param_d_by_itself_is_no_valve_term(read):
    assert figures(read(AMPL + "param d := 1 300 2 400;", "u.dat")) == FIGURES


@pytest.mark.parametrize("labels", [[], ["unit"]])
def test_params_with_unknown_names_are_named_in_order(labels, read):
    content = AMPL.replace("pmin pmax c0 c1 c2", "GEN: least most fixed slope bend")
    with pytest.raises(InputError, match=r"system\.columns"):
        read(content, "u.dat")
    columns = [*labels, "pmin", "pmax", "c0", "c1", "c2"]
    assert figures(read(content, "u.dat", columns=columns)) == FIGURES
