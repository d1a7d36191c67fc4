"""Give each column of a unit table its role. Letters such as a, b and c need more than a name."""

from collections.abc import Sequence
from itertools import permutations
from typing import NamedTuple

import numpy as np

from eldlab.arrays import Floats
from eldlab.errors import unknown
from eldlab.io.headings import GREEK, LATIN, SPELLINGS, ColumnHeading, heading
from eldlab.io.measures import is_pollutant, power_of_mw, rescales_unit_data
from eldlab.io.sheet import Row, Sheet

SKIP = "skip"

Roles = list[str | None]  # None for a column that is not used
Powers = tuple[int, ...]  # of P, for three coefficients in the order of their letters

_COST_POWERS = {"c0": 0, "c1": 1, "c2": 2}
_QUADRATIC_FIRST = (2, 1, 0)
_CONSTANT_FIRST = (0, 1, 2)
# The size of a quadratic term at full output, as a multiple of the linear term.
_PLAUSIBLE_RATIO = 10
ABSURD_RATIO = 100
PER_UNIT_LIMIT = 10  # smaller limits may be per-unit
_TINY = 1e-12
_ASK = "Name all the columns in order with system.columns=[...]; c2 is the quadratic term."


class _Triple(NamedTuple):
    """The columns of a, b and c, or of alpha, beta and gamma."""

    columns: list[int]
    headings: list[ColumnHeading]

    @property
    def is_in_pollutant(self) -> bool:
        return any(is_pollutant(head.measure) for head in self.headings)


def given_roles(names: Sequence[object]) -> Roles:
    """The roles that a user listed in `system.columns`."""
    for name in names:
        if name not in (*SPELLINGS, SKIP):
            raise unknown("column", name, [*SPELLINGS, SKIP])
    return [None if name == SKIP else str(name) for name in names]


def settle_roles(sheet: Sheet, header: list[str], rows: list[Row]) -> tuple[Roles, str | None]:
    """Give each column its role, and say what settled the cost's letters. Raises where in doubt."""
    headings = [heading(text) for text in header]
    _refuse_other_scales(sheet, headings)
    roles = _with_valve_letters(sheet, [head.role for head in headings])
    triples = _triples(roles, headings)
    if len(triples) == 2 and triples[0].is_in_pollutant == triples[1].is_in_pollutant:
        raise sheet.error(f"either a, b, c or alpha, beta, gamma could be the cost. {_ASK}")

    cost_has_names = "c1" in roles
    cost_basis = None
    for triple in triples:
        powers = _powers_from_measures([head.measure for head in triple.headings])
        basis = "the header's units"
        if powers is None:
            powers = _powers_from_figures(sheet, header, rows, roles, triple)
            basis = "the sizes of the figures"
        is_emission = cost_has_names or triple.is_in_pollutant
        for column, power in zip(triple.columns, powers, strict=True):
            roles[column] = f"em{power}" if is_emission else f"c{power}"
        if not is_emission:
            cost_basis = basis
    _check_settled(sheet, headings, roles)
    return roles, cost_basis


def _refuse_other_scales(sheet: Sheet, headings: list[ColumnHeading]) -> None:
    for head in headings:
        if head.role and rescales_unit_data(head.measure):
            raise sheet.error(
                f"column '{head.text}' is scaled, or is not in MW and radians. Convert it, or "
                "name the columns with system.columns to take its figures as they stand."
            )


def _with_valve_letters(sheet: Sheet, roles: Roles) -> Roles:
    """Some papers call the valve terms d and e."""
    if "d" not in roles:
        return roles
    if "e" in roles and "f" in roles:
        raise sheet.error(f"with d, e and f it is unclear which two are the valve terms. {_ASK}")
    renamed: dict[str | None, str] = {"d": "e", "e": "f"}
    return [renamed.get(role, role) for role in roles]


def _triples(roles: Roles, headings: list[ColumnHeading]) -> list[_Triple]:
    triples = []
    for letters in (LATIN, GREEK):
        if all(letter in roles for letter in letters):
            columns = [roles.index(letter) for letter in letters]
            triples.append(_Triple(columns, [headings[k] for k in columns]))
    return triples


def _check_settled(sheet: Sheet, headings: list[ColumnHeading], roles: Roles) -> None:
    for head, role in zip(headings, roles, strict=True):
        if role is None:
            continue
        if role not in SPELLINGS:
            raise sheet.error(f"column '{head.text}' is not part of one set of three terms. {_ASK}")
        if role in _COST_POWERS and power_of_mw(head.measure) not in (None, _COST_POWERS[role]):
            raise sheet.error(f"the unit of column '{head.text}' does not fit {role}. {_ASK}")


def _powers_from_measures(measures: list[str]) -> Powers | None:
    """The one order that the units allow. Among several, the linear term is the middle one."""
    stated = [power_of_mw(measure) for measure in measures]
    fitting = [
        order
        for order in permutations(range(3))
        if all(given in (None, power) for given, power in zip(stated, order, strict=True))
    ]
    usual = [order for order in fitting if order in (_QUADRATIC_FIRST, _CONSTANT_FIRST)]
    candidates = usual or fitting
    return candidates[0] if len(candidates) == 1 else None


def _powers_from_figures(
    sheet: Sheet, header: list[str], rows: list[Row], roles: Roles, triple: _Triple
) -> Powers:
    if "pmax" not in roles:
        raise sheet.error(
            "no column gives pmax. Name it, or for units without limits give a demand and keep "
            f"only the columns of costs. {_ASK}"
        )

    def figures(column: int) -> Floats:
        return np.array([sheet.number(row, column, header[column]) for row in rows])

    first, linear, last = map(figures, triple.columns)
    pmax = figures(roles.index("pmax"))
    if _is_quadratic(first, linear, last, pmax):
        return _QUADRATIC_FIRST
    if _is_quadratic(last, linear, first, pmax):
        return _CONSTANT_FIRST
    raise sheet.error(
        f"either '{triple.headings[0].text}' or '{triple.headings[-1].text}' could be the "
        f"quadratic term, and neither units nor sizes settle it. {_ASK}"
    )


def _is_quadratic(candidate: Floats, linear: Floats, other: Floats, pmax: Floats) -> bool:
    """A real quadratic term is not a hundred times the linear one at full output."""
    scale = np.maximum(np.abs(linear), _TINY) / np.maximum(np.abs(pmax), _TINY)
    is_plausible = np.median(np.abs(candidate) / scale) <= _PLAUSIBLE_RATIO
    other_is_absurd = np.median(np.abs(other) / scale) > ABSURD_RATIO
    # Beside a column of zeros, figures this small would be pointless as a constant.
    is_only_term = (
        not other.any() and np.abs(candidate).max() < 1 and np.median(pmax) >= PER_UNIT_LIMIT
    )
    return bool(is_plausible and (other_is_absurd or is_only_term))
