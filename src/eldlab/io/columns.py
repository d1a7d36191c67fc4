"""What each column of a unit table means. docs/own-systems.md lists the spellings."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from eldlab.arrays import Floats
from eldlab.errors import InputError, unknown
from eldlab.io.numbers import plain

SPELLINGS = {
    "unit": "unit units name id no number gen generator generators unitno unitname unitid genno",
    "pmin": "pmin min minimum lower lb pgmin pimin pgimin minp minmw minpower lowerlimit",
    "pmax": "pmax max maximum upper ub pgmax pimax pgimax maxp maxmw maxpower upperlimit "
    "pnom capacity",
    "c0": "c0 a0 constant const noload",
    "c1": "c1 a1 linear marginalcost heatrate",
    "c2": "c2 a2 quadratic marginalcostquadratic",
    "e": "e amplitude valvee",
    "f": "f frequency valvef",
    "p0": "p0 pi0 pinit initial previous",
    "ramp_up": "rampup ur ru url uri upramp",
    "ramp_down": "rampdown dr rd drl dri downramp",
    "zones": "zones zone poz pozs prohibitedzones prohibitedzone prohibitedoperatingzones",
    "zone_low": "zonemin zonelow zonelower zonefrom zonestart zonelb zonel",
    "zone_high": "zonemax zonehigh zoneupper zoneto zoneend zoneub zoneu",
    "fuel": "fuel fueltype",
    "fuel_price": "fuelprice fuelcost",
    "loss": "loss bii losscoeff losscoefficient",
    "online": "online active status inservice",
    "p_min_pu": "pminpu",
    "p_max_pu": "pmaxpu",
    "ramp_limit_up": "ramplimitup",
    "ramp_limit_down": "ramplimitdown",
    "em0": "em0",
    "em1": "em1",
    "em2": "em2",
    "em_eta": "emeta eta \u03b7 xi zeta \u03be \u03b6",
    "em_delta": "emdelta delta \u03b4 lambda \u03bb",
    "bus": "bus busno",
}
SKIP = "skip"
REPEATING = ("zones", "zone_low", "zone_high")  # any other role has one column

_LATIN, _GREEK = ("a", "b", "c"), ("alpha", "beta", "gamma")
_ROLES = {spelling: role for role, spellings in SPELLINGS.items() for spelling in spellings.split()}
_ROLES |= {letter: letter for letter in (*_LATIN, *_GREEK, "d")}
_ROLES |= dict(zip("\u03b1\u03b2\u03b3", _GREEK, strict=True))
_MEASURE = re.compile(
    r"[(\[]|(?<=\S)\s*[$\u20ac\u00a3]|[\s_,/]+(?:in )?(?=(?:[kmg]w|rad|p\.?u)(?![a-z]{2}))"
)
_OTHER_SCALE = re.compile(
    r"(?<![a-z])(?:[kg]w|p\.?u\b|per.unit|deg|k\$|/ ?min)|10\^?-?\d|\de-?\d|%"
)
_NUMBERED_ZONE = re.compile(r"^(?:prohibitedzone|zone|poz|pz|z(?=\d+[a-z]))\d*([a-z]*)\d*$")
_HEAT = re.compile(r"m?m?btu|[kmg]j|[kmg]cal|therm")
_MONEY = re.compile(r"[$\u20ac\u00a3\u00a5\u20b9]|\b(?:usd|eur|gbp|inr|rs)\b")
_POLLUTANT = re.compile(r"\b(?:lbs?|tons?|tonnes?|kg|t)\b")
_ASK = "Name all the columns in order with system.columns=[...]; c2 is the quadratic term."


@dataclass(frozen=True)
class Heading:
    """A header cell: its text, the role or letter that it names, and its unit of measure."""

    text: str
    role: str | None
    measure: str

    @property
    def heat(self) -> str | None:
        """The unit of heat in its measure."""
        found = _HEAT.search(self.measure)
        return found and found[0].replace("mmbtu", "mbtu")

    @property
    def in_money(self) -> bool:
        return bool(_MONEY.search(self.measure))


def heading(text: str) -> Heading:
    lowered = plain(text)
    found = _MEASURE.search(lowered)
    cut = found.start() if found else len(lowered)
    # The whole text comes first for names such as P(min).
    for name, measure in ((lowered, ""), (lowered[:cut], lowered[cut:])):
        key = re.sub(r"[\W_]", "", name)
        for spelling in (key, re.sub("[ijk]$", "", key), _NUMBERED_ZONE.sub(r"zone\1", key)):
            if spelling in _ROLES:
                head = Heading(text, _ROLES[spelling], measure)
                is_price = head.role == "fuel" and head.in_money
                return Heading(text, "fuel_price", measure) if is_price else head
    return Heading(text, None, "")


def is_header(cells: Sequence[str]) -> bool:
    return sum(heading(cell).role is not None for cell in cells) >= 3


def given_roles(names: Sequence[object]) -> list[str | None]:
    """The roles that a user listed in `system.columns`."""
    for name in names:
        if name not in (*SPELLINGS, SKIP):
            raise unknown("column", name, [*SPELLINGS, SKIP])
    return [None if name == SKIP else str(name) for name in names]


def settle_roles(
    headings: list[Heading], values: Callable[[int], Floats]
) -> tuple[list[str | None], str | None]:
    """Give each column its role, and say how letters were settled. Raises where in doubt."""
    for head in headings:
        if head.role and _OTHER_SCALE.search(head.measure):
            raise InputError(
                f"column '{head.text}' is scaled, or is not in MW and radians. Convert it, or "
                "name the columns with system.columns to take its figures as they stand."
            )
    roles = [head.role for head in headings]
    if "d" in roles and {"e", "f"} <= set(roles):
        raise InputError(f"with d, e and f it is unclear which two are the valve terms. {_ASK}")
    if "d" in roles:
        roles = [{"d": "e", "e": "f"}.get(role or "", role) for role in roles]
    how, cost_taken = None, "c1" in roles
    triples = [[roles.index(x) for x in t] for t in (_LATIN, _GREEK) if set(t) <= set(roles)]
    for triple in triples:
        measures = [headings[k].measure for k in triple]
        emits = [any(_POLLUTANT.search(headings[k].measure) for k in other) for other in triples]
        if len(triples) == 2 and sum(emits) != 1:
            raise InputError(f"either a, b, c or alpha, beta, gamma could be the cost. {_ASK}")
        prefix = "em" if cost_taken or emits[triples.index(triple)] else "c"
        powers, basis = _powers_from_measures(measures), "the header's units"
        if powers is None and "pmax" in roles:
            figures = [values(k) for k in (*triple, roles.index("pmax"))]
            powers, basis = _powers_from_sizes(*figures), "the sizes of the figures"
        if powers is None and "pmax" not in roles:
            raise InputError(
                "no column gives pmax. Name it, or for units without limits give a demand and keep "
                f"only the columns of costs. {_ASK}"
            )
        if powers is None:
            first, last = headings[triple[0]].text, headings[triple[2]].text
            raise InputError(
                f"either '{first}' or '{last}' could be the quadratic term, and neither units "
                f"nor sizes settle it. {_ASK}"
            )
        for k, power in zip(triple, powers, strict=True):
            roles[k] = f"{prefix}{power}"
        how = basis if prefix == "c" else how
    for head, role in zip(headings, roles, strict=True):
        if role and role not in SPELLINGS:
            raise InputError(f"column '{head.text}' is not part of one set of three terms. {_ASK}")
        if role and role[:-1] == "c" and _power(head.measure) not in (None, int(role[-1])):
            raise InputError(f"the unit of column '{head.text}' does not fit {role}. {_ASK}")
    return roles, how


def _power(measure: str) -> int | None:
    """The power of P that a coefficient in this unit multiplies."""
    if not measure.strip("()[] "):
        return None
    if "mw" not in measure:
        return 0 if re.search(r"[$\u20ac\u00a3]|/ ?h", measure) else None
    # Any character that a code page made of the superscript counts too.
    return 2 if re.search(r"mwh?\)?[\s^*]*(?:2|[^\x00-\x7f\u00b7]|\?)|mw.{0,3}mw", measure) else 1


def _powers_from_measures(measures: list[str]) -> tuple[int, ...] | None:
    stated = [_power(measure) for measure in measures]
    fitting = [
        order
        for order in ((2, 1, 0), (0, 1, 2), (1, 2, 0), (1, 0, 2), (2, 0, 1), (0, 2, 1))
        if all(power in (None, own) for power, own in zip(stated, order, strict=True))
    ]
    usual = [order for order in fitting if order[1] == 1] or fitting
    return usual[0] if len(usual) == 1 else None


def _powers_from_sizes(
    first: Floats, linear: Floats, last: Floats, pmax: Floats
) -> tuple[int, ...] | None:
    """A real quadratic term is not a hundred times the linear one at full output."""
    scale = np.maximum(np.abs(linear), 1e-12) / np.maximum(np.abs(pmax), 1e-12)
    for order, quadratic, constant in (((2, 1, 0), first, last), ((0, 1, 2), last, first)):
        plausible = np.median(np.abs(quadratic) / scale) <= 10
        other_way_absurd = np.median(np.abs(constant) / scale) > 100
        # Beside a column of zeros, figures this small would be pointless as a constant.
        only_term = not constant.any() and np.abs(quadratic).max() < 1 and np.median(pmax) >= 10
        if plausible and (other_way_absurd or only_term):
            return order
    return None
