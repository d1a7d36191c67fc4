"""Each habit that 0.2.0 misran or refused, through the command, as its user would meet it."""

from pathlib import Path

import pytest

from algorithms.outside.downloads import ROW, USUAL, matlab_file, octave
from support import assert_refused

pytestmark = pytest.mark.slow

SMALL = "system=ieee13 trials=2 budget=1500 workers=1"
BY_EVALUATIONS = f"""function mine({USUAL})
spent = 0;
while spent < Max_iter
    fobj(lb + rand(N, dim) .* (ub - lb));
    spent = spent + N;
end
"""
# These draw the same numbers as the plain file, so in the true box they must have its costs.
SAME_SEARCH = {
    "bounds as a scalar or a column": {
        "before": "if size(ub, 1) == 1, ub = ones(dim, 1) * ub; lb = ones(dim, 1) * lb; end",
        "step": "fobj(lb(1:dim) + rand(1, dim) .* (ub(1:dim) - lb(1:dim)));",
    },
    "bounds as a scalar": {"before": "lb = ones(1, dim) * lb; ub = ones(1, dim) * ub;"},
    "a toolbox function": {"step": "fobj(unifrnd(lb, ub));"},
    "tidies a plot": {"before": "h = plot(0, 0); xlim([0 9]); set(gca, 'Box', 1); set(h, 'X', 1);"},
    "varargin": {
        "arguments": "fhd, dim, N, Max_iter, lb, ub, varargin",
        "step": f"{ROW} feval(fhd, x', varargin{{:}});",
    },
    "a function number": {"arguments": f"{USUAL}, func_num", "step": f"{ROW} fobj(x', func_num);"},
}
COSTS_ON_0_2_0 = [18355.69932875901, 18411.094201095308]  # of the plain file


def costs(outcome):
    assert outcome.status == 0, outcome.text
    return [trial["cost"] for trial in outcome.result["trials"]]


@octave
@pytest.mark.parametrize("habit", [{}, *SAME_SEARCH.values()], ids=["plain", *SAME_SEARCH])
def test_a_matlab_habit_leaves_the_search_as_it_was_meant(habit, command):
    outcome = command(f"{SMALL} algo={matlab_file(**habit)}")
    assert costs(outcome) == pytest.approx(COSTS_ON_0_2_0, rel=1e-12)
    assert outcome.result["warnings"] == []


@octave
def test_a_limit_on_evaluations_gives_one_run(command, write):
    outcome = command(f"{SMALL} algo={write('mine.m', BY_EVALUATIONS)}")
    assert [trial["restarts"] for trial in outcome.result["trials"]] == [0, 0]
    assert "0 restarts, and came 100% through its schedule of 1,500 evaluations" in outcome.text


@octave
def test_two_passes_and_a_final_plot_get_their_whole_schedule(command):
    log = f"f = fopen('{Path('log').absolute()}', 'w'); fprintf(f, '%d of %d', t, Max_iter);"
    step = f"{ROW} fobj(x); {ROW} fobj(x); if agent == N, {log} fclose(f); end"
    outcome = command(f"{SMALL} algo={matlab_file(step, after='semilogy(1); set(gca, 1, 1);')}")
    assert Path("log").read_text() == "25 of 25"
    assert outcome.result["best"]["schedule_reached"] == 1


@octave
def test_a_file_that_seeds_itself_gets_a_warning(command):
    outcome = command(f"{SMALL} algo={matlab_file(before='rng(1);')}")
    assert "Warning: 2 trials of mine are identical" in outcome.text


def test_a_script_is_told_how_to_become_a_function(command, write):
    outcome = command(f"{SMALL} algo={write('mine.m', 'clear; N = 30; best = rand(N, 1)')}")
    assert_refused(outcome, "mine.m is a script")
    assert f"function mine({USUAL})" in outcome.text


def test_an_early_stop_shows_its_true_count_in_every_report(command, write):
    draw = "evaluator.rng.uniform(evaluator.lower, evaluator.upper, (30, 13))"
    write("brief.py", f"def search(evaluator):\n    evaluator({draw})")
    alone = command(f"{SMALL} algo=brief.py")
    assert "Each trial used 30 evaluations." in alone.text
    compared = command(f"pipeline=compare {SMALL} algos=[brief.py,cs]")
    assert "| brief | 30 |" in " ".join(Path("out/report.md").read_text().split())
    for outcome in (alone, compared):
        assert "Warning: brief stopped early" in outcome.text
        assert "1,500 evaluations" not in outcome.text


def test_a_python_file_with_a_neighbour_and_the_global_generator_repeats(command, write):
    Path("code").mkdir()
    write("code/helper.py", "from numpy.random import uniform as draw")
    loop = "while True:\n        evaluator(draw(evaluator.lower, evaluator.upper))"
    write("code/mine.py", f"from helper import draw\ndef search(evaluator):\n    {loop}")
    first = costs(command(f"{SMALL} algo=code/mine.py"))
    assert costs(command(f"{SMALL} algo=code/mine.py workers=2")) == first
    assert len(set(first)) == 2


def test_a_python_function_in_the_usual_form_spans_the_budget(command, write):
    source = (
        "from numpy.random import uniform\n"
        "def optimise(objf, lb, ub, dim, N, iterations):\n"
        "    print('NOISE', objf.__name__)\n"
        "    return min(objf(uniform(lb, ub)) for _ in range(N * iterations))"
    )
    outcome = command(f"{SMALL} algo={write('mine.py', source)}")
    assert "100% through its schedule of 50 iterations" in outcome.text
    assert "NOISE" not in outcome.text
