"""Check published dispatches, claimed costs, or both."""

import re
from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from pathlib import Path

from eldlab.app.config import Config
from eldlab.app.record import Record, Run
from eldlab.app.session import Session
from eldlab.errors import InfeasibleError, InputError
from eldlab.experiment.job import fingerprint
from eldlab.io.claims import Stated, read_claims
from eldlab.io.dispatch import read_dispatches
from eldlab.io.outputs import typed_outputs
from eldlab.io.reader import Reader
from eldlab.model.objective import COST
from eldlab.model.system import System
from eldlab.problems import problem_of
from eldlab.referee.verify import Verification, verify
from eldlab.report import verify as report
from eldlab.report.document import write_csv, write_report
from eldlab.report.views import view_of

_MOST_PROBLEMS = 100


def run(config: Config, session: Session) -> int:
    system, reader = config.build_system(), Reader(config.system.get("encoding"))
    stated = _stated(config, reader, system)
    several = bool(stated[0].method)
    if several and (config.claimed is not None or config.reported):
        raise InputError("claimed and reported are for a single result. Put them in the table.")
    judged = list(_judged(config, system, stated))
    wrong = sum(own.verdict == "wrong" for _, own in judged)
    systems = list(dict.fromkeys(own.system for _, own in judged))

    if several:
        params = {
            "system": ",".join(dict.fromkeys(own.name for own in systems)),
            "rows": len(judged),
        }
        about = f"Results not consistent with the data: {wrong} of {len(judged)}."
    else:
        params = problem_of(system).description()
        params |= {"claimed": config.claimed, "verdict": judged[0][1].verdict}
        about = f"The verdict is: {params['verdict']}."
    verified = Run(f"verify {params['system']}", about, params, fingerprint(params), systems)
    with session.archive.record(verified, config) as record:
        if several:
            session.terminal.show([*reader.notes(), *report.tables(judged), "", about])
            rows = [{"method": method, **own.to_dict()} for method, own in judged]
            record.set_result({"rows": rows, "notes": reader.notes()})
            record.log(rows=len(rows), wrong=wrong)
        else:
            session.terminal.show([*reader.notes(), *report.blocks(judged[0][1])])
            _record_one(record, judged[0][1])
        proofs = list(
            _certificates(record.folder, [own for _, own in judged], config.bound_seconds)
        )
        session.terminal.show(proofs)
        page = report.page(judged, [*reader.notes(), *proofs])
        write_report(record.folder, "A check of reported dispatch results", list(page))
    return int(wrong > 0)


def _stated(config: Config, reader: Reader, system: System) -> list[Stated]:
    """A single result has no method's name."""
    dispatch = config.dispatch
    if config.claims is not None:
        if dispatch is not None:
            raise InputError("Give claims or dispatch. A table of dispatches may hold their costs.")
        return read_claims(reader, config.claims)
    if isinstance(dispatch, str) and typed_outputs(dispatch) is None:
        return read_dispatches(reader, dispatch, system)
    return [Stated("", None, dispatch=dispatch)]


def _judged(
    config: Config, given: System, stated: list[Stated]
) -> Iterator[tuple[str, Verification]]:
    @cache
    def system_of(name: str | None, demand: float | None) -> System:
        if name is None and demand is None:
            return given
        values = config.system if name in (None, given.name) else {"name": str(name).lower()}
        return replace(
            config, system=values, demand=config.demand if demand is None else demand
        ).build_system()

    if (count := len({(own.system, own.demand) for own in stated})) > _MOST_PROBLEMS:
        raise InputError(
            f"The table has {count} systems and demands; the limit is {_MOST_PROBLEMS}."
        )
    for own in stated:
        claimed, reported = (
            (own.cost, own.reported) if own.method else (config.claimed, config.reported)
        )
        try:
            system = system_of(own.system, own.demand)
            seconds = config.bound_seconds
            yield (
                own.method,
                verify(system, own.dispatch, claimed, bound_seconds=seconds, reported=reported),
            )
        except (InputError, InfeasibleError) as error:
            raise type(error)(f"{own.method}: {error}" if own.method else error) from None


def _record_one(record: Record, verification: Verification) -> None:
    content, problem = verification.to_dict(), problem_of(verification.system)
    record.set_result(content)
    record.log(**{key: content[key] for key in ("cost", "loss", "mismatch", "lower_bound", "gap")})
    if verification.check:
        record.log_breaches(problem.breaches(verification.check))
        write_csv(record.folder, view_of(problem.system).dispatch_table(verification.check))


def _certificates(folder: Path, judged: list[Verification], seconds: float) -> Iterator[str]:
    """Write one for each system that has a claim below its bound, and say where it is."""
    refuted = {own.system: own for own in judged if own.below_bound}
    for number, (system, own) in enumerate(refuted.items(), 1):
        from eldlab.bounds.certificate.write import certificate_of, write_certificate

        best, gap = own.reference.value, own.precision.tolerance / 10
        try:
            certificate = certificate_of(system, COST, best, gap, seconds)
        except InputError as error:
            yield f"No certificate is attached. {error}"
            continue
        suffix = re.sub(r"\W+", "_", f"_{number}_{system.name}") * (len(refuted) > 1)
        write_certificate(path := folder / f"certificate{suffix}.json", certificate)
        yield (
            f"No dispatch of {system.name} at {system.load_text} costs less than "
            f"{certificate['lower_bound']:,} $/h. To check that with only Python and mpmath: "
            f"python check_certificate.py {path.name}"
        )
