"""Check a published dispatch, a claimed cost, or both."""

import re
from collections.abc import Sequence
from dataclasses import replace

from eldlab.app.config import Config
from eldlab.app.record import Run
from eldlab.app.session import Session
from eldlab.experiment.job import fingerprint
from eldlab.io.dispatch import read_dispatch
from eldlab.io.reader import Reader
from eldlab.model.system import System
from eldlab.problems import problem_of
from eldlab.referee.verify import Figure, verify
from eldlab.report import verify as report
from eldlab.report.document import write_csv
from eldlab.report.solve import dispatch_table


def run(config: Config, session: Session) -> int:
    system = config.build_system()
    reader = Reader()
    outputs = None if config.dispatch is None else _outputs(reader, config.dispatch, system)
    system = replace(system, notes=(*system.notes, *reader.notes()))
    verification = verify(
        system,
        outputs,
        config.claimed,
        bound_seconds=config.bound_seconds,
        reported=config.reported,
    )

    params = problem_of(system).description()
    params |= {"claimed": config.claimed, "verdict": verification.verdict}
    about = f"The verdict is: {verification.verdict}."
    verified = Run(f"verify {system.name}", about, params, fingerprint(params), [system])
    with session.archive.record(verified, config) as record:
        session.terminal.show(report.blocks(verification))
        content = verification.to_dict()
        record.set_result(content)
        record.log(
            **{key: content[key] for key in ("cost", "loss", "mismatch", "lower_bound", "gap")}
        )
        if verification.check:
            record.log_breaches(problem_of(system).breaches(verification.check))
            write_csv(record.folder, dispatch_table(problem_of(system), verification.check))
    return 1 if verification.verdict == "wrong" else 0


def _outputs(reader: Reader, dispatch: str | list[Figure], system: System) -> Sequence[Figure]:
    if isinstance(dispatch, list):
        return dispatch
    if re.fullmatch(r"\[.*\]|[-+\d.eE]+([,; ]+[-+\d.eE]+)+", dispatch, re.S):
        return re.findall(r"[^\[\],;\s]+", dispatch)
    return read_dispatch(reader, dispatch, system)
