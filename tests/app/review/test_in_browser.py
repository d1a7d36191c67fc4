"""The review page in headless Chromium, by keyboard alone."""

import signal
from pathlib import Path

import psutil
import pytest

from printed_tables import THREE_DEMANDS
from support import RUN, free_port, listening, outcome_of, wait_until

pytestmark = pytest.mark.slow


def press_tab_until(page, text):
    for _ in range(10):
        page.keyboard.press("Tab")
        if page.evaluate("document.activeElement.innerText").startswith(text):
            return
    raise AssertionError(f"Tab never reached {text!r}")


def press_enter_and_wait(page):
    with page.expect_navigation():
        page.keyboard.press("Enter")
    page.locator("#verdict:focus").wait_for()


def test_from_a_pasted_table_to_the_report_with_a_correction_on_the_way(spawn, page):
    port = free_port()
    home = f"http://127.0.0.1:{port}/"
    server = spawn(RUN, "pipeline=review", f"port={port}")
    wait_until(lambda: listening(port))
    sockets = psutil.Process(server.pid).net_connections()
    assert {connection.laddr.ip for connection in sockets} == {"127.0.0.1"}
    requests = []
    page.on("request", lambda request: requests.append(request.url))

    page.goto(home)
    page.locator("#pasted:focus").wait_for()
    page.keyboard.insert_text(THREE_DEMANDS.replace("292.60", "292,6,0"))
    press_tab_until(page, "Check the table")
    press_enter_and_wait(page)
    assert "1 is not judged" in page.inner_text("#verdict")

    press_tab_until(page, "Go to the first cell")
    page.keyboard.press("Enter")
    page.locator("[aria-invalid]:focus").wait_for()
    page.keyboard.press("ControlOrMeta+A")
    page.keyboard.type("292.60")
    press_enter_and_wait(page)
    assert "not judged" not in page.inner_text("#verdict")

    page.set_viewport_size({"width": 360, "height": 700})
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
    press_tab_until(page, "Download the report")
    with page.expect_download() as download:
        page.keyboard.press("Enter")
    report = Path(download.value.path()).read_text("utf-8")
    assert "basu10 at 1,500 MW, 1,800 MW and 2,000 MW" in report
    assert "292.60" in report
    assert "public copies" in report
    assert "below the proved bound" not in report
    assert all(url.startswith(home) for url in requests)

    server.send_signal(signal.SIGINT)
    outcome = outcome_of(server, timeout=30)
    assert outcome.status == 0
    assert outcome.text.splitlines()[-1] == "Ctrl-C stops it."
    assert not list(Path().iterdir())
