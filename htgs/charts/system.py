"""The whole system hour by hour: supply, hydro output, reserve, price, and what an unservable day lacks."""

import plotly.graph_objects as go

from htgs.audit import AuditReport
from htgs.charts.parts import empty_figure, hour_bars, money_per, new_figure, outlined, step_line
from htgs.charts.theme import Theme
from htgs.scenario import Scenario, per_hour
from htgs.schedule import Schedule
from htgs.studies.summary import HourlyOutput, hourly
from htgs.text import amount, kind_label

_VISIBLE_MW = 0.005
# From the bottom of the stack: what runs all day, then what follows the load, then the weather.
_STACK_RANK = {"nuclear": -3, "run_of_river": -2, "coal": -1, "combined_cycle": 1, "oil": 2, "gas_turbine": 3}
_STACK_RANK |= {"hydro": 4, "storage": 5, "wind": 6, "solar": 7}
_LEGEND_ROW_PX = 22


def system_chart(scenario: Scenario, schedule: Schedule, theme: Theme) -> go.Figure:
    """Every source stacked under the load, with pumping below zero."""
    output = hourly(scenario, schedule)
    layers = _layers(output)
    colours = theme.colours([*output.prescheduled, *output.thermal, *layers])
    legend_px = _LEGEND_ROW_PX * min(8, (len(layers) + 2) * 150 // theme.width_px)
    figure = new_figure(theme, "MW", scenario.hours, height=340 + legend_px)
    for kind, mw in layers.items():
        figure.add_trace(hour_bars("Pumped storage" if kind == "storage" else kind_label(kind), mw, colours[kind]))
    if _shows(output.pumping):
        figure.add_trace(hour_bars("Pumping", [-mw for mw in output.pumping], theme.colour("pumping")))
    if _shows(output.curtailed):
        curtailed = hour_bars("Curtailed", output.curtailed, theme.surface)
        figure.add_trace(curtailed.update(marker_pattern={"shape": "/", "fgcolor": theme.muted, "size": 6}))
    with_losses = scenario.demand_mw != scenario.load_mw
    width = 2 if theme.width_px / scenario.hours >= 6 else 1  # a broad line would hide a narrow hour
    load = step_line("Load and losses" if with_losses else "Load", scenario.demand_mw, theme.text, width=width)
    return figure.add_traces(outlined(load, theme)).update_layout(showlegend=True)


def hydro_chart(scenario: Scenario, schedule: Schedule, theme: Theme) -> go.Figure:
    """The paper's Fig. 12."""
    if not scenario.hydro and not scenario.pumped_storage:
        return empty_figure(theme, "This scenario has no hydro plants.")
    output = hourly(scenario, schedule)
    river_sizes = {len(river) for river in scenario.rivers()}
    figure = new_figure(theme, "MW", scenario.hours, height=380 if theme.narrow else 320)

    def add(trace: go.Bar | go.Scatter, mw: list[float]) -> None:
        figure.add_trace(trace.update(name=f"{trace.name}: {amount(sum(mw))} MWh"))

    if 1 in river_sizes:
        add(hour_bars("Independent plants", output.independent, theme.colour("independent")), output.independent)
    if river_sizes - {1}:
        add(hour_bars("Coupled plants", output.rivers, theme.colour("hydro")), output.rivers)
    if scenario.pumped_storage:
        add(hour_bars("Storage generating", output.generating, theme.colour("storage")), output.generating)
        add(hour_bars("Storage pumping", [-mw for mw in output.pumping], theme.colour("pumping")), output.pumping)
    return figure.update_layout(showlegend=True)


def reserve_chart(scenario: Scenario, report: AuditReport, theme: Theme) -> go.Figure:
    """Reserve held, by source, against reserve required (9)."""
    figure = new_figure(theme, "MW", scenario.hours)
    sources = {"thermal": "thermal", "hydro": "hydro", "pumped_storage": "storage"}
    for table, kind in sources.items():
        if _shows(report.reserve_mw[table]):
            figure.add_trace(hour_bars(kind_label(table), report.reserve_mw[table], theme.colour(kind)))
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
        "supply": ("Short of supply", theme.worse),
        "reserve": ("Short of reserve", theme.series(5)),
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


def _shows(mw: list[float]) -> bool:
    return max(mw) > _VISIBLE_MW


def _layers(output: HourlyOutput) -> dict[str, list[float]]:
    water = [("hydro", output.independent), ("hydro", output.rivers), ("storage", output.generating)]
    layers: dict[str, list[float]] = {}
    for kind, mw in [*output.prescheduled.items(), *output.thermal.items(), *water]:
        if _shows(mw):
            layers[kind] = [own + rest for own, rest in zip(mw, layers.get(kind, [0.0] * len(mw)), strict=True)]
    return dict(sorted(layers.items(), key=lambda layer: _STACK_RANK.get(layer[0], 0)))
