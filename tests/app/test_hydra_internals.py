"""What we rely on in Hydra's private parts, so that a new Hydra fails here first."""

from hydra.core.plugins import Plugins

from eldlab.app.hydra_internals import hydra_options_parser, receiving_returns

A_MULTIRUN = """
import hydra
from eldlab.app.hydra_internals import receiving_returns

@hydra.main(version_base="1.3")
def double(config):
    return 2 * config.x

returned = []
with receiving_returns(returned.append):
    double()
print(returned)
"""


def test_the_parser_tells_overrides_from_options():
    parsed = hydra_options_parser().parse_args(["-m", "--config-dir", "mine", "algo=cs", "seed=1"])
    assert parsed.overrides == ["algo=cs", "seed=1"]
    assert parsed.multirun
    assert parsed.config_dir == "mine"


def test_each_job_of_a_multirun_hands_over_what_it_returns(spawn, write):
    process = spawn(write("double.py", A_MULTIRUN), "-m", "+x=1,2,3")
    assert process.communicate()[0].splitlines()[-1] == "[2, 4, 6]"


def test_hydra_is_left_as_it_was():
    before = Plugins.instance().instantiate_launcher
    with receiving_returns(print):
        assert Plugins.instance().instantiate_launcher != before
    assert Plugins.instance().instantiate_launcher == before
