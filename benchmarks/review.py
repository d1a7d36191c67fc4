"""A warm verdict on the review page, beside the same from the command. No system is named."""

import runpy
import subprocess
import sys
import time
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from eldlab.app.review.pages import review_app
from eldlab.experiment.reference import forget_references
from timing import fastest, show

PRINTED = runpy.run_path(str(Path(__file__).parents[1] / "tests/printed_tables.py"))
TABLES = {
    "nine dispatches at three demands": PRINTED["THREE_DEMANDS"],
    "twelve costs, forty units": PRINTED["UNDER_A_PAGE_HEAD"],
    "forty units in two halves": PRINTED["TWO_HALVES"],
}


def on_the_page(client, text):
    forget_references()  # so that each round proves its bounds, as for a new table
    started = time.perf_counter()
    response = client.post("/", base_url="http://127.0.0.1:5001", data={"pasted": text})
    assert response.status_code == 200
    return time.perf_counter() - started


def by_the_command(text):
    command = [sys.executable, "-c", "from eldlab.app.cli import main; main()"]
    command += ["pipeline=verify", "table=table.txt", "tracking.enabled=false"]
    with TemporaryDirectory() as folder:
        Path(folder, "table.txt").write_text(text, "utf-8")
        started = time.perf_counter()
        status = subprocess.run(command, cwd=folder, stdout=subprocess.DEVNULL).returncode
        assert status in (0, 1)
        return time.perf_counter() - started


def main():
    client = review_app(5001).test_client()
    rows = []
    for label, text in TABLES.items():
        page = partial(on_the_page, client, text)
        times = fastest({"page": page, "command": partial(by_the_command, text)})
        rows.append([label, times["page"], times["command"], times["page"] / times["command"]])
    show("Seconds", {"Table": "", "Page": ".2f", "Command": ".1f", "Ratio": ".2f"}, rows)


if __name__ == "__main__":
    main()
