"""Read a paper's comparison table: a cost for each method, with the digits that were printed."""

import re
from decimal import Decimal
from typing import NamedTuple

from eldlab.io.formats.reader import Location, Reader
from eldlab.io.measures import rescales_claim
from eldlab.io.numbers import is_missing, plain
from eldlab.io.sheet import HEADER_WITHIN, Row, Sheet, columns_of
from eldlab.notes import warning

MAX_CLAIMS = 10_000

_COST = r"(total |fuel |generation |operating )*costs?"
# What each column may be headed, once it is reduced to lower-case words.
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
_MEASURE = re.compile(r"[(\[].*|\$.*|\bmw$")  # the end of "cost ($/h)" or of "demand mw"


class Stated(NamedTuple):
    """One result. `method` is None outside a table, and the others where it does not say."""

    method: str | None
    cost: Decimal | None
    reported: dict[str, Decimal] = {}  # noqa: RUF012
    system: str | None = None
    demand: float | None = None
    dispatch: list[Decimal] | str | None = None  # a string is a list as it was typed


def claim_heading(cell: str) -> str | None:
    """What a column holds. Punctuation and a unit do not matter.

    >>> claim_heading("Avg. cost ($/h)")
    'mean'
    """
    words = " ".join(re.findall(r"[a-z]+", _MEASURE.sub("", plain(cell))))
    for name, pattern in _HEADINGS.items():
        if re.fullmatch(pattern, words):
            return name
    return None


def read_claims(reader: Reader, location: Location) -> list[Stated]:
    """The methods may be rows or columns."""
    sheet = reader.sheet(location, "claims", "cost")
    sheet.refuse_broken_formulas()
    header, rows = _table(sheet)
    columns = _columns(sheet, header)
    if len(rows) > MAX_CLAIMS:
        raise sheet.error(f"it has {len(rows):,} claims; the limit is {MAX_CLAIMS:,}.")
    claims = [_stated(sheet, row, columns, k) for k, row in enumerate(rows, 1)]
    for row, claim in zip(rows, claims, strict=True):
        if len(row.cells) > len(header.cells):
            raise sheet.error("it has more cells than there are headings.", row)
        if claim.cost is None:
            text = f"{claim.method} has no cost, and is not judged."
            sheet.remarks.append(warning("no_cost", text, method=claim.method))
    with_costs = [claim for claim in claims if claim.cost is not None]
    if not with_costs:
        raise sheet.error("it has no costs.")
    return with_costs


def _table(sheet: Sheet) -> tuple[Row, list[Row]]:
    """The header, and the rows below it that are more than a note."""
    for rows in (sheet.rows, columns_of(sheet)):
        candidates = [
            row for row in rows[:HEADER_WITHIN] if "cost" in _names_in(row) and not row.numbers
        ]
        if candidates:
            header = max(candidates, key=lambda row: len(_names_in(row)))
            below = rows[rows.index(header) + 1 :]
            return header, [row for row in below if _is_claim(row, header)]
    others = ", ".join(name for name in _HEADINGS if name != "cost")
    raise sheet.error(f"it needs a column headed 'cost'. Others may be {others}.")


def _names_in(row: Row) -> list[str]:
    return [name for name in map(claim_heading, row.cells) if name]


def _is_claim(row: Row, header: Row) -> bool:
    if row.cells == header.cells or (row.is_comment and len(row.cells) == 1):
        return False
    return row.numbers > 0 or (len(row.cells) > 1 and len(header.cells) > 1)


def _columns(sheet: Sheet, header: Row) -> dict[str, int]:
    """The column of each thing that the header names. A first column left over is the method."""
    columns: dict[str, int] = {}
    for k, title in enumerate(header.cells):
        name = claim_heading(title)
        if name is None:
            continue
        if name in columns:
            raise sheet.error(f"'{header[columns[name]]}' and '{title}' both look like the {name}.")
        if rescales_claim(plain(title)):
            raise sheet.error(f"'{title}' states another scale. Convert it to $/h or MW.")
        columns[name] = k
    if 0 not in columns.values():
        columns.setdefault("method", 0)
    return columns


def _stated(sheet: Sheet, row: Row, columns: dict[str, int], number: int) -> Stated:
    texts = {}
    figures = {}
    for name, column in columns.items():
        if is_missing(row[column]):
            continue
        if name in ("method", "system"):
            texts[name] = row[column]
            sheet.use(row, column)
        else:
            figures[name] = sheet.decimal(row, column, name)
    for name in ("system", "demand"):
        if "cost" in figures and name in columns and is_missing(row[columns[name]]):
            raise sheet.error(f"the {name} is missing.", row, name)
    cost = figures.pop("cost", None)
    demand = figures.pop("demand", None)
    return Stated(
        method=texts.get("method", f"claim {number}"),
        cost=cost,
        reported=figures,
        system=texts.get("system"),
        demand=None if demand is None else float(demand),
    )
