"""How the trials spent their budget."""

from collections.abc import Iterator, Mapping

from eldlab.algorithms.base import CompiledAlgorithm
from eldlab.algorithms.outside.course import Course
from eldlab.experiment.conduct import share_in_words
from eldlab.experiment.job import Job
from eldlab.experiment.result import Result, searches_among
from eldlab.report.document import Block, Unshown
from eldlab.report.table import Column, Table
from eldlab.report.words import plural


def spends_its_budget(job: Job) -> bool:
    """Whether that is certain before it runs."""
    return isinstance(job.method, CompiledAlgorithm) and job.method.iterations is None


def effort_phrase(*jobs: Job) -> str:
    """For jobs with the same settings."""
    budget = jobs[0].budget
    searches = [job for job in jobs if len(job.method.checkpoints(budget))]
    trials = (searches or jobs)[0].settings.trials
    if all(map(spends_its_budget, searches)):
        return f"{trials} {plural('trial', trials)} of {budget:,} evaluations"
    return f"{trials} {plural('trial', trials)} with an evaluation budget of {budget:,}"


def effort_of_one(result: Result) -> Iterator[Block]:
    """Nothing, where the introduction has said it all."""
    if spends_its_budget(result.job) or not len(result.checkpoints) or not result.trials:
        return
    yield _effort_sentence(result)
    yield from _bounds_in_percent(result)
    yield from result.warnings


def _effort_sentence(result: Result) -> str:
    used = _span([trial.evaluations for trial in result.trials])
    courses = _scheduled_courses(result)
    reached = result.summary.get("schedule_reached_mean")
    sentence = f"Each trial used {used} evaluations"
    if courses:
        restarts = _span([course.restarts for course in courses])
        sentence += f", with {restarts} {'restart' if restarts == '1' else 'restarts'}"
    if reached is not None:
        schedule = _schedule(courses[0])
        sentence += f", and came {share_in_words(reached)} through its schedule of {schedule}"
    return f"{sentence}."


def effort_of_several(results: Mapping[str, Result], name: str) -> Iterator[Block]:
    searches = searches_among(results)
    if all(spends_its_budget(result.job) for result in searches.values()):
        return
    columns = [
        Column("Algorithm"),
        Column("Evaluations", ",.0f"),
        Column("Restarts", ".4g"),
        Column("Schedule"),
        Column("Reached"),
    ]
    rows = [[label, *_effort_cells(result)] for label, result in searches.items()]
    note = "Means over the trials. Reached: how far through its own schedule the optimiser came."
    table = Table(name, "How the budget was spent", columns, rows, note)
    figures = [column.title for column in columns[1:]]
    constant = table.constant_columns(figures)
    if len(constant) < len(figures):
        yield table.without(constant)
    else:
        yield Unshown(table)
        yield _effort_sentence(next(iter(searches.values())))
    for result in searches.values():
        yield from _bounds_in_percent(result)
        yield from result.warnings


def _effort_cells(result: Result) -> list[object]:
    summary = result.summary
    courses = _scheduled_courses(result)
    reached = summary.get("schedule_reached_mean")
    return [
        summary["evaluations_mean"],
        summary.get("restarts_mean", 0),
        _schedule(courses[0]) if courses else None,
        None if reached is None else share_in_words(reached),
    ]


def _scheduled_courses(result: Result) -> list[Course]:
    return [trial.course for trial in result.trials if trial.course and trial.course.schedule]


def _schedule(course: Course) -> str:
    return f"{course.schedule:,} {course.schedule_counts}"


def _bounds_in_percent(result: Result) -> Iterator[str]:
    if not any(trial.course and trial.course.bounds_in_percent for trial in result.trials):
        return
    name = result.job.method.name
    if result.job.system.controls:
        yield f"The controls differ in scale, so {name} searched each one's range as 0 to 100%."
    else:
        yield (
            f"{name} needs the same bounds for every unit, so it searched "
            "each unit's range as 0 to 100%."
        )


def _span(counts: list[int]) -> str:
    least = min(counts)
    most = max(counts)
    return f"{least:,}" if least == most else f"{least:,} to {most:,}"
