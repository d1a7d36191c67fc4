"""Take from printed figures the zeros that only fill a column.

A figure is held to its last digit, so such zeros would make it look more exact than it is.
MATLAB shows five digits, and papers then print its 1.1597e+05 as 115970 and its 1544.7 as 1544.70.
"""

from dataclasses import replace
from decimal import Decimal

from eldlab.io.meanings.printed import COST_ROLES, ByUnit, PrintedResult
from eldlab.io.numbers import exponent_of

_DIGITS_IN_MATLAB = 5


def without_padding(result: PrintedResult) -> PrintedResult:
    figures = dict(result.figures)
    for role, figure in result.figures.items():
        if role in COST_ROLES and exponent_of(figure) == 0:
            figures[role] = _to_five_digits(figure)
    by_unit = dict(result.by_unit)
    if "cost" in by_unit:
        by_unit["cost"] = {unit: _to_five_digits(cost) for unit, cost in by_unit["cost"].items()}
    if "output" in by_unit:
        by_unit["output"] = _to_common_decimals(by_unit["output"])
    return replace(result, figures=figures, by_unit=by_unit)


def _to_five_digits(figure: Decimal) -> Decimal:
    """
    >>> [str(_to_five_digits(Decimal(text))) for text in ("1544.70", "1559.000", "808.6526")]
    ['1544.7', '1559.0', '808.6526']
    """
    fifth_digit = figure.adjusted() - _DIGITS_IN_MATLAB + 1
    last_needed = min(exponent_of(figure.normalize()), fifth_digit)
    return _cut_to(figure, last_needed)


def _to_common_decimals(outputs: ByUnit) -> ByUnit:
    """300.300 and 149.700 were printed with one decimal by whoever found them."""
    fractional = [exponent_of(mw.normalize()) for mw in outputs.values() if mw != mw.to_integral()]
    if len(fractional) < 2:
        return outputs
    return {unit: _cut_to(mw, min(fractional)) for unit, mw in outputs.items()}


def _cut_to(figure: Decimal, exponent: int) -> Decimal:
    """Only zeros are dropped, and no digit is added."""
    sign, digits, _ = figure.as_tuple()
    zeros = exponent - exponent_of(figure)
    if zeros <= 0:
        return figure
    return Decimal((sign, digits[:-zeros] or (0,), exponent))
