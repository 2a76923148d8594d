"""The paper's Fig. 13: every thermal unit in every hour."""

import plotly.graph_objects as go

from htgs.charts.parts import CLEAR, empty_figure, new_figure
from htgs.charts.theme import Theme, escape, shorten
from htgs.scenario import Scenario, ThermalUnit
from htgs.schedule import Schedule, ThermalHours
from htgs.text import amount, kind_label, number

_MOST_NAMED_ROWS = 160
_DIGIT_PX = 6.5
_BARELY_ON = 1e-4  # share of the colour scale, so that a unit which is on at 0 MW does not look off


def thermal_heatmap(scenario: Scenario, schedule: Schedule, theme: Theme) -> go.Figure:
    """One block of rows for each fuel, in its colour, deeper with output. Off is blank; unavailable is hatched."""
    if not scenario.thermal:
        return empty_figure(theme, "This scenario has no thermal units.")
    groups: dict[str, list[ThermalUnit]] = {}
    for unit in scenario.thermal:
        groups.setdefault(unit.kind, []).append(unit)
    name_length = 12 if theme.narrow else 24
    labels = _row_labels(groups, name_length)
    rows = len(scenario.thermal) + len(groups)
    row_px = 28 if rows <= 12 else 19 if rows <= 45 else 14 if rows <= _MOST_NAMED_ROWS else max(2, 1600 // rows)
    label_px = 7 * min(name_length, max(len(text) for text in [*groups, *(u.name for u in scenario.thermal)]))
    cell_px = (theme.width_px - label_px - 30) / scenario.hours
    widest = max(len(_cell_text(mw)) for unit in schedule.thermal.values() for mw in unit.mw)
    written = rows <= _MOST_NAMED_ROWS and cell_px >= _DIGIT_PX * widest + 3

    figure = new_figure(theme, "", scenario.hours, height=rows * row_px + 84)
    colours = theme.colours([*groups, *(source.kind for source in scenario.prescheduled)])
    for kind, units in groups.items():
        block = _block(units, schedule, colours[kind], theme, written)
        figure.add_trace(block.update(xgap=int(cell_px >= 8), ygap=int(row_px >= 8)))
    figure.add_traces(_key(scenario, theme))
    named = [row for row in labels if rows <= _MOST_NAMED_ROWS or row.startswith("<b>")]
    y_axis = {
        "type": "category",
        "categoryorder": "array",
        "categoryarray": list(labels),
        "range": [rows - 0.5, -0.5],
        "tickvals": named,
        "ticktext": [labels[row] for row in named],
        "tickfont": {"size": 11 if row_px > 14 else 10, "color": theme.text},
        "ticklabelstandoff": 4,
        "showgrid": False,
    }
    legend = {"y": 0, "yanchor": "top", "itemclick": False, "itemdoubleclick": False}
    return figure.update_layout(
        yaxis=y_axis, xaxis_side="top", hovermode="closest", legend=legend, showlegend=True, font_size=11
    )


def _row_labels(groups: dict[str, list[ThermalUnit]], length: int) -> dict[str, str]:
    """Each row of the axis and its label. A heading is a row too; no escaped name can equal one."""
    labels = {}
    for kind, units in groups.items():
        labels[f"<b>{escape(kind)}</b>"] = f"<b>{escape(shorten(kind_label(kind), length + 2))}</b>"
        labels |= {escape(unit.name): escape(shorten(unit.name, length)) for unit in units}
    return labels


def _cell_text(mw: float) -> str:
    return number(mw, 1 if 0 < mw < 1 else 0).replace(",", "")


def _cells(hours: ThermalHours) -> list[tuple[bool, float]]:
    return list(zip(hours.on, hours.mw, strict=True))


def _block(units: list[ThermalUnit], schedule: Schedule, colour: str, theme: Theme, written: bool) -> go.Heatmap:
    top_mw = max(1e-3, *(unit.max_mw for unit in units))
    least_mw = min(_BARELY_ON * top_mw, 1e-3)
    z, text, hover = [], [], []
    for unit in units:
        cells, out = _cells(schedule.thermal[unit.name]), unit.status == "unavailable"
        z.append([None if out else max(least_mw, round(mw, 3)) * on for on, mw in cells])
        text.append([_cell_text(mw) if on else "" for on, mw in cells])
        hover.append([f"{amount(mw)} MW" if on else "off" for on, mw in cells])
    edge = least_mw / top_mw / 2
    return go.Heatmap(
        x=list(range(1, len(z[0]) + 1)),
        y=[escape(unit.name) for unit in units],
        z=z,
        zmin=0,
        zmax=top_mw,
        colorscale=[[0, theme.off], [edge, theme.tint(colour)], [1, colour]],
        showscale=False,
        text=text if written else None,
        texttemplate="%{text}" if written else None,
        customdata=hover,
        hovertemplate="%{y}, hour %{x}: %{customdata}<extra></extra>",
        hoverongaps=False,
        meta={"rows": "Unit (MW by hour)", "gap": "unavailable"},
    )


def _key(scenario: Scenario, theme: Theme) -> list[go.Bar]:
    """The legend. Its hatched entry is also what covers the rows of unavailable units."""
    sample = {"orientation": "h", "meta": {"table": False}}
    nowhere = {"x": [None], "y": [None], "hoverinfo": "skip", **sample}
    first_colour = theme.colours(unit.kind for unit in scenario.thermal)[scenario.thermal[0].kind]
    key = [
        go.Bar(name="On (deeper is more MW)", marker_color=first_colour, **nowhere),
        go.Bar(name="Off", marker={"color": theme.off, "line": {"color": theme.hatch, "width": 1}}, **nowhere),
    ]
    if out := [escape(unit.name) for unit in scenario.thermal if unit.status == "unavailable"]:
        hatched = {"color": CLEAR, "pattern": {"shape": "/", "fgcolor": theme.hatch, "size": 6, "solidity": 0.25}}
        across = {"x": [scenario.hours] * len(out), "y": out, "base": 0.5, "width": 0.9}
        hover = "%{y}: unavailable<extra></extra>"
        key.append(go.Bar(name="Unavailable", marker=hatched, hovertemplate=hover, **across, **sample))
    return key
