"""Give a label that was printed once for a group of rows or columns to each of them."""

from collections.abc import Sequence
from itertools import pairwise

from eldlab.io.tables.results.figures import UNPLACED, is_blank
from eldlab.io.tables.results.labels import heads_a_group, joined, read_label
from eldlab.io.tables.results.vocabulary import is_no_method, is_vocabulary


def merged(levels: Sequence[Sequence[str]]) -> list[str]:
    """One label for each row or column, from the several lines or columns that head them.

    >>> merged([["500 MW", "", "", "800 MW"], ["GA", "PSO", "GA", "PSO"]])
    ['500 MW / GA', '500 MW / PSO', '800 MW / GA', '800 MW / PSO']
    """
    conditions = [level for level in levels if _holds_conditions(level)]
    others = [level for level in levels if not _holds_conditions(level)]
    labels = [""] * len(levels[0])
    for level in reversed(others):
        labels = _prefixed(_spanned(level, labels), labels)
    for level in reversed(conditions):
        labels = _prefixed(spread(level, labels) if any(labels) else level, labels)
    return labels


def spread(outer: Sequence[str], inner: Sequence[str]) -> list[str]:
    """A demand or a system for each of the `inner` labels. Where none is certain, a mark."""
    given = [cell for cell in outer if not is_blank(cell)]
    if len(given) in (0, len(outer)):
        return list(outer)
    if len(given) == 1:
        return given * len(outer)
    if repeated := by_repetition(outer, inner):
        return repeated
    # A heading that is printed twice in a row was not meant to span, so a gap is a gap.
    has_one_each = any(cell and cell == following for cell, following in pairwise(outer))
    filled = list(outer) if has_one_each else _filled_onwards(outer, inner)
    if filled is None or _cuts_through_runs(filled, inner):
        return [UNPLACED] * len(outer)
    return filled


def _filled_onwards(outer: Sequence[str], inner: Sequence[str]) -> list[str] | None:
    """None if the headings seem to be centred, or to have lost the gaps between them."""
    places = [k for k, cell in enumerate(outer) if not is_blank(cell)]
    is_huddled = places[-1] == len(places) - 1
    if is_huddled or any(map(_is_for_a_method, inner[: places[0]])):
        return None
    filled = list(outer)
    for k in range(places[0] + 1, len(filled)):
        if is_blank(filled[k]):
            filled[k] = filled[k - 1]
    return filled


def _cuts_through_runs(filled: Sequence[str], inner: Sequence[str]) -> bool:
    """Whether the same labels come again and again, and yet one run of them has two headings."""
    if inner[0] not in inner[1:]:
        return False
    period = list(inner).index(inner[0], 1)
    if list(inner) != list(inner[:period]) * (len(inner) // period):
        return False
    runs = [set(filled[start : start + period]) - {""} for start in range(0, len(inner), period)]
    return any(len(run) > 1 for run in runs)


def _is_for_a_method(label: str) -> bool:
    return read_label(label).role not in ("pmin", "pmax") and not is_no_method(label)


def _holds_conditions(level: Sequence[str]) -> bool:
    given = [cell for cell in level if cell]
    return bool(given) and all(heads_a_group(cell) and not _names_more(cell) for cell in given)


def _names_more(cell: str) -> bool:
    label = read_label(cell)
    return label.has_conditions and bool(label.name)


def _prefixed(outer: Sequence[str], inner: Sequence[str]) -> list[str]:
    return [joined(parts) for parts in zip(outer, inner, strict=True)]


def _spanned(outer: Sequence[str], inner: Sequence[str]) -> list[str]:
    """A heading of a quantity, or of a method over its quantities, reaches to the next heading."""
    if not any(inner):
        return list(outer)
    if repeated := by_repetition(outer, inner):
        return repeated
    filled = list(outer)
    for k in range(1, len(filled)):
        heading = filled[k - 1]
        if filled[k] or not (heading and inner[k - 1] and inner[k]):
            continue
        both_quantities = read_label(inner[k - 1]).role and read_label(inner[k]).role
        is_unit = read_label(inner[k]).role == "unit"
        if is_vocabulary(heading) or (both_quantities and not is_unit):
            filled[k] = heading
    return filled


def by_repetition(outer: Sequence[str], inner: Sequence[str]) -> list[str] | None:
    """Where the same labels come again and again, each run of them is a group.

    Its heading may then stand anywhere over it, as a centred one does. Or all the headings stand
    together at the start, as when cells were merged.
    """
    places = [k for k, cell in enumerate(outer) if not is_blank(cell)]
    if len(places) < 2:
        return None
    start = next((k for k, label in enumerate(inner) if _is_for_a_method(label)), 0)
    period, remainder = divmod(len(inner) - start, len(places))
    if remainder or list(inner[start:]) != list(inner[start : start + period]) * len(places):
        return None
    is_huddled = places[-1] - places[0] == len(places) - 1
    is_in_runs = all((k - start) // period == run for run, k in enumerate(places))
    if not is_huddled and not is_in_runs:
        return None
    return [""] * start + [outer[k] for k in places for _ in range(period)]
