"""All that is done with one paper: its arithmetic, its reruns, and its conclusions."""

from dataclasses import dataclass, field

from eldlab.data.published import Entry, Paper, Values, merged, placed
from eldlab.model.system import System
from eldlab.referee.arithmetic import COMPUTED, OtherMethod, judge_others
from eldlab.referee.claim import Claim
from eldlab.referee.conclusions import Finding, judge
from eldlab.referee.reruns import Rerun, Run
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
        """What is run for each reading. More trials than the paper's narrow the intervals."""
        readings = self.paper.readings.get(entry.readings or "") or {"": {}}
        theirs, configs = entry.config["trials"], dict[str, Values]()
        for name, changes in readings.items():
            ours = LEAST_TRIALS if configs else max(theirs, min(5 * theirs, 100), 50)
            configs[str(name)] = merged(entry.config, changes) | {"trials": ours}
        first, config = next(iter(configs.items()))
        if self.quick and not 0 < (config.get("budget") or 0) <= _CHEAP_BUDGET:
            return {first: config | {"trials": QUICK_TRIALS}}
        return configs

    def check(self, entry: Entry, system: System) -> None:
        with placed(f"{self.paper.name}, {entry.label}"):
            if entry.kind == "others":
                self.others += judge_others(entry, system)
            else:
                self.arithmetic += COMPUTED[entry.kind](entry, system)

    def rerun(self, entry: Entry, run: Run) -> None:
        configs, name = self.configs(entry), f"{entry.table}: {entry.label}"
        results = {k: run(own, f"{name}, {k}" if k else name) for k, own in configs.items()}
        self.reruns.append(Rerun(entry, configs, results))

    def conclude(self, run: Run) -> None:
        self.findings = [judge(own, self.reruns, run) for own in self.paper.conclusions]
