"""Write a proof of the lower bound, and a program that checks it."""

from eldlab.algorithms.exact import Exact
from eldlab.app.config import Config
from eldlab.app.record import Run
from eldlab.app.session import Session
from eldlab.bounds.certificate.write import certificate_of, require_certifiable, write_certificate
from eldlab.errors import InputError
from eldlab.experiment.job import fingerprint
from eldlab.experiment.solve import solve
from eldlab.problems import problem_of


def run(config: Config, session: Session) -> int:
    system, seconds = config.build_system(), config.bound_seconds
    require_certifiable(system)
    objective = config.build_objective(system)
    found = solve(
        system, Exact(time_limit=seconds), objective=objective, tolerance=config.tolerance
    )
    if found.best is None:
        raise InputError(
            "No dispatch was found in time, so nothing is certified. Raise bound_seconds."
        )
    value, precision, unit = found.best.value, found.precision, found.job.unit

    params = problem_of(system).description() | {"objective": str(objective)}
    about = f"A certificate for {system.name} at {system.load_text}."
    certified = Run(f"certify {system.name}", about, params, fingerprint(params), [system])
    session.terminal.show([about, *system.notes])
    with session.archive.record(certified, config) as record:
        certificate = certificate_of(system, objective, value, precision.tolerance / 10, seconds)
        write_certificate(record.folder / "certificate.json", certificate)
        bound, boxes = certificate["lower_bound"], len(certificate["boxes"])
        figures = {"lower_bound": bound, "value": value, "gap": value - bound, "boxes": boxes}
        record.set_result(params | figures | {"dispatch": found.best.dispatch})
        record.log(**figures)
        say = session.terminal.say
        say(f"Proved and checked: no dispatch is below {bound:,} {unit}. Boxes: {boxes:,}.")
        say(f"The best dispatch, at {value:{precision.fine}}, is {value - bound:.2g} above that.")
        if value - bound > precision.tolerance:
            say("Warning: bound_seconds, or the limit on boxes, left that gap open.")
        say("To check it with only mpmath: python check_certificate.py certificate.json")
    return 0
