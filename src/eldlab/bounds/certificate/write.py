"""Search again, keeping every box and its price. docs/certificates.md gives the format.

The solver's own search also shrinks its boxes. This one only splits them, so that the checker
needs a single rule for what they cover.
"""

import heapq
import json
import math
import shutil
import time
from dataclasses import asdict, replace
from fractions import Fraction
from pathlib import Path
from typing import Any

import numpy as np

from eldlab.arrays import Floats
from eldlab.bounds.certificate import check_certificate
from eldlab.bounds.formula.node import process
from eldlab.bounds.formula.pieces import constant_term
from eldlab.bounds.formula.solver import root_node
from eldlab.errors import CheckError, InputError
from eldlab.model.objective import Objective
from eldlab.model.system import System
from eldlab.model.units import Emission, Unit

Certificate = dict[str, Any]

_MOST_UNITS_WITH_LOSSES = 60  # B is factorised in exact arithmetic
_MOST_MINIMA = 400_000  # boxes times units, which is what the checker's time follows


def require_certifiable(system: System) -> None:
    if system.network or system.horizon:
        reason = "is on a network" if system.network else "has several periods"
        raise InputError(
            f"A certificate is for one period without a network; {system.name} {reason}."
        )
    if loss := _figures(system)["loss"]:
        if len(loss["B"]) > _MOST_UNITS_WITH_LOSSES:
            raise InputError(f"With losses, a certificate takes {_MOST_UNITS_WITH_LOSSES} units.")
        if not check_certificate.is_semidefinite(
            [[Fraction(repr(x)) for x in r] for r in loss["B"]]
        ):
            raise InputError(
                f"A certificate needs a positive semidefinite B; {system.name}'s is not."
            )


def certificate_of(
    system: System, objective: Objective, best: float, gap: float, seconds: float
) -> Certificate:
    """Its bound is within about `gap` of `best`, a known dispatch's value, if the limits allow."""
    require_certifiable(system)
    units, groups = [system.units[k] for k in system.online], _identical(system)
    constant = (
        math.fsum(constant_term(u, objective) for u in units) - objective.loss * system.demand
    )
    node, state = root_node(system, objective, gap)
    node.best_value, node.box.twin[:] = best - constant, -1
    for group in groups:
        node.box.twin[group[1:]] = group[:-1]
    boxes: list[dict[str, Any]] = []
    queue: list[tuple[float, int, Floats, int, float]] = []

    def add(box: dict[str, Any], ranges: Floats) -> None:
        state[:] = ranges
        bound = process(node)
        tangent = {"tangent": node.tangent.tolist()} if system.loss else {}
        boxes.append(box | {"price": node.price} | tangent)
        ranges[2] = state[2]
        heapq.heappush(queue, (bound, len(boxes) - 1, ranges, node.branch_unit, node.branch_mw))

    add({}, np.array([[u.pmin for u in units], [u.pmax for u in units], state[2]]))
    deadline = time.perf_counter() + seconds
    while (
        queue[0][3] >= 0
        and len(boxes) * len(units) < _MOST_MINIMA
        and time.perf_counter() < deadline
    ):
        _, parent, ranges, unit, mw = heapq.heappop(queue)
        boxes[parent] = {k: v for k, v in boxes[parent].items() if k not in ("price", "tangent")}
        for end in (1, 0):
            part = ranges.copy()
            part[end, unit] = mw
            add({"parent": parent, "unit": unit, "from": part[0, unit], "to": part[1, unit]}, part)
    bound = min(queue[0][0] + constant, best)
    return {
        "format": 1,
        "lower_bound": _rounded_down(bound - 3e-10 * (abs(bound) + abs(constant) + 1e-3), gap),
        "objective": asdict(objective),
        "system": _figures(system),
        "identical": groups,
        "boxes": boxes,
    }


def write_certificate(path: Path, certificate: Certificate) -> None:
    """Write it with its checker, and have that check it."""
    text, exact = _as_text(certificate), check_certificate.exact
    try:
        check_certificate.check(json.loads(text, parse_float=exact, parse_int=exact))
    except ValueError as fault:
        raise CheckError(f"The certificate fails its own check: {fault}.") from None
    path.write_text(text + "\n", "utf-8")
    shutil.copyfile(check_certificate.__file__, path.with_name("check_certificate.py"))


def _as_text(value: Any, indent: str = "") -> str:
    """JSON with a line for each unit and each box."""
    if isinstance(value, dict) and {"units", "boxes"} & set(value):
        lines, ends = (
            [f'"{key}": {_as_text(own, indent + " ")}' for key, own in value.items()],
            "{}",
        )
    elif isinstance(value, list) and value and isinstance(value[0], dict):
        lines, ends = [json.dumps(own) for own in value], "[]"
    else:
        return json.dumps(value)
    return ends[0] + ",".join(f"\n {indent}{line}" for line in lines) + f"\n{indent}{ends[1]}"


def _rounded_down(value: float, gap: float) -> float:
    decimals = math.ceil(-math.log10(gap)) + 1
    return round(math.floor(value * 10**decimals) / 10**decimals, decimals)


def _identical(system: System) -> list[list[int]]:
    """Units that differ at most in a constant cost. With losses none can swap outputs."""
    groups: dict[Unit, list[int]] = {}
    for k, unit in enumerate(system.units[k] for k in system.online):
        curves = (replace(unit.curves[0], c0=0),) if len(unit.curves) == 1 else unit.curves
        groups.setdefault(replace(unit, name="", curves=curves), []).append(k)
    return [group for group in groups.values() if len(group) > 1 and not system.loss]


def _figures(system: System) -> dict[str, Any]:
    loss, online = system.loss, system.online
    return {
        "name": system.name,
        "demand": system.demand,
        "units": [_unit_figures(system.units[k]) for k in online],
        "loss": loss
        and {
            "B": loss.b[np.ix_(online, online)].tolist(),
            "B0": loss.b0[online].tolist(),
            "B00": loss.b00,
        },
    }


def _unit_figures(unit: Unit) -> dict[str, Any]:
    ramps = {"p0": unit.p0, "ramp_up": unit.ramp_up, "ramp_down": unit.ramp_down}
    return {
        "name": unit.name,
        "pmin": unit.pmin,
        "pmax": unit.pmax,
        "fuels": [{k: v for k, v in asdict(curve).items() if k != "fuel"} for curve in unit.curves],
        "zones": unit.zones,
        **{key: mw for key, mw in ramps.items() if unit.p0 is not None and mw != math.inf},
        "emission": asdict(unit.emission or Emission()),
    }
