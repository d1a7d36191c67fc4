"""Read a paper's comparison table: a cost for each method, with the digits that were printed."""

import re
from decimal import Decimal
from typing import NamedTuple

from eldlab.io.numbers import is_missing, plain
from eldlab.io.reader import Location, Reader
from eldlab.io.sheet import Row, Sheet, transposed

MAX_CLAIMS = 10_000

_COST = r"(total |fuel |generation |operating )*costs?"
_HEADINGS = {
    "cost": rf"(best|min|minimum|lowest)( {_COST}| value)?|{_COST}( best| min)?|claimed",
    "mean": rf"(mean|avg|ave|average)( {_COST}| value)?|{_COST} (mean|avg|average)",
    "max": rf"(worst|max|maximum|highest)( {_COST}| value)?|{_COST} (worst|max)",
    "std": r"std|sd|s d|st(d|andard)? ?dev(iation)?",
    "trials": r"((no|number) (of )?)?(trials|runs)",
    "method": r"(method|algorithm|algo|technique|approach|optimi[sz]er|name)s?",
    "system": r"(test )?system",
    "demand": r"(load |power )?demand|load|pd",
}
_OTHER_SCALE = re.compile(r"10\s*\^|x ?10|\u00d7|\b[km]\$|thousand|million|\b[kg]w\b")


class Stated(NamedTuple):
    """One row. `system` and `demand` are None where the table does not say."""

    method: str
    cost: Decimal | None
    reported: dict[str, Decimal] = {}  # noqa: RUF012
    system: str | None = None
    demand: float | None = None
    dispatch: list[Decimal] | str | None = None  # a string is a list as it was typed


def heading(cell: str) -> str | None:
    """What a column holds. Punctuation and a unit do not matter."""
    words = " ".join(re.findall(r"[a-z]+", re.sub(r"[(\[].*|\$.*|\bmw$", "", plain(cell))))
    return next((name for name, form in _HEADINGS.items() if re.fullmatch(form, words)), None)


def read_claims(reader: Reader, location: Location) -> list[Stated]:
    """The methods may be rows or columns."""
    sheet = reader.sheet(location, "claims", "cost")
    sheet.refuse_broken_formulas()
    header, rows = _table(sheet)
    columns: dict[str, int] = {}
    for k, title in enumerate(header.cells):
        if (name := heading(title)) and columns.setdefault(name, k) != k:
            raise sheet.error(f"'{header[columns[name]]}' and '{title}' both look like the {name}.")
        if name and _OTHER_SCALE.search(plain(title)):
            raise sheet.error(f"'{title}' states another scale. Convert it to $/h or MW.")
    if 0 not in columns.values():
        columns.setdefault("method", 0)
    if len(rows) > MAX_CLAIMS:
        raise sheet.error(f"it has {len(rows):,} claims; the limit is {MAX_CLAIMS:,}.")
    claims = [_stated(sheet, row, columns, k) for k, row in enumerate(rows, 1)]
    for row, claim in zip(rows, claims, strict=True):
        if len(row.cells) > len(header.cells):
            raise sheet.error("it has more cells than there are headings.", row)
        if claim.cost is None:
            sheet.remarks.append(f"Warning: {claim.method} has no cost, and is not judged.")
    if not (claims := [claim for claim in claims if claim.cost is not None]):
        raise sheet.error("it has no costs.")
    return claims


def _table(sheet: Sheet) -> tuple[Row, list[Row]]:
    """The header, and the rows below it that are more than a note."""
    for rows in (sheet.rows, transposed([row for row in sheet.rows if len(row.cells) > 1])):
        top = [row for row in rows[:50] if "cost" in map(heading, row.cells) and not row.numbers]
        if top:
            header = max(top, key=lambda row: sum(bool(heading(cell)) for cell in row.cells))
            below = [row for row in rows[rows.index(header) + 1 :] if row.cells != header.cells]
            narrow = len(header.cells) == 1
            return header, [
                row
                for row in below
                if (row.numbers or (len(row.cells) > 1 and not narrow))
                and not (row.is_comment and len(row.cells) == 1)
            ]
    raise sheet.error(
        "it needs a column headed 'cost'. Others may be " + ", ".join(list(_HEADINGS)[1:]) + "."
    )


def _stated(sheet: Sheet, row: Row, columns: dict[str, int], number: int) -> Stated:
    given = {name: k for name, k in columns.items() if not is_missing(row[k])}
    texts = {name: row[given.pop(name)] for name in ("method", "system") if name in given}
    figures = {name: sheet.decimal(row, k, name) for name, k in given.items()}
    for name in ("system", "demand"):
        if name in columns and "cost" in figures and name not in texts | figures:
            raise sheet.error(f"the {name} is missing.", row, name)
    for name in texts:
        sheet.use(row, columns[name])
    cost, demand = figures.pop("cost", None), figures.pop("demand", None)
    method = texts.get("method", f"claim {number}")
    return Stated(
        method, cost, figures, texts.get("system"), None if demand is None else float(demand)
    )
