"""The composed config, checked, and the objects that it describes."""

import json
from dataclasses import asdict, dataclass, fields, replace
from functools import lru_cache
from pathlib import Path
from typing import Any, Literal

from omegaconf import OmegaConf

from eldlab.algorithms import BUILT_IN
from eldlab.algorithms.base import Method
from eldlab.algorithms.outside.custom import algorithm_in_file
from eldlab.algorithms.outside.library import Library, is_library
from eldlab.algorithms.outside.matlab import Matlab
from eldlab.algorithms.outside.process import interpreter
from eldlab.data import load_system
from eldlab.errors import InputError, unknown
from eldlab.experiment.executors import MOST_WORKERS, STALL_SECONDS, Dask, Executor, Threads
from eldlab.experiment.job import Job, Settings
from eldlab.experiment.tradeoff import parse_measures, scale_factor, weighted
from eldlab.io.formats.text import decode, read_bytes
from eldlab.io.meanings.matpower import read_matpower
from eldlab.io.meanings.profile import read_profile
from eldlab.io.meanings.system import read_system
from eldlab.model.case import Case
from eldlab.model.horizon import Horizon, peak_of
from eldlab.model.network import LineLimits, ReactiveLimits
from eldlab.model.objective import Objective
from eldlab.model.system import System
from eldlab.parameters import Checked, coerce, parameter

Values = dict[str, Any]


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
class UserFiles(Checked):
    """The keys of `system=file`, which are the arguments of `read_system`."""

    units: str | None = parameter(None, "the unit table")
    columns: list[Any] | None = parameter(None, "its columns, in order")
    loss: str | None = parameter(None, "the loss coefficients")
    loss_base: float | None = parameter(None, "their MVA base, if they are per-unit", 1e-6)
    buses: str | None = parameter(None, "a network's bus table")
    branches: str | None = parameter(None, "and its branch table")
    textbook_tolerance: float = parameter(1e-4, "per-unit, for q_limits=saadat", 1e-10, 0.01)
    encoding: str | None = parameter(None, "of the text files; null: detected")
    ignore: list[Any] | str | None = parameter(None, "unused parts that have no bearing")


@dataclass(frozen=True, kw_only=True)
class Config(Settings):
    """Every key of the command line. docs/commands.md describes them."""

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
    objective: str = parameter("cost", "cost, loss, emission, or two joined by +")
    weight: float = parameter(0.5, "of the first of two objectives", 0, 1)
    scale: Literal["range", "qm"] | float = parameter("range", "of the second objective", 1e-12)
    workers: int | None = parameter(None, "null: all cores", 1, MOST_WORKERS)
    out: str | None = parameter(None, "a folder that also gets the artifacts")

    algos: list[Any] | None = parameter(None, "compare: null is all the heuristics")
    systems: list[Any] | None = parameter(None, "compare: null is `system` alone")
    within: float | None = parameter(None, "compare: the gap of the success plot", 1e-9)
    resume: bool = parameter(True, "take up an interrupted run")
    steps: int = parameter(11, "pareto: weights from 0 to 1", 2, 10_000)
    n_points: int = parameter(50, "tune: a TPE study's total size", 1, 1_000_000)
    storage: str | None = parameter(None, "tune: an Optuna storage URL")
    quick: bool = parameter(False, "reproduce: few trials")
    dispatch: str | list[Any] | None = parameter(None, "verify: a file, or a list of MW")
    claimed: str | float | None = parameter(None, "verify: $/h")
    reported: Values = parameter({}, "verify: the mean, max, std and trials beside that cost")
    claims: str | None = parameter(None, "verify: a table of claimed costs")
    table: str | None = parameter(None, "verify: a table of costs or dispatches, as it is pasted")
    title: str | None = parameter(None, "verify: of the report")
    port: int = parameter(5000, "ui and review", 1, 65_535)
    run_id: str | None = parameter(None, "repeat")

    def __post_init__(self) -> None:
        super().__post_init__()
        for group in ("algo", "case", "search"):
            object.__setattr__(self, group, _with_file(group, getattr(self, group)))
        object.__setattr__(self, "algo", algo_values(self.algo))
        _only(self.pipeline, "pipeline.", ["name"])

    def for_solve(self, **changes: Any) -> "Config":
        """The config of one configuration within a larger job."""
        return replace(self, pipeline={"name": "solve"}, **changes)

    def job(self) -> Job:
        method = build_method(self.algo)
        system = self.build_system()
        settings = Settings(**{spec.name: getattr(self, spec.name) for spec in fields(Settings)})
        return Job(system, method, settings, self.build_objective(system))

    def build_system(self) -> System:
        case = Case.from_mapping(self.case, "case.")
        demand, notes = self._demand()
        system = _load(json.dumps(self.system), demand, self.q_limits)
        if self.line_limits == "enforce":
            system = system.with_line_limits("enforce")
        if self.period_hours is not None:
            system = system.at_demand(Horizon(system.demands, self.period_hours))
        if notes:
            system = replace(system, notes=system.notes + notes)
        return case.apply(system)

    def peak_demand(self) -> float | None:
        """MW, if the user gave a demand at all."""
        demand, _ = self._demand()
        return None if demand is None else peak_of(demand)

    def _demand(self) -> tuple[float | Horizon | None, tuple[str, ...]]:
        """The demand, and notes on how its file was read."""
        if isinstance(self.demand, str):
            profile = _read_profile_once(
                self.demand, self.period_hours, self.system.get("encoding")
            )
            return profile.horizon, tuple(profile.notes)
        if isinstance(self.demand, list):
            return Horizon(tuple(self.demand)), ()
        return self.demand, ()

    def build_objective(self, system: System) -> Objective:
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


def entry_values(entry: Any) -> Values:
    """An entry of `algos` or `systems`, which may be a name alone, as a mapping."""
    return dict(entry) if isinstance(entry, dict) else {"name": entry}


def algo_values(entry: Any) -> Values:
    """An entry of `algos` as the values of `algo`: a name, a file, or a mapping with a name."""
    values = entry_values(entry)
    name = str(values.get("name"))
    if name.endswith((".py", ".m")):
        return values | {"name": "file", "path": name}
    if name.endswith((".yaml", ".yml")):
        return _with_file("algo", values | {"config": name})
    return values


def build_method(algo: Values) -> Method:
    values = dict(algo)
    name = str(values.pop("name", None))
    if name in BUILT_IN:
        return BUILT_IN[name].from_mapping(values, "algo.")
    if is_library(name):
        return Library(optimiser=name, python=_python(values)).updated(values)
    if name != "file":
        raise unknown("algorithm", name, [*BUILT_IN, "pymoo.DE and the like", "a .py or .m file"])
    path = coerce("algo.path", values.pop("path", None), str | None)
    if path is None:
        raise InputError("algo=file needs algo.path=my_algorithm.py.")
    if path.endswith(".m"):
        arguments = values.pop("arguments", None)
        program = coerce("algo.program", values.pop("program", None), str | None)
        return Matlab.from_file(path, arguments, program, keys=values).updated(values)
    python = _python(values)
    return algorithm_in_file(path, values, python)


def _python(values: Values) -> str | None:
    """Take out the key that names another environment."""
    python = coerce("algo.python", values.pop("python", None), str | None)
    return interpreter(python) if python else None


def forget_systems() -> None:
    """Files are read once per command, so that an edit midway cannot mix two versions."""
    _load.cache_clear()
    _read_profile_once.cache_clear()


_read_profile_once = lru_cache(maxsize=8)(read_profile)


@lru_cache(maxsize=64)
def _load(system: str, demand: Any, q_limits: ReactiveLimits) -> System:
    values = json.loads(system)
    name = str(values.pop("name", None))
    if name == "file":
        given = UserFiles.from_mapping(values, "system.")
        if given.units is None:
            raise InputError("system=file needs system.units=units.csv and a demand.")
        return read_system(**asdict(given), demand=demand, q_limits=q_limits)
    if name == "matpower":
        _only(values, "system.", ["path", "ignore"])
        if not isinstance(values.get("path"), str):
            raise InputError("system=matpower needs system.path=case.m.")
        return read_matpower(**values, demand=demand, q_limits=q_limits)
    if values:
        key = next(iter(values))
        raise InputError(
            f"system.{key} is not a key of {name}. Own data need system=file or system=matpower."
        )
    return load_system(name, demand, q_limits=q_limits)


def _only(values: Values, prefix: str, known: list[str]) -> None:
    for key in values:
        if key not in known:
            raise unknown("key", f"{prefix}{key}", [prefix + name for name in known])


def _with_file(group: str, values: Values) -> Values:
    """Merge in the YAML file that `config` names. The command line's keys win, but not `name`."""
    if "config" not in values:
        return values
    path = Path(str(values["config"])).expanduser()
    text = decode(path, read_bytes(path))
    try:
        stored: Any = OmegaConf.to_container(OmegaConf.create(text))
        named = {"name": stored.get("name", path.stem)}
    except Exception as error:  # the YAML parser and OmegaConf have many kinds
        raise InputError(f"{path} is not a YAML mapping of {group} keys: {error}") from None
    given = {key: v for key, v in values.items() if key != "config" and v not in (None, {})}
    return stored | given | named
