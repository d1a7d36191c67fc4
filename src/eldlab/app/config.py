"""The composed config, checked, and the objects that it describes."""

from dataclasses import dataclass, fields, replace
from typing import Any, Literal

from eldlab.app.entries import Values, entry_values, require_only, with_file
from eldlab.app.methods import algo_values, build_method, is_python_algorithm
from eldlab.app.systems import read_profile_once, system_of
from eldlab.errors import InputError
from eldlab.experiment.executors import MOST_WORKERS, STALL_SECONDS, Dask, Executor, Threads
from eldlab.experiment.front_job import front_job
from eldlab.experiment.job import Job, Settings
from eldlab.experiment.tradeoff import measures_of, parse_measures, scale_factor, weighted
from eldlab.model.case import Case
from eldlab.model.horizon import Horizon, peak_of
from eldlab.model.network import LineLimits, ReactiveLimits
from eldlab.model.objective import Objective
from eldlab.model.system import System, with_notes
from eldlab.parameters import Checked, parameter

USUAL_STEPS = 11


@dataclass(frozen=True, kw_only=True)
class Tracking(Checked):
    enabled: bool = parameter(True, "log to MLflow")
    folder: str = parameter("mlruns", "holds the database, artifacts and studies")
    experiment: str | None = parameter(None, "null: MLFLOW_EXPERIMENT_NAME, or else eldlab")


@dataclass(frozen=True, kw_only=True)
class ExecutorChoice(Checked):
    name: Literal["threads", "dask"] = parameter("threads", "where trials run")
    address: str | None = parameter(None, "the Dask scheduler; null starts a local cluster")
    patience: float = parameter(30.0, "seconds to wait while the cluster has no workers", 0.1)
    stall_seconds: float = parameter(
        STALL_SECONDS, "an outside algorithm's longest pause", 0.5, 1e9
    )


@dataclass(frozen=True, kw_only=True)
class Config(Settings):
    """Every key of the command line. docs/reference/commands.md describes them."""

    pipeline: Values = parameter({"name": "solve"}, "the job")
    system: Values = parameter({"name": "ieee40"}, "a built-in system, or files")
    case: Values = parameter({}, "changes to the system")
    algo: Values = parameter({"name": "aaa"}, "the algorithm and its parameters")
    search: Values = parameter({}, "tune: the space")
    paper: Values = parameter({}, "reproduce: the papers")
    executor: Values = parameter({}, "where trials run")
    tracking: Values = parameter({}, "where runs are logged")

    demand: float | list[Any] | str | None = parameter(None, "MW, a list, or a file", 0)
    period_hours: float | None = parameter(None, "null: from the file's times, or 1", 1e-4, 1e4)
    q_limits: ReactiveLimits = parameter("switch", "how a power flow treats Mvar limits")
    line_limits: LineLimits = parameter("report", "whether branch ratings are constraints")
    objective: str | Values = parameter("cost", "cost, loss, emission, two joined by +, or weights")
    weight: float = parameter(0.5, "of the first of two objectives", 0, 1)
    scale: Literal["range", "qm"] | float = parameter("range", "of the second objective", 1e-12)
    workers: int | None = parameter(None, "null: all cores", 1, MOST_WORKERS)
    out: str | None = parameter(None, "a folder that also gets the artifacts")

    algos: list[Any] | None = parameter(None, "compare: null is all the heuristics")
    systems: list[Any] | None = parameter(None, "compare and tune: null is `system` alone")
    within: float | None = parameter(None, "compare: the gap of the success plot", 1e-9)
    proposed: str | None = parameter(None, "compare: the label of the method to test")
    resume: bool = parameter(True, "take up an interrupted run")
    steps: int = parameter(USUAL_STEPS, "of a sweep: weights from 0 to 1", 2, 10_000)
    by_hypervolume: bool = parameter(False, "judge each trial by the front that it evaluates")
    n_points: int = parameter(50, "tune: a TPE study's total size", 1, 1_000_000)
    storage: str | None = parameter(None, "tune: an Optuna storage URL")
    quick: bool = parameter(False, "reproduce: few trials")
    dispatch: str | list[Any] | None = parameter(None, "verify: a file, or a list of MW")
    claimed: str | float | None = parameter(None, "verify: $/h")
    claimed_emission: str | float | None = parameter(None, "verify: that of the same dispatch")
    reported: Values = parameter({}, "verify: the mean, max, std and trials beside that cost")
    claims: str | None = parameter(None, "verify and compare: a table of published costs")
    table: str | None = parameter(None, "verify: a table of costs or dispatches, as it is pasted")
    title: str | None = parameter(None, "verify: of the report")
    port: int = parameter(5000, "ui and review", 1, 65_535)
    run_id: str | None = parameter(None, "repeat")

    def __post_init__(self) -> None:
        super().__post_init__()
        for group in ("algo", "case", "search"):
            object.__setattr__(self, group, with_file(group, getattr(self, group)))
        object.__setattr__(self, "algo", algo_values(self.algo))
        require_only(self.pipeline, "pipeline.", ["name"])

    def for_solve(self, **changes: Any) -> "Config":
        """The config of one configuration within a larger job, by which it can be repeated."""
        pipeline = "pareto" if self.by_hypervolume else "solve"
        return replace(self, pipeline={"name": pipeline}, **changes)

    def on_system(self, entry: Any) -> "Config":
        """An entry of `systems` is a name, or the keys of `system` with a demand and a label."""
        system = entry_values(entry)
        system.pop("label", None)
        demand = system.pop("demand", self.demand)
        return replace(self, system=system, demand=demand)

    @property
    def has_python_algorithm(self) -> bool:
        """Whether one was given from Python as a function or an object, which no key can name."""
        entries = [self.algo, *(self.algos or [])]
        return any(is_python_algorithm(entry_values(entry).get("name")) for entry in entries)

    @property
    def has_python_system(self) -> bool:
        entries = [self.system, *(self.systems or [])]
        return any(isinstance(entry_values(entry).get("name"), System) for entry in entries)

    def job(self) -> Job:
        method = build_method(self.algo)
        system = self.build_system()
        settings = Settings(**{spec.name: getattr(self, spec.name) for spec in fields(Settings)})
        if self.by_hypervolume:
            measures = measures_of(self.objective, system)
            return front_job(system, method, settings, measures, self.scale, self.steps)
        return Job(system, method, settings, self.build_objective(system))

    def build_system(self) -> System:
        given = self.system.get("name")
        if isinstance(given, System):  # from Python, and already at its demand
            return given
        case = Case.from_mapping(self.case, "case.")
        demand, notes = self._demand()
        system = system_of(self.system, demand, self.q_limits)
        if self.line_limits == "enforce":
            system = system.with_line_limits("enforce")
        if self.period_hours is not None:
            system = system.at_demand(Horizon(system.demands, self.period_hours))
        return case.apply(with_notes(system, notes))

    def peak_demand(self) -> float | None:
        """MW, if the user gave a demand at all."""
        demand, _ = self._demand()
        return None if demand is None else peak_of(demand)

    def _demand(self) -> tuple[float | Horizon | None, tuple[str, ...]]:
        """The demand, and notes on how its file was read."""
        if isinstance(self.demand, str):
            profile = read_profile_once(self.demand, self.period_hours, self.system.get("encoding"))
            return profile.horizon, tuple(profile.notes)
        if isinstance(self.demand, list):
            return Horizon(tuple(self.demand)), ()
        return self.demand, ()

    def build_objective(self, system: System) -> Objective:
        if isinstance(self.objective, dict):
            return Objective.from_mapping(self.objective, "objective.")
        names = parse_measures(self.objective)
        if len(names) == 1:
            return Objective.named(names[0])
        pair = names[0], names[1]
        return weighted(pair, self.weight, scale_factor(system, pair, self.scale))

    def build_executor(self) -> Executor:
        choice = ExecutorChoice.from_mapping(self.executor, "executor.")
        if choice.name == "dask":
            return Dask(choice.address, self.workers, choice.patience, choice.stall_seconds)
        if choice.address:
            raise InputError("executor.address is for a cluster: add executor=dask.")
        return Threads(self.workers, choice.stall_seconds)
