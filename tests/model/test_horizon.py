import pytest

from eldlab import InputError, load_system


def test_a_horizon_has_a_limit():
    with pytest.raises(InputError, match="100,000"):
        load_system("ded10").at_demand([1500] * 10_001)


def test_a_horizon_has_no_network():
    with pytest.raises(InputError, match="network"):
        load_system("ieee30").at_demand([250, 260])
