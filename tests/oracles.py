"""Right answers from outside eldlab: SCIP, PYPOWER and brute force. The benchmarks use them too."""

import itertools
import re
from dataclasses import replace

import numpy as np


def scip_solve(system, seconds=60.0, gap=1e-3):
    """The direct formulation. Returns SCIP's best cost and its lower bound; infinite if none."""
    from pyscipopt import Model, quicksum

    model = Model()
    model.hideOutput()
    model.setParams({"limits/time": seconds, "limits/absgap": gap, "numerics/feastol": 1e-7})
    costs = []
    before = [unit.p0 for unit in system.units]
    for demand in system.demands:
        outputs = [_scip_unit(model, unit, costs) for unit in system.units]
        for unit, mw, earlier in zip(system.units, outputs, before, strict=True):
            if earlier is not None:
                model.addCons(mw - earlier <= min(unit.ramp_up, unit.pmax))
                model.addCons(earlier - mw <= min(unit.ramp_down, unit.pmax))
        loss = 0
        before = outputs
        if system.loss:
            pairs = itertools.product(enumerate(outputs), repeat=2)
            loss = quicksum(float(system.loss.b[i, j]) * p * q for (i, p), (j, q) in pairs)
            loss += quicksum(float(b) * p for b, p in zip(system.loss.b0, outputs, strict=True))
            loss += system.loss.b00
        model.addCons(quicksum(outputs) - loss == demand)
    model.setObjective(quicksum(costs))
    model.optimize()
    if model.getStatus() == "infeasible":
        return np.inf, np.inf
    best_cost = model.getObjVal() if model.getNSols() else np.inf
    return best_cost, model.getDualbound()


def _scip_unit(model, unit, costs):
    from pyscipopt import sin

    (curve,) = unit.curves
    mw = model.addVar(lb=unit.pmin, ub=unit.pmax)
    smooth = model.addVar(lb=None)
    ripple = model.addVar(ub=abs(curve.e))
    model.addCons(smooth >= curve.c0 + curve.c1 * mw + curve.c2 * mw * mw)
    if curve.e:
        for sign in (1, -1):
            model.addCons(ripple >= sign * curve.e * sin(curve.f * (unit.pmin - mw)))
    for zone_low, zone_high in unit.zones:
        above = model.addVar(vtype="B")
        model.addCons(mw <= zone_low + (unit.pmax - zone_low) * above)
        model.addCons(mw >= zone_high - (zone_high - unit.pmin) * (1 - above))
    costs += [smooth, ripple]
    return mw


def grid_minimum(system, steps):
    """The least cost on a grid over all units but one, which closes the balance; each in turn."""
    up, down = np.array([(unit.ramp_up, unit.ramp_down) for unit in system.units]).T
    units = system.units
    earlier_points = None
    earlier_total = None
    for demand in system.demands:
        points = _balanced_grid(system, units, demand, steps)
        total = sum(_cost(unit, points[:, k]) for k, unit in enumerate(units))
        points = points[total < np.inf]
        total = total[total < np.inf]
        if earlier_points is not None:
            rise = points[:, None] - earlier_points
            allowed = ((rise <= up) & (-rise <= down)).all(axis=2)
            total += np.where(allowed, earlier_total, np.inf).min(axis=1, initial=np.inf)
        units = [replace(unit, p0=None) for unit in units]
        earlier_points = points
        earlier_total = total
    return total.min(initial=np.inf)


def _loss_coefficients(system):
    """B, B0 and B00, which are zero without losses."""
    if system.loss:
        return system.loss.b, system.loss.b0, system.loss.b00
    count = len(system.units)
    return np.zeros((count, count)), np.zeros(count), 0


def _balanced_grid(system, units, demand, steps):
    count = len(units)
    grids = []
    b, b0, b00 = _loss_coefficients(system)
    for last in range(count):
        axes = [[0.0] if k == last else _grid(u, steps) for k, u in enumerate(units)]
        p = np.stack(np.meshgrid(*axes), axis=-1).reshape(-1, count)
        missing = demand + np.einsum("ki,ij,kj->k", p, b, p) + p @ b0 + b00 - p.sum(axis=1)
        slope = 1 - p @ (b[last] + b[:, last]) - b0[last]
        with np.errstate(invalid="ignore"):
            p[:, last] = 2 * missing / (slope + np.sqrt(slope**2 - 4 * b[last, last] * missing))
        grids.append(p)
    return np.concatenate(grids)


def _grid(unit, steps):
    """Even steps, and every edge and valve point."""
    points = [*np.linspace(unit.pmin, unit.pmax, steps), *np.ravel(unit.zones)]
    if unit.p0 is not None:
        points += [unit.p0 - unit.ramp_down, unit.p0 + unit.ramp_up]
    for curve in unit.curves:
        points += list(np.arange(curve.start, unit.pmax, np.pi / curve.f if curve.f else 1e9))
    return points


def _cost(unit, mw):
    """Infinite where the output is not allowed."""
    allowed = (mw >= unit.pmin) & (mw <= unit.pmax)
    if unit.p0 is not None:
        allowed &= (mw >= unit.p0 - unit.ramp_down) & (mw <= unit.p0 + unit.ramp_up)
    for low, high in unit.zones:
        allowed &= (mw <= low) | (mw >= high)
    cost = np.full(len(mw), np.inf)
    for c, end in zip(unit.curves, [*(c.start for c in unit.curves[1:]), unit.pmax], strict=True):
        burning = c.c0 + c.c1 * mw + c.c2 * mw**2 + np.abs(c.e * np.sin(c.f * (c.start - mw)))
        cost = np.where(allowed & (mw >= c.start) & (mw <= end), np.minimum(cost, burning), cost)
    return cost


def equal_incremental_cost(system):
    """The textbook's lambda iteration, for quadratic costs: the dispatch, and lambda."""
    from scipy.optimize import brentq

    c1, c2 = np.array([(u.curves[0].c1, u.curves[0].c2) for u in system.units]).T
    low, high = np.array([(u.pmin, u.pmax) for u in system.units]).T
    b, b0, b00 = _loss_coefficients(system)
    b = (b + b.T) / 2

    def outputs(price):
        p = low.astype(float)
        for _ in range(60 if system.loss else 1):
            others = b @ p - np.diag(b) * p
            wanted = (price * (1 - b0 - 2 * others) - c1) / (2 * c2 + 2 * price * np.diag(b))
            p = np.clip(wanted, low, high)
        return p

    def surplus(price):
        p = outputs(price)
        return p.sum() - p @ b @ p - b0 @ p - b00 - system.demand

    price = brentq(surplus, 0, 100, xtol=1e-14)
    return outputs(price), price


def pypower_case(system, dispatch):
    """A network system as PYPOWER's tables, with the units at these outputs."""
    network = system.network
    buses = network.buses
    lines = network.branches
    bus = np.zeros((network.size, 13))
    bus[:, :6] = np.c_[
        buses.number, buses.kind, buses.pd, buses.qd - buses.q_injected, buses.gs, buses.bs
    ]
    bus[:, 6:] = [1, 1, 0, 100, 1, 2, 0]
    bus[:, 7] = buses.vm
    gen = np.zeros((len(system.units), 21))
    for row, unit, mw in zip(gen, system.units, dispatch, strict=True):
        link = unit.connection
        limits = np.clip([unit.connection.qmax, unit.connection.qmin], -1e4, 1e4)
        voltage = buses.vm[network.position[link.bus]]
        row[:10] = [link.bus, mw, link.qg, *limits, voltage, 100, unit.online, unit.pmax, unit.pmin]
    branch = np.zeros((len(lines.r), 13))
    branch[:, :2] = np.c_[buses.number[lines.start], buses.number[lines.end]]
    branch[:, 2:5] = np.c_[lines.r, lines.x, lines.charging]
    branch[:, 8:11] = np.c_[lines.tap, lines.shift_degrees, np.ones(len(branch))]
    return {"version": "2", "baseMVA": network.base_mva, "bus": bus, "gen": gen, "branch": branch}


def pypower_optimum(system):
    """The cost of `pypower_opf`; None if it finds no dispatch."""
    solved = pypower_opf(system)
    return solved["f"] if solved["success"] else None


def pypower_opf(system):
    """Its OPF at fixed set points, without Mvar or voltage limits."""
    from pypower.api import ppoption, runopf

    case = pypower_case(system, [link.pg for link in system.connections])
    held = system.bus_generation.kind > 1
    case["bus"][:, 11:] = np.where(held[:, None], case["bus"][:, 7:8] + [1e-9, -1e-9], [1.5, 0.5])
    case["gen"][:, 3:5] = [1e4, -1e4]
    case["branch"][:, 11:] = [-360, 360]
    case["branch"][:, 5] = np.minimum(system.network.enforced_ratings, 1e4)
    curves = [unit.curves[0] for unit in system.units]
    case["gencost"] = np.array([[2, 0, 0, 3, c.c2, c.c1, c.c0] for c in curves], dtype=float)
    with np.errstate(all="ignore"):
        return runopf(case, ppoption(VERBOSE=0, OUT_ALL=0, PDIPM_COSTTOL=1e-9, PDIPM_COMPTOL=1e-9))


def pypower_case_at(system, controls):
    """An optimal power flow's tables, with each control read from its name alone."""
    outputs = [controls.get(f"P{link.bus}", 0) for link in system.connections]
    case = pypower_case(system, outputs)
    for name, value in controls.items():
        symbol, number = re.fullmatch(r"(\D+)(\d+)", name).groups()
        if symbol == "V":
            case["gen"][case["gen"][:, 0] == int(number), 5] = value
        elif symbol == "Qc":
            case["bus"][case["bus"][:, 0] == int(number), 5] += value
        elif symbol == "T":
            case["branch"][int(number) - 1, 8] = value
    return case


def pypower_full_opf(path):
    """The cost of a case file's own optimal power flow."""
    from pypower.api import ppoption, runopf

    case = matpower_tables(path, "gencost")
    case["branch"][case["branch"][:, 5] == 0, 5] = 1e4  # PYPOWER fails without any rating
    with np.errstate(all="ignore"):
        solved = runopf(
            case, ppoption(VERBOSE=0, OUT_ALL=0, PDIPM_COSTTOL=1e-9, PDIPM_COMPTOL=1e-9)
        )
    assert solved["success"]
    return solved["f"]


def _figure(text):
    """A number, or a quotient such as 50/3 or 135/sqrt(3)."""
    above, _, below = text.replace("sqrt(3)", repr(3**0.5)).partition("/")
    return float(above) / float(below or 1)


def matpower_tables(path, *more):
    """A well-formed case file as PYPOWER's tables."""
    text = re.sub("%.*", "", path.read_text(errors="replace"))
    case = {"version": "2", "baseMVA": _figure(re.search(r"baseMVA\s*=\s*([\d.e/]+)", text)[1])}
    for name in ("bus", "gen", "branch", *more):
        rows = re.split("[;\n]", re.search(rf"mpc\.{name}\s*=\s*\[(.*?)\]", text, re.S)[1])
        case[name] = np.array([list(map(_figure, row.split())) for row in rows if row.strip()])
    return case


def pypower_flow(case, tolerance=1e-10):
    """The MW generated at the slack bus, generation less load, and the solved case."""
    from pypower.api import ppoption, runpf

    with np.errstate(all="ignore"):
        solved, converged = runpf(case, ppoption(VERBOSE=0, OUT_ALL=0, PF_TOL=tolerance))
    assert converged
    bus = solved["bus"]
    gen = solved["gen"][solved["gen"][:, 7] > 0]
    at_slack = np.isin(gen[:, 0], bus[bus[:, 1] == 3, 0])
    return gen[at_slack, 1].sum(), gen[:, 1].sum() - bus[bus[:, 1] != 4, 2].sum(), solved
