"""All that is done with one paper: its arithmetic, its reruns, and its conclusions."""

from dataclasses import dataclass, field

from eldlab.data.published import Entry, Paper, Values, merged, placed
from eldlab.model.system import System
from eldlab.referee.arithmetic import COMPUTED, OtherMethod, judge_others
from eldlab.referee.claim import Claim
from eldlab.referee.conclusions import Finding, judge
from eldlab.referee.reruns import Rerun, RunConfig
from eldlab.referee.statistics import LEAST_TRIALS

QUICK_TRIALS = 3
_CHEAP_BUDGET = 2_000  # such an experiment gets all its trials even in a quick run


@dataclass
class Replication:
    paper: Paper
    quick: bool
    arithmetic: list[Claim] = field(default_factory=list)
    others: list[OtherMethod] = field(default_factory=list)
    reruns: list[Rerun] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)

    @property
    def claims(self) -> list[Claim]:
        return [claim for rerun in self.reruns for claim in rerun.claims] + self.arithmetic

    def configs(self, entry: Entry) -> dict[str, Values]:
        """What is run for each reading. The first gets most trials, since it alone is judged."""
        readings = self.paper.readings.get(entry.readings or "") or {"": {}}
        configs: dict[str, Values] = {}
        for position, (name, changes) in enumerate(readings.items()):
            trials = _our_trials(entry.config["trials"]) if position == 0 else LEAST_TRIALS
            configs[str(name)] = merged(entry.config, changes) | {"trials": trials}
        first, config = next(iter(configs.items()))
        is_cheap = 0 < (config.get("budget") or 0) <= _CHEAP_BUDGET
        if self.quick and not is_cheap:
            return {first: config | {"trials": QUICK_TRIALS}}
        return configs

    def check(self, entry: Entry, system: System) -> None:
        with placed(f"{self.paper.name}, {entry.label}"):
            if entry.kind == "others":
                self.others += judge_others(entry, system)
            else:
                self.arithmetic += COMPUTED[entry.kind](entry, system)

    def rerun(self, entry: Entry, run: RunConfig) -> None:
        configs = self.configs(entry)
        name = f"{entry.table}: {entry.label}"
        results = {}
        for reading, config in configs.items():
            results[reading] = run(config, f"{name}, {reading}" if reading else name)
        self.reruns.append(Rerun(entry, configs, results))

    def conclude(self, run: RunConfig) -> None:
        self.findings = [judge(stated, self.reruns, run) for stated in self.paper.conclusions]


def _our_trials(theirs: int) -> int:
    """More than the paper's narrow the intervals: five times as many, from 50 to 100."""
    return max(theirs, min(5 * theirs, 100), 50)
