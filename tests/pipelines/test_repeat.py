import json
from pathlib import Path

import pytest

from support import assert_refused


@pytest.mark.slow
def test_repeat_points_out_changed_data(command, write):
    write("u.csv", "pmin,pmax,c1,c2\n0,100,10,0.01\n0,100,9,0.02")
    line = "system=file system.units=u.csv demand=99 trials=2 budget=99"
    repeat = f"pipeline=repeat run_id={command(line, tracked=True).result['run_id']}"
    assert command(repeat, tracked=True).status == 0
    write("u.csv", "pmin,pmax,c1,c2\n0,100,10,0.01\n0,100,8,0.02")
    changed = command(repeat, tracked=True)
    assert changed.status == 1
    assert "data have changed" in changed.text


def test_repeat_refuses_an_unknown_run(command):
    command("system=ieee3 trials=1 budget=9", tracked=True)
    assert_refused(command("pipeline=repeat run_id=0123", tracked=True), "0123")


@pytest.mark.slow
@pytest.mark.parametrize(("change", "status"), [(1e-15, 0), (1e-10, 1)])
def test_repeat_overlooks_the_last_digit_and_no_more(change, status, command):
    run_id = command("system=ieee6 trials=1 budget=99", tracked=True).result["run_id"]
    path = Path(f"mlruns/artifacts/{run_id}/artifacts/result.json")
    stored = json.loads(path.read_text())
    stored["trials"][0]["loss"] *= 1 + change
    path.write_text(json.dumps(stored))
    assert command(f"pipeline=repeat run_id={run_id}", tracked=True).status == status
