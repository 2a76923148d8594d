"""The charts of one run, with the words that go with them, for the dashboard and the report alike."""

from dataclasses import dataclass, replace

import plotly.graph_objects as go

from htgs.audit import AuditReport, audit
from htgs.charts.convergence import convergence_chart
from htgs.charts.system import hydro_chart, price_chart, reserve_chart, shortfall_chart, system_chart
from htgs.charts.theme import Theme
from htgs.charts.thermal import thermal_heatmap
from htgs.charts.water import reservoir_chart, value_chart
from htgs.scenario import Scenario
from htgs.scenario.rows.water import VOLUME
from htgs.schedule import Schedule

_WORDS = {
    "system": ("Dispatch by fuel", "Every source, stacked under the load line."),
    "hydro": (
        "Hydro and pumped storage",
        "Coupled plants share a river, so one's discharge is the next one's inflow. Independent plants stand alone.",
    ),
    "thermal": ("Thermal units", "Each unit's output in MW, hour by hour, grouped by fuel."),
    "reservoirs": ("Reservoirs", "Upstream first, each on its own scale. A limit is drawn only where it is near."),
    "reserve": (
        "Spinning reserve",
        "Spare output held by plants and stores, and pumping or charging that could be dropped at once.",
    ),
    "price": ("Marginal price", "What one more MWh of load would cost, with the same units and pumps running."),
    "water_value": ("Value of water", "The fuel cost that 1000 m³ more in each reservoir would save."),
    "store_value": ("Value of stored energy", "What 1 MWh more in each store would save."),
    "convergence": (
        "How the search went",
        "The best cost found so far. Until the final dispatch it is the search's own estimate.",
    ),
    "shortfall": ("What each hour lacks", "The MW that are missing, or too many, in the nearest schedule found."),
}
_WITH_TAKERS = "Supply above the load line goes to what is drawn below zero."
_WITH_STORES = "Reservoirs and stores"


@dataclass(frozen=True)
class Chart:
    title: str
    caption: str
    figure: go.Figure

    def with_caption(self, more: str) -> "Chart":
        return replace(self, caption=f"{self.caption} {more}")


def run_charts(
    scenario: Scenario,
    schedule: Schedule,
    report: AuditReport | None = None,
    theme: Theme | None = None,
    small: Theme | None = None,
) -> dict[str, Chart]:
    """By key, in the order of the page. A day that cannot be served has only its shortfall to show.

    `small` is for the reserve, price and water value, where those share a row.
    """
    theme = theme or Theme()
    if schedule.feasible:
        figures = _schedule_figures(scenario, schedule, report or audit(scenario, schedule), theme, small or theme)
    elif any(shortfall.mw for shortfall in schedule.shortfalls):
        figures = {"shortfall": shortfall_chart(scenario, schedule, theme)}
    else:
        figures = {}
    charts = {key: Chart(*_WORDS[key], figure) for key, figure in figures.items()}
    if schedule.feasible and any(min(trace.y) < 0 for trace in figures["system"].data):
        charts["system"] = charts["system"].with_caption(_WITH_TAKERS)
    if schedule.feasible and scenario.energy_storage:
        charts["reservoirs"] = replace(charts["reservoirs"], title=_WITH_STORES)
    if schedule.feasible and not scenario.hydro:
        charts["hydro"] = replace(charts["hydro"], caption="Hourly output, with each group's energy for the day.")
    return charts


def _schedule_figures(
    scenario: Scenario, schedule: Schedule, report: AuditReport, theme: Theme, small: Theme
) -> dict[str, go.Figure]:
    figures = {
        "system": system_chart(scenario, schedule, theme),
        "hydro": hydro_chart(scenario, schedule, theme),
        "thermal": thermal_heatmap(scenario, schedule, theme),
        "reservoirs": reservoir_chart(scenario, schedule, theme),
        "reserve": reserve_chart(scenario, report, small),
    }
    if schedule.price_per_mwh:
        figures["price"] = price_chart(scenario, schedule.price_per_mwh, small)
    for key, per in (("water_value", VOLUME), ("store_value", "MWh")):
        if (figure := value_chart(scenario, schedule, per, small)) is not None:
            figures[key] = figure
    if schedule.convergence:
        figures["convergence"] = convergence_chart(scenario, schedule, theme)
    return figures
