"""Each kind of conclusion, on trials whose costs leave no doubt about the outcome."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from eldlab import load_system, solve
from eldlab.algorithms import CS
from eldlab.data.published import Conclusion, Entry
from eldlab.referee.conclusions import judge
from eldlab.referee.reruns import Rerun
from support import ROOT

TRIALS = 30
LOW, HIGH = 8300, 8400  # the optimum of ieee3 is 8,234.07


@cache
def template():
    return solve(load_system("ieee3"), CS(), trials=TRIALS, budget=60)


def rerun(at, level, group="case", printed_min=None):
    """An experiment whose costs are spread evenly over 10 $/h from `level`."""
    costs = level + np.linspace(0, 10, TRIALS)
    trials = [replace(t, value=cost) for t, cost in zip(template().trials, costs, strict=True)]
    figures = {} if printed_min is None else {"min": printed_min}
    entry = Entry(group=group, at=at, config={"trials": 10}, figures=figures)
    return Rerun(entry, {"": {}}, {"": replace(template(), trials=tuple(trials))})


def outcome(test, reruns, **keys):
    groups = list(dict.fromkeys(member.entry.group for member in reruns))
    conclusion = Conclusion(statement="It holds.", test=test, groups=groups, **keys)
    return judge(conclusion, reruns, run=None).outcome


@pytest.mark.parametrize(
    ("printed", "expected"),
    [
        ("8300.50", "replicated"),
        ("8350.00", "replicated"),  # we do better
        ("8240.00", "not replicated"),  # attainable, but far below our trials
        ("8200.00", "not replicated"),  # below the bound
    ],
)
def test_reaches(printed, expected):
    assert outcome("reaches", [rerun("A", LOW, printed_min=printed)]) == expected


def test_reaches_looks_only_at_the_favoured():
    reruns = [rerun("A", LOW, printed_min="8301"), rerun("B", HIGH, printed_min="8240")]
    assert outcome("reaches", reruns, favoured=["A"]) == "replicated"
    assert outcome("reaches", reruns) == "partly"


def test_reaches_counts_every_member_even_without_a_name():
    reruns = [rerun(None, HIGH, printed_min="8240"), rerun(None, LOW, printed_min="8301")]
    assert outcome("reaches", reruns) == "partly"


@pytest.mark.parametrize(
    ("levels", "expected"),
    [((LOW, HIGH), "replicated"), ((LOW, LOW), "replicated"), ((HIGH, LOW), "not replicated")],
)
def test_best(levels, expected):
    reruns = [rerun(0.2, levels[0]), rerun(0.8, levels[1]), rerun(0.9, HIGH)]
    assert outcome("best", reruns, favoured=[0.2]) == expected


def test_best_may_favour_another_value_in_each_group():
    reruns = [rerun(1, LOW, "a"), rerun(2, HIGH, "a"), rerun(1, HIGH, "b"), rerun(2, LOW, "b")]
    assert outcome("best", reruns, favoured={"a": [1], "b": [2]}) == "replicated"
    assert outcome("best", reruns, favoured=[1]) == "partly"


@pytest.mark.parametrize(
    ("second", "expected"), [(HIGH, "replicated"), (LOW + 0.5, "not replicated")]
)
def test_matters(second, expected):
    assert outcome("matters", [rerun(0.2, LOW), rerun(0.8, second)]) == expected


@pytest.mark.parametrize(
    ("rivals", "expected"), [(["B"], "replicated"), (["C"], "not replicated"), ([], "partly")]
)
def test_beats(rivals, expected):
    reruns = [rerun("A", LOW), rerun("B", HIGH), rerun("C", LOW)]
    assert outcome("beats", reruns, favoured=["A"], rivals=rivals) == expected


def test_one_group_without_a_rival_leaves_the_conclusion_untested():
    reruns = [
        rerun(name, level, group) for group in "ab" for name, level in [("A", LOW), ("B", HIGH)]
    ]
    assert outcome("beats", reruns, favoured={"a": ["A"], "b": ["B"]}, rivals=["B"]) == "not tested"


def test_no_value_is_best_where_no_trial_is_feasible():
    assert outcome("best", [rerun(0.2, np.inf), rerun(0.8, np.inf)], favoured=[0.2]) == "not tested"


def test_a_method_is_not_compared_with_itself(command, write):
    paper = (ROOT / "examples/my_paper.yaml").read_text().replace("20000", "100")
    paper = paper.replace("favoured: [CS]", "favoured: [CS]\n    rivals: [CS]")
    result = command(f"pipeline=reproduce paper={write('p.yaml', paper)}").result
    (conclusion,) = result["conclusions"]
    assert conclusion["outcome"] == "not tested"
    assert "every rival is also favoured" in conclusion["reason"]
