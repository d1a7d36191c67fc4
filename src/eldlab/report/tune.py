"""The report of a parameter study."""

from collections.abc import Iterator, Mapping
from typing import Any

from eldlab.experiment.result import STATISTICS, Result
from eldlab.experiment.statistics import ALPHA, rank
from eldlab.experiment.tuning import Study
from eldlab.report import plots
from eldlab.report.document import Block
from eldlab.report.solve import effort_phrase, optimum_sentence, statistic_columns
from eldlab.report.table import Column, Table


def gain(defaults: Result, tuned: Result) -> dict[str, Any]:
    """The tuned parameters against the starting ones, both on fresh seeds."""
    before, after = defaults.summary["mean"], tuned.summary["mean"]
    pair = rank({"defaults": defaults, "tuned": tuned}).pairs[0]
    return {"gain": None if before is None or after is None else before - after, "p": pair.p}


def blocks(
    study: Study, fresh: Mapping[str, Result], importances: Mapping[str, float]
) -> Iterator[Block]:
    job, points, keys = study.job, study.points(), list(study.search.space)
    spec = fresh["tuned"].precision.spec
    measure = f"{job.objective.name} ({job.unit})"
    if study.search.sampler == "tpe":
        points = sorted(points, key=lambda p: (p["pruned"], -p["feasible_rate"], p["mean"] or 0))
    columns = [*(Column(key, ".4g") for key in keys), *statistic_columns(fresh["tuned"])]
    rows = [
        [*(p["params"][key] for key in keys), *(p[name] for name in STATISTICS)] for p in points
    ]
    remarks = [_remark(point) for point in points]
    if any(remarks):
        columns.append(Column("Remark"))
        rows = [[*row, remark] for row, remark in zip(rows, remarks, strict=True)]
    title = f"{job.method.name} on {job.system.name}: {measure} over {effort_phrase(job)}"
    yield Table("points", title, columns, rows, "Every point runs on the same tuning seeds.")
    yield plots.response(points, study.search.space, measure)
    if len(importances) > 1:
        yield plots.importances(importances)
        yield Table(
            "importances",
            "Importances",
            [Column("Parameter"), Column("Share", ".1%")],
            list(importances.items()),
        )

    columns = [Column("Parameters"), *statistic_columns(fresh["tuned"]), Column("Mean gap", spec)]
    figures = [*STATISTICS, "gap_mean"]
    if fresh["tuned"].bound_is_open:
        columns.append(Column("To best known", spec))
        figures.append("gap_to_best_mean")
    columns.append(Column("Feasible", ".0%"))
    figures.append("feasible_rate")
    rows = [[label, *(result.summary[name] for name in figures)] for label, result in fresh.items()]
    yield Table(
        "validation",
        "The winner and the defaults on fresh seeds",
        columns,
        rows,
        optimum_sentence(fresh["tuned"]),
    )
    outcome = gain(fresh["defaults"], fresh["tuned"])
    if outcome["gain"] is not None:
        verdict = "significant" if outcome["p"] < ALPHA else "not significant"
        test = f"Mann-Whitney p = {outcome['p']:.2g}, {verdict}"
        yield f"Gain in the mean: {outcome['gain']:{spec}} {job.unit} ({test})."
    if fresh["tuned"].treatment != job.settings.constraints and any(
        "treatment" not in p for p in points
    ):
        yield (
            "Warning: some points were measured by eldlab 0.1.0, whose evaluator(points) "
            "repaired at random. resume=false measures them all afresh."
        )
    yield "Best parameters: " + " ".join(
        f"algo.{key}={value}" for key, value in study.best_params().items()
    )


def _remark(point: Mapping[str, Any]) -> str:
    pruned = [f"pruned after {point['trials']} trials"] * point["pruned"]
    failed = [f"{1 - point['feasible_rate']:.0%} infeasible"] * (point["feasible_rate"] < 1)
    return ", ".join(pruned + failed)
