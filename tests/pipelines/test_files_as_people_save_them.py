"""From a user's files to the cost, through the command line.

The costs are those of three units with quadratic costs, by equal incremental costs.
"""

import io
import json
import re
from datetime import datetime, timedelta

import odf.opendocument
import odf.table
import pytest
import xlsxwriter

import forms
from support import assert_refused

ROLES = ["pmin", "pmax", "c0", "c1", "c2"]
UNITS = [[20, 200, 100, 8, 0.004], [30, 250, 120, 7, 0.006], [10, 150, 90, 9, 0.005]]
AT_400_MW = 3699.8649
LOADS = [300, 320, 340]
FOR_THREE_HOURS = 8888.1016


def lines(rows, separator=","):
    return "".join(separator.join(map(str, row)) + "\n" for row in rows)


def numbered(rows, prefix=""):
    return [[f"{prefix}{k}", *row] for k, row in enumerate(rows, 1)]


TABLE = lines([["unit", *ROLES], *numbered(UNITS)])


@pytest.fixture
def solve(command, write):
    def run(units="u.csv", *keys):
        write("u.csv", TABLE)
        return command("algo=exact system=file", f"system.units={units}", *keys)

    return run


def cost_of(outcome):
    assert outcome.status == 0, outcome.text
    return outcome.result["best"]["cost"]


def load_file(titles, *times):
    return lines([[titles, "Load (MW)"], *zip(times, LOADS, strict=True)])


def on_day(day, *clocks):
    return [f"{day}{clock}" for clock in clocks]


def day_of_formulas():
    """An ods file whose later dates are computed from the first."""
    sheet = odf.table.Table(name="Load")
    for k, mw in enumerate(LOADS):
        moment = (datetime(2031, 5, 6) + timedelta(hours=k)).isoformat()
        formula = {"formula": f"of:=[.A{k}]+1/24"} if k else {}
        row = odf.table.TableRow()
        row.addElement(odf.table.TableCell(valuetype="date", datevalue=moment, **formula))
        row.addElement(odf.table.TableCell(valuetype="float", value=mw))
        sheet.addElement(row)
    book = odf.opendocument.OpenDocumentSpreadsheet()
    book.spreadsheet.addElement(sheet)
    saved = io.BytesIO()
    book.save(saved)
    return saved.getvalue()


def hours_up_to_24():
    saved = io.BytesIO()
    with xlsxwriter.Workbook(saved) as book:
        sheet = book.add_worksheet()
        sheet.write_column(0, 0, [22 / 24, 23 / 24, 1], book.add_format({"num_format": "[h]:mm"}))
        sheet.write_column(0, 1, LOADS)
    return saved.getvalue()


DAY = "2031-05-06 "
QUARTERS = [f"06.05.2031 08:{m:02} - 06.05.2031 08:{m + 15}" for m in (0, 15, 30)]
HOURS_PER_PERIOD = {
    "hhmm.csv": (load_file("Hour Ending", "0700", "0800", "0900"), 1),
    "unix.csv": (load_file("timestamp", 1900000800, 1900004400, 1900008000), 1),
    "ranges.csv": (
        load_file("date,time", *on_day("2031-05-06,", "08:00-09:00", "09:00-10:00", "10:00-11:00")),
        1,
    ),
    "seconds.csv": (load_file("Time (s)", 0, 900, 1800), 0.25),
    "excel.csv": (load_file("Time", "47974.00", "47974.25", "47974.50"), 6),
    "durations.csv": (load_file("Duration (h)", 4, 4, 4), 4),
    "octave.mat": ("# name: Pd\n# type: matrix\n# rows: 1\n# columns: 3\n 300 320 340\n", 1),
    "start_and_end.csv": (
        load_file("start,end", *(f"{DAY}0{h}:00,{DAY}0{h + 1}:00" for h in range(3))),
        1,
    ),
    "named_zones.csv": (
        load_file("time", *on_day("2031-03-09 ", "00:00 PST", "01:00 PST", "03:00 PDT")),
        1,
    ),
    "hour_24.csv": (load_file("time", *on_day("2031-05-06T", "22:00", "23:00", "24:00")), 1),
    "hour_24.xlsx": (hours_up_to_24(), 1),
    "formulas.ods": (day_of_formulas(), 1),
    "intervals.csv": (load_file("Time (CET)", *QUARTERS), 0.25),
    "prices.csv": (
        load_file(
            "region,kind,stamp,price",
            *on_day("N1,spot,2031/05/06 ", "08:30:00,51.5", "09:00:00,49", "09:30:00,50"),
        ),
        0.5,
    ),
}


@pytest.mark.parametrize("name", HOURS_PER_PERIOD)
def test_a_load_file_gives_its_cost(name, solve, write):
    content, hours = HOURS_PER_PERIOD[name]
    outcome = solve("u.csv", f"demand={write(name, content)}")
    assert cost_of(outcome) == pytest.approx(hours * FOR_THREE_HOURS, abs=1e-3)
    assert outcome.result["provisos"] == []


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (load_file("date", "2031-01-01", "2031-02-01", "2031-03-01"), "not evenly spaced"),
        (
            f"time,MW,note\n{DAY}00:00,n/a,calm\n{DAY}01:00,320,calm\n{DAY}02:00,340,windy",
            "row 2, column MW: 'n/a' is not a number",
        ),
    ],
    ids=["months", "the first is missing"],
)
def test_a_load_file_without_a_cost_is_refused(content, cause, solve, write):
    assert_refused(solve("u.csv", f"demand={write('load.csv', content)}"), cause)


@pytest.mark.parametrize(
    "content",
    [
        load_file("time", *on_day("2031-03-09 ", "00:00", "01:00", "03:00")),
        "Hour,Demand,PV (MW)\n" + lines(numbered([[mw, 50] for mw in LOADS])),
    ],
    ids=["a change of the clocks", "two columns of MW"],
)
def test_the_advice_on_a_load_file_works(content, solve, write):
    load = f"demand={write('load.csv', content)}"
    advice = re.search(r"period_hours=\d+|demand=load\.csv#\w+", solve("u.csv", load).text)[0]
    assert cost_of(solve("u.csv", load, advice)) == pytest.approx(FOR_THREE_HOURS, abs=1e-3)


MATLAB = f"% {' '.join(ROLES)}\nunits = [{lines(UNITS, ' ')}];\n"
GAMS = "Table plant(g,*)\n" + lines([["", *ROLES], *numbered(UNITS, "g")], "\t")
AMPL = lines(numbered(UNITS), " ")
VECTORS = zip(ROLES, zip(*UNITS, strict=True), strict=True)
UNIT_FILES = {
    "titled.csv": "Table 4 (the fleet, 2031)\n"
    + TABLE.replace("c2", "c2,zones", 1)[:-1]
    + ",11-12;13-14",
    "counter.m": MATLAB + "for run = 1:20\n  results(run) = 0;\nend",
    "step.m": f"alpha = 0.5;\n{MATLAB}for k = 1:50\n  alpha = 0.9 * alpha;\nend",
    "struct.m": "function s = fleet()\n"
    + "".join(f"s.units.{role} = {list(values)};\n" for role, values in VECTORS)
    + "s.B = eye(3) * 1e-5;\nend",
    "no_semicolon.gms": GAMS + "Variables P(g), total;",
    "periods.dat": f"param: {' '.join(ROLES)} :=\n{AMPL};\nparam d := 1 300 2 320 3 340;",
    "units.json": json.dumps({"generators": [dict(zip(ROLES, row, strict=True)) for row in UNITS]}),
}


@pytest.mark.parametrize("name", UNIT_FILES)
def test_a_file_of_units_gives_its_cost(name, solve, write):
    outcome = solve(write(name, UNIT_FILES[name]), "demand=400")
    assert cost_of(outcome) == pytest.approx(AT_400_MW, abs=1e-4)


def test_a_scripts_own_demand(solve, write):
    write("u.gms", GAMS + ";\nScalars\n  Pd  the load\n  Margin  in MW / 60 /;\nPd = 400;")
    assert cost_of(solve("u.gms")) == pytest.approx(AT_400_MW, abs=1e-4)


@pytest.mark.parametrize(
    ("location", "content"),
    [
        ("u.gms", GAMS + ';\nP.up(g) = plant(g,"pmax");\nP.up("g2") = 100;'),
        ("u.m#units", MATLAB + "% Po UR DR\nmore = [100 30 30; 150 30 30; 100 40 40];"),
    ],
    ids=["a limit", "ramps"],
)
def test_what_would_change_the_cost_is_refused(location, content, solve, write):
    write(location.partition("#")[0], content)
    assert_refused(solve(location, "demand=400"), "would change the answer")


def test_ampls_own_names_once_the_columns_are_named(solve, write):
    rows = lines(numbered([row[:4] for row in UNITS]), " ")
    write("u.dat", f"param: PLANTS: p_low p_high fixed slope :=\n{rows};\nparam: T: need := 1 300;")
    outcome = solve("u.dat", "demand=400", "system.columns=[pmin,pmax,c0,c1]")
    assert cost_of(outcome) == pytest.approx(310 + 250 * 7 + 140 * 8 + 10 * 9)


def test_two_blocks_side_by_side(solve, write):
    one, two, three, four = numbered([*UNITS, [10, 100, 80, 9.5, 0.007]])
    write("wide.csv", lines([2 * ["unit", *ROLES], one + three, two + four]))
    assert cost_of(solve("wide.csv", "demand=400")) == pytest.approx(3782.2135, abs=1e-4)


def test_a_sheet_beside_one_with_a_formula(solve, write):
    """Wood and Wollenberg's three units."""
    units = [[100, 600, 561, 7.92, 0.001562], [100, 400, 310, 7.85, 0.00194]]
    units.append([50, 200, 78, 7.97, 0.00482])
    notes = [["to do"], [*[""] * 7, "=2*3"]]
    write("u.xls", forms.xls_with_sheets({"Units": [ROLES, *units], "Notes": notes}))
    assert cost_of(solve("u.xls#Units", "demand=850")) == pytest.approx(8194.36, abs=0.005)
