"""The rule, tried on our own algorithms, and the papers' experiments at their own effort."""

import shutil
from collections import Counter
from dataclasses import replace
from decimal import Decimal
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from eldlab import load_system, solve, verify
from eldlab.algorithms import HEURISTICS
from eldlab.app.config import Config
from eldlab.data.published import Entry, load_paper
from eldlab.experiment.executors import Threads
from eldlab.experiment.solve import trials_of
from eldlab.referee.reruns import Rerun
from eldlab.referee.statistics import contradictions, prediction_intervals
from support import ROOT, assert_refused

EXAMPLE = (ROOT / "examples/my_paper.yaml").read_text()


def statistics(values):
    return {
        "min": values.min(),
        "mean": values.mean(),
        "max": values.max(),
        "std": values.std(ddof=1),
    }


@pytest.mark.parametrize(
    "name",
    [
        pytest.param(name, marks=pytest.mark.slow if name in ("aaa", "cs") else pytest.mark.release)
        for name in HEURISTICS
    ],
)
def test_an_algorithm_is_consistent_with_itself_and_differs_when_shifted(name):
    """Six sets of our 100 trials, each against 15 papers of 20 trials on other seeds."""
    pool = solve(load_system("ieee13"), HEURISTICS[name](), trials=900, budget=4000, seed=5)
    held = Counter()
    papers = pool.values[600:].reshape(15, 20)
    for ours in pool.values[:600].reshape(6, 100):
        for key, (low, high) in prediction_intervals(ours, 20, pool.lower_bound).items():
            held[key] += sum(low <= statistics(paper)[key] <= high for paper in papers)
    assert min(held.values()) >= 0.9 * 6 * 15

    ours = replace(pool, trials=pool.trials[:100])
    for sign in (1, -1):
        shifted = statistics(papers[0] + sign * 3 * ours.values.std())
        entry = Entry(config={"trials": 20}, figures={k: f"{v:.2f}" for k, v in shifted.items()})
        assert Rerun(entry, {}, {"": ours}).finding.startswith(("differs", "not attainable"))


@given(
    st.lists(st.floats(0, 99) | st.just(0.0), min_size=2, max_size=30),
    st.integers(0, 3),
    st.booleans(),
)
def test_true_statistics_never_contradict_each_other(values, decimals, by_population):
    true = statistics(np.array(values)) | ({"std": np.std(values)} if by_population else {})
    printed = {name: Decimal(f"{value:.{decimals}f}") for name, value in true.items()}
    assert list(contradictions(printed, len(values))) == []


def test_three_tables_of_the_aaa_paper_contradict_themselves():
    faults_in = {
        entry.table: " ".join(contradictions({k: Decimal(v) for k, v in entry.figures.items()}, 20))
        for entry in load_paper("aaa").entries
        if entry.kind == "trials"
    }
    assert [table for table, faults in faults_in.items() if faults] == [
        "Table 3",
        "Table 4",
        "Table 5",
    ]
    assert "7.55 apart" in faults_in["Table 3"]
    assert "mean is above the printed worst" in faults_in["Table 4"]


STATISTICS = (
    "pipeline=verify system=ieee13 claimed=17963.83 reported.mean=17990.00 reported.std=1.00"
)


def test_statistics_alone_are_possible_without_the_number_of_trials(command):
    outcome = command(STATISTICS)
    assert outcome.status == 0
    assert outcome.result["verdict"] == "possible"


def test_a_best_too_far_from_the_mean_for_the_trials_is_named(command):
    assert "Samuelson" in command(STATISTICS, "reported.trials=50").text


def test_a_mean_below_the_best_is_wrong():
    assert verify(load_system("ieee3"), claimed=8240, reported={"mean": 8236}).verdict == "wrong"


@pytest.mark.slow
@pytest.mark.parametrize(
    ("paper", "label", "keys", "printed"),
    [
        ("cs", "ieee13, pop_size = 50", {"constraints": "slack", "trials": 30}, 17_994.34),
        ("moep", "base load, MOEP, weight 1", {"trials": 50}, 787.6),
    ],
)
def test_a_papers_figure_is_consistent_with_ours(paper, label, keys, printed):
    (entry,) = (listed for listed in load_paper(paper).entries if listed.label == label)
    trials = trials_of(Config(**entry.config | keys).job())
    trials.run(Threads())
    claim = Rerun(entry, {}, {"": trials.so_far()}).under("")
    assert claim.claimed == printed
    assert claim.finding == "consistent"
    assert claim.evaluations == {"cs": 500_050, "moep": 140}[paper]


def test_a_users_own_paper(command):
    shutil.copy(ROOT / "examples/my_paper.yaml", ".")
    result = command("pipeline=reproduce paper=my_paper.yaml", drawn=True).result
    (conclusion,) = result["conclusions"]
    assert conclusion["paper"] == "my_paper"
    assert conclusion["outcome"] == "replicated"
    assert {claim["evaluations"] for claim in result["claims"]} == {20_000, None}
    page = Path("out/report.html").read_text()
    assert page.index("Conclusions") < page.index("<img") < page.index("Contents")


def test_a_conclusion_that_favours_the_loser_is_not_replicated(command, write):
    paper = write("p.yaml", EXAMPLE.replace("favoured: [CS]", "favoured: [PSO]"))
    (conclusion,) = command(f"pipeline=reproduce paper={paper}").result["conclusions"]
    assert conclusion["outcome"] == "not replicated"


def test_an_advantage_from_more_evaluations_is_only_partly_a_replication(command, write):
    starved = EXAMPLE.replace("{algo: pso}", "{algo: {name: cs, pa: 0.8, iterations: 2}}")
    result = command(f"pipeline=reproduce paper={write('p.yaml', starved)}").result
    assert [test["word"] for test in result["conclusions"][0]["comparisons"]] == [
        "lower",
        "no clear difference",
    ]
    assert result["conclusions"][0]["outcome"] == "partly"


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("citation:", "citaton:", "Did you mean 'citation'"),
        ("groups: [13 units]", "groups: [14 units]", "conclusion 1: Unknown group"),
        ("favoured: [CS]", "favoured: [GA]", "Unknown member"),
        ("min: 17985.20", "min: abc", "entry 2: figure min"),
        ("min: 17985.20", "best: 1", "Unknown figure 'best'"),
        ("min: 17985.20", "min: 1, min: 2", "gives 'min' again"),
        ("{algo: pso}", "{algo: pso, out: x}", "p, PSO: Unknown config key 'out'"),
        ("{algo: pso}", "{algo: psoo}", "Unknown algorithm"),
        ("trials: 10", "trials: many", "trials must"),
        ("trials: 10, ", "", "the paper's trials"),
        ("628.32 ", "", "12 values"),
        ("config: {system", "config: [system", "not valid YAML"),
        ("a repair: {}", "a repair: &a {}\n    b: *a", "aliases"),
        (EXAMPLE, "- 1", "must be a mapping"),
    ],
)
def test_a_bad_file_is_refused_before_any_trial(old, new, message, command, write):
    outcome = command(f"pipeline=reproduce paper={write('p.yaml', EXAMPLE.replace(old, new))}")
    assert_refused(outcome, message)
    assert outcome.result is None
