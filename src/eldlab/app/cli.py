"""The entry point of `eldlab` and `python run.py`. It imports late, to answer quickly."""

import _thread
import gc
import os
import signal
import sys
import threading
import warnings
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from eldlab import __version__
from eldlab.errors import ClusterError, InputError
from eldlab.tracking.location import redact

BAD_INPUT = 2
INTERRUPTED = 130
_SECONDS_WITHOUT_COLLECTING = 10
_ALLOCATIONS_BETWEEN_COLLECTIONS = 200_000


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        with suppress(AttributeError):
            stream.reconfigure(errors="replace")  # type: ignore[union-attr]
    # A batch system's SIGTERM deserves the same orderly stop as Ctrl-C.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    sys.unraisablehook = _redeliver_interrupt
    # Collecting garbage during the large imports, and at exit, takes a quarter of a short run.
    gc.disable()
    collect_later = threading.Timer(_SECONDS_WITHOUT_COLLECTING, gc.enable)
    collect_later.daemon = True
    collect_later.start()
    gc.set_threshold(_ALLOCATIONS_BETWEEN_COLLECTIONS)
    # MLflow's libraries silence these as they load, but Numba's compiler, at work in another
    # thread, would undo that.
    warnings.filterwarnings("ignore", module="urllib3|requests|sqlalchemy|mlflow")
    try:
        status = run(sys.argv[1:])
    except KeyboardInterrupt:
        print("Interrupted.", file=sys.stderr, flush=True)
        with suppress(OSError):
            sys.stdout.flush()
        os._exit(INTERRUPTED)  # a thread may be deep in the compiler or in a user's code
    gc.freeze()
    sys.exit(status)


def _redeliver_interrupt(dropped: "sys.UnraisableHookArgs") -> None:
    """Python drops a Ctrl-C that lands in a finaliser, and imports run many of those."""
    if dropped.exc_type is KeyboardInterrupt:
        threading.Timer(0.01, _thread.interrupt_main).start()
    else:
        sys.__unraisablehook__(dropped)


def run(arguments: list[str]) -> int:
    """Run a command line and return its exit status."""
    if {"-h", "--help"} & set(arguments):
        print((Path(__file__).parent / "help.txt").read_text(encoding="utf-8"), end="")
        return 0
    if "--version" in arguments:
        print(f"eldlab {__version__}")
        return 0
    from eldlab.app.launcher import launch

    return reporting_errors(lambda: launch(arguments, reporting_errors))


def reporting_errors(action: Callable[[], int]) -> int:
    try:
        return action()
    except (InputError, ClusterError, MemoryError) as error:
        print(f"Error: {redact(str(error)) or 'out of memory.'}", file=sys.stderr)
        return BAD_INPUT
