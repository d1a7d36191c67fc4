"""Write a system's units in each form that eldlab reads, with distractions."""

import io
import json
from itertools import zip_longest
from typing import NamedTuple

import numpy as np
import odf.opendocument
import odf.table
import xlsxwriter
import xlwt
from scipy.io import savemat

ROLES = ["pmin", "pmax", "c0", "c1", "c2", "e", "f"]
DECIMALS = [0, 0, 1, 2, 5, 0, 4]
NOT_FIGURES = ["", "-", "n/a", "tbd", "=1+1"]
SEPARATORS_AND_MARKS = [(",", "."), (";", ","), ("\t", "."), ("|", "."), ("  ", ".")]

# Two plain units: as a table, as figures in the order of ROLES, and as a script.
HEADER = "unit,pmin,pmax,c0,c1,c2\n"
BODY = "A,40,260,310,7.1,0.0041\nB,30,210,220,6.6,0.0063\n"
FIGURES = [[40, 260, 310, 7.1, 0.0041, 0, 0], [30, 210, 220, 6.6, 0.0063, 0, 0]]
BARE = "[40 260 310 7.1 0.0041; 30 210 220 6.6 0.0063]"
SCRIPT = f"% pmin pmax c0 c1 c2\nunits = {BARE};\n"


def figures(system):
    return [[u.pmin, u.pmax, c.c0, c.c1, c.c2, c.e, c.f] for u in system.units for c in u.curves]


class File(NamedTuple):
    """A reader must read it exactly, unless `fault` says why it must be refused."""

    name: str
    content: bytes
    fault: str | None = None


def random_rows(rng):
    count = rng.integers(2, 9)
    least = [10, 150, 50, 6, 1e-3, 50, 0.03]
    most = [99, 500, 900, 12, 0.01, 250, 0.09]
    figures = rng.uniform(least, most, (count, len(ROLES)))
    return [list(map(round, row, DECIMALS)) for row in figures.tolist()]


def distracted(rng, rows):
    """The table under its header, in any order of columns and with notes; and its fault, if any."""
    order = rng.permutation(len(ROLES))
    header = ["unit", *(ROLES[k] for k in order)]
    body = [[f"G{n}", *(row[k] for k in order)] for n, row in enumerate(rows)]
    if rng.random() < 0.3:
        header.append("year")
        for row in body:
            row.append(1999)
    table = [header, *body]

    fault = None
    for _ in range(rng.choice([0, 0, 1, 3])):
        row = table[rng.integers(1, len(table))]
        role = rng.choice(ROLES[:6])
        cell = str(rng.choice(NOT_FIGURES))
        row[header.index(role)] = cell
        fault = f"{role} of {row[0]} is {cell!r}"

    if rng.random() < 0.3:
        table.insert(rng.integers(1, len(table) + 1), [])
    if rng.random() < 0.4:
        table.insert(0, ["Table 3: the fleet of 2020"])
    if rng.random() < 0.4:
        table.append(["Source: our survey"])
    return table, fault


def text(rng, rows):
    separator, mark = SEPARATORS_AND_MARKS[rng.integers(len(SEPARATORS_AND_MARKS))]
    table, fault = distracted(rng, rows)
    lines = [separator.join(str(cell).replace(".", mark) for cell in row) for row in table]
    encoding = rng.choice(["utf-8", "utf-8-sig", "utf-16", "cp1252"])
    return File("u.csv", "\r\n".join(lines).encode(encoding), fault)


def xlsx_of(table, merged=(), hidden=()):
    saved = io.BytesIO()
    with xlsxwriter.Workbook(saved) as book:
        sheet = book.add_worksheet()
        for top, bottom, column in merged:
            sheet.merge_range(top, column, bottom, column, "")
        for r, row in enumerate(table):
            sheet.write_row(r, 0, row)
            sheet.set_row(r, options={"hidden": r in hidden})
    return saved.getvalue()


def xlsx_with_sheets(tables):
    saved = io.BytesIO()
    with xlsxwriter.Workbook(saved) as book:
        for title, table in tables.items():
            sheet = book.add_worksheet(title)
            for r, row in enumerate(table):
                sheet.write_row(r, 0, row)
    return saved.getvalue()


def xls_of(table, merged=(), hidden=()):
    return xls_with_sheets({"Units": table}, merged)


def xls_with_sheets(tables, merged=()):
    book = xlwt.Workbook()
    saved = io.BytesIO()
    for title, table in tables.items():
        sheet = book.add_sheet(title, cell_overwrite_ok=True)
        for top, bottom, column in merged:
            sheet.merge(top, bottom, column, column)
        for r, row in enumerate(table):
            for c, cell in enumerate(row):
                sheet.write(r, c, xlwt.Formula(cell[1:]) if str(cell).startswith("=") else cell)
    book.save(saved)
    return saved.getvalue()


def _ods_attributes(cell):
    if cell == "":
        return {}
    if not isinstance(cell, str):
        return {"valuetype": "float", "value": cell}
    if cell.startswith("="):
        return {"formula": cell}
    return {"valuetype": "string", "stringvalue": cell}


def ods_of(table, merged=(), hidden=()):
    book = odf.opendocument.OpenDocumentSpreadsheet()
    sheet = odf.table.Table(name="Units")
    saved = io.BytesIO()
    spans = {(top, column): bottom - top + 1 for top, bottom, column in merged}
    for r, row in enumerate(table):
        line = odf.table.TableRow(visibility="collapse" if r in hidden else "visible")
        for c, cell in enumerate(row or [""]):
            span = spans.get((r, c), 1)
            line.addElement(odf.table.TableCell(numberrowsspanned=span, **_ods_attributes(cell)))
        sheet.addElement(line)
    book.spreadsheet.addElement(sheet)
    book.save(saved)
    return saved.getvalue()


WORKBOOKS = {"xlsx": xlsx_of, "xls": xls_of, "ods": ods_of}


def workbook(rng, rows):
    suffix = rng.choice(list(WORKBOOKS))
    table, fault = distracted(rng, rows)
    return File(f"u.{suffix}", WORKBOOKS[suffix](table), fault)


def _literal(rows):
    return "[" + ";\n".join(" ".join(map(str, row)) for row in rows) + "]"


STRAY_LINES = [
    "clc;",
    "N = 30; % agents",
    "w = [0.4 0.9];",
    "x = rand(3);",
    "disp('data = [1 2 3]')",
    "%{\ndata = 0;\n%}",
]


def matlab(rng, rows):
    columns = list(zip(*rows, strict=True))
    comment = "% " + " ".join(ROLES)
    doubled = _literal([[2 * x for x in row] for row in rows])
    spoilt = _literal([[0, *rows[0][1:]], *rows[1:]])
    mend = f"data(1, 1) = {rows[0][0]};"
    readable = [
        [comment, f"data = {_literal(rows)};"],
        [comment, f"gen = {_literal(columns)}';"],
        [comment, f"units = {doubled};", "units = units / 2;"],
        [comment, f"data = {spoilt};", mend],
        [f"data = {_literal(rows)};", *(f"{r} = data(:, {k});" for k, r in enumerate(ROLES, 1))],
        [f"{role} = {_literal([column])};" for role, column in zip(ROLES, columns, strict=True)],
        [
            "% c0 c1 c2 e f",
            f"cost = {_literal([row[2:] for row in rows])};",
            f"mwlimits = {_literal([row[:2] for row in rows])};",
        ],
    ]
    changed_by_code = [
        [comment, f"data = {spoilt};", f"if true, {mend} end"],
        [comment, f"data = {doubled};", "data = halve(data);"],
        [comment, f"data = {doubled};", "halve_data"],
        [comment, f"data = {doubled};", "data /= 2;"],
    ]
    bodies = readable + changed_by_code
    body = bodies[rng.integers(len(bodies))]
    fault = f"{body[-1]!r} changes the data" if body in changed_by_code else None
    lines = [*rng.choice(STRAY_LINES, 2), *body, *rng.choice(STRAY_LINES, 2)]
    return File("u.m", "\n".join(lines).encode(), fault)


def mat(rng, rows):
    saved = io.BytesIO()
    savemat(saved, {"runs": 30, **dict(zip(ROLES, np.array(rows).T, strict=True))})
    return File("u.mat", saved.getvalue())


def _aligned(labels, rows):
    lines = []
    for label, row in zip(labels, rows, strict=True):
        lines.append(f"{label:<4}" + "".join(f"{cell:>12}" for cell in row))
    return "\n".join(lines)


def ampl(rng, rows):
    """The last column is a parameter of its own, with the units in reverse."""
    labels = [f"g{n}" for n in range(len(rows))]
    body = _aligned(labels, [row[:6] for row in rows])
    table = f"param: G: {' '.join(ROLES[:6])} :=\n{body};"
    pairs = [f"{label} {row[6]}" for label, row in zip(labels, rows, strict=True)]
    last_column = f"param f := {' '.join(reversed(pairs))};"
    return File("u.dat", f"param D := 9;\n{table}\n{last_column}".encode())


def gams(rng, rows):
    """The table is continued after its fourth column."""
    labels = [f"g{n}" for n in range(len(rows))]
    first = _aligned(["", *labels], [row[:4] for row in [ROLES, *rows]])
    second = _aligned(["+", *labels], [row[4:] for row in [ROLES, *rows]])
    content = f"* 9 units\nTable plant(g,*) 'data'\n{first}\n\n{second};\nScalar d /9/;\n"
    if rng.random() < 1 / 3:
        edit = "plant('g0','c0') = 1;"
        return File("u.gms", (content + edit).encode(), f"{edit!r} changes the data")
    return File("u.gms", content.encode())


def as_json(rng, rows):
    """As records in a list or by name, or as columns in lists or by pandas' index."""
    records = [dict(zip(ROLES, row, strict=True)) for row in rows]
    fault = None
    if rng.random() < 1 / 3:
        role = rng.choice(ROLES)
        records[rng.integers(len(rows))][role] = None
        fault = f"a unit has no {role}"
    columns = {role: [record[role] for record in records] for role in ROLES}
    layouts = [
        records,
        [{role: x for role, x in record.items() if x is not None} for record in records],
        {f"G{n}": record for n, record in enumerate(records)},
        columns,
        {role: dict(enumerate(values)) for role, values in columns.items()},
    ]
    content = layouts[rng.integers(len(layouts))]
    if rng.random() < 0.5:
        content = {"title": "Fleet of 2020", "demand": 400, "generators": content}
    text = json.dumps(content, indent=[None, 2][rng.integers(2)])
    return File("u.json", text.encode(rng.choice(["utf-8", "utf-8-sig", "utf-16"])), fault)


def side_by_side(rng, rows):
    """In two blocks, numbered down or across the page."""
    units = [[n, *row] for n, row in enumerate(rows, 1)]
    half = (len(units) + 1) // 2
    left, right = (units[:half], units[half:]) if rng.random() < 0.5 else (units[::2], units[1::2])
    gap = [""] * rng.integers(2)
    table = [["unit", *ROLES, *gap, "unit", *ROLES]]
    table += [[*one, *gap, *other] for one, other in zip_longest(left, right, fillvalue=[])]
    return File("u.csv", "\n".join(",".join(map(str, row)) for row in table).encode())


FORMS = [text, workbook, matlab, mat, ampl, gams, as_json, side_by_side]
