"""Units of measure, as headings state them. Each function takes text that `plain` has lowered."""

import re

from eldlab.io.numbers import plain

_CURRENCY = r"[$\u20ac\u00a3]"  # dollar, euro or pound
_PER_HOUR = r"/ ?h"
_KW_OR_GW = r"[kg]w"
_PU = r"p\.?u\b"
_PER_UNIT_IN_WORDS = r"per.unit"
_TIMES_SIGN = "\u00d7"


def _any_of(*patterns: str) -> re.Pattern[str]:
    return re.compile("|".join(patterns))


# Where the measure begins in "pmin (mw)", "a $/h" and "pmax in mw".
_START = _any_of(
    r"[(\[]",
    rf"(?<=\S)\s*{_CURRENCY}",
    r"[\s_,/]+(?:in )?(?=(?:[kmg]w|rad|p\.?u)(?![a-z]{2}))",
)
_ANY_MEASURE = _any_of("mw", _CURRENCY, _PER_HOUR, "rad", "btu", r"^[(\[]", "^(min|max)")
_HEAT = re.compile(r"m?m?btu|[kmg]j|[kmg]cal|therm")
_MONEY = _any_of(_CURRENCY, r"[\u00a5\u20b9]", r"\b(?:usd|eur|gbp|inr|rs)\b")  # yen and rupee too
_POLLUTANT = re.compile(r"\b(?:lbs?|tons?|tonnes?|kg|t)\b")
_HOURLY_COST = _any_of(_CURRENCY, _PER_HOUR)
# "mw^2", "(mw)2" or "mw mw". Any character that a code page made of the superscript counts too.
_MW_SQUARED = _any_of(r"mwh?\)?[\s^*]*(?:2|[^\x00-\x7f\u00b7]|\?)", r"mw.{0,3}mw")
_PER_UNIT = _any_of(rf"\b{_PU}", _PER_UNIT_IN_WORDS)

# What shows that figures are not in MW and $/h. It depends on the table: MWh belongs in a cost
# coefficient but not in a load, and "100" is a scale in "(x100)" but not in "best of 100 runs".
_RESCALED_UNIT_DATA = _any_of(
    rf"(?<![a-z])(?:{_KW_OR_GW}|{_PU}|{_PER_UNIT_IN_WORDS}|deg|k\$|/ ?min)",
    r"10\^?-?\d",
    r"\de-?\d",
    "%",
)
_RESCALED_LOAD = _any_of(
    _KW_OR_GW, "mwh", rf"\b{_PU}", _PER_UNIT_IN_WORDS, "%", r"[(\[]w[)\]]", r"10\^"
)
# "in kw", but not "peak: 1.2 gw"
_RESCALED_LOADS_BELOW = re.compile(rf"(?<!\d )\b(?:{_KW_OR_GW}|{_PU}|{_PER_UNIT_IN_WORDS})")
_RESCALED_CLAIM = _any_of(
    r"10\s*\^", "x ?10", _TIMES_SIGN, r"\b[km]\$", "thousand", "million", rf"\b{_KW_OR_GW}\b"
)
_SCALE_IN_PROSE = _any_of(
    rf"\b(?:{_KW_OR_GW}|{_PU}|{_PER_UNIT_IN_WORDS}|cents)",
    r"10\^",
    rf"(?:\bx|[{_TIMES_SIGN}*]) ?10",
    r"\d%",
)
_FIGURE_BEFORE_MW = re.compile(r"(?<![\d.,])(\d[\d.,]*) ?mw\b")
_RESCALED_LOSSES = _any_of(r"10\^", rf"[x{_TIMES_SIGN}*] ?10", r"\b1(\.0)?e-?\d")


def split_measure(text: str) -> tuple[str, str]:
    """A heading's name and its unit of measure.

    >>> split_measure("a ($/h)")
    ('a ', '($/h)')
    """
    start = _START.search(text)
    if start is None:
        return text, ""
    return text[: start.start()], text[start.start() :]


def looks_like_measure(cell: str) -> bool:
    """Whether a cell, as it stands in the file, could be the second line of a heading."""
    return bool(_ANY_MEASURE.search(plain(cell)))


def unit_of_heat(measure: str) -> str | None:
    heat = _HEAT.search(measure)
    if heat is None:
        return None
    return heat[0].replace("mmbtu", "mbtu")  # both are a million Btu


def is_money(measure: str) -> bool:
    return bool(_MONEY.search(measure))


def is_pollutant(measure: str) -> bool:
    return bool(_POLLUTANT.search(measure))


def is_per_unit(text: str) -> bool:
    return bool(_PER_UNIT.search(text))


def power_of_mw(measure: str) -> int | None:
    """The power of P that a coefficient in this unit multiplies.

    >>> [power_of_mw(measure) for measure in ("$/h", "$/mwh", "$/mw^2h", "()")]
    [0, 1, 2, None]
    """
    if _MW_SQUARED.search(measure):
        return 2
    if "mw" in measure:
        return 1
    if _HOURLY_COST.search(measure):
        return 0
    return None


def rescales_unit_data(measure: str) -> bool:
    return bool(_RESCALED_UNIT_DATA.search(measure))


def rescales_load(title: str) -> bool:
    return bool(_RESCALED_LOAD.search(title))


def rescales_loads_below(prose: str) -> bool:
    return bool(_RESCALED_LOADS_BELOW.search(prose))


def rescales_claim(title: str) -> bool:
    return bool(_RESCALED_CLAIM.search(title))


def states_scale(prose: str) -> bool:
    return bool(_SCALE_IN_PROSE.search(prose))


def amounts_of_mw(prose: str) -> list[str]:
    return _FIGURE_BEFORE_MW.findall(prose)


def rescales_losses(prose: str) -> bool:
    return bool(_RESCALED_LOSSES.search(prose))
