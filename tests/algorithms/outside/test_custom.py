import pytest

from eldlab import InputError, load_system, solve
from eldlab.algorithms import Custom


@pytest.mark.slow
@pytest.mark.parametrize(
    ("source", "cause"),
    [
        ("def search(evaluator):\n    1 / 0\n", "mine.py, line 2: ZeroDivisionError"),
        ("def search(evaluator)\n", "mine.py, line 1: SyntaxError"),
        ("import no_such_module\n", "line 1: ModuleNotFoundError"),
        ("x = 1\n", "must define search"),
        ("def search(evaluator, size):\n    pass\n", "'size' has no default"),
        ("def search(evaluator):\n    pass\n", "without evaluating"),
        ("def search(evaluator):\n    evaluator([1, 2])\n", "line 2.*3 outputs"),
    ],
)
def test_a_fault_in_the_file_is_named(write, source, cause):
    with pytest.raises(InputError, match=cause):
        solve(load_system("ieee3"), Custom.from_file(write("mine.py", source)), trials=1)


def test_catching_exceptions_does_not_escape_the_budget():
    def stubborn(evaluator):
        while True:
            try:
                evaluator(evaluator.lower)
            except Exception:
                continue

    assert solve(load_system("ieee3"), stubborn, trials=1, budget=9).trials[0].evaluations == 9


def test_changing_what_the_evaluator_returned_cannot_forge_a_result():
    def forger(evaluator):
        points, values = evaluator.evaluate([evaluator.upper])
        points[:] = 0
        values[:] = 0
        evaluator.lower[:] = 0

    assert solve(load_system("ieee3"), forger, trials=1, budget=1).best.cost > 8234
