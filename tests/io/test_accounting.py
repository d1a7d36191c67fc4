"""Every figure is used, listed as unused, or refused."""

import re

import numpy as np
import pytest

import forms
from eldlab import InputError
from eldlab.notes import of_kind
from forms import BARE, BODY, FIGURES, HEADER, SCRIPT, figures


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


@pytest.mark.parametrize(
    "form", [forms.text, forms.workbook, forms.matlab, forms.gams, forms.as_json]
)
def test_a_file_with_a_fault_is_refused(form, read):
    faulty = [file for _, file in random_files(form) if file.fault]
    assert len(faulty) > 30
    for file in faulty:
        with pytest.raises(InputError):
            read(file.content, file.name)
            pytest.fail(f"{file.name} was read, though {file.fault}")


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
    assert unused in note.partition("not used in u.csv: ")[2]


B = "[1.2 0.3; 0.3 1.6]"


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
