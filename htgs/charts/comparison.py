"""Several runs drawn over each other, and one run set against the baseline."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from math import ceil

import plotly.graph_objects as go

from htgs.charts.parts import cost_colours, labelled, money_per, new_figure, panel, panel_figure
from htgs.charts.run import Chart
from htgs.charts.theme import Theme, escape, text_width
from htgs.charts.thermal_difference import thermal_difference
from htgs.charts.water import stock_title, stock_unit, upstream_first
from htgs.charts.waterfall import money_scale, shorten_label, waterfall
from htgs.scenario import Scenario
from htgs.studies.comparison import ComparedRun, Comparison
from htgs.studies.ledger import Line
from htgs.studies.measures import cost_labels
from htgs.text import money

Series = dict[int, list[float]]  # by the run's place in the comparison

_FEW_HOURS = 6  # a line this short needs markers to be seen
_CHARACTER_PX, _LEGEND_ROW_PX, _LEGEND_CHARACTERS = 7, 20, 60
_NET_KINDS = {"hydro": "hydro", "storage": "pumped_storage", "battery": "battery", "trade": "trade"}
_WORDS = {
    "cost": ("Cost of each run", "By fuel, with the other parts of the cost."),
    "load": ("Load", "Without losses."),
    "thermal": ("Thermal output", "All thermal units together."),
    "hydro": ("Hydro output", "All hydro plants together."),
    "storage": ("Pumped storage", "Generation is above zero, and pumping below."),
    "battery": ("Batteries", "Output is above zero, and charging below."),
    "trade": ("Trade", "Imports and demand response are above zero, and exports below."),
    "unserved": ("Unserved load", "Load that is shed at its price."),
    "price": ("Marginal price", "What one more MWh of load would cost, with the same units running."),
    "reservoirs": ("Reservoirs and stores", "Upstream first, each on its own scale, which the runs share."),
    "waterfall": (
        "Why the cost differs",
        "Each bar is a difference from the baseline, and they add up exactly.",
    ),
    "thermal_difference": (
        "What the thermal units do differently",
        "This run's output less the baseline's, in MW. Units that do the same in both are left out.",
    ),
}


def comparison_charts(
    comparison: Comparison, theme: Theme | None = None, small: Theme | None = None
) -> dict[str, Chart]:
    """All the runs together, by key. A run that is not served shows only its load.

    `small` is for all but the reservoirs, where those share a row.
    """
    theme = theme or Theme()
    labels = [run.label for run in comparison.runs]
    lines = _Lines(labels, comparison.baseline, small or theme)
    served = {place: run for place, run in enumerate(comparison.runs) if run.schedule.feasible}
    outputs = {place: run.summary.output for place, run in served.items() if run.summary}
    power = {
        "load": {place: run.scenario.load_mw for place, run in enumerate(comparison.runs)},
        "thermal": {place: output.thermal_total for place, output in outputs.items()},
        **{key: {place: output.net(kind) for place, output in outputs.items()} for key, kind in _NET_KINDS.items()},
        "unserved": {place: output.unserved for place, output in outputs.items()},
    }
    currency = comparison.runs[comparison.baseline].scenario.currency
    priced = {place: run for place, run in served.items() if run.scenario.currency == currency}
    prices = {place: run.schedule.price_per_mwh for place, run in priced.items() if run.schedule.price_per_mwh}
    figures = {
        "cost": _costs(list(priced.values()), lines.theme),
        **{key: lines.overlay(series, "MW") for key, series in power.items()},
        "price": lines.overlay(prices, money_per(currency, "MWh")),
        "reservoirs": _reservoirs(served, replace(lines, theme=theme)),
    }
    return _worded(figures)


def contrast_charts(comparison: Comparison, index: int, theme: Theme | None = None) -> dict[str, Chart]:
    """The run at `index` against the baseline, as far as the two compare."""
    theme = theme or Theme()
    base, run = comparison.runs[comparison.baseline], comparison.runs[index]
    served = base.schedule.feasible and run.schedule.feasible
    units = _worded({"thermal_difference": thermal_difference(base, run, theme) if served else None})
    return cost_waterfall(comparison, index, theme) | units


def cost_waterfall(comparison: Comparison, index: int, theme: Theme) -> dict[str, Chart]:
    """Empty where the costs do not compare."""
    base, run = comparison.runs[comparison.baseline], comparison.runs[index]
    if not (steps := comparison.contrast(index).cost_steps):
        return {}
    opening = Line(base.label, base.schedule.total_cost or 0)
    return _worded({"waterfall": waterfall(steps, run.label, run.scenario.currency, theme, opening)})


def days_chart(days: Sequence[Scenario], theme: Theme) -> go.Figure | None:
    """Days that are not solved yet. None if they have no load."""
    return _Lines([day.name for day in days], None, theme).overlay(dict(enumerate(day.load_mw for day in days)), "MW")


def _worded(figures: dict[str, go.Figure | None]) -> dict[str, Chart]:
    return {key: Chart(*_WORDS[key], figure) for key, figure in figures.items() if figure is not None}


def _costs(runs: list[ComparedRun], theme: Theme) -> go.Figure | None:
    """Two runs need no such chart: their waterfall says more."""
    summaries = [run.summary for run in runs if run.summary]
    if len(runs) < 3 or len({run.scenario.hours for run in runs}) > 1 or not any(s.total_cost for s in summaries):
        return None
    currency = runs[0].scenario.currency
    scale, unit = money_scale([summary.total_cost for summary in summaries], currency)
    colours = cost_colours(cost_labels(runs), theme)
    layers = [(label, colour, [run.costs.get(label, 0) for run in runs]) for label, colour in colours.items()]
    names = [escape(run.label) for run in runs]
    figure = new_figure(theme, "", height=46 * len(runs) + (130 if theme.narrow else 100))
    for name, colour, costs in (layer for layer in layers if any(layer[2])):
        bars = {"y": names, "x": [cost / scale for cost in costs], "orientation": "h", "width": 0.42, "offset": 0}
        hover = {"customdata": [escape(money(cost, currency)) for cost in costs], "hovertemplate": "%{customdata}"}
        figure.add_bar(name=escape(name), marker_color=colour, **bars, **hover)
    for place, (run, summary) in enumerate(zip(runs, summaries, strict=True)):
        cost = money(summary.total_cost, currency)
        label = shorten_label(run.label, theme.width_px // _CHARACTER_PX - len(cost) - 4)
        words = f"{escape(label)}  <b>{escape(cost)}</b>"
        figure.add_annotation(text=words, x=0, xref="paper", xanchor="left", y=place - 0.2, showarrow=False)
    y_axis = {"visible": False, "type": "category", "range": [len(runs) - 0.45, -0.45], "title": {"text": "Run"}}
    x_axis = {"title": {"text": escape(unit)}, "showgrid": False, "showline": True}
    return figure.update_layout(xaxis=x_axis, yaxis=y_axis, showlegend=True, legend={"traceorder": "normal", "x": 0})


@dataclass(frozen=True)
class _Lines:
    """Draws each run in its own colour, the same in every chart."""

    labels: list[str]
    baseline: int | None
    theme: Theme

    def legend_name(self, place: int) -> str:
        return shorten_label(self.labels[place], min(_LEGEND_CHARACTERS, (self.theme.width_px - 50) // _CHARACTER_PX))

    @property
    def legend_px(self) -> int:
        entry_px = 50 + _CHARACTER_PX * max(text_width(self.legend_name(place)) for place in range(len(self.labels)))
        return _LEGEND_ROW_PX * ceil(len(self.labels) / max(1, self.theme.width_px // entry_px))

    def line(self, place: int, values: Sequence[float], unit: str, first_hour: int = 1) -> go.Scatter:
        return go.Scatter(
            x=list(range(first_hour, first_hour + len(values))),
            y=[round(value, 3) + 0.0 for value in values],
            mode="lines+markers" if len(values) <= _FEW_HOURS else "lines",
            line={"color": self.theme.series(place), "width": 2, "dash": "dot" if place == self.baseline else None},
            legendrank=place + 1,
            **labelled(self.labels[place], values, unit) | {"name": escape(self.legend_name(place))},
        )

    def in_order(self, series: Series) -> list[tuple[int, list[float]]]:
        """The dotted baseline is drawn last, so that it shows where another run is the same."""
        return sorted(series.items(), key=lambda pair: pair[0] == self.baseline)

    def overlay(self, series: Series, unit: str) -> go.Figure | None:
        if not any(map(any, series.values())):
            return None
        figure = new_figure(self.theme, unit, max(map(len, series.values())), height=270 + self.legend_px)
        figure.add_traces([self.line(place, values, unit) for place, values in self.in_order(series)])
        return figure.update_layout(showlegend=True)


def _levels(served: dict[int, ComparedRun]) -> dict[tuple[str, str], Series]:
    """By the title and unit of the reservoir or store, from the start of hour 1."""
    levels: dict[tuple[str, str], Series] = {}
    for place, run in served.items():
        for stock in upstream_first(run.scenario):
            levels.setdefault((stock_title(stock), stock_unit(stock)), {})[place] = stock.path(run.schedule)
    return levels


def _reservoirs(served: dict[int, ComparedRun], lines: _Lines) -> go.Figure | None:
    if not (volumes := _levels(served)):
        return None
    hours = max(run.scenario.hours for run in served.values())
    figure = panel_figure(lines.theme, [title for title, _ in volumes], [unit for _, unit in volumes], hours)
    listed, traces, ranges = set(), [], {}
    for index, ((title, unit), series) in enumerate(volumes.items()):
        low, high = min(map(min, series.values())), max(map(max, series.values()))
        margin = max(0.08 * (high - low), 1e-4 * high, 1.0)
        ranges[f"yaxis{index + 1}_range"] = [low - margin, high + margin]
        for place, values in lines.in_order(series):
            line = lines.line(place, values, unit, first_hour=0)
            column = {"column": f"{title}: {lines.labels[place]}", "unit": unit}
            in_legend = {"legendgroup": str(place), "showlegend": place not in listed}
            traces.append(line.update(panel(index), meta=column, **in_legend))
            listed.add(place)
    figure.add_traces(traces).update_xaxes(range=[0, hours * 1.03])
    height = figure.layout.height + lines.legend_px
    return figure.update_layout(**ranges, height=height, showlegend=True, legend_tracegroupgap=0)
