"""Every figure is used, listed as unused, or refused."""

import re

import numpy as np
import pytest

import forms
from eldlab import InputError, load_system, read_system, solve
from eldlab.algorithms import Exact
from eldlab.notes import of_kind

HEADER = "unit,pmin,pmax,c0,c1,c2\n"
BODY = "A,40,260,310,7.1,0.0041\nB,30,210,220,6.6,0.0063\n"
FIGURES = [[40, 260, 310, 7.1, 0.0041, 0, 0], [30, 210, 220, 6.6, 0.0063, 0, 0]]
BARE = "[40 260 310 7.1 0.0041; 30 210 220 6.6 0.0063]"
SCRIPT = f"% pmin pmax c0 c1 c2\nunits = {BARE};\n"


def figures(system):
    return [[u.pmin, u.pmax, c.c0, c.c1, c.c2, c.e, c.f] for u in system.units for c in u.curves]


@pytest.fixture
def read(write):
    def read_file(content, name="u.csv", demand=99, **keys):
        return read_system(write(name, content), demand=demand, **keys)

    return read_file


def random_files(form):
    for seed in range(150):
        rng = np.random.default_rng(seed)
        rows = forms.random_rows(rng)
        yield rows, form(rng, rows)


@pytest.mark.parametrize("form", forms.FORMS)
def test_a_sound_file_is_read_exactly(form, read):
    sound = [(rows, file) for rows, file in random_files(form) if not file.fault]
    assert len(sound) > 50
    for rows, file in sound:
        assert figures(read(file.content, file.name)) == rows, file.content


@pytest.mark.parametrize("form", [forms.text, forms.workbook, forms.matlab, forms.gams])
def test_a_file_with_a_fault_is_refused(form, read):
    faulty = [file for _, file in random_files(form) if file.fault]
    assert len(faulty) > 30
    for file in faulty:
        with pytest.raises(InputError):
            read(file.content, file.name)
            pytest.fail(f"{file.name} was read, though {file.fault}")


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


@pytest.mark.parametrize(
    ("content", "unused"),
    [
        (f"Fleet of 1999\n{HEADER}{BODY}", "row 1 ('Fleet of 1999')"),
        (f"{HEADER}{BODY}Demand,400", "row 4 ('Demand 400')"),
        (f"{HEADER}#C,5,50,10,9,0.01\n{BODY}", "row 2"),
        (
            HEADER.replace("unit,", "unit,,") + BODY.replace(",", ",7,", 1).replace("B,", "B,8,"),
            "column 2",
        ),
        (SCRIPT + "B00 = 1.8;", "B00"),
        (f"units = 2 * {BARE};\n{SCRIPT}", "line 1"),
    ],
)
def test_what_is_not_used_is_listed(content, unused, read):
    system = read(content)
    assert figures(system) == FIGURES
    (note,) = of_kind(system.notes, "unused")
    assert unused in note


FIRST_UNIT = [10, 99, 5, 8, 0.01, 70, 0.05]


@pytest.mark.parametrize("suffix", forms.WORKBOOKS)
def test_a_merged_cell_holds_for_each_of_its_rows(suffix, read):
    table = [forms.ROLES, FIRST_UNIT, [20, 88, 6, 9, 0.02, "", ""]]
    content = forms.WORKBOOKS[suffix](table, merged=[(1, 2, 5), (1, 2, 6)])
    assert figures(read(content, f"u.{suffix}"))[1] == [20, 88, 6, 9, 0.02, 70, 0.05]


@pytest.mark.parametrize("suffix", ["xlsx", "ods"])
def test_a_hidden_row_is_read_with_a_note(suffix, read):
    content = forms.WORKBOOKS[suffix]([forms.ROLES, FIRST_UNIT, FIRST_UNIT], hidden=[2])
    system = read(content, f"u.{suffix}")
    assert len(system.units) == 2
    assert of_kind(system.notes, "hidden_rows")


@pytest.mark.parametrize("suffix", forms.WORKBOOKS)
def test_a_formula_without_a_result_is_refused(suffix, read):
    table = [forms.ROLES, FIRST_UNIT, [20, 88, 6, 9, 0.02, "=35*2", "=1/20"]]
    with pytest.raises(InputError, match="formula in F3 was never calculated"):
        read(forms.WORKBOOKS[suffix](table), f"u.{suffix}")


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
    assert not of_kind(system.notes, "unused")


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


@pytest.mark.parametrize(
    ("encoding", "name"), [("gbk", "一号机组"), ("cp1251", "Блок первый"), ("cp1252", "Unité")]
)
def test_a_code_page_is_named_and_can_be_overridden(encoding, name, read):
    content = (HEADER + BODY.replace("A", name)).encode(encoding)
    assert "is taken to be in the code page" in " ".join(read(content).notes)
    assert read(content, encoding=encoding).units[0].name == name


def test_an_unknown_code_page_is_refused(read):
    with pytest.raises(InputError, match="cannot be read as 'klingon'"):
        read(HEADER + BODY, encoding="klingon")


def test_the_table_is_shown_and_saved_so_that_it_reads_back(command, write):
    command("pipeline=export system=ieee15")
    line = "system=file demand=2630 algo=exact "
    line += "system.units=out/units{0}.csv system.loss=out/loss{0}.csv"
    first = command(line.format(""))
    assert "15 units in service, 965 to 3,542 MW in all" in first.text
    assert command(line.format("_as_read")).result["system_hash"] == first.result["system_hash"]


ADVISED = {
    "no header": ("u.txt", "2\n40 260 310 7.1 0.0041\n30 210 220 6.6 0.0063\n3\n300 350 400", ""),
    "another order": ("u.m", "g = [0.0041 7.1 310 40 260; 0.0063 6.6 220 30 210];", ""),
    "two matrices": ("u.m", SCRIPT + SCRIPT.replace("units", "data"), ""),
    "per-unit": ("u.m", f"{SCRIPT}B = {B} / 100;", "system.loss=u.m"),
    "a doubtful base": ("u.m", f"{SCRIPT}basemva = 100; B = {B} / 1000;", "system.loss=u.m"),
    "which is B": ("u.m", f"{SCRIPT}x = {B} / 1e4; y = x;", "system.loss=u.m"),
}


@pytest.mark.parametrize("fault", ADVISED)
def test_the_advice_in_an_error_works(fault, command, write):
    name, content, keys = ADVISED[fault]
    line = f"algo=exact system=file demand=99 system.units={write(name, content)} {keys}"
    error = command(line).text
    advice = re.search(r"system\.\w+=(\[.*?\]|\d+)|u\.m#\w+", error)[0]
    if "=" not in advice:  # it names a variable of the file that was at fault
        key = "system.loss" if keys else "system.units"
        advice = f"{key}={advice}"
    cost = command(line, advice).result["best"]["cost"]
    assert cost == pytest.approx(1231.86, rel=0.02)
