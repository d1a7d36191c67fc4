"""Notes and faults are data, and still the strings that were released."""

import copy
import json
import pickle

import pytest

from eldlab import load_system, verify
from eldlab.notes import is_warning, of_kind, warning

NOTE = warning("left_out", "5 MW of load is not served.", mw=5)


@pytest.mark.parametrize("duplicate", [copy.deepcopy, lambda x: pickle.loads(pickle.dumps(x))])
def test_a_note_keeps_its_data_on_the_way_to_a_worker(duplicate):
    received = duplicate(NOTE)
    assert received == "Warning: 5 MW of load is not served."
    assert received.kind == "left_out"
    assert received.figures == {"mw": 5}


def test_a_note_is_stored_as_its_sentence():
    assert json.dumps([NOTE]) == '["Warning: 5 MW of load is not served."]'


def test_words_alone_give_no_kind_or_level():
    lookalike = "Warning: 5 MW of load is not served."
    assert of_kind([lookalike], "left_out") == []
    assert not is_warning(lookalike)


def test_a_fault_carries_its_figures():
    (fault,) = verify(load_system("ieee3"), claimed="8000").faults
    assert fault.kind == "below_bound"
    assert fault.figures["bound"] == pytest.approx(8234.072, abs=0.002)  # by SCIP
