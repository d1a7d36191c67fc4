import pytest

from eldlab.data import catalog


@pytest.mark.slow
@pytest.mark.parametrize("name", catalog())
def test_an_exported_system_reads_back_the_same(name, command):
    keys = command(f"pipeline=export system={name}").text.split("eldlab ")[-1]
    small = "trials=1 budget=60 bound_seconds=0"
    if "textbook_tolerance" in catalog()[name]:
        small += " q_limits=saadat"
    copy, original = (command(f"{k} {small}").result for k in (keys, f"system={name}"))
    assert copy["system_hash"] == original["system_hash"]
