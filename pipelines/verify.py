"""Check published dispatches, claimed costs, or both."""

import re
from collections.abc import Iterator
from dataclasses import replace
from functools import cache, partial
from pathlib import Path

from eldlab.app.config import Config
from eldlab.app.record import Record, RunDescription
from eldlab.app.session import Session
from eldlab.errors import InputError
from eldlab.experiment.job import fingerprint
from eldlab.io.formats.reader import Reader
from eldlab.io.meanings.claims import Stated, read_claims
from eldlab.io.meanings.dispatch import read_dispatches
from eldlab.io.meanings.leftovers import refuse_other_demands
from eldlab.io.meanings.outputs import typed_outputs
from eldlab.model.objective import COST
from eldlab.model.system import System
from eldlab.problems import problem_of
from eldlab.referee.verify import Judged, Verification, verify
from eldlab.report import verify as report
from eldlab.report.document import write_csv, write_report
from eldlab.report.views import view_of

_MOST_PROBLEMS = 100


def run(config: Config, session: Session) -> int:
    system = config.build_system()
    reader = Reader(config.system.get("encoding"))
    stated = _stated(config, reader, system)
    if all(row.system is None for row in stated):  # another system has a demand of its own
        row_demands = [row.demand for row in stated if row.demand is not None]
        refuse_other_demands(reader.leftovers(), [*system.demands, *row_demands])
    is_table = stated[0].method is not None
    if is_table and (config.claimed is not None or config.reported):
        raise InputError("claimed and reported are for a single result. Put them in the table.")
    judged = list(_judged(config, system, stated))
    verifications = [result.verification for result in judged]
    wrong = [verification for verification in verifications if verification.verdict == "wrong"]
    systems = list(dict.fromkeys(verification.system for verification in verifications))

    if is_table:
        names = dict.fromkeys(checked_system.name for checked_system in systems)
        params = {"system": ",".join(names), "rows": len(judged)}
        about = f"Results not consistent with the data: {len(wrong)} of {len(judged)}."
        withheld = [result for result in verifications if result.verdict == "not judged"]
        if withheld:
            about += f" Not judged: {len(withheld)}."
    else:
        params = problem_of(system).description()
        params |= {"claimed": config.claimed, "verdict": verifications[0].verdict}
        about = f"The verdict is: {params['verdict']}."
    verified = RunDescription(
        f"verify {params['system']}", about, params, fingerprint(params), systems
    )
    with session.archive.record(verified, config) as record:
        if is_table:
            session.terminal.show([*reader.notes(), *report.tables(judged), "", about])
            rows = [{"method": method, **verdict.to_dict()} for method, verdict in judged]
            record.set_result({"rows": rows, "notes": reader.notes()})
            record.log(rows=len(rows), wrong=len(wrong))
        else:
            session.terminal.show([*reader.notes(), *report.blocks(verifications[0])])
            _record_one(record, verifications[0])
        proofs = list(_certificates(record.folder, wrong, config.bound_seconds))
        session.terminal.show(proofs)
        page = report.page(judged, [*reader.notes(), *proofs])
        write_report(record.folder, "A check of reported dispatch results", list(page))
    return 1 if wrong else 0


def _stated(config: Config, reader: Reader, system: System) -> list[Stated]:
    dispatch = config.dispatch
    if config.claims is not None:
        if dispatch is not None:
            raise InputError("Give claims or dispatch. A table of dispatches may hold their costs.")
        return read_claims(reader, config.claims)
    if isinstance(dispatch, str) and typed_outputs(dispatch) is None:
        return read_dispatches(reader, dispatch, system)
    return [Stated(None, None, dispatch=dispatch)]


def _judged(config: Config, given: System, stated: list[Stated]) -> Iterator[Judged]:
    @cache
    def system_of(name: str | None, demand: float | None) -> System:
        if name is None and demand is None:
            return given
        changed = config
        if name not in (None, given.name):
            changed = replace(changed, system={"name": str(name).lower()})
        if demand is not None:
            changed = replace(changed, demand=demand)
        return changed.build_system()

    problems = {(row.system, row.demand) for row in stated}
    if len(problems) > _MOST_PROBLEMS:
        raise InputError(
            f"The table has {len(problems)} systems and demands; the limit is {_MOST_PROBLEMS}."
        )
    judge = partial(verify, bound_seconds=config.bound_seconds)
    for row in stated:
        if row.method is None:
            yield Judged(None, judge(given, row.dispatch, config.claimed, reported=config.reported))
            continue
        try:
            system = system_of(row.system, row.demand)
            yield Judged(row.method, judge(system, row.dispatch, row.cost, reported=row.reported))
        except InputError as error:
            raise type(error)(f"{row.method}: {error}") from None


def _record_one(record: Record, verification: Verification) -> None:
    content = verification.to_dict()
    system = verification.system
    record.set_result(content)
    record.log(**{key: content[key] for key in ("cost", "loss", "mismatch", "lower_bound", "gap")})
    if verification.check:
        record.log_breaches(problem_of(system).breaches(verification.check))
        write_csv(record.folder, view_of(system).dispatch_table(verification.check))


def _certificates(folder: Path, judged: list[Verification], seconds: float) -> Iterator[str]:
    """Write one for each system that has a claim below its bound, and say where it is."""
    refuted = {
        verification.system: verification for verification in judged if verification.below_bound
    }
    for number, (system, verification) in enumerate(refuted.items(), 1):
        from eldlab.bounds.certificate.write import certificate_of, write_certificate

        best = verification.reference.value
        gap = verification.precision.gap
        try:
            certificate = certificate_of(system, COST, best, gap, seconds)
        except InputError as error:
            yield f"No certificate is attached. {error}"
            continue
        suffix = re.sub(r"\W+", "_", f"_{number}_{system.name}") if len(refuted) > 1 else ""
        path = folder / f"certificate{suffix}.json"
        write_certificate(path, certificate)
        yield (
            f"No dispatch of {system.name} at {system.load_text} costs less than "
            f"{certificate['lower_bound']:,} $/h. To check that with only Python and mpmath: "
            f"python check_certificate.py {path.name}"
        )
