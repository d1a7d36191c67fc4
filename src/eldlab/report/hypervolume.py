"""The words and tables for fronts that are judged by their hypervolume."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from eldlab.algorithms.exact import Exact
from eldlab.experiment.front_job import FrontJob
from eldlab.experiment.front_result import FrontResult
from eldlab.experiment.job import Job
from eldlab.experiment.result import statistics_of
from eldlab.experiment.tradeoff import Measures
from eldlab.model.indicators import FRONT_SIZE, REFERENCE
from eldlab.model.objective import Objective
from eldlab.model.precision import Precision
from eldlab.model.system import System
from eldlab.report.table import Column, Marked, Table
from eldlab.report.words import counted, measure_in_words

SPEC = ".5f"  # of a figure on the scale from the ideal point to the nadir point
_STATISTICS = ("min", "mean", "max", "std")


class _Indicator(NamedTuple):
    name: str  # as in `FrontTrial.indicators`
    title: str
    spec: str = SPEC


_HYPERVOLUME = _Indicator("hypervolume", "Hypervolume")
_OTHERS_ON_THE_SCALE = (_Indicator("igd_plus", "IGD+"), _Indicator("spacing", "Spacing"))


def title(job: Job) -> str:
    return f"{job.method.name} on {job.system.name} at {job.system.load_text}"


def sum_formula(measures: Measures, factor: float) -> str:
    first, second = measures
    return f"w x {first} + (1 - w) x {factor:.6g} x {second}"


def labels_of(system: System, measures: Measures) -> list[str]:
    """Each objective with its unit."""
    return [f"{name} ({Objective.named(name).unit_on(system)})" for name in measures]


def pair_in_words(measures: Measures) -> str:
    first, second = map(measure_in_words, measures)
    return f"{first} against {second}"


def method_sentence(job: FrontJob) -> str:
    """What the algorithm sees of the two objectives."""
    first, second = job.measures
    name = job.method.name
    if isinstance(job.method, Exact):
        return "The exact solver chooses its own weights."
    if job.is_sweep:
        formula = sum_formula(job.measures, job.factor)
        return f"{name} minimises {formula} at {job.steps:,} weights, which share the budget."
    return f"For each point, {name} gets two values: {first}, and {job.factor:.6g} x {second}."


def scale_sentence(job: FrontJob) -> str:
    scale = job.exact.scale
    ranges = []
    for name, least, most in zip(job.measures, scale.ideal, scale.nadir, strict=True):
        spec = Precision.at(least).spec
        ranges.append(f"{measure_in_words(name)} from {least:{spec}} to {most:{spec}}")
    sentence = (
        f"Between the two optima, the scale runs from 0 to 1: {' and '.join(ranges)}. "
        f"The reference point is ({REFERENCE}, {REFERENCE})."
    )
    if job.exact.is_scale_fixed:
        return sentence
    return f"{sentence} An optimum is not proved, so another run may have another scale."


def ceiling_sentence(job: FrontJob) -> str:
    exact = job.exact
    points = counted(len(exact.values), "point")
    known = f"The exact solver's front of {points} has {exact.hypervolume:{SPEC}}"
    if exact.ceiling is None:
        sentences = ["No ceiling on the hypervolume is proved, as an objective has no bound", known]
    else:
        proof = f"It is proved that no front has a hypervolume above {exact.ceiling:{SPEC}}"
        slack = 1 - exact.hypervolume / exact.ceiling
        sentences = [job.problem.qualified(proof), f"{known}, which is {slack:.2%} less"]
    if len(exact.values) > FRONT_SIZE:
        sentences.append(f"Its best {FRONT_SIZE} points have {exact.judged_hypervolume:{SPEC}}")
    return f"{'. '.join(sentences)}."


def _of_each_objective(job: FrontJob, kind: str) -> Iterator[_Indicator]:
    """`kind` is least or compromise."""
    for name, size in zip(job.measures, job.exact.scale.ideal, strict=True):
        heading = f"{kind.capitalize()} {measure_in_words(name)}"
        yield _Indicator(f"{kind}_{name}", heading, Precision.at(size).spec)


def trials_table(result: FrontResult) -> Table:
    """The statistics of each indicator over the feasible trials."""
    indicators = [
        _HYPERVOLUME,
        *_OTHERS_ON_THE_SCALE,
        *_of_each_objective(result.job, "least"),
        *_of_each_objective(result.job, "compromise"),
    ]
    rows = []
    for indicator in indicators:
        if values := result.indicators.get(indicator.name):
            statistics = statistics_of(np.array(values))
            cells = [Marked(float(statistics[name]), spec=indicator.spec) for name in _STATISTICS]
            rows.append([indicator.title, *cells])
    columns = [Column(""), *(Column(name.capitalize(), "g") for name in _STATISTICS)]
    feasible = sum(trial.feasible for trial in result.trials)
    seconds = result.summary["seconds_mean"]
    caption = f"{feasible} of {len(result.trials)} trials feasible, {seconds:.3g} s each"
    note = f"At most {FRONT_SIZE} points of each trial are judged."
    return Table("indicators", caption, columns, rows, note)


def means_table(results: Mapping[str, FrontResult], system: str, suffix: str) -> Table:
    """The other indicators of several methods on one system. `suffix` ends its name."""
    job = next(iter(results.values())).job
    indicators = [*_OTHERS_ON_THE_SCALE, *_of_each_objective(job, "least")]
    columns = [Column("Method"), *(Column(each.title, each.spec) for each in indicators)]
    rows = [
        [method, *(result.summary.get(f"{each.name}_mean") for each in indicators)]
        for method, result in results.items()
    ]
    note = "Means of the feasible trials; lower is better. IGD+ is against the exact front."
    return Table("indicators" + suffix, f"Other indicators on {system}", columns, rows, note)
