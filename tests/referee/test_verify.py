import pytest

from eldlab import InputError, load_system, verify
from support import AAA_FORTY, CS_THIRTEEN


def test_the_aaa_papers_forty_unit_dispatch():
    judged = verify(load_system("ieee40"), AAA_FORTY.split(), "121409.17")
    assert judged.verdict == "wrong"
    assert judged.check.cost == pytest.approx(121_927.24, abs=0.005)
    assert [v.unit for v in judged.check.violations if v.unit] == ["18", "34", "35", "36"]
    assert any("below the proved bound" in fault for fault in judged.faults)


def test_the_cs_papers_thirteen_unit_dispatch():
    judged = verify(load_system("ieee13"), CS_THIRTEEN.split(), "17963.83")
    assert judged.verdict == "consistent with rounding"
    assert judged.check.cost == pytest.approx(17_964.12, abs=0.005)


def test_more_printed_digits_leave_less_to_rounding():
    padded = [mw + "000" for mw in CS_THIRTEEN.split()]
    assert verify(load_system("ieee13"), padded, "17963.83").verdict == "wrong"


@pytest.mark.parametrize(
    ("claimed", "verdict"),
    [
        ("121412.50", "wrong"),
        ("121412.53", "possible"),
        ("121412", "possible"),
        ("900000", "wrong"),
    ],
)
def test_a_claim_alone(claimed, verdict):
    assert verify(load_system("ieee40"), claimed=claimed).verdict == verdict


@pytest.mark.parametrize(
    ("name", "claimed", "variant"),
    [("ieee13", "17960.37", "ieee13_e150"), ("ieee6", "15443.08", "B00 = 0.056 MW")],
)
def test_a_claim_that_fits_other_data_names_them(name, claimed, variant):
    judged = verify(load_system(name), claimed=claimed)
    assert judged.verdict == "wrong"
    assert f"equals the optimum of the variant {variant}" in " ".join(judged.variants)


@pytest.mark.parametrize("dispatch", [[1, 2], [300, "x", 150], [300, float("nan"), 150], None])
def test_a_malformed_dispatch_is_refused(dispatch):
    with pytest.raises(InputError):
        verify(load_system("ieee3"), dispatch)
