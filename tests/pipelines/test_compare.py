import shutil
from pathlib import Path

import pytest

from support import ROOT, tracked_runs


def test_compare_across_systems_with_a_users_algorithm(command):
    shutil.copy(ROOT / "examples/my_de.py", ".")
    line = "pipeline=compare systems=[ieee3,ieee13] algos=[aaa,{name:cs,pa:0.9},my_de.py]"
    result = command(f"{line} trials=4 budget=600", tracked=True).result
    assert [run["algo"] for run in result["runs"]] == ["aaa", "cs", "my_de"] * 2
    assert {t["evaluations"] for run in result["runs"] for t in run["trials"]} == {600}
    assert sum(result["friedman"]["mean_ranks"].values()) == 1 + 2 + 3
    parent, *children = tracked_runs()[1]
    assert [run.data.tags["mlflow.parentRunId"] for run in children] == [parent.info.run_id] * 6
    assert {path.suffix for path in Path("out").iterdir()} >= {".tex", ".csv", ".md", ".pdf"}


@pytest.mark.slow
def test_compare_shows_infeasible_trials_and_ranks_them_last(command, write):
    write("idle.py", "def search(evaluator):\n    evaluator(evaluator.lower)")
    all_or_nothing = "".join(f"0,{2**k},5,0-{2**k}\n" for k in range(1, 11))
    write("u.csv", f"pmin,pmax,c1,zones\n{all_or_nothing}")
    line = "pipeline=compare system=file system.units=u.csv demand=682 trials=3"
    result = command(line, "algos=[idle.py,exact]", drawn=True).result
    assert [trial["feasible"] for trial in result["runs"][0]["trials"]] == [False] * 3
    assert list(result["rankings"][0]["mean_ranks"]) == ["exact", "idle"]
