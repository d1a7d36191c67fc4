"""Each operator against its equation. Random draws are replayed from a twin of the generator."""

from itertools import permutations

import numpy as np
import pytest
from scipy import stats

from eldlab import Evaluator, System, load_system, solve
from eldlab.algorithms import aaa, acs, ais, bee_colony, bees, cs, ep, lshade, mcsos, pso, sos
from eldlab.compiled import random
from support import plain_unit

SEED = 7
X = np.array([[10.0, 20, 30], [40, 15, 5], [25, 60, 35], [70, 45, 50], [55, 80, 12]])
VALUES = np.array([3.0, 1, 5, 2, 4])


@pytest.fixture
def search():
    """Nothing is repaired or penalised, so a point's value is the sum of its coordinates."""
    system = System("s", [plain_unit(name, c1=1, c2=0) for name in "abc"], 100)
    return Evaluator(system, 10**6, SEED, "penalty", penalty_factor=0).state


@pytest.fixture
def twin():
    return random.seeded(SEED)


def uniforms(rng, count=3):
    return np.array([random.uniform(rng) for _ in range(count)])


def normals(rng, count=3):
    drawn = np.empty(count)
    random.fill_normal(rng, drawn)
    return drawn


def test_aaa_growth_energy_and_friction():
    colonies = aaa.AAA()._colonies(X.copy(), VALUES.copy())
    aaa.grow(colonies)
    size = np.array([1.5, 5 / 3, 1, 1.6, 4 / 3])  # 1 + q / (1/2 + q), q = 1/2, 1, 0, 3/4, 1/4
    assert colonies.size == pytest.approx(size)
    aaa.set_energy_and_friction(colonies)
    assert colonies.energy == pytest.approx(np.array([8, 24, 0, 15, 3]) / 24)
    surface = 2 * np.pi * (3 * size / (4 * np.pi)) ** (2 / 3)
    assert colonies.friction == pytest.approx((surface - surface.min()) / np.ptp(surface))


@pytest.mark.parametrize("light", ["multi", "single"])
def test_aaa_helical_move(search, twin, light):
    colonies = aaa.AAA(light=light)._colonies(X.copy(), VALUES.copy())
    colonies.friction[:] = tau = np.array([0.1, 0.2, 0.3, 0.4, 0.5])
    aaa.propose_move(search.rng, colonies, 2)
    cells = list(aaa._three_coordinates(twin, 3))
    linear, *turns = (random.signed(twin) for _ in range(3))
    factors = np.array([linear, *np.sin(np.pi / 2 * np.array(turns))])
    if light == "single":
        moves = [
            X[2, cells] + (X[j, cells] - X[2, cells]) * (2 - tau[2]) * factors for j in (0, 1, 3, 4)
        ]
    else:
        moves = [
            X[[r, s, t], cells]
            + (X[[s, t, r], cells] - X[[t, r, s], cells]) * (2 - tau[[r, s, t]]) * factors
            for r, s, t in permutations((0, 1, 3, 4), 3)
        ]
    assert sum(np.allclose(move, colonies.candidate[cells]) for move in moves) == 1


def test_aaa_evolution_and_adaptation(search, twin):
    colonies = aaa.AAA()._colonies(X.copy(), VALUES.copy())
    colonies.size[:] = [2, 5, 1, 3, 4]
    colonies.starvation[:] = [0, 0, 0, 9, 0]
    aaa.evolve(search, colonies)
    aaa.adapt(search, colonies)
    cell = random.below(twin, 3)
    assert (colonies.points[2] == np.where(np.arange(3) == cell, X[1], X[2])).all()
    assert colonies.points[3] == pytest.approx(X[3] + (X[1] - X[3]) * uniforms(twin))
    assert colonies.values[[2, 3]] == pytest.approx(colonies.points[[2, 3]].sum(axis=1))


def test_cs_levy_flight(search, twin):
    nests = cs.CS()._nests(X.copy(), VALUES.copy())
    cs.fly(search.rng, nests)
    x, y, z = normals(twin, 9).reshape(3, 3)
    step = 0.6965745 * x / np.abs(y) ** (1 / 1.5) * (X[0] - X[1])  # Mantegna's sigma at 1.5
    assert nests.eggs[0] - X[0] == pytest.approx(0.01 * z * step, rel=1e-6)
    assert (nests.eggs[1] == X[1]).all()


def test_cs_discovery(search, twin):
    nests = cs.CS(pa=0.5)._nests(X.copy(), VALUES.copy())
    first = np.arange(5)
    second = np.arange(5)
    cs.discover(search.rng, nests)
    random.shuffle(twin, first)
    random.shuffle(twin, second)
    for i in range(5):
        step = random.uniform(twin) * (X[first[i]] - X[second[i]])
        assert nests.eggs[i] == pytest.approx(X[i] + step * (uniforms(twin) > 0.5))


def test_sos_mutualism(search, twin):
    out = np.empty(3)
    sos.mutualism(search.rng, X[0], X[2], X[1], out)
    benefit = 1 + random.below(twin, 2)
    assert out == pytest.approx(X[0] + uniforms(twin) * (X[1] - benefit * (X[0] + X[2]) / 2))


def test_sos_commensalism(search, twin):
    out = np.empty(3)
    sos.commensalism(search.rng, X[0], X[2], X[1], out)
    assert out == pytest.approx(X[0] + (2 * uniforms(twin) - 1) * (X[1] - X[2]))


def test_sos_parasitism(search):
    ecosystem = sos.new_ecosystem(X.copy(), VALUES.copy())
    changed = []
    for _ in range(60):
        sos.parasitism(search, ecosystem, 0)
        changed.append((ecosystem.candidate != X[0]).sum())
    assert set(changed) == {1, 2, 3}


@pytest.mark.parametrize(("x", "image"), [(0.1, 0.5), (0.35, 0.5), (0.56, 0.8), (0.95, 0.25)])
def test_piecewise_map_on_each_branch(x, image):
    assert mcsos.piecewise_map(x, 0.2) == pytest.approx(image)


def test_chaotic_local_search(search, twin):
    ecosystem = sos.new_ecosystem(X.copy(), VALUES + 1000)
    chaos = mcsos.MCSOS()._chaos(search)
    mcsos.search_locally(search, ecosystem, chaos)
    orbit = np.array([mcsos.piecewise_map(u, 0.2) for u in uniforms(twin)])
    assert ecosystem.points[1] == pytest.approx(np.clip(X[1] + 50 * (2 * orbit - 1), 0, 100))
    assert chaos.radius == pytest.approx(50 * random.uniform(twin))


def test_acs_pursuit(search):
    out = np.empty(3)
    acs.pursue(search, X[0], X[1], 0.5, 1.0, out)
    assert out == pytest.approx([25, 17.5, 17.5])
    acs.pursue(search, X[0], X[1], 0.5, 0.0, out)
    assert (out != X[0]).sum() == 1
    acs.pursue(search, X[0], X[1], 50.0, 1.0, out)
    assert ((out > 0) & (out < 100)).all()  # redrawn, not clipped


def test_pso_velocity_and_its_limit(search, twin):
    swarm = pso.PSO(cognitive=1.5, social=2.5, max_speed=0.2)._swarm(
        search, X.copy(), VALUES.copy()
    )
    swarm.positions[0] = X[4]
    swarm.velocities[0] = [1, -2, 3]
    pso.accelerate(search.rng, swarm, 0, 1, 0.7)
    pull = 1.5 * uniforms(twin) * (X[0] - X[4]) + 2.5 * uniforms(twin) * (X[1] - X[4])
    velocity = np.clip(0.7 * np.array([1, -2, 3]) + pull, -20, 20)
    assert 0 < (np.abs(velocity) == 20).sum() < 3
    assert swarm.positions[0] == pytest.approx(X[4] + velocity)


def test_abc_forager(search, twin):
    hive = bee_colony.ABC(limit=4)._hive(X.copy(), VALUES.copy())
    bee_colony.forage(search, hive, 3)
    d = random.below(twin, 3)
    other = random.other_than(twin, 5, 3)
    expected = X[3].copy()
    expected[d] += random.signed(twin) * (X[3, d] - X[other, d])
    assert hive.candidate == pytest.approx(np.clip(expected, 0, 100))
    assert hive.failures[3] == 1


def test_abc_onlookers_choose_by_fitness(search):
    hive = bee_colony.ABC()._hive(X.copy(), VALUES.copy())
    bee_colony.rate_sources(hive)
    counts = np.bincount([bee_colony.onlooker_choice(search.rng, hive) for _ in range(5000)])
    fitness = 1 / (1 + VALUES)
    assert stats.chisquare(counts, 5000 * fitness / fitness.sum()).pvalue > 0.01


@pytest.mark.parametrize(("failures", "redrawn"), [(3, False), (4, True)])
def test_abc_scout_leaves_a_source_at_the_limit(search, failures, redrawn):
    hive = bee_colony.ABC(limit=4)._hive(X.copy(), VALUES.copy())
    hive.failures[3] = failures
    bee_colony.scout(search, hive)
    assert (hive.points[3] != X[3]).all() == redrawn


def test_bees_keep_the_best_recruit_of_a_patch(search, twin):
    field = bees.Bees()._field(X.copy(), X.sum(axis=1))
    bees.search_patch(search, field, 3, 8, 0.1)
    recruits = [
        X[3] + np.eye(3)[random.below(twin, 3)] * 10 * random.signed(twin) for _ in range(8)
    ]
    assert field.points[3] == pytest.approx(min(recruits, key=sum))


@pytest.mark.parametrize("mutation", ["classical", "fast", "improved_fast"])
def test_ep_children(search, twin, mutation):
    pool = ep.EP(pop_size=2, beta=0.01)._pool(search, ep._DRAWS[mutation], 1)
    parent = 100 * uniforms(twin, 6)[:3]
    ep.breed(search, pool, 400.0)
    draws = []
    if mutation != "fast":
        draws.append(normals(twin))
    if mutation != "classical":
        draws.append(np.array([random.cauchy(twin) for _ in range(3)]))
    sigma = 0.01 * 100 * parent.sum() / 400
    assert pool.points[2] == pytest.approx(min((parent + sigma * d for d in draws), key=sum))


@pytest.mark.parametrize(
    ("algorithm", "evaluations"),
    [
        (cs.CS(pop_size=10, iterations=3), 10 + 3 * 2 * 10),
        (sos.SOS(pop_size=10, iterations=3), 10 + 3 * 4 * 10),
        (acs.ACS(pop_size=10, iterations=3), 20 + 3 * 10),
        (ep.EP(pop_size=10, iterations=3, mutation="improved_fast"), 10 + 3 * 2 * 10),
        (ais.AIS(pop_size=10, iterations=3, clones=7), 10 + 3 * 7 * 10),
        (bees.Bees(iterations=3), 20 + 3 * (3 * 20 + 7 * 8 + 10)),
        (ep.EP(pop_size=10, tolerance=1e9), 10),
    ],
)
def test_evaluations_per_iteration(algorithm, evaluations):
    assert solve(load_system("ieee13"), algorithm, trials=1).trials[0].evaluations == evaluations


def test_ep_and_ais_keep_the_best_of_parents_and_children(search):
    pool = ais.AIS(pop_size=2)._pool(search, [ep.GAUSSIAN], 2)
    pool.values[:] = [5, 2, 9, 1, 7, 3]
    ep.select(search.rng, pool)
    assert pool.ranking[:2].tolist() == [3, 1]


@pytest.fixture
def pop():
    pop = lshade.LSHADE()._population(X.copy(), np.sort(VALUES))
    pop.scale[:] = [0.2, 0.4, 0.1, 0.8, 0.5]
    pop.rate[:] = [0.5, 0.3, 1, 0.9, 0.5]
    return pop


def test_lshade_mutation(search, pop):
    lshade.make_child(search, pop, 2)
    pairs = list(permutations((0, 1, 3, 4), 2))
    mutants = [X[2] + 0.1 * (X[best] - X[2] + X[a] - X[b]) for best in (0, 1) for a, b in pairs]
    assert any(np.allclose(mutant, pop.children[2]) for mutant in mutants)


def test_lshade_remembers_weighted_lehmer_means(pop):
    pop.gain[:] = [0, 3, 0, 1, 0]
    lshade.remember_successes(pop)
    assert [pop.scale_memory[0], pop.rate_memory[0]] == pytest.approx([1.12 / 2, 1.08 / 1.8])


def test_lshade_ends_with_four_members(search, pop):
    lshade.shrink(search.rng, pop, 1.0)
    assert pop.size == 4
