"""The paper's Fig. 13 for two runs at once: one's output less the other's."""

from typing import Any

import plotly.graph_objects as go

from htgs.charts.parts import empty_figure
from htgs.charts.theme import Theme
from htgs.charts.unit_grid import UnitGrid
from htgs.studies.comparison import ComparedRun
from htgs.text import amount, number

_VISIBLE_MW = 0.05
_KEY_PX = 50


def thermal_difference(base: ComparedRun, run: ComparedRun, theme: Theme) -> go.Figure | None:
    """None where the fleets share no unit. One that only one fleet has counts as off in the other."""
    if not base.schedule.thermal.keys() & run.schedule.thermal.keys():
        return None
    hours = min(base.scenario.hours, run.scenario.hours)
    groups = _changes_by_fuel(base, run, hours)
    if not groups:
        return empty_figure(theme, "Every unit does the same in both runs.")
    largest = max(abs(mw) for units in groups.values() for row in units.values() for mw in row)
    names = {kind: list(units) for kind, units in groups.items()}
    grid = UnitGrid(theme, names, hours, len(_cell_text(largest, largest)), _KEY_PX)
    for place, (kind, units) in enumerate(groups.items()):
        rows = [[round(mw, 2) + 0.0 for mw in row] for row in units.values()]
        text = [[_cell_text(mw, largest) for mw in row] for row in rows]
        hover = [[f"{'+' * (mw > 0)}{amount(mw)} MW" for mw in row] for row in rows]
        scale = _scale(largest, theme, behind_text=grid.written)
        grid.add_block(kind, text, hover, {"rows": "Unit (MW more, by hour)"}, z=rows, showscale=not place, **scale)
    return grid.finished()


def _changes_by_fuel(base: ComparedRun, run: ComparedRun, hours: int) -> dict[str, dict[str, list[float]]]:
    def output(side: ComparedRun, name: str) -> list[float]:
        return side.schedule.thermal[name].mw[:hours] if name in side.schedule.thermal else [0.0] * hours

    groups: dict[str, dict[str, list[float]]] = {}
    for name, kind in {unit.name: unit.kind for unit in [*base.scenario.thermal, *run.scenario.thermal]}.items():
        change = [own - other for own, other in zip(output(run, name), output(base, name), strict=True)]
        if max(map(abs, change)) >= _VISIBLE_MW:
            groups.setdefault(kind, {})[name] = change
    return groups


def _scale(largest: float, theme: Theme, *, behind_text: bool) -> dict[str, Any]:
    """Blue for less and red for more, which colour-blind readers can tell apart."""
    less, more = (theme.behind_text(end) if behind_text else end for end in map(theme.colour, ("hydro", "oil")))
    key = {
        "orientation": "h",
        "y": 0,
        "yanchor": "top",
        "len": min(320, theme.width_px - 150),
        "lenmode": "pixels",
        "thickness": 10,
        "outlinewidth": 0,
        "tickvals": [-largest, 0, largest],
        "ticktext": [f"{amount(-largest)} MW", "0", f"+{amount(largest)} MW"],
        "tickangle": 0,
        "tickfont": {"size": 11, "color": theme.muted},
    }
    return {"zmin": -largest, "zmax": largest, "colorscale": [[0, less], [0.5, theme.off], [1, more]], "colorbar": key}


def _cell_text(mw: float, largest: float) -> str:
    text = number(mw, int(largest < 10), signed=True).replace(",", "")
    return text if text.strip("0.") else ""
