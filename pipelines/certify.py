"""Write a proof of the lower bound, and a program that checks it."""

from eldlab.app.config import Config
from eldlab.app.record import RunDescription
from eldlab.app.session import Session
from eldlab.bounds.certificate.write import require_certifiable
from eldlab.experiment.certification import certify
from eldlab.experiment.job import fingerprint
from eldlab.problems import problem_of
from eldlab.report.certify import summary


def run(config: Config, session: Session) -> int:
    system = config.build_system()
    require_certifiable(system)  # before a weighted objective, whose scale takes solving
    objective = config.build_objective(system)
    about = f"A certificate for {system.name} at {system.load_text}."
    session.terminal.show([about, *system.notes])
    proof = certify(system, objective, config.bound_seconds, config.tolerance)

    params = problem_of(system).description() | {"objective": str(objective)}
    certified = RunDescription(
        f"certify {system.name}", about, params, fingerprint(params), [system]
    )
    with session.archive.record(certified, config) as record:
        proof.save(record.folder)
        record.set_result(params | proof.figures() | {"dispatch": proof.best.dispatch})
        record.log(**proof.figures())
        session.terminal.show(summary(proof))
    return 0
