"""Reservoirs: what they hold, and what their water is worth."""

import plotly.graph_objects as go

from htgs.charts.parts import empty_figure, labelled, money_per, new_figure, panel, panel_figure, step_line
from htgs.charts.theme import Theme
from htgs.scenario import VOLUME_PER_FLOW_HOUR, Plant, Scenario, StoragePlant
from htgs.scenario.model import FLOW, VOLUME
from htgs.schedule import PlantHours, Schedule
from htgs.text import amount

_VISIBLE_SPILL_M3S = 1e-3
_DASHES = ("solid", "dash", "dot")
_SERIES_COLOURS = 7


def reservoir_chart(scenario: Scenario, schedule: Schedule, theme: Theme) -> go.Figure:
    """A panel with its own scale for each reservoir, in river order."""
    plants = in_river_order(scenario, schedule)
    if not plants:
        return empty_figure(theme, "This scenario has no reservoirs.")
    figure = panel_figure(theme, [_title(plant, hours) for plant, hours in plants], VOLUME, scenario.hours)
    ranges, traces = {}, []
    for index, (plant, hours) in enumerate(plants):
        volumes = [plant.initial_volume_1000m3, *hours.volume_1000m3]
        limits, ranges[f"yaxis{index + 1}_range"] = _view(plant, volumes)
        own = [*_guides(plant, limits, scenario.hours, theme), *_contents(plant, hours, volumes, theme)]
        traces += [trace.update(panel(index)) for trace in own]
    listed: set[str] = set()
    for trace in traces:
        trace.update(legendgroup=trace.name, showlegend=trace.name not in listed)
        listed.add(trace.name)
    figure.add_traces(traces)
    figure.update_xaxes(range=[0, scenario.hours * 1.03])
    return figure.update_layout(**ranges, legend_tracegroupgap=0)


def water_value_chart(scenario: Scenario, schedule: Schedule, theme: Theme) -> go.Figure:
    unit = money_per(scenario.currency, VOLUME)
    figure = new_figure(theme, unit, scenario.hours)
    for index, (plant, hours) in enumerate(in_river_order(scenario, schedule)):
        if hours.water_value_per_1000m3:
            dash = _DASHES[index // _SERIES_COLOURS % len(_DASHES)]
            figure.add_trace(step_line(plant.name, hours.water_value_per_1000m3, theme.series(index + 1), unit, dash))
    return figure.update_layout(showlegend=True, yaxis_rangemode="tozero")


def volume_words(volume_1000m3: float) -> str:
    """18,000 m³, or 1.2 million m³."""
    millions = volume_1000m3 / 1000
    return f"{amount(millions)} million m³" if millions >= 1 else f"{amount(1000 * volume_1000m3)} m³"


def in_river_order(scenario: Scenario, schedule: Schedule) -> list[tuple[Plant, PlantHours]]:
    hydro = [(plant, schedule.hydro[plant.name]) for river in scenario.rivers() for plant in river]
    return [*hydro, *((plant, schedule.pumped_storage[plant.name]) for plant in scenario.pumped_storage)]


def _spill(hours: PlantHours) -> dict[int, float]:
    by_hour = enumerate(getattr(hours, "spill_m3s", []), 1)
    return {hour: flow for hour, flow in by_hour if flow > _VISIBLE_SPILL_M3S}


def _title(plant: Plant, hours: PlantHours) -> str:
    if isinstance(plant, StoragePlant):
        return f"{plant.name}, {plant.reservoir} reservoir"
    if spill := _spill(hours):
        return f"{plant.name}, spills {volume_words(VOLUME_PER_FLOW_HOUR * sum(spill.values()))}"
    return plant.name


def _view(plant: Plant, volumes: list[float]) -> tuple[list[float], list[float]]:
    """The limits within reach of the day's movement, and an axis range that holds them."""
    low, high = min(*volumes, plant.target_volume_1000m3), max(*volumes, plant.target_volume_1000m3)
    movement = max(high - low, 1e-4 * high, 1.0)
    limits = {plant.min_volume_1000m3, plant.max_volume_1000m3}
    in_reach = sorted(limit for limit in limits if low - movement / 2 <= limit <= high + movement / 2)
    low, high = min([low, *in_reach]), max([high, *in_reach])
    margin = 0.12 * movement if high - low > movement / 2 else movement
    return in_reach, [low - margin, high + margin]


def _guides(plant: Plant, limits: list[float], hours: int, theme: Theme) -> list[go.Scatter]:
    def level(name: str, volume: float, line: dict) -> go.Scatter:
        rule = {"x": [0, hours], "y": [volume] * 2, "mode": "lines", "line": line}
        return go.Scatter(name=name, hoverinfo="skip", meta={"table": False}, legendrank=2000, **rule)

    target = level("Target for the end", plant.target_volume_1000m3, {"color": theme.muted, "width": 1, "dash": "dot"})
    return [target, *(level("Limit", limit, {"color": theme.worse, "width": 1, "dash": "dash"}) for limit in limits)]


def _contents(plant: Plant, hours: PlantHours, volumes: list[float], theme: Theme) -> list[go.Scatter]:
    path = go.Scatter(
        x=list(range(len(volumes))),
        y=[round(volume, 3) for volume in volumes],
        mode="lines",
        line={"color": theme.colour("hydro"), "width": 2},
        **labelled(plant.name, volumes, "thousand m³") | {"name": "Volume"},
    )
    if not (spill := _spill(hours)):
        return [path]
    marks = go.Scatter(
        name="Spill",
        x=list(spill),
        y=[volumes[hour] for hour in spill],
        customdata=list(spill.values()),
        mode="markers",
        marker={"symbol": "triangle-down", "color": theme.series(5), "size": 8},
        hovertemplate=f"%{{customdata:,.2~f}} {FLOW}",
        meta={"column": f"{plant.name} spill", "unit": FLOW, "values": "customdata"},
    )
    return [path, marks]
