import io

import pytest
import xlsxwriter

import forms
from eldlab import InputError
from eldlab.io.meanings.profile import read_profile
from eldlab.notes import of_kind
from support import assert_refused

UNITS = "pmin,pmax,c0,c1,c2\n40,260,310,7.1,0.0041\n30,210,220,6.6,0.0063\n20,160,150,7.4,0.0082\n"


@pytest.mark.parametrize(
    ("profile", "hours"),
    [
        ("300\n350\n400\n", 1),
        ("300,350,400\n", 1),
        ("hour;load (MW)\n1;300,0\n2;350,0\n3;400,0\n", 1),
        ("Hour,1,2,3\nDemand,300,350,400\n", 1),
        ("time,MW\n23:30,300\n00:00,350\n00:30,400\n", 0.5),
        (
            "timestamp,load\n2030-01-31 23:45,300\n2030-02-01 00:00,350\n2030-02-01 00:15,400\n",
            0.25,
        ),
    ],
)
def test_a_profile_in_any_form(command, write, profile, hours):
    files = f"system.units={write('units.csv', UNITS)} demand={write('load.csv', profile)}"
    result = command(f"algo=exact system=file {files}").result
    assert result["periods"] == 3
    assert result["demand"] == [300, 350, 400]
    # By equal incremental costs, hour by hour.
    assert result["best"]["cost"] == pytest.approx(hours * (2945.31 + 3358.18 + 3780.59), abs=0.01)


@pytest.mark.parametrize(
    ("profile", "message"),
    [
        ("hour,load\n1,300\n2,350\n4,400\n", "not evenly spaced"),
        ("hour,load (kW)\n1,300\n2,350\n", "not in MW"),
        ("hour,north,south\n1,300,20\n2,350,20\n", "2 columns"),
        ("hour,load\n1,300\n2,\n3,400\n", "row 3"),
    ],
)
def test_a_doubtful_profile_is_refused(command, write, profile, message):
    outcome = command(f"system=ded5 demand={write('load.csv', profile)}")
    assert_refused(outcome, message)


@pytest.mark.parametrize(
    ("profile", "message"),
    [
        ("MW\nn/a\n320\n340", "row 2, column MW"),
        ("n/a\n320\n340", "row 1"),
        ("3OO\n320\n340", "row 1"),
        ("-,320,340", "'-' is not a number"),
        ("MW\n300\n\n340\n360", "row 4: the line above is empty"),
        ('MW\n300\n320\n""', "row 4, column MW"),
        ("shift,MW\nnight,-\nday,320\nlate,340", "row 2"),
        ("shift,MW\nnight,300\nday,320\nlate,", "row 4"),
        ("hour,load\nh,kW\n1,300\n2,320", "not in MW"),
        ("All figures in kW\nhour,load\n1,300\n2,320", "not in MW"),
        ("0,300\n900,320\n1800,340", "2 columns"),
        ("hour,price\n1,48\n2,50", "0 columns"),
    ],
)
def test_no_period_is_dropped_and_no_other_figure_is_taken_for_a_load(profile, message, write):
    with pytest.raises(InputError, match=message):
        read_profile(write("load.csv", profile), None)


@pytest.mark.parametrize(
    "profile",
    [
        "300,0\n320,0\n340,0",
        "300\n\n320\n\n340",
        "Period,Zone A,Real-time price\n1,300,48\n2,320,50\n3,340,49",
        "time,load\n-,-\n00:00,300\n01:00,320\n02:00,340",
        "2030-01-15 2200,300\n2030-01-15 2300,320\n2030-01-16 0000,340",
        "2030011523,300\n2030011600,320\n2030011601,340",
        "Peak: 0.34 GW\nhour,load\n1,300\n2,320\n3,340\nAverage,320\nSource: our survey",
        "hour,value,price ($/MWh)\n1,300,48\n2,320,50\n3,340,49",
        "hour,MW,hour,MW\n1,300,3,340\n2,320",
    ],
)
def test_what_surrounds_a_load_leaves_no_doubt(profile, write):
    horizon, notes = read_profile(write("load.csv", profile), None)
    assert horizon.demands == (300, 320, 340)
    assert not of_kind(notes, "proviso")


def test_a_scripts_layout_is_no_missing_value(write):
    write("load.m", "Pd = [300\n320\n% the evening\n\n340];")
    assert read_profile("load.m", None).horizon.demands == (300, 320, 340)


def test_another_vector_of_power_is_a_proviso_until_the_load_is_picked(write):
    write("load.json", '{"load": [300, 320], "wind": [70, 80], "price": [48, 50]}')
    (note,) = of_kind(read_profile("load.json", None).notes, "proviso")
    assert "leaving out wind in" in note
    assert note.endswith("'demand=load.json#load'")
    assert not of_kind(read_profile("load.json#load", None).notes, "proviso")


def test_an_empty_line_under_the_header_is_a_proviso(write):
    notes = read_profile(write("load.csv", "MW\n\n320\n340"), None).notes
    assert "the empty row 2" in of_kind(notes, "proviso")[0]


REGIONS = [["Hour", "North (MW)", "South (MW)"], [1, 300, 70], [2, 320, 80]]
PICKED = {
    "load.csv#South (MW)": "\n".join(",".join(map(str, row)) for row in REGIONS),
    "load.csv#south": "Hour,1,2\nNorth,300,320\nSouth,70,80",
    "load.xlsx#South": forms.xlsx_of(REGIONS),
    "load.xlsx#Day#South": forms.xlsx_with_sheets({"Units": forms.FIGURES, "Day": REGIONS}),
    "load.json#South": '[{"North": 300, "South": 70}, {"North": 320, "South": 80}]',
    "load.gms#South": "Table zones(t,*)\n    North  South\nt1  300    70\nt2  320    80;",
}


@pytest.mark.parametrize("location", PICKED)
def test_the_loads_column_is_picked_by_name(location, write):
    write(location.partition("#")[0], PICKED[location])
    horizon, notes = read_profile(location, None)
    assert horizon.demands == (70, 80)
    assert not of_kind(notes, "proviso")


def test_a_name_that_no_column_has_is_refused(write):
    write("load.csv", "hour,north,south\n1,300,70\n2,320,80")
    with pytest.raises(InputError, match=r"Unknown column 'suoth'\. Did you mean 'south'"):
        read_profile("load.csv#suoth", None)


def test_another_column_of_power_is_a_proviso_until_the_load_is_picked(write):
    write("load.csv", "hour,load,wind\n1,300,70\n2,320,80")
    (note,) = of_kind(read_profile("load.csv", None).notes, "proviso")
    assert "wind" in note
    assert "demand=load.csv#load" in note


@pytest.mark.parametrize("number_format", ["h:mm", "[h]:mm"])
def test_a_spreadsheets_own_times_run_past_midnight(number_format, write):
    saved = io.BytesIO()
    with xlsxwriter.Workbook(saved) as book:
        sheet = book.add_worksheet()
        sheet.write_column(
            0, 0, [23.5 / 24, 1, 24.5 / 24], book.add_format({"num_format": number_format})
        )
        sheet.write_column(0, 1, [300, 320, 340])
    assert read_profile(write("load.xlsx", saved.getvalue()), None).horizon.hours == 0.5
