"""Which rows of a table are units, and which column is which."""

import pytest

from eldlab import InputError
from forms import BODY, FIGURES, HEADER, figures


@pytest.mark.parametrize(
    "row",
    [
        "Hydro,0,80,-,-,-",
        "Hydro,0,80",
        "Wind farm,0,80,free,free,free",
        "Solar,,,,,n/a",
        "Tidal,?,?,?,?,?",
    ],
)
@pytest.mark.parametrize("layout", ["{header}{row}\n{body}", "{header}{body}{row}"])
def test_a_row_that_may_be_a_unit_is_never_dropped(row, layout, read):
    with pytest.raises(InputError, match=r"row [24], column"):
        read(layout.format(header=HEADER, body=BODY, row=row))


def test_a_unit_may_be_called_total(read):
    assert len(read(f"{HEADER}{BODY}Total,5,50,10,9,0.01").units) == 3


def test_a_unit_above_the_header_is_refused(read):
    with pytest.raises(InputError, match="above the header"):
        read(f"C,5,50,10,9,0.01\n{HEADER}{BODY}")


def test_a_header_of_two_rows(read):
    top = "Unit,Limits,,Cost coefficients,,\nUnit,min,max,a,b,c\n"
    assert figures(read(top + BODY)) == FIGURES


@pytest.mark.parametrize(
    ("header", "factor"),
    [
        ("a (GJ/h),b (GJ/MWh),c (GJ/MW2h),Fuel cost ($/GJ)", 2),
        ("a (MBtu/h),b (MBtu/MWh),c (MBtu/MW2h),fuel", 2),
        ("c0,c1,c2,fuel_price", 2),
        ("a ($/h),b ($/MWh),c ($/MW2h),Fuel price ($/GJ)", 1),
    ],
)
def test_heat_is_priced_and_money_is_not(header, factor, read):
    system = read(f"pmin,pmax,{header}\n40,260,310,7.1,0.0041,2")
    assert figures(system)[0][2:5] == [310 * factor, 7.1 * factor, 0.0041 * factor]


@pytest.mark.parametrize("pair", ["Zone1min,Zone1max", "POZ1_low,POZ1_high", "zone lb 1,zone ub 1"])
def test_zones_as_pairs_of_columns(pair, read):
    system = read(f"pmin,pmax,c1,{pair}\n0,99,5,20,30\n0,99,5,0,0\n0,99,5,-,-")
    assert [unit.zones for unit in system.units] == [((20, 30),), (), ()]


def test_a_column_of_losses(read):
    system = read("pmin,pmax,c1,Bii\n0,99,5,1e-4\n0,99,5,2e-4")
    assert system.loss.b.tolist() == [[1e-4, 0], [0, 2e-4]]


def test_pypsas_columns(read):
    header = "name,bus,p_nom,p_min_pu,p_max_pu,marginal_cost,ramp_limit_up,active,carrier"
    coal, gas = read(
        f"{header}\nc,north,200,0.25,0.9,21,0.1,True,coal\ng,south,80,,,,,False,gas"
    ).units
    assert coal.pmin == 50
    assert coal.pmax == 180
    assert coal.ramp_up == 20
    assert coal.cost(100) == 2100
    assert gas.pmin == 0
    assert gas.pmax == 80
    assert not gas.online
