"""The main job as a whole command, with and without tracking, and beside an earlier commit."""

import argparse
import os
import subprocess
import sys
import time
from functools import partial
from tempfile import TemporaryDirectory

from timing import checked_out, fastest, show


def seconds(environment, folder, keys, until):
    """Until a line that starts so appears, or else until the command ends."""
    command = [sys.executable, "-c", "from eldlab.app.cli import main; main()", *keys]
    started, seen = time.perf_counter(), None
    with subprocess.Popen(command, env=environment, cwd=folder, stdout=subprocess.PIPE) as process:
        for line in process.stdout:
            if until and line.startswith(until):
                seen = time.perf_counter()
    assert process.returncode == 0
    return (seen or time.perf_counter()) - started


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--against", default="0022e9a", help="a commit; by default 0.1.0")
    with checked_out(parser.parse_args().against) as earlier, TemporaryDirectory() as folder:
        cases = {
            "the summary, untracked": (["tracking.enabled=false"], b"Proved"),
            "the summary": ([], b"Proved"),
            "the whole command": ([], None),
            "a tiny job, untracked": (["budget=9", "tracking.enabled=false"], b"Proved"),
        }
        times = fastest(
            {
                (label, version): partial(seconds, environment, folder, *case)
                for label, case in cases.items()
                for version, environment in (("now", os.environ), ("then", earlier))
            }
        )
    rows = [
        [k, times[k, "now"], times[k, "then"], times[k, "now"] / times[k, "then"]] for k in cases
    ]
    show("Seconds", {"Until": "", "Now": ".2f", "Earlier": ".2f", "Ratio": ".2f"}, rows)


if __name__ == "__main__":
    main()
