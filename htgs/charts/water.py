"""Reservoirs and stores: what they hold, and what more of it is worth."""

from itertools import chain

import plotly.graph_objects as go

from htgs.charts.parts import empty_figure, labelled, money_per, new_figure, panel, panel_figure, step_line
from htgs.charts.theme import Theme
from htgs.scenario import VOLUME_PER_FLOW_HOUR, Scenario
from htgs.scenario.rows.water import FLOW, VOLUME
from htgs.scenario.stocks import Stock, stocks
from htgs.schedule import Schedule
from htgs.text import amount

_VISIBLE_SPILL = 1e-3
_DASHES = ("solid", "dash", "dot")
_SERIES_COLOURS = 7


def upstream_first(scenario: Scenario) -> list[Stock]:
    """Each river from its source, then the others in the order of their tables."""
    places = {id(plant): place for place, plant in enumerate(chain.from_iterable(scenario.rivers()))}
    return sorted(stocks(scenario), key=lambda stock: places.get(id(stock.row), len(places)))


def stock_title(stock: Stock) -> str:
    which = getattr(stock.row, "reservoir", None)
    return f"{stock.row.name}, {which} reservoir" if which else stock.row.name


def stock_unit(stock: Stock) -> str:
    return "thousand m³" if stock.level.unit == VOLUME else stock.level.unit


def _spill(stock: Stock, schedule: Schedule) -> dict[int, float]:
    hours = stock.result(schedule)
    flows = getattr(hours, "spill_m3s", None) or getattr(hours, "spill_mw", [])
    return {hour: flow for hour, flow in enumerate(flows, 1) if flow > _VISIBLE_SPILL}


def reservoir_chart(scenario: Scenario, schedule: Schedule, theme: Theme) -> go.Figure:
    """A panel with its own scale for each."""
    if not (held := upstream_first(scenario)):
        return empty_figure(theme, "This scenario has no reservoirs.")
    titles = [_title(stock, schedule) for stock in held]
    figure = panel_figure(theme, titles, [stock.level.unit for stock in held], scenario.hours)
    ranges, traces = {}, []
    for index, stock in enumerate(held):
        limits, ranges[f"yaxis{index + 1}_range"] = _view(stock, stock.path(schedule))
        own = [*_guides(stock, limits, scenario.hours, theme), *_contents(stock, schedule, theme)]
        traces += [trace.update(panel(index)) for trace in own]
    listed: set[str] = set()
    for trace in traces:
        trace.update(legendgroup=trace.name, showlegend=trace.name not in listed)
        listed.add(trace.name)
    figure.add_traces(traces)
    figure.update_xaxes(range=[0, scenario.hours * 1.03])
    return figure.update_layout(**ranges, legend_tracegroupgap=0)


def value_chart(scenario: Scenario, schedule: Schedule, per: str, theme: Theme) -> go.Figure | None:
    """Of the stocks that are measured in `per`. None if no value is known for any."""
    unit = money_per(scenario.currency, per)
    figure = new_figure(theme, unit, scenario.hours)
    for index, stock in enumerate(upstream_first(scenario)):
        if stock.level.unit == per and (values := getattr(stock.result(schedule), stock.level.value)):
            dash = _DASHES[index // _SERIES_COLOURS % len(_DASHES)]
            figure.add_trace(step_line(stock.row.name, values, theme.series(index + 1), unit, dash))
    return figure.update_layout(showlegend=True, yaxis_rangemode="tozero") if figure.data else None


def volume_words(volume_1000m3: float) -> str:
    """18,000 m³, or 1.2 million m³."""
    millions = volume_1000m3 / 1000
    return f"{amount(millions)} million m³" if millions >= 1 else f"{amount(1000 * volume_1000m3)} m³"


def _title(stock: Stock, schedule: Schedule) -> str:
    if not (spilt := sum(_spill(stock, schedule).values())):
        return stock_title(stock)
    size = volume_words(VOLUME_PER_FLOW_HOUR * spilt) if stock.level.unit == VOLUME else f"{amount(spilt)} MWh"
    return f"{stock_title(stock)}, spills {size}"


def _view(stock: Stock, path: list[float]) -> tuple[list[float], list[float]]:
    """The limits within reach of the day's movement, and an axis range that holds them."""
    low, high = min(*path, stock.target), max(*path, stock.target)
    movement = max(high - low, 1e-4 * high, 1.0)
    limits = {stock.lowest, stock.highest}
    in_reach = sorted(limit for limit in limits if low - movement / 2 <= limit <= high + movement / 2)
    low, high = min([low, *in_reach]), max([high, *in_reach])
    margin = 0.12 * movement if high - low > movement / 2 else movement
    return in_reach, [low - margin, high + margin]


def _guides(stock: Stock, limits: list[float], hours: int, theme: Theme) -> list[go.Scatter]:
    def level(name: str, height: float, line: dict) -> go.Scatter:
        rule = {"x": [0, hours], "y": [height] * 2, "mode": "lines", "line": line}
        return go.Scatter(name=name, hoverinfo="skip", meta={"table": False}, legendrank=2000, **rule)

    target = level("Target for the end", stock.target, {"color": theme.muted, "width": 1, "dash": "dot"})
    return [target, *(level("Limit", limit, {"color": theme.worse, "width": 1, "dash": "dash"}) for limit in limits)]


def _contents(stock: Stock, schedule: Schedule, theme: Theme) -> list[go.Scatter]:
    levels, is_water = stock.path(schedule), stock.level.unit == VOLUME
    path = go.Scatter(
        x=list(range(len(levels))),
        y=[round(level, 3) for level in levels],
        mode="lines",
        line={"color": theme.colour("hydro" if is_water else "battery"), "width": 2},
        **labelled(stock.row.name, levels, stock_unit(stock)) | {"name": "Volume" if is_water else "Stored energy"},
    )
    if not (spill := _spill(stock, schedule)):
        return [path]
    flow = FLOW if is_water else "MW"
    marks = go.Scatter(
        name="Spill",
        x=list(spill),
        y=[levels[hour] for hour in spill],
        customdata=list(spill.values()),
        mode="markers",
        marker={"symbol": "triangle-down", "color": theme.series(5), "size": 8},
        hovertemplate=f"%{{customdata:,.2~f}} {flow}",
        meta={"column": f"{stock.row.name} spill", "unit": flow, "values": "customdata"},
    )
    return [path, marks]
