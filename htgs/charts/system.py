"""The whole system hour by hour: supply, hydro output, reserve, price, and what an unservable day lacks."""

import plotly.graph_objects as go

from htgs.audit import AuditReport
from htgs.audit.report import hourly_sum
from htgs.charts.parts import empty_figure, hour_bars, money_per, new_figure, outlined, step_line
from htgs.charts.theme import Theme
from htgs.scenario import REGISTRY, Scenario, per_hour
from htgs.schedule import Schedule
from htgs.studies.measures import flow_label
from htgs.studies.removal import has_storage
from htgs.studies.summary import HourlyOutput
from htgs.text import amount

_VISIBLE_MW = 0.005
# From the bottom of the stack: what runs all day, then what follows the load, then the weather.
_STACK_RANK = {"nuclear": -4, "run_of_river": -3, "other": -2, "coal": -1, "combined_cycle": 1, "oil": 2}
_STACK_RANK |= {"gas_turbine": 3, "hydro": 4, "pumped_storage": 5, "battery": 6, "trade": 7, "wind": 8, "solar": 9}
_TAKING_COLOURS = {"pumped_storage": "pumping", "hydro": "independent", "trade": "exports"}
_LEGEND_ROW_PX = 22


def system_chart(scenario: Scenario, schedule: Schedule, theme: Theme) -> go.Figure:
    """Every source stacked under the load, with pumping, charging and exports below zero."""
    output = HourlyOutput(scenario, schedule)
    kinds = sorted((kind for kind, mw in output.giving.items() if _shows(mw)), key=lambda k: _STACK_RANK.get(k, 0))
    colours = theme.colours([*output.prescheduled, *output.thermal, *kinds])
    entries = len(kinds) + len(output.taking) + 2
    figure = new_figure(theme, "MW", scenario.hours, 340 + _LEGEND_ROW_PX * min(9, entries * 150 // theme.width_px))
    for kind in kinds:
        only_link = kind == "trade" and len(scenario.trade) == 1
        name = scenario.trade[0].name if only_link else flow_label(kind)
        figure.add_trace(hour_bars(name, output.giving[kind], colours[kind]))
    for kind, taken in output.taking.items():
        colour = theme.colour(_TAKING_COLOURS.get(kind, "charging"))
        figure.add_trace(hour_bars(flow_label(kind, taking=True), [-mw for mw in taken], colour))
    if _shows(output.unserved):
        figure.add_trace(_lacking("Unserved load", output.unserved, theme))
    if _shows(output.curtailed):
        curtailed = hour_bars("Curtailed", output.curtailed, theme.surface)
        figure.add_trace(curtailed.update(marker_pattern={"shape": "/", "fgcolor": theme.muted, "size": 6}))
    with_losses = scenario.demand_mw != scenario.load_mw
    width = 2 if theme.width_px / scenario.hours >= 6 else 1  # a broad line would hide a narrow hour
    load = step_line("Load and losses" if with_losses else "Load", scenario.demand_mw, theme.text, width=width)
    return figure.add_traces(outlined(load, theme)).update_layout(showlegend=True)


def hydro_chart(scenario: Scenario, schedule: Schedule, theme: Theme) -> go.Figure:
    """The paper's Fig. 12."""
    rivers = [schedule.energy_storage[store.name].mw for store in scenario.energy_storage if store.kind == "hydro"]
    if not (scenario.hydro or rivers or has_storage(scenario)):
        return empty_figure(theme, "This scenario has no hydro plants.")
    output = HourlyOutput(scenario, schedule)
    river_sizes = {len(river) for river in scenario.rivers()}
    figure = new_figure(theme, "MW", scenario.hours, height=380 if theme.narrow else 320)

    def add(trace: go.Bar | go.Scatter, mw: list[float]) -> None:
        figure.add_trace(trace.update(name=f"{trace.name}: {amount(sum(mw))} MWh"))

    if 1 in river_sizes:
        add(hour_bars("Independent plants", output.independent, theme.colour("independent")), output.independent)
    if river_sizes - {1}:
        add(hour_bars("Coupled plants", output.rivers, theme.colour("hydro")), output.rivers)
    if rivers:
        stored = hourly_sum(rivers, scenario.hours)
        add(hour_bars("Hydro stores", stored, theme.colour("hydro" if river_sizes <= {1} else "wind")), stored)
    if has_storage(scenario):
        add(hour_bars("Storage generating", output.generating, theme.colour("storage")), output.generating)
        add(hour_bars("Storage pumping", [-mw for mw in output.pumping], theme.colour("pumping")), output.pumping)
    return figure.update_layout(showlegend=True)


def reserve_chart(scenario: Scenario, report: AuditReport, theme: Theme) -> go.Figure:
    """Reserve held, by source, against reserve required (9)."""
    figure = new_figure(theme, "MW", scenario.hours)
    for key, held in report.reserve_mw.items():
        if _shows(held):
            figure.add_trace(hour_bars(REGISTRY[key].label, held, theme.colour(REGISTRY[key].kind or key)))
    if _shows(report.reserve_short_mw):
        figure.add_trace(_lacking("Reserve shortage", report.reserve_short_mw, theme))
    required = step_line("Required", per_hour(scenario.reserve_mw, scenario.hours), theme.text)
    figure.add_traces(outlined(required, theme))
    return figure.update_layout(showlegend=True, yaxis_rangemode="tozero")


def price_chart(scenario: Scenario, price_per_mwh: list[float], theme: Theme) -> go.Figure:
    unit = money_per(scenario.currency, "MWh")
    figure = new_figure(theme, unit, scenario.hours)
    figure.add_trace(step_line("Marginal price", price_per_mwh, theme.accent, unit))
    return figure.update_layout(yaxis_rangemode="tozero")


def shortfall_chart(scenario: Scenario, schedule: Schedule, theme: Theme) -> go.Figure:
    """The MW by which each hour cannot be served."""
    figure = new_figure(theme, "MW", scenario.hours, height=280)
    kinds = {
        "supply": ("Unserved load", theme.worse),
        "reserve": ("Reserve shortage", theme.series(5)),
        "surplus": ("Too much supply", theme.accent),
    }
    for kind, (name, colour) in kinds.items():
        mw = [0.0] * scenario.hours
        for shortfall in schedule.shortfalls:
            if shortfall.kind == kind:
                mw[shortfall.hour - 1] += shortfall.mw or 0
        if any(mw):
            figure.add_trace(hour_bars(name, mw, colour))
    return figure.update_layout(showlegend=True, bargap=0.15)


def unserved_chart(unserved_mw: list[float], theme: Theme) -> go.Figure:
    figure = new_figure(theme, "MW", len(unserved_mw), height=260)
    figure.add_trace(hour_bars("Unserved load", unserved_mw, theme.colour("unserved")))
    return figure.update_layout(bargap=0.15)


def _lacking(name: str, mw: list[float], theme: Theme) -> go.Bar:
    crossed = {"shape": "x", "fgcolor": theme.surface, "bgcolor": theme.colour("unserved"), "size": 7, "solidity": 0.2}
    return hour_bars(name, mw, theme.colour("unserved")).update(marker_pattern=crossed)


def _shows(mw: list[float]) -> bool:
    return max(mw, default=0) > _VISIBLE_MW
