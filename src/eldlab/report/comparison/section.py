"""What a report has to say of one system, under the names that it prints."""

from dataclasses import dataclass
from functools import cached_property

from eldlab.experiment.comparison import Comparison
from eldlab.experiment.front_job import FrontJob
from eldlab.experiment.front_result import FrontResult
from eldlab.experiment.quoted import Quoted
from eldlab.experiment.result import Result, best_known_among
from eldlab.experiment.rivals import RankSum
from eldlab.experiment.statistics import Ranking
from eldlab.report.document import file_suffixes
from eldlab.report.table import Marked


@dataclass(frozen=True)
class Section:
    """`results` have the proposed method first, and `tests` are its own, by the rival.

    `suffix` ends the names of the section's files.
    """

    label: str
    name: str
    suffix: str
    ranking: Ranking
    results: dict[str, Result]
    proposed: str | None
    tests: dict[str, RankSum]
    quoted: list[Quoted]

    @property
    def first(self) -> Result:
        """Any result serves for what they share: the system, the settings and the bound."""
        return self.ranking.winner

    @cached_property
    def best_known(self) -> float | None:
        return best_known_among(self.results.values())

    @property
    def fronts(self) -> dict[str, FrontResult]:
        """The results again, if they are judged by hypervolume. Otherwise none."""
        return {name: each for name, each in self.results.items() if isinstance(each, FrontResult)}

    @property
    def bound(self) -> float | None:
        """The proved lower bound, or the ceiling on the hypervolume."""
        job = self.first.job
        return job.exact.ceiling if isinstance(job, FrontJob) else self.first.lower_bound

    @property
    def best_to_worst(self) -> tuple[str, str, str]:
        """The names of those statistics."""
        return ("max", "mean", "min") if self.fronts else ("min", "mean", "max")

    @property
    def bound_is_open(self) -> bool:
        return self.first.precision.leaves_gap(self.best_known, self.first.lower_bound)

    @property
    def is_proved(self) -> bool:
        """Whether the best known dispatch is proved to be optimal."""
        is_bounded = self.best_known is not None and self.first.lower_bound is not None
        return is_bounded and not self.bound_is_open

    @property
    def is_all_tied(self) -> bool:
        return len(set(self.ranking.mean_ranks.values())) == 1

    def sign(self, method: str) -> str:
        return self.tests[method].sign if method in self.tests else ""

    def statistic(self, method: str, name: str) -> Marked:
        """In bold if no other is better in print. The mean carries the sign of its test."""
        value = self.results[method].summary[name]
        mark = self.sign(method) if name == "mean" else ""
        is_best = method in self._best_in(name)
        text = "none" if value is None else None  # a dash would be taken for a sign
        return Marked(value, is_best, mark, self.first.precision.spec, text)

    def _best_in(self, name: str) -> list[str]:
        """A mean of a few lucky trials is not the best: only the most often feasible compete."""
        if len(self.results) == 1:
            return []
        rates = {label: result.summary["feasible_rate"] for label, result in self.results.items()}
        highest_rate = max(rate or 0 for rate in rates.values())
        of_best_trial, _, _ = self.best_to_worst
        sign = 1 if name == "std" else self.first.sign
        printed = {}
        for label, result in self.results.items():
            value = result.summary[name]
            if value is not None and (name == of_best_trial or rates[label] == highest_rate):
                printed[label] = round(sign * value, self.first.precision.decimals)
        least = min(printed.values(), default=None)
        return [label for label, value in printed.items() if value == least]


def sections_of(comparison: Comparison) -> list[Section]:
    printed = comparison.in_print
    suffixes = file_suffixes(comparison.systems)
    sections = []
    for label, name in zip(comparison.systems, printed.systems, strict=True):
        ranking = printed.rankings[name]
        section = Section(
            label=label,
            name=name,
            suffix=suffixes[label],
            ranking=ranking,
            results={method: ranking.results[method] for method in printed.algorithms},
            proposed=printed.setup.proposed,
            tests={method: rival.rank_sums[name] for method, rival in printed.rivals.items()},
            quoted=[row for row in printed.quoted if row.system == name],
        )
        sections.append(section)
    return sections
