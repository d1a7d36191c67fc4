"""What a heading in a table of units names. docs/reference/system-files.md lists the spellings."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from eldlab.io.measures import is_money, split_measure, unit_of_heat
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
    "p0": "p0 po pi0 pinit initial previous",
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
REPEATING = ("zones", "zone_low", "zone_high")  # any other role has one column

# Letters whose meaning differs between papers, and so depends on the rest of the table.
LATIN = ("a", "b", "c")
GREEK = ("alpha", "beta", "gamma")
LETTERS = (*LATIN, *GREEK, "d")

_ROLES = {spelling: role for role, spellings in SPELLINGS.items() for spelling in spellings.split()}
_ROLES |= {letter: letter for letter in LETTERS}
_ROLES |= dict(zip("\u03b1\u03b2\u03b3", GREEK, strict=True))
_FEWEST_ROLES_IN_HEADER = 3
_PUNCTUATION = re.compile(r"[\W_]")
_WORD_OR_NUMBER = re.compile(r"[^\W\d_]+|\d+")
_BEFORE_CAPITAL = re.compile("(?<=[a-z])(?=[A-Z])")
_SUBSCRIPT = re.compile("[ijk]$")  # as in a_i
# zone1min, poz2 or z1max. The group is the end that it names.
_NUMBERED_ZONE = re.compile(r"^(?:prohibitedzone|zone|poz|pz|z(?=\d+[a-z]))\d*([a-z]*)\d*$")


@dataclass(frozen=True)
class ColumnHeading:
    """A header cell: its text, the role or letter that it names, and its unit of measure."""

    text: str
    role: str | None
    measure: str

    @property
    def heat(self) -> str | None:
        """The unit of heat in its measure."""
        return unit_of_heat(self.measure)

    @property
    def in_money(self) -> bool:
        return is_money(self.measure)


def heading(text: str) -> ColumnHeading:
    """Read one header cell.

    >>> heading("P_min (MW)")
    ColumnHeading(text='P_min (MW)', role='pmin', measure='(mw)')
    """
    if role := _role_of(text):  # the whole text comes first, for names such as P(min)
        return ColumnHeading(text, role, "")
    name, measure = split_measure(plain(text))
    role = _role_of(name)
    if role is None:
        return ColumnHeading(text, None, "")
    if role == "fuel" and is_money(measure):
        role = "fuel_price"
    return ColumnHeading(text, role, measure)


def is_header(cells: Sequence[str]) -> bool:
    with_roles = [cell for cell in cells if heading(cell).role]
    return len(with_roles) >= _FEWEST_ROLES_IN_HEADER


def letters_and_digits(text: str) -> str:
    return _PUNCTUATION.sub("", plain(text))


def spaced_words(text: str) -> str:
    """Lower-case words and numbers, one space apart.

    >>> spaced_words("RampUp_1 (MW/h)")
    'ramp up 1 mw h'
    """
    return " ".join(_WORD_OR_NUMBER.findall(plain(_BEFORE_CAPITAL.sub(" ", text))))


def _role_of(name: str) -> str | None:
    key = letters_and_digits(name)
    for spelling in (key, _SUBSCRIPT.sub("", key), _NUMBERED_ZONE.sub(r"zone\1", key)):
        if spelling in _ROLES:
            return _ROLES[spelling]
    return None
