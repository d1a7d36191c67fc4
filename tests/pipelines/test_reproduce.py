import pytest


@pytest.mark.slow
def test_reproduce_finds_what_is_known_of_the_aaa_paper(command):
    outcome = command("pipeline=reproduce paper=aaa quick=true")
    assert "quick run" in outcome.text
    assert {conclusion["outcome"] for conclusion in outcome.result["conclusions"]} == {"not tested"}
    findings = [experiment["finding"] for experiment in outcome.result["experiments"][:5]]
    assert findings == ["too few trials", "not attainable", *["inconsistent in itself"] * 3]
    printed = {
        round(claim["obtained"], 2): claim["verdict"]
        for claim in outcome.result["claims"]
        if claim["quantity"] == "cost of the printed dispatch"
    }
    assert printed[8234.07] == "matched"
    assert {printed[cost] for cost in (121_927.24, 17_969.35, 15_444.27)} == {"not attainable"}
