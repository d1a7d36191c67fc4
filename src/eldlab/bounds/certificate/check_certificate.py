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
from pathlib import Path
from typing import Any

from mpmath import iv

iv.prec = 300
Range = tuple[Fraction, Fraction]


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
    scaled = (x * 2**bits).a
    return Fraction(int(scaled) - (scaled < int(scaled)), 2**bits)


@cache
def sine(angle: Fraction) -> Fraction:
    """At most |sin(angle)|, and exactly 0 within 2^-64 of a valve point."""
    return below(abs(iv.sin(interval(angle))))


def valve_points(start: Fraction, f: Fraction, low: Fraction, high: Fraction) -> Iterator[Fraction]:
    """Both ends of a sliver around each. Between slivers the rectified sine is concave."""
    ends = [below(interval((mw - start) * f) / iv.pi) for mw in (low, high)]
    require(ends[1] - ends[0] < 10_000, "a unit has too many valve points")
    for k in range(math.floor(ends[0]), math.ceil(ends[1]) + 2):
        point = interval(start) + k * iv.pi / interval(f)
        yield from (below(point, 210), -below(-point, 210))


class Unit:
    """`pieces` cover its allowed outputs. Each has two ends, a parabola and a ripple."""

    def __init__(self, unit: dict[str, Any], weight: dict[str, Fraction]) -> None:
        low, high, fuels, em = unit["pmin"], unit["pmax"], unit["fuels"], unit["emission"]
        if "ramp_down" in unit:
            low = max(low, unit["p0"] - unit["ramp_down"])
        if "ramp_up" in unit:
            high = min(high, unit["p0"] + unit["ramp_up"])
        allowed = [(low, high)]
        for start, end in unit["zones"]:
            allowed = [own for a, b in allowed for own in ((a, min(b, start)), (max(a, end), b))]
            allowed = [(a, b) for a, b in allowed if a <= b]
        cost, emitted = weight["cost"], weight["emission"]
        self.constant = cost * fuels[0]["c0"] + emitted * em["em0"]
        self.growth, self.pieces = (emitted * em["eta"], em["delta"]), list[Any]()
        require(cost >= 0 and self.growth[0] >= 0, "a weight or an eta is negative")
        edges = [low, *(fuel["start"] for fuel in fuels[1:]), high]
        for k, fuel in enumerate(fuels):
            c1 = cost * fuel["c1"] + emitted * em["em1"] + weight["loss"]
            smooth = (
                cost * (fuel["c0"] - fuels[0]["c0"]),
                c1,
                cost * fuel["c2"] + emitted * em["em2"],
            )
            e, f, start = cost * abs(fuel["e"]), abs(fuel["f"]), fuel["start"]
            for a, b in ((max(a, edges[k]), min(b, edges[k + 1])) for a, b in allowed):
                inner = (
                    sorted(x for x in valve_points(start, f, a, b) if a < x < b) if e * f else []
                )
                cuts = [a, *inner, b] * (a <= b)
                self.pieces += [
                    (*cuts[j : j + 2], smooth, (e, f, start)) for j in range(len(cuts) - 1)
                ]

    def under(self, piece: Any, a: Fraction, b: Fraction, terms: Range) -> Range:
        """The least, and where, of a parabola that is under the piece plus `terms` from a to b."""
        (c0, c1, c2), (e, f, start), (eta, delta) = piece[2], piece[3], self.growth
        c1, c2 = c1 + terms[0], c2 + terms[1]
        if e * f:  # a concave ripple lies above its chord
            left, right = e * sine(f * (a - start)), e * sine(f * (b - start))
            slope = (right - left) / (b - a) if a < b else 0
            c0, c1 = c0 + left - slope * a, c1 + slope
        if eta:  # and an exponential above its tangent
            height = eta * max(below(iv.exp(interval(delta * (a + b) / 2)), 200), 0)
            c0, c1 = c0 + height * (1 - delta * (a + b) / 2), c1 + height * delta
        tried = [min(max(-c1 / (2 * c2), a), b)] if c2 > 0 else [a, b]
        return min((c0 + (c1 + c2 * mw) * mw, mw) for mw in tried)

    @cache  # noqa: B019
    def least(self, span: Range, terms: Range, precision: Fraction) -> Fraction | None:
        """A bound on its value + terms[0] P + terms[1] P^2; None if the span allows no output."""
        parts = [(max(p[0], span[0]), min(p[1], span[1]), k) for k, p in enumerate(self.pieces)]
        queue = sorted(
            (*self.under(self.pieces[k], a, b, terms), a, b, k) for a, b, k in parts if a <= b
        )
        for _ in range(500 if queue else 0):  # halve the lowest part until its bound is tight
            bound, mw, a, b, k = queue[0]
            if self.under(self.pieces[k], mw, mw, terms)[0] - bound <= precision:
                break
            heapq.heappop(queue)
            for half in ((a, (a + b) / 2), ((a + b) / 2, b)):
                heapq.heappush(queue, (*self.under(self.pieces[k], *half, terms), *half, k))
        return queue[0][0] + self.constant if queue else None


def is_semidefinite(b: list[list[Fraction]]) -> bool:
    """By Gaussian elimination on the symmetric part."""
    rows = [[x + b[j][i] for j, x in enumerate(row)] for i, row in enumerate(b)]
    while rows:
        (pivot, *top), *rest = rows
        if pivot < 0 or (pivot == 0 and any(top)):
            return False
        rows = [[x - row[0] * top[j] / (pivot or 1) for j, x in enumerate(row[1:])] for row in rest]
    return True


def shortfall(system: dict[str, Any], box: dict[str, Any]) -> tuple[Fraction, list[Range]]:
    """A constant, and each unit's terms in P and P^2, that never exceed price x shortfall(P).

    The loss is above its tangent, and above it by at most sum(r (P - x)^2), for B's row sums r.
    """
    price, loss, count = box["price"], system["loss"], len(system["units"])
    if loss is None:
        return price * system["demand"], [(-price, Fraction(0))] * count
    x, b, constant, terms = box["tangent"], loss["B"], system["demand"] + loss["B00"], []
    for i in range(count):
        row = [(b[i][j] + b[j][i]) / 2 for j in range(count)]
        half, r = sum(row[j] * x[j] for j in range(count)), sum(map(abs, row)) * (price < 0)
        constant += (r * x[i] - half) * x[i]
        terms.append((price * (2 * half + loss["B0"][i] - 1 - 2 * r * x[i]), price * r))
    return price * constant, terms


def leaves(boxes: list[Any], whole: list[Range]) -> Iterator[tuple[Any, list[Range]]]:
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
        reached, high = spans[unit]
        for part in parts[k]:
            own, narrowed = boxes[part], spans.copy()
            require(own["unit"] == unit and own["from"] <= reached, f"box {k} is not covered")
            narrowed[unit], reached = (own["from"], own["to"]), own["to"]
            waiting.append((part, narrowed))
        require(reached >= high, f"box {k} is not covered")


def check(certificate: dict[str, Any]) -> None:
    """Raise unless the bound holds."""
    system, weight, bound = (certificate[key] for key in ("system", "objective", "lower_bound"))
    units, loss = [Unit(unit, weight) for unit in system["units"]], system["loss"]
    if loss is not None:
        require(
            {*map(len, [loss["B"], loss["B0"], *loss["B"]])} == {len(units)}, "B's size is wrong"
        )
        require(is_semidefinite(loss["B"]), "B is not positive semidefinite")
    # Identical units can swap outputs, so only dispatches in which they rise need a bound.
    groups = [[int(k) for k in group] for group in certificate["identical"]]
    named = [k for group in groups for k in group]
    require(len(set(named) & set(range(len(units)))) == len(named), "a unit is listed twice")
    pairs = [(group[k], group[k + 1]) for group in groups for k in range(len(group) - 1)]
    for i, j in pairs:
        same = (units[i].pieces, units[i].growth) == (units[j].pieces, units[j].growth)
        require(same and loss is None, f"units {i} and {j}, counting from 0, are not identical")

    precision = (abs(bound) + Fraction(1, 1000)) / 10**10 / len(units)
    whole = [(unit["pmin"], unit["pmax"]) for unit in system["units"]]
    for box, spans in leaves(certificate["boxes"], whole):
        for i, j in pairs:
            spans[j] = max(spans[i][0], spans[j][0]), spans[j][1]
        for i, j in reversed(pairs):
            spans[i] = spans[i][0], min(spans[i][1], spans[j][1])
        constant, terms = shortfall(system, box)
        each = [unit.least(spans[k], terms[k], precision) for k, unit in enumerate(units)]
        total = sum(own or 0 for own in each) + constant - weight["loss"] * system["demand"]
        require(None in each or total >= bound, f"a box's bound is only {float(total)!r}")


def main(path: str) -> int:
    try:
        text = Path(path).read_text(encoding="utf-8")
        check(json.loads(text, parse_float=exact, parse_int=exact, parse_constant=exact))
    except Exception as fault:  # whatever is malformed proves nothing
        print(f"NOT PROVED: {fault!r}")
        return 1
    shown = json.loads(text)
    system, weights = shown["system"], json.dumps(shown["objective"])
    print("cost = c0 + c1 P + c2 P^2 + |e sin(f (start - P))|, from each fuel's start to the next")
    print("emission = em0 + em1 P + em2 P^2 + eta exp(delta P); loss = P'BP + B0.P + B00")
    for figures in (*system["units"], {"loss": system["loss"]}):
        print(json.dumps(figures))
    only_cost = shown["objective"] == {"cost": 1, "loss": 0, "emission": 0}
    print(
        f"PROVED: no dispatch of these {len(system['units'])} units that keeps their limits, ramps "
        f"and zones, and exactly meets {system['demand']} MW plus the loss, has a "
        f"{'cost' if only_cost else 'sum with weights ' + weights} below {shown['lower_bound']}."
    )
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1] if len(sys.argv) > 1 else "certificate.json"))
