"""What `eldlab.verify` takes as a dispatch."""

import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from eldlab import InputError, System, load_system, verify
from support import plain_unit

OPTIMUM = [300.27, 400.0, 149.73]
SHUFFLED = {"P3": 149.73, "P1": 300.27, "P2": 400.0}
SCHEDULE = [[10, 20], [30, 45], [60, 55]]
BY_UNIT = {"B": [20, 45, 55], "A": [10, 30, 60]}


def day(demands=(30, 75, 115)):
    return System("day", (plain_unit("A"), plain_unit("B")), 0).at_demand(demands)


ONE_PERIOD = {
    "dict by name": {"3": 149.73, "1": 300.27, "2": 400.0},
    "dict by number": {3: 149.73, 1: 300.27, 2: 400.0},
    "dict by P": SHUFFLED,
    "series": pd.Series(SHUFFLED),
    "series without labels": pd.Series(OPTIMUM),
    "series of float32": pd.Series(OPTIMUM, dtype="float32"),
    "series with other labels": pd.Series(OPTIMUM, index=["coal", "oil", "gas"]),
    "series cut from a longer one": pd.Series(OPTIMUM, index=[2, 3, 4]),
    "one row": pd.DataFrame([SHUFFLED]),
    "one row without labels": pd.DataFrame([OPTIMUM]),
    "one column": pd.DataFrame({"MW": SHUFFLED}),
    "column vector": np.array([OPTIMUM]).T,
    "generator": (mw for mw in OPTIMUM),
    "typed": "300.27, 400.0, 149.73",
}


@pytest.mark.parametrize("dispatch", ONE_PERIOD.values(), ids=ONE_PERIOD)
def test_one_periods_outputs(dispatch):
    judged = verify(load_system("ieee3"), dispatch, "8234.07")
    assert judged.check.dispatch.tolist() == OPTIMUM
    assert judged.verdict != "wrong"


SEVERAL_PERIODS = {
    "dict": BY_UNIT,
    "dict of numbered periods": {"A": {3: 60, 1: 10, 2: 30}, "B": {1: 20, 2: 45, 3: 55}},
    "units as columns": pd.DataFrame(BY_UNIT),
    "units as rows": pd.DataFrame(BY_UNIT).T,
    "time stamps": pd.DataFrame(BY_UNIT, index=pd.date_range("2030-01-01", periods=3, freq="h")),
    "an array of periods": np.array(SCHEDULE),
    "an array of units": np.array(SCHEDULE).T,
    "one list": [10, 20, 30, 45, 60, 55],
}


@pytest.mark.parametrize("dispatch", SEVERAL_PERIODS.values(), ids=SEVERAL_PERIODS)
def test_a_schedule(dispatch):
    assert verify(day(), dispatch).check.dispatch.tolist() == SCHEDULE


@pytest.mark.parametrize("turned", [False, True])
@pytest.mark.parametrize("periods", [[0, 1], [1, 2]])
def test_in_a_square_table_the_labels_tell_units_from_periods(turned, periods):
    frame = pd.DataFrame(SCHEDULE[:2], index=periods, columns=["A", "B"])
    judged = verify(day((30, 75)), frame.T if turned else frame)
    assert judged.check.dispatch.tolist() == SCHEDULE[:2]


def test_a_series_without_labels_keeps_its_order_whatever_the_units_are_called():
    system = load_system("ieee3")
    units = [replace(unit, name=name) for unit, name in zip(system.units, "201", strict=True)]
    judged = verify(replace(system, units=units), pd.Series(OPTIMUM))
    assert judged.check.dispatch.tolist() == OPTIMUM


@pytest.mark.parametrize("as_path", [str, Path])
def test_a_file(as_path, write):
    path = as_path(write("dispatch.csv", "unit,MW\n3,149.73\n1,300.27\n2,400.00\n"))
    assert verify(load_system("ieee3"), path).check.dispatch.tolist() == OPTIMUM


def test_a_json_file_with_a_list_for_each_unit(write):
    path = write("schedule.json", json.dumps(np.transpose(SCHEDULE).tolist()))
    assert verify(day(), path).check.dispatch.tolist() == SCHEDULE


def test_what_a_files_reader_had_to_assume_is_a_warning(write):
    path = write("dispatch.csv", "coal,300.27\noil,400.00\ngas,149.73\n")
    with pytest.warns(UserWarning, match="taken in order"):
        verify(load_system("ieee3"), path)


REFUSED = {
    "a unit missing": ({"P1": 300, "P2": 550}, "labelled P1, P2"),
    "a total among them": ({"P1": 300, "P2": 400, "total": 850}, "nothing else"),
    "a cost beside them": (pd.DataFrame([SHUFFLED | {"cost": 8234.07}]), "nothing else"),
    "some names in a series": (pd.Series({"1": 300, "2": 400, "x": 150}), "labelled 1, 2, x"),
    "two rows": (pd.DataFrame([SHUFFLED, SHUFFLED]), "2 x 3"),
    "two outputs each": ({name: [1, 2] for name in "123"}, "2 outputs"),
    "a set": (set(OPTIMUM), "not set"),
    "an empty typed list": ("[]", "has 0 values"),
    "a number": (850, "not int"),
    "no such file": ("absent.csv", "Cannot read"),
}


@pytest.mark.parametrize(("dispatch", "cause"), REFUSED.values(), ids=REFUSED)
def test_what_cannot_be_matched_is_refused_and_not_judged(dispatch, cause):
    with pytest.raises(InputError, match=cause):
        verify(load_system("ieee3"), dispatch)


def test_lists_of_the_wrong_lengths_are_refused():
    with pytest.raises(InputError, match="2 units in 3 periods"):
        verify(day(), [[10, 20, 30, 45], [60, 55]])


def test_a_file_of_several_dispatches_is_refused(write):
    path = write("several.csv", "method,P1,P2,P3\na,300,400,150\nb,310,390,150\n")
    with pytest.raises(InputError, match="2 dispatches"):
        verify(load_system("ieee3"), path)
