"""Check a proof that no dispatch of a system is cheaper than a stated bound.

    pip install mpmath
    python check_certificate.py certificate.json      # exit status 0 if it holds, else 1

The certificate divides the units' outputs into boxes, and gives each box a price. A balanced
dispatch has shortfall(P) = demand + loss(P) - sum(P) = 0, so its value equals
value(P) + price x shortfall(P). With the loss replaced by a tangent, that is a sum of one term for
each unit, and the sum of their minima in the box is a bound for the box. A poor price can only
make the check fail. All arithmetic is exact, but for sines and exponentials, which are rounded
down from intervals.
"""

import heapq
import json
import math
import sys
from collections.abc import Iterator
from fractions import Fraction
from functools import cache
from itertools import pairwise
from pathlib import Path
from typing import Any, NamedTuple

from mpmath import iv

iv.prec = 300  # bits
FINE_BITS = 200  # for exponentials
SLIVER_BITS = 210  # the width of the sliver around a valve point
MOST_VALVE_POINTS = 10_000
MOST_HALVINGS = 500
PRECISION = Fraction(1, 10**10)  # of the bound; a coarser one can only make the check fail

Json = dict[str, Any]


class Range(NamedTuple):
    low: Fraction
    high: Fraction

    def within(self, other: "Range") -> "Range":
        return Range(max(self.low, other.low), min(self.high, other.high))

    @property
    def is_empty(self) -> bool:
        return self.low > self.high


class Terms(NamedTuple):
    """linear x P + quadratic x P^2."""

    linear: Fraction
    quadratic: Fraction


class Curve(NamedTuple):
    """c0 + c1 P + c2 P^2 + e |sin(f (P - start))| + eta exp(delta P)."""

    c0: Fraction
    c1: Fraction
    c2: Fraction
    e: Fraction
    f: Fraction
    start: Fraction
    eta: Fraction
    delta: Fraction


class Piece(NamedTuple):
    """A range in which the curve has no valve point, or else a sliver around one."""

    span: Range
    curve: Curve


class Minimum(NamedTuple):
    """At most the least value on a piece, and the output at which the underestimate has it."""

    bound: Fraction
    mw: Fraction
    piece: Piece


def require(condition: object, fault: str) -> None:
    if not condition:
        raise ValueError(fault)


def exact(text: str) -> Fraction:
    """Every figure is taken as the decimal that is written."""
    exponent = int(text.lower().partition("e")[2] or 0)
    require(abs(float(text)) < 1e40 and abs(exponent) < 400, f"{text} is not a usable number")
    return Fraction(text)


def interval(x: Fraction) -> Any:
    return iv.mpf(x.numerator) / x.denominator


def below(x: Any, bits: int = 64) -> Fraction:
    """A multiple of 2^-bits that is no more than any point of the interval."""
    lower_end = (x * 2**bits).a
    whole = int(lower_end)
    if lower_end < whole:  # int() rounds a negative number up
        whole -= 1
    return Fraction(whole, 2**bits)


@cache
def sine(angle: Fraction) -> Fraction:
    """At most |sin(angle)|, and exactly 0 within 2^-64 of a valve point."""
    return below(abs(iv.sin(interval(angle))))


def valve_points(curve: Curve, span: Range) -> Iterator[Fraction]:
    """Both ends of a sliver around each. Between slivers the rectified sine is concave."""
    first, last = (below(interval((mw - curve.start) * curve.f) / iv.pi) for mw in span)
    require(last - first < MOST_VALVE_POINTS, "a unit has too many valve points")
    for k in range(math.floor(first), math.ceil(last) + 2):
        point = interval(curve.start) + k * iv.pi / interval(curve.f)
        yield below(point, SLIVER_BITS)
        yield -below(-point, SLIVER_BITS)


def ramp_window(unit: Json) -> Range:
    low, high = unit["pmin"], unit["pmax"]
    if "ramp_down" in unit:
        low = max(low, unit["p0"] - unit["ramp_down"])
    if "ramp_up" in unit:
        high = min(high, unit["p0"] + unit["ramp_up"])
    return Range(low, high)


def outside_zones(window: Range, zones: list[list[Fraction]]) -> list[Range]:
    allowed = [window]
    for start, end in zones:
        parts = []
        for low, high in allowed:
            parts.append(Range(low, min(high, start)))
            parts.append(Range(max(low, end), high))
        allowed = [part for part in parts if not part.is_empty]
    return allowed


def weighted_curve(unit: Json, fuel: Json, weight: Json) -> Curve:
    """The objective on one fuel, less the unit's first constants, so that like units are equal.

    On a balanced dispatch the loss is generation less demand, so its weight is a linear cost.
    """
    emission = unit["emission"]
    return Curve(
        c0=weight["cost"] * (fuel["c0"] - unit["fuels"][0]["c0"]),
        c1=weight["cost"] * fuel["c1"] + weight["emission"] * emission["em1"] + weight["loss"],
        c2=weight["cost"] * fuel["c2"] + weight["emission"] * emission["em2"],
        e=weight["cost"] * abs(fuel["e"]),
        f=abs(fuel["f"]),
        start=fuel["start"],
        eta=weight["emission"] * emission["eta"],
        delta=emission["delta"],
    )


def cut_at_valve_points(curve: Curve, span: Range) -> list[Piece]:
    if span.is_empty:
        return []
    inner = []
    if curve.e and curve.f:
        inner = sorted(mw for mw in valve_points(curve, span) if span.low < mw < span.high)
    return [Piece(Range(*ends), curve) for ends in pairwise([span.low, *inner, span.high])]


def minimum_on(piece: Piece, terms: Terms) -> Minimum:
    """The least of a parabola that lies under the piece's curve plus `terms`."""
    low, high = piece.span
    curve = piece.curve
    c0 = curve.c0
    c1 = curve.c1 + terms.linear
    c2 = curve.c2 + terms.quadratic
    if curve.e and curve.f:  # a concave ripple lies above its chord
        left = curve.e * sine(curve.f * (low - curve.start))
        right = curve.e * sine(curve.f * (high - curve.start))
        slope = (right - left) / (high - low) if low < high else 0
        c0 += left - slope * low
        c1 += slope
    if curve.eta:  # and an exponential above its tangent
        exponent = curve.delta * (low + high) / 2
        height = curve.eta * max(below(iv.exp(interval(exponent)), FINE_BITS), Fraction(0))
        c0 += height * (1 - exponent)
        c1 += height * curve.delta
    candidates = [low, high]
    if c2 > 0:
        vertex = -c1 / (2 * c2)
        candidates = [min(max(vertex, low), high)]
    return min(Minimum(c0 + (c1 + c2 * mw) * mw, mw, piece) for mw in candidates)


class Unit:
    """`pieces` cover its allowed outputs, and `constant` is what their curves leave out."""

    def __init__(self, unit: Json, weight: Json) -> None:
        fuels = unit["fuels"]
        emission = unit["emission"]
        is_positive = weight["cost"] >= 0 and weight["emission"] * emission["eta"] >= 0
        require(is_positive, "a weight or an eta is negative")
        self.constant = weight["cost"] * fuels[0]["c0"] + weight["emission"] * emission["em0"]
        window = ramp_window(unit)
        allowed = outside_zones(window, unit["zones"])
        edges = [window.low, *(fuel["start"] for fuel in fuels[1:]), window.high]
        self.pieces: list[Piece] = []
        for fuel, fuel_ends in zip(fuels, pairwise(edges), strict=True):
            curve = weighted_curve(unit, fuel, weight)
            for span in allowed:
                self.pieces += cut_at_valve_points(curve, span.within(Range(*fuel_ends)))

    @cache  # noqa: B019
    def least(self, span: Range, terms: Terms, precision: Fraction) -> Fraction | None:
        """A bound on its value plus `terms`. None if the span allows no output."""
        parts = [Piece(piece.span.within(span), piece.curve) for piece in self.pieces]
        queue = sorted(minimum_on(part, terms) for part in parts if not part.span.is_empty)
        if not queue:
            return None
        for _ in range(MOST_HALVINGS):  # halve the lowest part until its bound is tight
            bound, mw, piece = queue[0]
            low, high = piece.span
            curve = piece.curve
            value_there = minimum_on(Piece(Range(mw, mw), curve), terms).bound
            if value_there - bound <= precision:
                break
            heapq.heappop(queue)
            middle = (low + high) / 2
            heapq.heappush(queue, minimum_on(Piece(Range(low, middle), curve), terms))
            heapq.heappush(queue, minimum_on(Piece(Range(middle, high), curve), terms))
        return queue[0].bound + self.constant


def is_semidefinite(b: list[list[Fraction]]) -> bool:
    """By Gaussian elimination on the symmetric part."""
    rows = [[entry + b[j][i] for j, entry in enumerate(row)] for i, row in enumerate(b)]
    while rows:
        pivot, *top = rows[0]
        if pivot < 0 or (pivot == 0 and any(top)):
            return False
        remaining = []
        for first, *rest in rows[1:]:
            factor = first / pivot if pivot else 0
            remaining.append([entry - factor * top[j] for j, entry in enumerate(rest)])
        rows = remaining
    return True


def priced_shortfall(system: Json, box: Json) -> tuple[Fraction, list[Terms]]:
    """A constant, and each unit's terms, whose sum never exceeds price x shortfall(P).

    The loss is above its tangent at x, and above it by at most sum(r (P - x)^2), for B's absolute
    row sums r. A positive price needs the first fact, and a negative one the second.
    """
    price = box["price"]
    loss = system["loss"]
    count = len(system["units"])
    if loss is None:
        return price * system["demand"], [Terms(-price, Fraction(0))] * count
    x = box["tangent"]
    b = loss["B"]
    constant = system["demand"] + loss["B00"]
    terms = []
    for i in range(count):
        row = [(b[i][j] + b[j][i]) / 2 for j in range(count)]
        half_gradient = sum(row[j] * x[j] for j in range(count))
        r = sum(map(abs, row)) if price < 0 else 0
        constant += (r * x[i] - half_gradient) * x[i]
        linear = 2 * half_gradient + loss["B0"][i] - 1 - 2 * r * x[i]
        terms.append(Terms(price * linear, price * r))
    return price * constant, terms


def leaves(boxes: list[Json], whole: list[Range]) -> Iterator[tuple[Json, list[Range]]]:
    """The undivided boxes with their ranges. A box's parts must cover it, along one unit."""
    parts: list[list[int]] = [[] for _ in boxes]
    for k in range(1, len(boxes)):
        require(0 <= boxes[k]["parent"] < k, f"box {k} comes before its parent")
        parts[int(boxes[k]["parent"])].append(k)
    waiting = [(0, whole)]
    while waiting:
        k, spans = waiting.pop()
        if not parts[k]:
            yield boxes[k], spans
            continue
        unit = int(boxes[parts[k][0]]["unit"])
        covered_to = spans[unit].low
        for number in parts[k]:
            part = boxes[number]
            require(part["unit"] == unit and part["from"] <= covered_to, f"box {k} is not covered")
            covered_to = part["to"]
            narrowed = spans.copy()
            narrowed[unit] = Range(part["from"], part["to"])
            waiting.append((number, narrowed))
        require(covered_to >= spans[unit].high, f"box {k} is not covered")


def identical_pairs(certificate: Json, units: list[Unit]) -> list[tuple[int, int]]:
    """Neighbours in each group that the certificate calls identical, once that is checked."""
    groups = [[int(k) for k in group] for group in certificate["identical"]]
    named = [k for group in groups for k in group]
    distinct_units = set(named) & set(range(len(units)))
    require(len(distinct_units) == len(named), "a unit is listed twice")
    pairs = [pair for group in groups for pair in pairwise(group)]
    for i, j in pairs:
        can_swap = units[i].pieces == units[j].pieces and certificate["system"]["loss"] is None
        require(can_swap, f"units {i} and {j}, counting from 0, are not identical")
    return pairs


def keep_in_order(spans: list[Range], pairs: list[tuple[int, int]]) -> None:
    """Identical units can swap outputs, so only dispatches in which they rise need a bound."""
    for i, j in pairs:
        spans[j] = Range(max(spans[i].low, spans[j].low), spans[j].high)
    for i, j in reversed(pairs):
        spans[i] = Range(spans[i].low, min(spans[i].high, spans[j].high))


def check(certificate: Json) -> None:
    """Raise unless the bound holds."""
    system = certificate["system"]
    weight = certificate["objective"]
    bound = certificate["lower_bound"]
    units = [Unit(unit, weight) for unit in system["units"]]
    loss = system["loss"]
    if loss is not None:
        lengths = {len(loss["B"]), len(loss["B0"]), *map(len, loss["B"])}
        require(lengths == {len(units)}, "B's size is wrong")
        require(is_semidefinite(loss["B"]), "B is not positive semidefinite")
    pairs = identical_pairs(certificate, units)

    precision = PRECISION * (abs(bound) + Fraction(1, 1000)) / len(units)
    whole = [Range(unit["pmin"], unit["pmax"]) for unit in system["units"]]
    for box, spans in leaves(certificate["boxes"], whole):
        keep_in_order(spans, pairs)
        constant, terms = priced_shortfall(system, box)
        total = constant - weight["loss"] * system["demand"]
        for unit, span, unit_terms in zip(units, spans, terms, strict=True):
            least = unit.least(span, unit_terms, precision)
            if least is None:
                break  # the box holds no dispatch
            total += least
        else:
            require(total >= bound, f"a box's bound is only {float(total)!r}")


def main(path: str) -> int:
    try:
        text = Path(path).read_text(encoding="utf-8")
        check(json.loads(text, parse_float=exact, parse_int=exact, parse_constant=exact))
    except Exception as fault:  # whatever is malformed proves nothing
        print(f"NOT PROVED: {fault!r}")
        return 1
    shown = json.loads(text)
    system = shown["system"]
    print("cost = c0 + c1 P + c2 P^2 + |e sin(f (start - P))|, from each fuel's start to the next")
    print("emission = em0 + em1 P + em2 P^2 + eta exp(delta P); loss = P'BP + B0.P + B00")
    for figures in (*system["units"], {"loss": system["loss"]}):
        print(json.dumps(figures))
    minimised = "cost"
    if shown["objective"] != {"cost": 1, "loss": 0, "emission": 0}:
        minimised = f"sum with weights {json.dumps(shown['objective'])}"
    print(
        f"PROVED: no dispatch of these {len(system['units'])} units that keeps their limits, ramps "
        f"and zones, and exactly meets {system['demand']} MW plus the loss, has a "
        f"{minimised} below {shown['lower_bound']}."
    )
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1] if len(sys.argv) > 1 else "certificate.json"))
