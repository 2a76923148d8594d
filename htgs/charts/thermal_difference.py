"""The paper's Fig. 13 for two runs at once: one's output less the other's."""

import plotly.graph_objects as go

from htgs.charts.parts import empty_figure, new_figure
from htgs.charts.theme import Theme, escape, shorten
from htgs.studies.comparison import ComparedRun
from htgs.text import amount, kind_label, number

_VISIBLE_MW = 0.05
_MOST_NAMED_ROWS = 160
_DIGIT_PX = 6.2
_HOURS_PX = 110  # the hour axis above and the key below


def thermal_difference(base: ComparedRun, run: ComparedRun, theme: Theme) -> go.Figure | None:
    """None where the fleets share no unit. One that only one fleet has counts as off in the other."""
    if not base.schedule.thermal.keys() & run.schedule.thermal.keys():
        return None
    hours = min(base.scenario.hours, run.scenario.hours)
    groups = _changes_by_fuel(base, run, hours)
    if not groups:
        return empty_figure(theme, "Every unit does the same in both runs.")
    rows: dict[str, list[float]] = {}
    labels, length = {}, 12 if theme.narrow else 24
    for kind, units in groups.items():
        heading = f"<b>{escape(kind_label(kind))}</b>"  # no escaped name can equal it
        labels[heading] = f"<b>{escape(shorten(kind_label(kind), length + 2))}</b>"
        labels |= {escape(name): escape(shorten(name, length)) for name in units}
        rows |= {escape(name): mw for name, mw in units.items()}
    row_px = 26 if len(labels) <= 12 else 19 if len(labels) <= 45 else max(2, min(14, 2240 // len(labels)))
    cell_px = (theme.width_px - 7 * min(length, max(map(len, [*groups, *rows]))) - 30) / hours
    figure = new_figure(theme, "", hours, height=len(labels) * row_px + _HOURS_PX)
    figure.add_trace(_cells(rows, hours, cell_px, theme).update(ygap=int(row_px >= 8)))
    named = [row for row in labels if len(labels) <= _MOST_NAMED_ROWS or row not in rows]
    y_axis = {
        "type": "category",
        "categoryorder": "array",
        "categoryarray": list(labels),
        "range": [len(labels) - 0.5, -0.5],
        "tickvals": named,
        "ticktext": [labels[row] for row in named],
        "tickfont": {"size": 11 if row_px > 14 else 10, "color": theme.text},
        "showgrid": False,
    }
    return figure.update_layout(yaxis=y_axis, xaxis_side="top", hovermode="closest")


def _changes_by_fuel(base: ComparedRun, run: ComparedRun, hours: int) -> dict[str, dict[str, list[float]]]:
    def output(side: ComparedRun, name: str) -> list[float]:
        return side.schedule.thermal[name].mw[:hours] if name in side.schedule.thermal else [0.0] * hours

    groups: dict[str, dict[str, list[float]]] = {}
    for name, kind in {unit.name: unit.kind for unit in [*base.scenario.thermal, *run.scenario.thermal]}.items():
        change = [own - other for own, other in zip(output(run, name), output(base, name), strict=True)]
        if max(map(abs, change)) >= _VISIBLE_MW:
            groups.setdefault(kind, {})[name] = change
    return groups


def _cells(rows: dict[str, list[float]], hours: int, cell_px: float, theme: Theme) -> go.Heatmap:
    largest = max(abs(mw) for row in rows.values() for mw in row)
    text = [[_cell_text(mw, largest) for mw in row] for row in rows.values()]
    widest = max(len(cell) for row in text for cell in row)
    written = len(rows) <= _MOST_NAMED_ROWS and cell_px >= _DIGIT_PX * widest + 3
    key = {
        "orientation": "h",
        "y": 0,
        "yanchor": "top",
        "len": min(320, theme.width_px - 130),
        "lenmode": "pixels",
        "thickness": 10,
        "outlinewidth": 0,
        "tickvals": [-largest, 0, largest],
        "ticktext": [f"{amount(-largest)} MW", "0", f"+{amount(largest)} MW"],
        "tickfont": {"size": 11, "color": theme.muted},
    }
    return go.Heatmap(
        x=list(range(1, hours + 1)),
        y=list(rows),
        z=[[round(mw, 2) + 0.0 for mw in row] for row in rows.values()],
        zmin=-largest,
        zmax=largest,
        colorscale=[[0, theme.accent], [0.5, theme.off], [1, theme.worse]],
        colorbar=key,
        xgap=int(cell_px >= 8),
        text=text if written else None,
        texttemplate="%{text}" if written else None,
        textfont_size=10,
        hovertemplate="%{y}, hour %{x}: %{z:+,.1~f} MW<extra></extra>",
        hoverongaps=False,
        meta={"rows": "Unit (difference in MW by hour)"},
    )


def _cell_text(mw: float, largest: float) -> str:
    text = number(mw, int(largest < 10), signed=True).replace(",", "")
    return text if text.strip("0.") else ""
