"""The tables of a parameter study."""

from collections.abc import Sequence
from typing import Any

from eldlab.experiment.points import Point, merit
from eldlab.experiment.result import STATISTICS, Result
from eldlab.experiment.tuning import Tuning
from eldlab.report.effort import effort_phrase
from eldlab.report.solve import optimum_sentence, statistic_columns
from eldlab.report.table import Column, Marked, Table
from eldlab.report.words import best_word

_SAME_SEEDS = "Every point runs on the same tuning seeds."


def measure_of(result: Result) -> str:
    return f"{result.job.measure} ({result.job.unit})"


def points_table(tuning: Tuning, points: Sequence[Point]) -> Table:
    """Those of the whole study. On several systems, each has a column for its mean."""
    if not tuning.is_on_several:
        return points_on_system(tuning, next(iter(tuning.validations)), points, suffix="")
    columns = [
        Column(tuning.printed(system), validation.tuned.precision.spec)
        for system, validation in tuning.validations.items()
    ]
    columns.append(Column("Mean gap", ".4%"))
    winner = min(tuning.points, key=merit) if tuning.has_winner else None
    rows = []
    for point in points:
        means = [point["systems"][system]["mean"] for system in tuning.validations]
        rows.append([*means, Marked(point["mean"], is_bold=point is winner)])
    distance = "above the optimum" if tuning.first.tuned.sign > 0 else "below the exact front's"
    note = f"Mean gap: how far the mean lies {distance}, averaged over the systems."
    caption = f"{tuning.algorithm.name} on all systems: mean {tuning.first.tuned.job.measure}"
    return _beside_parameters(Table("points", caption, columns, rows, note), tuning, points)


def points_on_system(tuning: Tuning, system: str, points: Sequence[Point], suffix: str) -> Table:
    """As in the CS paper's Tables 2 to 4."""
    result = tuning[system].defaults
    columns = statistic_columns(result)
    winner = min(points, key=merit) if tuning.points_differ_on(system) else None
    rows = [
        [Marked(point[name], is_bold=name == "mean" and point is winner) for name in STATISTICS]
        for point in points
    ]
    subject = f"{result.job.method.name} on {tuning.printed(system)}"
    caption = f"{subject}: {measure_of(result)} over {effort_phrase(result.job)}"
    note = f"{_SAME_SEEDS} Bold is the {best_word(result.sign)} mean." if winner else _SAME_SEEDS
    table = Table("points" + suffix, caption, columns, rows, note)
    return _beside_parameters(table, tuning, points)


def validation_table(tuning: Tuning) -> Table:
    figures = {name.capitalize(): name for name in STATISTICS} | {"Mean gap": "gap_mean"}
    if any(each.tuned.bound_is_open for each in tuning.validations.values()):
        figures["To best known"] = "gap_to_best_mean"
    columns = [Column("Parameters"), *(Column(title, "g") for title in figures)]
    columns.append(Column("Feasible", ".0%"))
    if tuning.is_on_several:
        columns.insert(0, Column("System"))

    rows = []
    for system, validation in tuning.validations.items():
        spec = validation.tuned.precision.spec
        for label, result in (("defaults", validation.defaults), ("tuned", validation.tuned)):
            row: list[Any] = [tuning.printed(system), label] if tuning.is_on_several else [label]
            row += [Marked(result.summary[name], spec=spec) for name in figures.values()]
            rows.append([*row, result.summary["feasible_rate"]])
    note = "" if tuning.is_on_several else optimum_sentence(tuning.tuned)
    caption = "The tuned parameters and the defaults on fresh seeds"
    key_columns = 2 if tuning.is_on_several else 1
    table = Table("validation", caption, columns, rows, note, key_columns)
    return table.without(["Feasible"]) if all(row[-1] == 1 for row in rows) else table


def _beside_parameters(figures: Table, tuning: Tuning, points: Sequence[Point]) -> Table:
    """Each row gets its point's parameters before it, and any remark after it."""
    keys = list(tuning.search.space)
    columns = [*(Column(key, ".4g") for key in keys), *figures.columns]
    rows = [
        [*(point["params"][key] for key in keys), *row]
        for point, row in zip(points, figures.rows, strict=True)
    ]
    remarks = [_remark(point) for point in points]
    if any(remarks):
        columns.append(Column("Remark"))
        rows = [[*row, remark] for row, remark in zip(rows, remarks, strict=True)]
    return Table(figures.name, figures.title, columns, rows, figures.note, key_columns=len(keys))


def _remark(point: Point) -> str:
    remarks = []
    if point["pruned"]:
        remarks.append(f"pruned after {point['trials']} trials")
    if point["feasible_rate"] < 1:
        remarks.append(f"{1 - point['feasible_rate']:.0%} infeasible")
    return ", ".join(remarks)
