import csv
from pathlib import Path

import pytest

from support import AAA_FORTY, ROOT

PUBLISHED = ROOT / "tests/referee/ded10_van_hoorebeeck_2019.csv"


@pytest.mark.parametrize("turned", [False, True])
def test_a_published_schedule_is_priced_by_rows_or_columns(command, turned):
    rows = [row for row in csv.reader(PUBLISHED.read_text().splitlines()) if row[0][0] != "#"]
    if turned:
        rows = zip(*rows, strict=True)
    Path("s.csv").write_text("\n".join(map(",".join, rows)))
    result = command("pipeline=verify system=ded10 dispatch=s.csv bound_seconds=0").result
    assert result["cost"] == pytest.approx(1_016_277.05, abs=0.005)
    assert result["faults"] == ["in period 24, generation exceeds demand plus loss by 0.017 MW"]


def test_verify_exits_with_1_for_a_wrong_dispatch(command, write):
    write("best.csv", "\n".join(AAA_FORTY.split()))
    wrong = command("pipeline=verify system=ieee40 dispatch=best.csv claimed=121409.17")
    assert wrong.status == 1
    assert not wrong.result["feasible"]
    assert len(wrong.result["violations"]) == 4
    assert "121,927.24" in wrong.text


def test_verify_exits_with_0_for_a_right_dispatch(command):
    right = command("pipeline=verify system=ieee3 dispatch=[300.27,400,149.73] claimed=8234.07")
    assert right.status == 0
    assert right.result["verdict"] == "consistent with rounding"
    assert right.result["cost"] == pytest.approx(8234.07, abs=0.1)  # the outputs are rounded
