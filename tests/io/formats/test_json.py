"""What a JSON file holds beside its units, and what it must not."""

import json

import pytest

from eldlab import InputError, read_system
from forms import FIGURES, ROLES, figures

UNITS = [dict(zip(ROLES, row, strict=True)) for row in FIGURES]


def test_the_demand_and_the_losses_beside_the_units(read):
    content = {"units": UNITS, "demand": [300, 350], "B": [[3e-5, 1e-5], [1e-5, 4e-5]], "B00": 0.5}
    system = read(json.dumps(content), "u.json", demand=None, loss="u.json")
    assert system.demands == (300, 350)
    assert system.loss.loss([100, 100]) == pytest.approx(0.9 + 0.5)
    assert "not used" not in " ".join(system.notes)


def test_nested_ramps_and_zones(read):
    more = {"name": "Coal", "p0": 99, "ramp": {"up": 30, "down": 40}, "zones": [[50, 60], [70, 80]]}
    first, second = read(json.dumps([UNITS[0] | more, UNITS[1]]), "u.json").units
    assert (first.name, first.ramp_up, first.ramp_down) == ("Coal", 30, 40)
    assert first.zones == ((50, 60), (70, 80))
    assert (second.name, second.zones) == ("2", ())


def test_one_of_two_lists_is_picked(write):
    write("u.json", json.dumps({"old": UNITS[:1], "new": UNITS}))
    with pytest.raises(InputError, match=r"Pick one, as in u\.json#old"):
        read_system("u.json", demand=99)
    assert figures(read_system("u.json#new", demand=99)) == FIGURES


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (json.dumps([UNITS[0], {"name": "Hydro"}]), "row 2, column pmin: 'null' is not a number"),
        (json.dumps([UNITS[0], {}]), "row 2, column pmin"),
        (json.dumps(UNITS).replace('"c0"', '"c1"'), "an object has 'c1' twice"),
        (json.dumps(UNITS).replace("7.1", "NaN"), "row 1, column c1"),
        (json.dumps(UNITS)[:-9], "cannot be read as JSON"),
        (
            json.dumps({"units": UNITS, "forbidden": [[50, 60], [70, 80]]}),
            "would change the answer",
        ),
        ("[" * 10**5, "nested too deeply"),
        ('"text"', "no matrix of units"),
    ],
    ids=lambda value: value[-20:],
)
def test_a_doubtful_file_is_refused(content, message, read):
    with pytest.raises(InputError, match=message):
        read(content, "u.json")
