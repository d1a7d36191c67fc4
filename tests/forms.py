"""Write a system's units in each form that eldlab reads, with distractions."""

import io

import numpy as np
import odf.opendocument
import odf.table
import xlsxwriter
import xlwt
from scipy.io import savemat

ROLES = ["pmin", "pmax", "c0", "c1", "c2", "e", "f"]


def random_rows(rng):
    count = rng.integers(2, 9)
    figures = rng.uniform(
        [10, 150, 50, 6, 1e-3, 50, 0.03], [99, 500, 900, 12, 0.01, 250, 0.09], (count, 7)
    )
    return [
        [round(x, n) for x, n in zip(row, (0, 0, 1, 2, 5, 0, 4), strict=True)]
        for row in figures.tolist()
    ]


def distracted(rng, rows):
    """The table under its header, in any order of columns, with notes and perhaps a broken cell."""
    order = rng.permutation(7)
    table = [["unit", *(ROLES[k] for k in order)]]
    table += [[f"G{n}", *(row[k] for k in order)] for n, row in enumerate(rows)]
    if rng.random() < 0.3:
        table = [[*row, "year" if row is table[0] else 1999] for row in table]
    for _ in range(rng.choice([0, 0, 1, 3])):
        row, column = (
            rng.integers(1, len(table)),
            rng.choice([1 + list(order).index(k) for k in range(6)]),
        )
        table[row][column] = str(rng.choice(["", "-", "n/a", "tbd", "=1+1"]))
    if rng.random() < 0.3:
        table.insert(rng.integers(1, len(table) + 1), [])
    before = [["Table 3: the fleet of 2020"]] * (rng.random() < 0.4)
    return before + table + [["Source: our survey"]] * (rng.random() < 0.4)


def text(rng, rows):
    separator, mark = [(",", "."), (";", ","), ("\t", "."), ("|", "."), ("  ", ".")][
        rng.integers(5)
    ]
    lines = [
        separator.join(str(cell).replace(".", mark) for cell in row)
        for row in distracted(rng, rows)
    ]
    return "u.csv", "\r\n".join(lines).encode(
        rng.choice(["utf-8", "utf-8-sig", "utf-16", "cp1252"])
    )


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


def xls_of(table, merged=(), hidden=()):
    book, saved = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("Units", cell_overwrite_ok=True)
    for top, bottom, column in merged:
        sheet.merge(top, bottom, column, column)
    for r, row in enumerate(table):
        for c, cell in enumerate(row):
            sheet.write(r, c, xlwt.Formula(cell[1:]) if str(cell).startswith("=") else cell)
    book.save(saved)
    return saved.getvalue()


def ods_of(table, merged=(), hidden=()):
    book, sheet, saved = (
        odf.opendocument.OpenDocumentSpreadsheet(),
        odf.table.Table(name="Units"),
        io.BytesIO(),
    )
    spans = {(top, column): bottom - top + 1 for top, bottom, column in merged}
    for r, row in enumerate(table):
        line = odf.table.TableRow(visibility="collapse" if r in hidden else "visible")
        for c, cell in enumerate(row or [""]):
            kind = {"valuetype": "float", "value": cell}
            if isinstance(cell, str):
                kind = (
                    {"formula": cell}
                    if cell[:1] == "="
                    else {"valuetype": "string", "stringvalue": cell}
                )
            line.addElement(
                odf.table.TableCell(
                    numberrowsspanned=spans.get((r, c), 1), **(kind if cell != "" else {})
                )
            )
        sheet.addElement(line)
    book.spreadsheet.addElement(sheet)
    book.save(saved)
    return saved.getvalue()


WORKBOOKS = {"xlsx": xlsx_of, "xls": xls_of, "ods": ods_of}


def workbook(rng, rows):
    suffix = rng.choice(list(WORKBOOKS))
    return f"u.{suffix}", WORKBOOKS[suffix](distracted(rng, rows))


def _literal(rows):
    return "[" + ";\n".join(" ".join(map(str, row)) for row in rows) + "]"


def matlab(rng, rows):
    columns, comment = list(zip(*rows, strict=True)), "% " + " ".join(ROLES)
    doubled = _literal([[2 * x for x in row] for row in rows])
    vectors = [f"{role} = {_literal([own])};" for role, own in zip(ROLES, columns, strict=True)]
    named = [f"{role} = data(:, {k});" for k, role in enumerate(ROLES, 1)]
    spoilt = [[0, *rows[0][1:]], *rows[1:]]
    body = [
        [comment, f"data = {_literal(rows)};"],
        [comment, f"gen = {_literal(columns)}';"],
        [comment, f"units = {doubled};", "units = units / 2;"],
        [comment, f"data = {_literal(spoilt)};", f"data(1, 1) = {rows[0][0]};"],
        [comment, f"data = {_literal(spoilt)};", f"if true, data(1, 1) = {rows[0][0]}; end"],
        [comment, f"data = {doubled};", "data = halve(data);"],
        [comment, f"data = {doubled};", "halve_data"],
        [comment, f"data = {doubled};", "data /= 2;"],
        [f"data = {_literal(rows)};", *named],
        vectors,
        [
            "% c0 c1 c2 e f",
            f"cost = {_literal([r[2:] for r in rows])};",
            f"mwlimits = {_literal([r[:2] for r in rows])};",
        ],
    ][rng.integers(11)]
    strays = [
        "clc;",
        "N = 30; % agents",
        "w = [0.4 0.9];",
        "x = rand(3);",
        "disp('data = [1 2 3]')",
        "%{\ndata = 0;\n%}",
    ]
    return "u.m", "\n".join([*rng.choice(strays, 2), *body, *rng.choice(strays, 2)]).encode()


def mat(rng, rows):
    saved = io.BytesIO()
    savemat(saved, {"runs": 30, **dict(zip(ROLES, np.array(rows).T, strict=True))})
    return "u.mat", saved.getvalue()


def algebraic(rng, rows):
    def lines(labels, chosen):
        return "\n".join(
            f"{label:<4}" + "".join(f"{x:>12}" for x in row)
            for label, row in zip(labels, chosen, strict=True)
        )

    labels = [f"g{n}" for n in range(len(rows))]
    if rng.random() < 0.5:
        last = " ".join(
            f"{label} {row[6]}" for label, row in list(zip(labels, rows, strict=True))[::-1]
        )
        body = lines(labels, [row[:6] for row in rows])
        table = f"param: G: {' '.join(ROLES[:6])} :=\n{body};"
        return "u.dat", f"param D := 9;\n{table}\nparam f := {last};".encode()
    first, second = (
        lines([mark, *labels], [r[part] for r in [ROLES, *rows]])
        for mark, part in (("", slice(4)), ("+", slice(4, 7)))
    )
    edit = rng.choice(["", "", "plant('g0','c0') = 1;"])
    return (
        "u.gms",
        f"* 9 units\nTable plant(g,*) 'data'\n{first}\n\n{second};\nScalar d /9/;\n{edit}".encode(),
    )


FORMS = [text, workbook, matlab, mat, algebraic]
