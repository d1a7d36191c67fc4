import copy
import json
import os
import subprocess
import sys
from contextlib import suppress
from dataclasses import replace
from functools import cache
from pathlib import Path

import mpmath
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from eldlab import InputError, KronLoss, Objective, load_system, solve
from eldlab.algorithms import Exact
from eldlab.bounds.certificate import check_certificate
from eldlab.bounds.certificate.write import certificate_of
from eldlab.data import catalog
from oracles import grid_minimum
from support import assert_refused, random_system


def is_certifiable(name):
    system = load_system(name)
    return not system.network and not system.horizon


PLAIN = list(filter(is_certifiable, catalog()))


def certified(system, objective="cost"):
    """A certificate as it reads back from its file, and the optimum."""
    optimum = solve(system, Exact(), objective=objective).best.value
    certificate = certificate_of(system, Objective.named(objective), optimum, 1e-3, 60)
    return json.loads(json.dumps(certificate)), optimum


@cache
def built_in(name):
    return certified(load_system(name))[0]


def passes(certificate):
    Path("c.json").write_text(json.dumps(certificate))
    return check_certificate.main("c.json") == 0


@pytest.mark.slow
@pytest.mark.parametrize("name", PLAIN)
def test_every_built_in_system_has_a_tight_certificate(name):
    certificate, optimum = certified(load_system(name))
    assert optimum - 0.01 < certificate["lower_bound"] <= optimum
    assert passes(certificate)


def test_the_checker_needs_only_mpmath(command):
    result = command("pipeline=certify system=ieee40").result
    assert result["lower_bound"] == pytest.approx(121_412.535, abs=0.002)
    assert Path("out/certificate.json").stat().st_size < 1e6
    Path("only").mkdir()
    Path("only/mpmath").symlink_to(Path(mpmath.__file__).parent)
    line = [sys.executable, "-S", "out/check_certificate.py", "out/certificate.json"]
    done = subprocess.run(
        line, env=os.environ | {"PYTHONPATH": "only"}, capture_output=True, text=True, check=False
    )
    assert done.returncode == 0
    assert '"c0": 94.705' in done.stdout
    assert done.stdout.splitlines()[-1].startswith("PROVED: no dispatch of these 40 units")


@settings(max_examples=40)
@given(st.integers(0, 10**6), st.booleans(), st.booleans(), st.sampled_from([1, -1]))
def test_random_systems_are_certified_and_never_above_brute_force(seed, loss, odd, sign):
    system = random_system(seed, 3, loss=False, fuels=seed % 2, odd=odd)
    if loss:  # with falling costs the cheapest outputs deliver too much, and the price is negative
        system = random_system(seed, 3, fuels=seed % 2)
        units = [
            replace(u, curves=tuple(replace(c, c1=sign * c.c1) for c in u.curves))
            for u in system.units
        ]
        system = replace(system, units=units)
    certificate, optimum = certified(system)
    assert optimum - 0.01 < certificate["lower_bound"] <= grid_minimum(system, 100)
    assert passes(certificate)
    assert not passes(certificate | {"lower_bound": optimum + 1e-4})


@pytest.mark.parametrize("objective", ["emission", "loss"])
def test_other_objectives(objective):
    certificate, optimum = certified(load_system("basu10"), objective)
    assert passes(certificate)
    assert not passes(certificate | {"lower_bound": optimum + 1e-4})


def edited(certificate, *path, to):
    certificate = target = copy.deepcopy(certificate)
    for key in path[:-1]:
        target = target[key]
    target[path[-1]] = to(target[path[-1]])
    return certificate


@pytest.mark.parametrize(
    ("name", "path", "change", "fault"),
    [
        ("ieee13", ["lower_bound"], lambda x: x + 0.002, "bound is only"),
        ("ieee13", ["boxes"], lambda boxes: boxes[:-1], "not covered"),
        ("ieee13", ["boxes", 1, "to"], lambda x: x - 1e-9, "not covered"),
        ("ieee13", ["boxes", 1, "from"], lambda x: x + 1e-9, "not covered"),
        ("ieee13", ["system", "units", 0, "fuels", 0, "c1"], lambda x: x - 1e-4, "bound is only"),
        ("ieee13", ["identical"], lambda _: [[0, 1]], "not identical"),
        ("ieee13", ["identical"], lambda _: [[3, 4], [4, 3]], "twice"),
        ("ieee6", ["system", "loss", "B", 0, 1], lambda _: 1e-3, "semidefinite"),
        ("ieee6", ["boxes", 0, "price"], lambda _: float("nan"), "NaN"),
        ("ieee6", ["lower_bound"], lambda _: float("nan"), "NaN"),
    ],
)
def test_a_false_certificate_is_rejected(name, path, change, fault, capsys):
    assert not passes(edited(built_in(name), *path, to=change))
    assert fault in capsys.readouterr().out


def places(value, path=()):
    """The path to everything within nested dicts and lists."""
    if isinstance(value, dict):
        children = value.items()
    elif isinstance(value, list):
        children = enumerate(value)
    else:
        return
    for key, child in children:
        yield (*path, key)
        yield from places(child, (*path, key))


@pytest.mark.parametrize(("name", "optimum"), [("ieee3", 8234.072), ("ieee6", 15_449.900)])
def test_no_edit_to_the_proof_lets_it_claim_more_than_the_optimum(name, optimum):
    rng = np.random.default_rng(0)
    false = built_in(name) | {"lower_bound": optimum + 0.002}
    paths = [path for path in places(false) if path[0] in ("boxes", "identical")]

    def change(old):
        choices = [0, 1, -1, 1e30, None, [], [[0, 1]], "1"]
        if isinstance(old, int | float):
            choices += [old * rng.normal(1, 0.1)] * 12
        return choices[rng.integers(len(choices))]

    for _ in range(150):
        certificate = false
        for k in rng.integers(len(paths), size=rng.integers(1, 5)):
            with suppress(LookupError, TypeError):  # an earlier edit took that place away
                certificate = edited(certificate, *paths[k], to=change)
        assert not passes(certificate)


@pytest.mark.parametrize(
    ("name", "cause"), [("ieee30", "on a network"), ("ded5", "several periods")]
)
def test_a_kind_of_problem_that_cannot_be_certified_is_refused(name, cause, command):
    assert_refused(command(f"pipeline=certify system={name}"), cause)


def test_an_indefinite_b_is_refused():
    indefinite = KronLoss([[0, 1e-5, 0], [1e-5, 0, 0], [0, 0, 0]], np.zeros(3))
    with pytest.raises(InputError, match="semidefinite"):
        certified(replace(load_system("ieee3"), loss=indefinite))
