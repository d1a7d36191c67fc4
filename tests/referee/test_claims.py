"""The papers' printed figures, against what an independent audit of them found."""

import pytest

from eldlab.app.config import Config
from eldlab.data.published import load_paper
from eldlab.referee.arithmetic import COMPUTED
from eldlab.referee.claim import agreement


def judged(paper, kind, **changes):
    for entry in load_paper(paper).entries:
        if entry.kind == kind:
            config = Config(**entry.config | changes)
            yield from COMPUTED[kind](entry, config.build_system())


@pytest.mark.parametrize(
    ("obtained", "verdict"), [(99.5, "matched"), (99.4, "better"), (101, "worse"), (None, "worse")]
)
def test_the_rule(obtained, verdict):
    assert agreement(100, obtained, tolerance=0.5) == verdict


@pytest.mark.parametrize(("paper", "count"), [("mcsos", 11), ("moep", 9)])
def test_the_pre_optimised_figures_all_match(paper, count):
    assert [claim.verdict for claim in judged(paper, "start")] == ["matched"] * count


def test_the_cs_papers_forty_unit_dispatch_costs_more_than_claimed():
    (claim,) = (c for c in judged("cs", "dispatch") if c.claimed == 121_412.72)
    assert round(claim.obtained, 2) == 121_441.37
    assert claim.verdict == "not attainable"


def test_the_moais_base_cost_is_not_that_of_its_dispatch():
    (claim,) = (c for c in judged("moep", "dispatch") if c.claimed == 869.87)
    assert round(claim.obtained) == 798
    assert claim.verdict == "not attainable"


def test_every_moep_point_is_dominated():
    claims = list(judged("moep", "tradeoff", q_limits="switch"))
    assert {claim.verdict for claim in claims} == {"better"}
    audited = [807.22, 794.36, 782.25, 1336.48, 1335.71, 1335.70, 1605.31]
    assert [claim.obtained for claim in claims] == pytest.approx(audited, abs=0.02)


def test_the_mcsos_outage_as_stated_has_no_feasible_dispatch():
    assert [claim.verdict for claim in judged("mcsos", "as_stated")] == ["not attainable"]


def test_a_surplus_that_the_paper_prints_itself_is_credited_to_it():
    flagged = [c for c in judged("acs", "dispatch") if "exceeds demand" in c.note]
    assert len(flagged) == 10
    assert sum("The paper itself prints" in c.note for c in flagged) == 9
