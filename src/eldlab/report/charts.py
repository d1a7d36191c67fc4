"""Which figures a result has. Importing this loads Matplotlib."""

from functools import partial

from eldlab.experiment.front import Front
from eldlab.experiment.front_result import FrontResult
from eldlab.experiment.result import Result
from eldlab.model.objective import COST
from eldlab.model.precision import Precision
from eldlab.report import plots
from eldlab.report.dispatch_plots import Prices
from eldlab.report.document import Chart
from eldlab.report.explanation_plot import incremental_costs
from eldlab.report.front_plots import front_plot
from eldlab.report.views import view_of


def charts_of(result: Result) -> dict[str, Chart]:
    """By their names, the most telling first. Without a feasible dispatch there are none."""
    if result.best is None:
        return {}
    system = result.job.system
    best = result.best.check
    charts: dict[str, Chart] = {}
    if isinstance(result, FrontResult):
        charts["front"] = partial(front_plot, Front.of(result))
    if result.explanation:
        charts["incremental_costs"] = partial(incremental_costs, result.job, result.explanation)
    if len(result.checkpoints):
        charts["convergence"] = partial(plots.convergence, result)
    cost = format(best.cost, Precision.at(best.cost).spec)
    which = "best compromise" if isinstance(result, FrontResult) else "best dispatch"
    title = f"{system.name}: {which}, {cost} {COST.unit_on(system)}"
    return charts | view_of(system).charts(best, title, _prices(result))


def _prices(result: Result) -> Prices | None:
    values = result.reference.marginal_price if result.reference else None
    if not isinstance(values, list):
        return None
    is_local = result.job.problem.price_is_local(result.job.objective)
    name = "local slope" if is_local else "marginal price"
    return Prices(values, f"exact solver's\n{name}\n(per MWh)")
