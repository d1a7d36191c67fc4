import io
import json
from contextlib import suppress

import openpyxl
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from eldlab import Curve, InputError, read_system
from eldlab.io.formats import text


def read_units(path, columns=None):
    system = read_system(path, demand=1, columns=columns)
    return system.units, system.notes


# pmin, pmax, c0, c1, c2, e, f
FIGURES = [
    (40, 220, 310.5, 7.25, 0.0031, 140, 0.052),
    (25, 160, 1205.0, 8.4, 0.0046, 110, 0.071),
    (60, 340, 455.25, 6.9, 0.0012, 210, 0.038),
]
POSITION = {"pmin": 0, "pmax": 1, "c0": 2, "c1": 3, "c2": 4, "e": 5, "f": 6}
NATURAL = "pmin pmax c0 c1 c2 e f"


def table(header, order=NATURAL, separator=",", mark=".", end="\n", names=False):
    lines = [header] if header else []
    for k, row in enumerate(FIGURES, 1):
        cells = [str(row[POSITION[role]]).replace(".", mark) for role in order.split()]
        if names:
            cells.insert(0, f"G{k}")
        lines.append(separator.join(cells))
    return end.join(lines) + end


def workbook(rows, *other_sheets):
    book = openpyxl.Workbook()
    saved = io.BytesIO()
    for title, content in (("Units", rows), *other_sheets):
        sheet = book.create_sheet(title)
        for row in content:
            sheet.append(row)
    book.save(saved)
    return saved.getvalue()


def figures(units):
    return [(u.pmin, u.pmax, c.c0, c.c1, c.c2, c.e, c.f) for u in units for c in u.curves]


CLEAN = table("pmin,pmax,c0,c1,c2,e,f")
FORMS = {
    "clean.csv": CLEAN,
    "a_is_quadratic.csv": table(
        "Unit,Pmin (MW),Pmax (MW),a ($/MW^2h),b ($/MWh),c ($/h),e ($/h),f (rad/MW)",
        "pmin pmax c2 c1 c0 e f",
        names=True,
    ),
    "a_is_constant.tsv": table(
        "A\tB\tC\tD\tE\tPMIN\tPMAX", "c0 c1 c2 e f pmin pmax", "\t\t", end="\t\n"
    ),
    "greek.csv": table("Pmin,Pmax,\u03b1,\u03b2,\u03b3,e,f"),
    "gamma_is_constant.csv": table("min,max,gamma,beta,alpha,e,f"),
    "european.csv": (
        "Donn\u00e9es des unit\u00e9s;;;\r\n\r\n"
        + table(
            "Unit\u00e9;Pmin;Pmax;a [\u20ac/MW\u00b2h];b;c;e;f",
            "pmin pmax c2 c1 c0 e f",
            ";",
            ",",
            "\r\n",
            names=True,
        )
    ).encode("cp1252"),
    "utf16.txt": CLEAN.replace(",", "\t").encode("utf-16"),
    "bom.csv": CLEAN.encode("utf-8-sig"),
    "old_mac.csv": CLEAN.replace("\n", "\r"),
    "aligned.txt": CLEAN.replace(",", "    "),
    "thousands.csv": CLEAN.replace("1205.0", '"1,205.0"'),
    "powers.csv": CLEAN.replace("0.0031", "3.1\u00d710\u207b\u00b3").replace("0.0046", "4.6E-03"),
    "two_header_rows.csv": table("pmin,pmax,a,b,c,e,f\nMW,MW,$/h,$/MWh,$/MW2h,$/h,1/MW"),
    "with_total.csv": table("unit,pmin,pmax,c0,c1,c2,e,f", names=True) + "Total,125,720\n",
    "sideways.csv": "\n".join(
        ",".join([role, *(str(row[k]) for row in FIGURES)]) for role, k in POSITION.items()
    ),
    "records.json": json.dumps([dict(zip(POSITION, row, strict=True)) for row in FIGURES]),
    "book.xlsx": workbook([["My fleet"], [], NATURAL.split(), *FIGURES], ("Empty", [])),
}


@pytest.mark.parametrize("name", FORMS)
def test_every_form_reads_as_the_clean_file(name, write):
    units, notes = read_units(write(name, FORMS[name]))
    assert figures(units) == FIGURES
    assert "is read as cost = " in notes[0]


def test_the_formula_is_told_in_the_files_own_letters(write):
    notes = read_units(write("u.csv", FORMS["a_is_quadratic.csv"]))[1]
    assert "cost = c + b P + a P^2 + |e sin(f (Pmin - P))|, by the header's units" in notes[0]


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("bare.txt", table("", separator=" ")),
        ("data.m", "% fleet\nclear;\ndata = [\n" + table("", separator=" ", end="; % x\n") + "];"),
    ],
)
def test_without_a_header_the_columns_are_asked_for(name, content, write):
    with pytest.raises(InputError, match=r"system\.columns"):
        read_units(write(name, content))
    assert figures(read_units(name, NATURAL.split())[0]) == FIGURES


def test_zones_ramps_fuels_and_emission(write):
    content = """unit,fuel,pmin,pmax,c0,c1,c2,POZ,P0,UR,DR,em0,em1,em2
    A,coal,10,50,1,2,0.1,"[12, 15] [20, 25]",30,40,15,3,0.5,0.01
    ,gas,50,90,4,5,0.2,,,,,,,
    B,oil,0,30,6,7,0.3,5-8,,,,1,0.2,0.02"""
    first, second = read_units(write("u.csv", content))[0]
    assert first.intervals == ((15, 20), (25, 70))
    assert first.curves[1] == Curve(50, 4, 5, 0.2, fuel="gas")
    assert first.emission.rate(10) == pytest.approx(3 + 5 + 1)
    assert second.intervals == ((0, 5), (8, 30))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("pmin,pmax,a,b,c\n0.1,1.5,100,200,10\n0.1,1,60,150,12", "either 'a' or 'c'.*columns"),
        (CLEAN.replace("25,160", "160,25"), r"u\.csv, row 3, column pmin and pmax"),
        (CLEAN.replace("8.4", "8.4O"), r"row 3, column c1: '8\.4O' is not a number"),
        (CLEAN.replace("8.4", ""), "row 3, column c1: the cell is empty"),
        (CLEAN.replace("25,160", "#REF!,160"), "row 3, column pmin"),
        (CLEAN.replace("8.4", "8,4"), "row 3: it has 8 cells under 7 headings"),
        (CLEAN.replace("pmax", "pmax (kW)"), "not in MW"),
        (CLEAN.replace("c2", "c2 (x10^-3)"), "scaled"),
        (CLEAN.replace("c2", "cc"), "no column gives c2"),
        (CLEAN.replace("0.052", "5200"), "valve points"),
        ("pmin;pmax;c0;c1;c2\n10;1,200;5;8;0", "could be 1.200 or 1200|could be 1200 or 1.200"),
        ("x = [1 2 3];\nx(1) = rand;", "code is never run"),
        (workbook(FIGURES, ("More", FIGURES)), "tables on: Units, More"),
        (b"PK\x03\x04 cut short", "xlsx"),
        (bytes(range(256)), "not a text file"),
        ("", "no numbers"),
        ("pmin,pmax,c1\n" + "1,2,3\n" * 10_001, "the limit is 10,000"),
    ],
    ids=lambda value: value[:25] if isinstance(value, str) else "bytes",
)
def test_a_doubtful_file_is_refused_with_the_cause(content, message, write):
    with pytest.raises(InputError, match=message):
        read_units(write("u.csv", content))


def test_an_oversized_file_is_refused(write, monkeypatch):
    monkeypatch.setattr(text, "MAX_FILE_BYTES", 50)
    with pytest.raises(InputError, match="larger than the limit"):
        read_units(write("u.csv", CLEAN))


@pytest.mark.parametrize(
    ("content", "warning"),
    [
        (CLEAN.replace("0.0046", "-0.0046"), "unit 2: a concave cost"),
        (CLEAN.replace("340", "3400"), "unit 3: a pmax far above"),
        ("pmin,pmax,c0,c1,c2\n0.1,1.5,10,200,100", "per-unit"),
    ],
)
def test_what_looks_wrong_is_warned_of(content, warning, write):
    assert warning in " ".join(read_units(write("u.csv", content))[1])


def test_an_empty_optional_cell_is_named(read):
    system = read("pmin,pmax,c1,UR,DR\n0,99,5,30,30\n0,99,5,,30")
    assert "taken as the default: UR of unit 2." in " ".join(system.notes)


EDITS = st.lists(
    st.tuples(
        st.integers(0, 10**4),
        st.integers(0, 9),
        st.binary(max_size=2) | st.sampled_from(b'- , ; . " [ ] e999 nan \0 # ='.split(b" ")),
    ),
    min_size=1,
    max_size=4,
)


@pytest.mark.slow
@settings(max_examples=500, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(st.sampled_from(sorted(FORMS)), EDITS)
def test_a_mutated_file_gives_a_system_or_a_clear_error(write, name, edits):
    content = bytearray(FORMS[name] if isinstance(FORMS[name], bytes) else FORMS[name].encode())
    for position, length, inserted in edits:
        start = position % len(content)
        content[start : start + length] = inserted
    with suppress(InputError):
        units = read_system(write(name, bytes(content)), demand=300).units
        assert all(unit.pmin <= unit.pmax for unit in units)
