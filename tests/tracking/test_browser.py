"""The MLflow UI and the HTML report, in headless Chromium."""

import signal
from pathlib import Path

import pytest

from support import RUN, free_port, listening, tracked_runs, wait_until

LABEL = "<b>_A_&amp; 5% <1"
IS_WHOLE = """link => {
    const text = document.createRange();
    text.selectNodeContents(link);
    const cell = link.closest("[role=gridcell]");
    return text.getBoundingClientRect().right < cell.getBoundingClientRect().right;
}"""

pytestmark = pytest.mark.release


def test_a_comparison_in_the_report_and_in_the_ui(command, spawn, page):
    line = "pipeline=compare system=ieee13 algos=[aaa,cs] trials=3 budget=2000"
    result = command(line, tracked=True, drawn=True).result
    port = free_port()
    server = spawn(RUN, "pipeline=ui", f"port={port}")

    requests = []
    page.on("request", lambda request: requests.append(request.url))
    page.goto(Path("out/report.html").absolute().as_uri())
    assert {"AAA", "CS"} <= set(page.locator("table").nth(1).locator("td").all_inner_texts())
    widths = page.locator("img").evaluate_all("images => images.map(image => image.naturalWidth)")
    assert len(widths) == 6
    assert min(widths) > 500
    assert len([url for url in requests if not url.startswith("data:")]) == 1

    link = next(line for line in server.stdout if line.startswith("Open ")).split()[1]
    page.goto(link)
    page.get_by_text("compare ieee13").first.wait_for()
    winner = next(iter(result["rankings"][0]["mean_ranks"]))
    (least,) = [run["summary"]["min"] for run in result["runs"] if run["label"] == winner]
    for column, shown in (("algo", "aaa, cs"), ("system", "ieee13"), ("min", str(least)[:4])):
        page.locator(f'[role=gridcell][col-id*="{column}"]', has_text=shown).first.wait_for()
    children = tracked_runs()[1][1:]
    ids = ",".join(f'"{run.info.run_id}"' for run in children)
    experiment = children[0].info.experiment_id
    page.goto(f'http://127.0.0.1:{port}/#/compare-runs?runs=[{ids}]&experiments=["{experiment}"]')
    page.get_by_text("Comparing 2 Runs").first.wait_for()
    page.get_by_role("row").filter(has_text="algo.pa").first.wait_for()
    page.get_by_role("link", name="convergence_gap").click()
    page.locator(".scatterlayer .trace").nth(1).wait_for()
    assert page.locator(".scatterlayer .trace").first.bounding_box()["width"] > 100

    algos = f"algos=[{{name:aaa,label:{LABEL}}},cs]"
    several = "pipeline=compare systems=[ieee3,ieee6,ieee15] trials=1 budget=9"
    command(several, algos, f"proposed={LABEL}", tracked=True)
    page.goto("about:blank")
    page.goto(link)
    name = page.get_by_role("link", name="compare on 3 systems")
    name.wait_for()
    page.wait_for_function(IS_WHOLE, arg=name.element_handle(), timeout=10_000)
    name.click()
    page.get_by_text(f"{LABEL} wins 0 of 3 tests").wait_for()
    page.locator("code", has_text=LABEL).filter(has_text="15-unit").wait_for()

    server.send_signal(signal.SIGINT)
    assert server.wait(timeout=60) == 0
    wait_until(lambda: not listening(port))
