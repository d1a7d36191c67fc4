"""Variables that MATLAB or Octave saved."""

import io
import shutil
import struct
import subprocess

import numpy as np
import pytest
from scipy.io import savemat

from eldlab import InputError, read_system
from eldlab.notes import of_kind
from forms import BARE, FIGURES, ROLES, figures

VECTORS = dict(zip(ROLES, np.array(FIGURES).T, strict=True))
INT8, UINT32, MATRIX = 1, 6, 14  # types of element, from MathWorks' "MAT-File Format"
OBJECT = 17  # a class of array


def element(kind, content):
    return struct.pack("<II", kind, len(content)) + content + bytes(-len(content) % 8)


def mat_of(variables):
    saved = io.BytesIO()
    savemat(saved, variables)
    return saved.getvalue()


def an_object(name, class_name):
    """As MATLAB saves a string or a table, which SciPy cannot write."""
    flags = element(UINT32, struct.pack("<II", OBJECT, 0))
    texts = [element(INT8, text.encode()) for text in (name, "MCOS", class_name)]
    reference = mat_of({"x": np.array([[0xDD000000, 2, 1, 1, 1, 1]], np.uint32).T})[128:]
    return element(MATRIX, flags + b"".join(texts) + reference)


def test_strings_beside_the_data_are_passed_over(read):
    content = mat_of(VECTORS) + an_object("title", "string") + an_object("author", "string")
    system = read(content, "u.mat")
    assert figures(system) == FIGURES
    assert not of_kind(system.notes, "unused")


def test_an_object_that_may_hold_figures_is_a_proviso(read):
    system = read(mat_of(VECTORS) + an_object("more", "table"), "u.mat")
    assert "leaving out more" in of_kind(system.notes, "proviso")[0]


@pytest.mark.skipif(not shutil.which("octave-cli"), reason="Octave is not installed")
def test_what_octave_saves_as_text():
    fields = f"plant.data = {BARE};"
    others = "plant.name = 'two'; tags = {'a', struct('Pd', 1)}; steps = 1:3; Pd = 300;"
    subprocess.run(["octave-cli", "-q", "--eval", f"{fields} {others} save u.mat"], check=True)
    system = read_system("u.mat", columns=ROLES[:5])
    assert figures(system) == FIGURES
    assert system.demand == 300


def test_a_matrix_in_octaves_text_must_have_its_stated_size(read):
    with pytest.raises(InputError, match="line 1: data does not hold 2 x 3 numbers"):
        read("# name: data\n# type: matrix\n# rows: 2\n# columns: 3\n 1 2 3\n 4 5\n", "u.mat")
