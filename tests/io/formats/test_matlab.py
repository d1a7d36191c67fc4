"""The evaluator of MATLAB's data, against Octave and against nonsense."""

import json
import shutil
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from eldlab import InputError
from eldlab.io.formats.matlab.evaluate import evaluate

PRELUDE = "m = [1 2 3; 4 5 6]; v = [7 8 9]; k = 2;\n"
EXPRESSIONS = r"""
[1 -2]   [1 - 2]   [1 -2 + 3]   [1, - 2]   [1 -k]   [k -1; k - 1, 3]   [v' v']   [v (1)]   [v(1) 2]
-2^2   2^-1   2^3^2   1./v   v.^2'   m'   m.'*m   m*v'   m.*v   1:3   (0:0.5:2)'   1:k+1   5:-2:1
m(:,2)   m(2,:)   m(end,end-1)   m(:)   m(3)   m([1 2],[3 1])   v([1;2])   m(2:4)   v(end:-1:1)
[m; v]   [m, [0; 0]]   [v, []]   zeros(2)   ones(1,3)*k   eye(2,3)   diag(v)   repmat(v,2,1)
size(m)   size(m,2)   length(m)   numel(m)   abs(-v)   sqrt(v)   transpose(m)   1e-4*m/10   1d2
[1 2 ...\n 3]   [1 2 % 9\n 3 4]   [1,2,;3,4,]   .5e1   pi   +-+k   m(1,:)*-1   [1 2]'*[3 4]
"""
EDITS = [
    "x = m; x(:,2) = [0 9]",
    "x = m; x(3) = 0",
    "x = m; x(end,:) = v * k",
    "x = m'; x(2:3) = [0 9]",
]


def value(source, name="x"):
    return evaluate(Path("f.m"), source).take(name).cells.astype(float)


@pytest.mark.skipif(not shutil.which("octave-cli"), reason="Octave is not installed")
def test_octave_agrees(write):
    texts = [
        text.replace("\\n", "\n")
        for line in EXPRESSIONS.strip().split("\n")
        for text in line.split("   ")
    ]
    cases = [f"x = {text}" for text in texts] + EDITS
    shown = "".join(f"{case};\ndisp(jsonencode([size(x), x(:)']));\n" for case in cases)
    printed = subprocess.check_output(
        ["octave-cli", "-q", write("f.m", PRELUDE + shown)], text=True
    )
    for case, line in zip(cases, printed.splitlines(), strict=True):
        ours = value(PRELUDE + case)
        assert [*ours.shape, *ours.ravel("F")] == pytest.approx(json.loads(line)), case


@pytest.mark.parametrize(
    "code",
    [
        "x = f(x)", "x(2) = rand", "x(9) = 1", "x(1) = []", "x += 1", "x++", "[y, x] = deal(1, 2)",
        "if y, x = 1; end", "if y x(1) = 1; end", "for x = 1:3, end", "while y\n x = 2;\nend",
        "eval('x = 1')", "load other.mat", "other_script", "x{1} = 2", "x.y = 2",
        "x = 2i", "x = 1..2",
        "if y, return, end\nx = 3", "try, clear x, end", "x = x > 1", "x = x / x", "x = 'text'",
    ],
)  # fmt: skip
def test_what_may_change_a_variable_is_refused_by_its_line(code):
    with pytest.raises(InputError, match=r"f\.m, line [23]: .* may change x"):
        value(f"x = [1 2];\n{code}")


@pytest.mark.parametrize(
    "code",
    [
        "y = f(x)",
        "disp(x)",
        "for k = 1:3\n y(x(k)) = k;\nend",
        "if x == 1, y = 2; end",
        "x",
        "y = 'x = 1';",
    ],
)
def test_what_cannot_change_it_is_let_be(code):
    assert value(f"x = [1 2];\n{code}").tolist() == [[1, 2]]


PIECES = "x y m v k end = = [ ] ( ) ; , : ' + - * / ^ .* . 1 0 2.5 1e999 NaN Inf "
PIECES += 'zeros diag repmat size if % ... " { \n'


@settings(max_examples=600)
@given(st.lists(st.sampled_from([*PIECES.split(" "), " ", "x = ", "m("]), max_size=14))
def test_nonsense_gives_a_value_or_a_clear_error(pieces):
    with suppress(InputError):
        value(PRELUDE + "x = " + "".join(pieces))


CAPPED = """
import resource
from pathlib import Path
from eldlab import InputError
from eldlab.io.formats.matlab.evaluate import evaluate
resource.setrlimit(resource.RLIMIT_DATA, (2**30, 2**30))
for bomb in [
    "x = " + "(" * 10**5 + "1" + ")" * 10**5, "x = " + "[" * 10**5, "x = zeros(1e6)", "x = 1:1e12",
    "x = [1 1];" + "x = [x x];" * 99, "x = ones(1200); x = x * x", "x = (1:9e4)' .* (1:9e4)",
    "x = 1" + "+1" * 10**6, "x = ones(1, 9e4); x = x(x, x)", "x = repmat(1, 1e5, 1e5)",
]:
    try:
        evaluate(Path("f.m"), bomb)
    except InputError as error:
        print("limit" in str(error))
"""


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="it caps the memory as Linux does")
def test_a_bomb_is_refused_within_a_cap_on_memory(spawn):
    assert spawn("-c", CAPPED).communicate(timeout=60)[0].split() == ["True"] * 10
