"""Cost and storage saving along one slider."""

import plotly.graph_objects as go

from htgs.charts.parts import new_figure
from htgs.charts.run import Chart
from htgs.charts.theme import Theme, escape
from htgs.charts.waterfall import money_scale
from htgs.studies.sensitivity import Sensitivity
from htgs.text import amount, money

Limits = tuple[float | None, float | None]

_TICK_PX = 44
_GAP_NOTE = " A cross marks a position with no figure; the table gives the reason."


def sensitivity_charts(study: Sensitivity, theme: Theme | None = None) -> dict[str, Chart]:
    """The saving and the cost, each only if some position has one."""
    theme = theme or Theme()
    points, charts = study.points, {}
    savings, costs = [point.saving for point in points], [point.cost for point in points]
    if study.has_storage and any(saving is not None for saving in savings):
        limits: list[Limits] = [(point.saving_low, point.saving_high) for point in points]
        figure = _along_slider(study, "Saving", savings, limits, theme).update_layout(yaxis_rangemode="tozero")
        caption = "Whiskers show the proven limits." + _GAP_NOTE * (None in savings)
        charts["saving"] = Chart("Saving from pumped storage", caption, figure)
    if any(cost is not None for cost in costs):
        limits = [(point.lower_bound, point.cost) for point in points]
        caption = "Whiskers reach down to the cheapest possible cost." + _GAP_NOTE * (None in costs)
        charts["cost"] = Chart("Total cost", caption, _along_slider(study, "Total cost", costs, limits, theme))
    return charts


def _along_slider(
    study: Sensitivity, name: str, values: list[float | None], limits: list[Limits], theme: Theme
) -> go.Figure:
    scale, unit = money_scale([value for value in values if value is not None], study.currency)
    positions = [point.value for point in study.points]
    below, above = (
        [
            0 if value is None or (limit := pair[side]) is None else abs(limit - value) / scale
            for value, pair in zip(values, limits, strict=True)
        ]
        for side in (0, 1)
    )
    figure = new_figure(theme, unit, height=300)
    figure.add_scatter(
        name=name,
        x=positions,
        y=[None if value is None else value / scale for value in values],
        error_y={"array": above, "arrayminus": below, "color": theme.muted, "thickness": 1, "width": 4},
        mode="lines+markers",
        line={"color": theme.accent, "width": 2},
        marker_size=8,
        cliponaxis=False,
        text=[
            "" if value is None else escape(f"{point.shown}: {money(value, study.currency)}")
            for point, value in zip(study.points, values, strict=True)
        ],
        hovertemplate="%{text}<extra></extra>",
    )
    for position in (position for position, value in zip(positions, values, strict=True) if value is None):
        figure.add_annotation(x=position, y=0, yref="paper", text="✕", showarrow=False, font_color=theme.worse)
    figure.add_vline(study.current, line={"color": theme.hatch, "width": 1, "dash": "dot"}, layer="below")
    on_top = {"y": 1, "yref": "paper", "yanchor": "bottom", "showarrow": False, "font_color": theme.muted}
    figure.add_annotation(x=study.current, text="This run", **on_top)
    return figure.update_layout(xaxis=_slider_axis(study, theme), showlegend=False, margin_t=24)


def _slider_axis(study: Sensitivity, theme: Theme) -> dict:
    """A tick at each position that has room for one."""
    first, last = study.points[0].value, study.points[-1].value
    span = last - first or 1
    ticks = [first]
    for point in study.points[1:]:
        if (point.value - ticks[-1]) / span * (theme.width_px - 80) >= _TICK_PX:
            ticks.append(point.value)
    unit = "" if study.unit in study.label else f" ({study.unit})"
    return {
        "title": {"text": escape(study.label + unit)},
        "range": [first - 0.08 * span, last + 0.08 * span],
        "tickvals": ticks,
        "ticktext": ["+" * (first < 0 < tick) + amount(tick) for tick in ticks],
        "tickangle": 0,
        "showgrid": False,
    }
