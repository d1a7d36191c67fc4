from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from eldlab import Case, CheckError, InfeasibleError, Result, System, load_system, solve
from eldlab.algorithms import Exact
from oracles import grid_minimum, scip_solve
from support import plain_unit, random_system

# From SCIP, from an independent Lagrangian solver, or both.
OPTIMA = [
    ("ieee3", 850, 8234.072),
    ("ieee13", 1800, 17963.829),
    ("ieee13", 2520, 24169.918),
    ("ieee13_e150", 1800, 17960.366),
    ("ieee13_e150", 2520, 24164.051),
    ("ieee40", 10500, 121412.536),
    ("ieee6", 1263, 15449.900),
    ("ieee15", 2630, 32704.450),
    ("guvenc6", 500, 27442.502),
    ("guvenc6", 800, 41896.705),
    ("guvenc6", 1000, 52361.266),
    ("guvenc6_rounded", 500, 27443.173),
    ("guvenc6_rounded", 800, 41897.903),
    ("guvenc6_rounded", 1000, 52362.868),
    ("basu10", 1500, 81230.635),
    ("basu10", 1800, 98819.953),
    ("basu10", 2000, 111497.631),
    ("abido6", 283.4, 605.9984),
    ("abido6_lossless", 283.4, 600.1114),
    ("korea140", 49342, 1658002.725),
    ("chiang10", 2700, 623.8266),
]


def proved(system, **settings):
    result = solve(system, Exact(), **settings)
    assert result.reference.status == "optimal"
    assert 0 <= result.best.value - result.lower_bound <= 1.001e-3
    return result


@pytest.mark.parametrize(("name", "demand", "optimum"), OPTIMA)
def test_known_optima(name, demand, optimum):
    assert proved(load_system(name, demand)).best.cost == pytest.approx(optimum, abs=0.002)


@pytest.mark.parametrize(
    ("name", "least"), [("basu10", 3932.24), ("abido6", 0.194179), ("abido6_lossless", 0.194203)]
)
def test_least_emission(name, least):
    result = proved(load_system(name), objective="emission")
    assert result.best.emission == pytest.approx(least, rel=3e-6)


def test_four_hundred_units():
    units = [replace(u, name=str(k)) for k, u in enumerate(load_system("ieee40").units * 10)]
    assert proved(System("400", units, 105_000)).best.cost == pytest.approx(1_213_895.55, abs=0.01)


def test_copies_share_their_pieces():
    chiang = load_system("chiang10")
    assert proved(Case(copies=16).apply(chiang)).best.cost == pytest.approx(9981.225, abs=0.002)
    assert proved(Case(copies=64).apply(chiang)).best.cost <= 4 * 9981.226


def test_no_demand_stalls_the_search():
    system = load_system("ieee40")
    for demand in np.linspace(4817, 12722, 60):
        assert proved(system.at_demand(demand)).reference.nodes < 20_000


@settings(max_examples=80)
@given(st.integers(0, 10**6), st.sampled_from([2, 3]), st.booleans(), st.booleans(), st.booleans())
def test_brute_force_never_beats_the_bound_and_comes_close(seed, count, loss, fuels, odd):
    system = random_system(seed, count, loss=loss, fuels=fuels, odd=odd)
    result = proved(system)
    brute = grid_minimum(system, 5000 if count == 2 else 120)
    assert result.lower_bound <= brute + 1e-6
    if any(unit.pmin < unit.pmax for unit in system.units):
        assert brute <= result.best.cost + 0.05


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(10))
def test_scip_agrees(seed):
    system = random_system(seed, 4 + seed % 2, odd=seed >= 7)
    result = proved(system)
    cost, bound = scip_solve(system, seconds=4)
    assert result.lower_bound <= cost + 1e-4  # SCIP's own feasibility tolerance
    assert bound - 1e-4 <= result.best.cost == pytest.approx(cost, abs=0.003)


def test_a_demand_so_low_that_cheaper_dispatches_would_overshoot_it():
    """With falling costs, the relaxation "deliver at least the demand" is slack."""
    system = random_system(3, 2, zones=False, ramps=False)
    units = [replace(u, curves=(replace(u.curves[0], c1=-20),)) for u in system.units]
    system = replace(system, units=units)
    assert proved(system).best.cost == pytest.approx(grid_minimum(system, 20_000), abs=0.01)


def test_marginal_price_is_the_common_incremental_cost():
    units = [plain_unit("a", c1=10, c2=0.01), plain_unit("b", c1=10, c2=0.03)]
    result = proved(System("s", units, 80))
    assert result.best.dispatch == pytest.approx([60, 20], abs=0.01)
    assert result.reference.marginal_price == pytest.approx(11.2, abs=0.001)


def test_a_demand_in_a_gap_between_zones_is_proved_infeasible():
    units = [plain_unit(name, zones=((10, 90),)) for name in "ab"]
    with pytest.raises(InfeasibleError, match="proved"):
        solve(System("s", units, 50), Exact())


def test_at_the_time_limit_the_gap_is_honest():
    result = solve(load_system("ieee40"), Exact(time_limit=0))
    assert result.reference.status == "time_limit"
    assert not result.proven
    assert result.lower_bound < 121412.53 < result.best.cost


def test_a_result_below_the_bound_fails_loudly():
    result = proved(load_system("ieee3"))
    with pytest.raises(CheckError, match="below the bound"):
        Result(result.job, result.trials, replace(result.reference, lower_bound=8234.08))
