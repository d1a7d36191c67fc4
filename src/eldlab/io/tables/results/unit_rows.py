"""Tidy a table that has a row for each unit: its two halves, and its rows of totals."""

from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

from eldlab.io.sheet import padded
from eldlab.io.tables.results.control_labels import control_in
from eldlab.io.tables.results.figures import (
    figure_in,
    is_blank,
    looks_like_figure,
    unplaced,
    unplaced_in,
)
from eldlab.io.tables.results.labels import PART_MARK, read_label, unit_number
from eldlab.io.tables.results.table import ResultTable
from eldlab.io.tables.results.vocabulary import (
    Role,
    heads_periods,
    heads_units,
    is_corner,
    is_known_word,
    is_limit,
    is_no_method,
    words_of,
)

_NEAR_THE_SUM = 0.01  # of a column's sum, for a last row without a label to be its total


class _Row(NamedTuple):
    label: str
    cells: list[str]


def unit_in(label: str, unit_names: Collection[str]) -> str | None:
    """The part of a label that may name a unit. A bare number counts."""
    last = label.split(PART_MARK)[-1]
    for name in (label, label.removeprefix("'"), last):  # our CSV files guard =1+1 with a '
        if name in unit_names:
            return name
    if unit := read_label(label).unit:
        return unit
    return last if unit_number(last) is not None else None


def has_unit_rows(table: ResultTable, unit_names: Sequence[str]) -> bool:
    units = [unit for label in table.rows if (unit := unit_in(label, unit_names))]
    like_p1 = [unit for unit in units if read_label(unit).unit]
    if len(like_p1) > 1 or (len(units) > 1 and heads_units(table.corner)):
        return True
    numbers = [unit_number(unit) for unit in units if unit not in like_p1]
    if None in numbers:  # the system's own names
        return set(units) >= set(unit_names)

    # Bare numbers may also count methods, trials or hours.
    across = {read_label(label).role for label in table.columns}
    if across & {"unit", "mean", "std"} or across <= {"cost", "max", "unused"}:
        return False
    corner_allows = table.corner in ("", "i", "#") or is_corner(table.corner)
    counts_up = numbers[:2] in ([0, 1], [1, 2])
    return counts_up and corner_allows and not heads_periods(table.corner)


def with_tidy_unit_rows(table: ResultTable, unit_names: Sequence[str]) -> ResultTable:
    mended = list(table.mended)
    captions = list(table.captions)
    width = _width_of_half(table)
    columns = table.columns[:width]
    if width < len(table.columns):
        mended.append("The table's halves are put one below the other.")

    halves: dict[int, list[_Row]] = {}
    for label, cells in zip(table.rows, table.cells, strict=True):
        if all(map(is_blank, cells)) and not unit_in(label, unit_names):
            captions.append(label)  # between units it can be neither a name nor a heading
            continue
        for half, row in _rows_in([label, *_unplaced_apart(cells, width)], columns, unit_names):
            halves.setdefault(half, []).append(row)
    rows = [row for half in sorted(halves) for row in halves[half]]
    if len(halves) > 1:
        rows = _with_summaries_last(rows, unit_names)
    rows = _with_missing_labels(rows, columns, mended)
    labels = [row.label for row in rows]
    return ResultTable(table.corner, columns, labels, [row.cells for row in rows], captions, mended)


def _with_summaries_last(rows: list[_Row], unit_names: Sequence[str]) -> list[_Row]:
    """A total under the first half belongs below the units of the second."""
    units = []
    summaries = []
    for row in rows:
        if row.label and not unit_in(row.label, unit_names):
            summaries.append(row)
        else:
            units.append(row)
    return units + summaries


def _width_of_half(table: ResultTable) -> int:
    """The columns up to the next that labels units, if the same headings come again after it."""
    for width, heading in enumerate(table.columns):
        if width and (heads_units(heading) or heading == table.corner):
            again = table.columns[width + 1 : 2 * width + 1]
            if list(map(words_of, again)) == list(map(words_of, table.columns[:width])):
                return width
            break
    return len(table.columns)


def _unplaced_apart(cells: list[str], width: int) -> list[str]:
    """The last line of two halves may fill only the first."""
    figures = unplaced_in(cells[0])
    return figures if len(figures) == width < len(cells) else cells


def _rows_in(
    line: list[str], columns: list[str], unit_names: Sequence[str]
) -> Iterator[tuple[int, _Row]]:
    """Each row that stands in one printed line, with the number of its half."""
    step = len(columns) + 1
    for half, start in enumerate(range(0, len(line), step)):
        label, *cells = padded(line[start : start + step], step)
        if label and not unit_in(label, unit_names) and not control_in(label):
            yield from ((half, row) for row in _summaries(line[start:], columns))
            return
        if label or not all(map(is_blank, cells)):
            yield half, _Row(label, cells)


def _summaries(line: list[str], columns: list[str]) -> Iterator[_Row]:
    """Rows such as the total cost. Their labels and figures often stray from their columns."""
    label = line[0]
    methods = set(result_columns(columns))  # where there are several, even a word is a figure
    figures: dict[int, str] = {}
    for place, cell in enumerate(line[1:]):
        if is_blank(cell) or cell == label:
            continue
        if looks_like_figure(cell) or (len(methods) > 1 and place in methods):
            figures[place % (len(columns) + 1)] = cell
        elif figures:
            yield _Row(label, _placed(label, figures, columns))
            label = cell
            figures = {}
        else:
            label = _rejoined(label, cell)
    yield _Row(label, _placed(label, figures, columns))


def result_columns(columns: list[str]) -> list[int]:
    return [k for k, heading in enumerate(columns) if _heads_outputs(heading)]


def _heads_outputs(heading: str) -> bool:
    if is_limit(heading) or is_no_method(heading):
        return False
    return read_label(heading).role in (None, "output", "power", "unused")


def _placed(label: str, figures: dict[int, str], columns: list[str]) -> list[str]:
    """The cells of a row of totals. `figures` are by the column in which each was found."""
    given = list(figures.values())
    found_in = list(figures)
    if given and (without_columns := unplaced_in(given[0])):
        given = without_columns
        found_in = []
    places = _places(read_label(label).role, len(given), found_in, columns)
    if places is None:
        return unplaced(given, len(columns))
    cells = [""] * len(columns)
    for place, figure in zip(places, given, strict=True):
        cells[place] = figure
    return cells


def _places(
    role: Role | None, count: int, found: list[int], columns: list[str]
) -> list[int] | None:
    """The columns of `count` totals: by their number if that tells, else as they were found."""
    results = result_columns(columns)
    costs = [k for k, heading in enumerate(columns) if _is_cost(heading)]
    limits = [k for k, heading in enumerate(columns) if is_limit(heading)]
    is_sum_of_costs = role == "total" and bool(found) and set(found) <= set(costs)
    if count == len(results) and not is_sum_of_costs:
        return results
    if count == len(results) + len(costs):
        return sorted(results + costs)
    is_under_limits = role != "total" and not set(found).isdisjoint(limits)
    if len(found) < count or is_under_limits or max(found, default=0) >= len(columns):
        return None
    return found


def _is_cost(heading: str) -> bool:
    return read_label(heading).role == "cost" and not is_limit(heading)


def _rejoined(label: str, rest: str) -> str:
    """A label that was cut at a column's edge, where a letter may stand on both sides.

    >>> _rejoined("Tran", "smission"), _rejoined("Total Fue", "el Cost"), _rejoined("Loss", "(MW)")
    ('Transmission', 'Total Fuel Cost', 'Loss (MW)')
    """
    if label.count("(") > label.count(")"):
        return label + rest
    last = label.split()[-1].lower()
    first = rest.split()[0].lower()
    if not is_known_word(last) or not is_known_word(first):
        if is_known_word(last + first):
            return label + rest
        if last[-1] == first[0] and is_known_word(last + first[1:]):
            return label + rest[1:]
    return f"{label} {rest}"


def _with_missing_labels(rows: list[_Row], columns: list[str], mended: list[str]) -> list[_Row]:
    """A row between units 4 and 6 is unit 5, and one that holds the units' sum is the total."""
    rows = list(rows)
    numbers = [unit_number(row.label) for row in rows]
    last_unit = max((k for k, number in enumerate(numbers) if number is not None), default=-1)
    for k, row in enumerate(rows):
        if row.label or k == 0:
            continue
        before = numbers[k - 1]
        after = numbers[k + 1] if k + 1 < len(rows) else None
        if before is not None and after == before + 2:
            label = rows[k - 1].label.replace(str(before), str(before + 1))
        elif k == last_unit + 1 and _holds_sum(rows[:k], row, columns):
            label = "Total"
        else:
            continue
        rows[k] = row._replace(label=label)
        mended.append(f"The row without a label after '{rows[k - 1].label}' is taken as '{label}'.")
    return rows


def _holds_sum(above: list[_Row], row: _Row, columns: list[str]) -> bool:
    for k in result_columns(columns):
        outputs = [figure_in(other.cells[k], ".") or 0 for other in above]
        total = figure_in(row.cells[k], ".")
        if total is None or abs(total - sum(outputs)) > _NEAR_THE_SUM * abs(float(total)):
            return False
    return True
