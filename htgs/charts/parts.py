"""The pieces that figures are made of. Each escapes the text that it is given."""

from collections.abc import Sequence
from math import ceil
from typing import Any

import plotly.graph_objects as go

from htgs.audit import SHORTAGE_PARTS
from htgs.charts.theme import FONT, Theme, escape, shorten
from htgs.scenario import SUPPLY

CLEAR = "rgba(0,0,0,0)"
HOUR_TITLE = "Hour ending"

_COST_KINDS = {label: table.kind for table in SUPPLY for _, label in table.costs if table.kind}
_COST_KINDS |= {"Starts and stops": "other", "The rest": "other", "CO₂": "nuclear"}
_COST_KINDS |= dict.fromkeys(SHORTAGE_PARTS.values(), "unserved")
_LEGEND_CHARACTERS = 40
_PANEL_PX, _PANEL_GAP_PX, _PANEL_AXIS_PX, _PANEL_WIDTH_PX = 120, 62, 80, 290


def hour_axis(hours: int, theme: Theme) -> dict[str, Any]:
    """Hour-ending labels, from 1, as many as fit."""
    room = max(4, (theme.width_px - 100) // 32)
    step = next((step for step in (1, 2, 3, 6, 12, 24) if hours / step <= room), 48)
    return {
        "title": {"text": HOUR_TITLE},
        "range": [0.5, hours + 0.5],
        "tickvals": list(range(step, hours + 1, step)),
        "tickangle": 0,
        "showgrid": False,
        "unifiedhovertitle": {"text": "Hour %{x}"},
    }


def new_figure(theme: Theme, y_title: str, hours: int | None = None, height: int = 320) -> go.Figure:
    """With `hours`, the x axis is the day."""
    axis = {
        "automargin": True,
        "fixedrange": True,  # a finger that lands on a chart scrolls the page
        "gridcolor": theme.grid,
        "linecolor": theme.grid,
        "zerolinecolor": theme.hatch,
        "exponentformat": "none",
        "separatethousands": True,
        "tickfont": {"color": theme.muted, "size": 11},
        "title": {"font": {"color": theme.muted, "size": 12}, "standoff": 8},
    }
    defaults = {
        "font": {"family": FONT, "size": 12, "color": theme.text},
        "paper_bgcolor": CLEAR,
        "plot_bgcolor": CLEAR,
        "xaxis": {**axis, "zeroline": False},
        "yaxis": {**axis, "ticklabelstandoff": 4},
        "hoverlabel": {
            "bgcolor": theme.surface,
            "bordercolor": theme.hatch,
            "font": {"family": FONT, "color": theme.text},
            "namelength": -1,
        },
    }
    layout = {
        "template": {"layout": defaults},
        "height": height,
        "margin": {"l": 8, "r": 12, "t": 12, "b": 8},
        # On a phone the legend starts left of the plot, which makes room for two columns.
        "legend": {"orientation": "h", "x": -0.15 * theme.narrow, "y": 1, "yanchor": "bottom", "maxheight": 0.4},
        "barmode": "relative",
        "yaxis": {"title": {"text": escape(y_title)}},
    }
    if hours:
        layout |= {"xaxis": hour_axis(hours, theme), "hovermode": "x unified", "bargap": 0}
    return go.Figure(layout=layout)


def empty_figure(theme: Theme, message: str) -> go.Figure:
    figure = new_figure(theme, "", height=72)
    figure.update_layout(xaxis_visible=False, yaxis_visible=False)
    figure.add_annotation(text=escape(message), showarrow=False, xref="paper", yref="paper", font_color=theme.muted)
    return figure


def panel_figure(theme: Theme, titles: Sequence[str], units: Sequence[str], hours: int) -> go.Figure:
    """A small chart with its own scale for each title. `panel(index)` places a trace in one."""
    columns = max(1, min(3, len(titles), theme.width_px // _PANEL_WIDTH_PX))
    rows = ceil(len(titles) / columns)
    plot_px = rows * (_PANEL_PX + _PANEL_GAP_PX) - _PANEL_GAP_PX / 2
    figure = new_figure(theme, units[0], hours, height=round(plot_px) + 90)
    gap = (_PANEL_AXIS_PX + 16 * (len(set(units)) > 1)) / theme.width_px
    width = (1 - gap * (columns - 1)) / columns
    x_axis = hour_axis(hours, Theme(theme.width_px // columns))
    axes, headings = {}, []
    for index, title in enumerate(titles):
        row, column = divmod(index, columns)
        left, bottom = column * (width + gap), (rows - 1 - row) * (_PANEL_PX + _PANEL_GAP_PX) / plot_px
        top, place = bottom + _PANEL_PX / plot_px, panel(index)
        lowest = index + columns >= len(titles)
        axes[f"xaxis{index + 1}"] = x_axis | {
            "domain": [left, min(1, left + width)],
            "anchor": place["yaxis"],
            "title": {"text": HOUR_TITLE if lowest else ""},
            "showline": True,
        }
        axes[f"yaxis{index + 1}"] = {
            "domain": [bottom, top],
            "anchor": place["xaxis"],
            "title": {"text": "" if column and len(set(units)) == 1 else escape(units[index])},
            "nticks": 5,
            "zeroline": False,
        }
        heading = f"<b>{escape(shorten(title, int(width * (theme.width_px - _PANEL_AXIS_PX) / 7)))}</b>"
        at_corner = {"x": left, "y": top, "xref": "paper", "yref": "paper", "xanchor": "left", "yanchor": "bottom"}
        headings.append({"text": heading, "showarrow": False, **at_corner})
    return figure.update_layout(axes, annotations=headings)


def panel(index: int) -> dict[str, str]:
    suffix = index + 1 if index else ""
    return {"xaxis": f"x{suffix}", "yaxis": f"y{suffix}"}


def labelled(name: str, values: Sequence[float | None], unit: str) -> dict[str, Any]:
    """A trace's legend entry, hover text and table column."""
    largest = max((abs(value) for value in values if value is not None), default=0)
    decimals = 0 if largest >= 1000 else 1 if largest >= 100 else 3 if largest < 1 else 2
    return {
        "name": escape(shorten(name, _LEGEND_CHARACTERS)),
        "hovertemplate": f"%{{y:,.{decimals}~f}} {escape(unit)}",
        "meta": {"column": name, "unit": unit},
    }


def hour_bars(name: str, values: Sequence[float], colour: str, unit: str = "MW") -> go.Bar:
    """One layer of a stepped stack."""
    hours = list(range(1, len(values) + 1))
    return go.Bar(x=hours, y=_rounded(values), marker={"color": colour}, **labelled(name, values, unit))


def step_line(
    name: str, values: Sequence[float], colour: str, unit: str = "MW", dash: str | None = None, width: float = 2
) -> go.Scatter:
    """A level held through each hour. A point beyond each end of the axis draws the first and last hours whole."""
    label = labelled(name, values, unit)
    label["meta"]["padded"] = True
    return go.Scatter(
        x=list(range(len(values) + 2)),
        y=_rounded([values[0], *values, values[-1]]),
        mode="lines",
        line={"color": colour, "width": width, "dash": dash, "shape": "hvh"},
        **label,
    )


def outlined(line: go.Scatter, theme: Theme) -> list[go.Scatter]:
    """A line with a rim under it, so that it shows on any layer of a stack."""
    rim = go.Scatter(line, hoverinfo="skip", showlegend=False)
    rim.update(hovertemplate=None, meta={"table": False}, line={"color": theme.surface, "width": line.line.width * 2})
    return [rim, line]


def cost_colours(labels: Sequence[str], theme: Theme) -> dict[str, str]:
    """For the parts of a cost: a fuel takes the colour of its units."""
    kinds = {label: _COST_KINDS.get(label, label.lower().replace(" ", "_")) for label in labels}
    colours = theme.colours(kinds.values())
    return {label: colours[kind] for label, kind in kinds.items()}


def money_per(currency: str | None, unit: str) -> str:
    return f"{currency}/{unit}" if currency else f"cost per {unit}"


def _rounded(values: Sequence[float]) -> list[float]:
    return [round(value, 4) + 0.0 for value in values]
