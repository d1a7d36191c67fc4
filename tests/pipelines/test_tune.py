import shutil

import pytest


def test_a_grid_is_tuned_on_seeds_of_its_own_and_its_winner_can_be_run(command):
    small = "system=ieee13 trials=3 budget=900"
    result = command(f"pipeline=tune algo=cs search=cs_pa {small}", drawn=True).result
    assert [point["params"]["pa"] for point in result["points"]] == [k / 10 for k in range(11)]
    winner = min(result["points"], key=lambda point: point["mean"])
    assert result["best_params"] == winner["params"]
    shutil.copy("out/best.yaml", ".")
    fresh = result["validation"]["tuned"]["summary"]["mean"]
    assert command(f"algo=best.yaml {small}").result["summary"]["mean"] == fresh != winner["mean"]


@pytest.mark.slow
def test_a_tpe_study_prunes_grows_and_never_mixes(command):
    line = "pipeline=tune algo=cs system=ieee13 trials=8"
    first = command(f"{line} budget=500 n_points=16", drawn=True).result
    assert any(point["pruned"] for point in first["points"])
    assert sum(first["importances"].values()) == pytest.approx(1)
    assert command(f"{line} budget=500 n_points=17").result["points"][:-1] == first["points"]
    assert len(command(f"{line} budget=501 n_points=2").result["points"]) == 2
