import pytest


@pytest.mark.slow
def test_the_cost_loss_front_dominates_the_moep_papers_points(command):
    front = command(
        "pipeline=pareto algo=ep system=ieee30_moep trials=2 bound_seconds=0", drawn=True
    ).result["front"]
    assert (front[0]["cost"], front[-1]["loss"]) == pytest.approx((782.25, 3.79), abs=0.02)
    for cost, loss in [(866.60, 5.39), (802.10, 6.08), (787.60, 8.97)]:
        assert any(point["cost"] < cost and point["loss"] < loss for point in front)


def test_the_cost_emission_front(command):
    front = command("pipeline=pareto algo=exact system=basu10 steps=3").result["front"]
    ends = front[0]["cost"], front[-1]["emission"]
    assert ends == pytest.approx((111_497.63, 3932.24), abs=0.01)
