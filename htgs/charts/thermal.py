"""The paper's Fig. 13: every thermal unit in every hour."""

import plotly.graph_objects as go

from htgs.charts.parts import CLEAR, empty_figure
from htgs.charts.theme import Theme, escape
from htgs.charts.unit_grid import UnitGrid
from htgs.scenario import Scenario, ThermalUnit
from htgs.schedule import Schedule
from htgs.text import amount, number

_BARELY_ON = 1e-4  # share of the colour scale, so that a unit which is on at 0 MW does not look off


def thermal_heatmap(scenario: Scenario, schedule: Schedule, theme: Theme) -> go.Figure:
    """One block of rows for each fuel, in its colour, deeper with output. Off is blank; unavailable is hatched."""
    if not scenario.thermal:
        return empty_figure(theme, "This scenario has no thermal units.")
    groups: dict[str, list[ThermalUnit]] = {}
    for unit in scenario.thermal:
        groups.setdefault(unit.kind, []).append(unit)
    names = {kind: [unit.name for unit in units] for kind, units in groups.items()}
    widest = max(len(_cell_text(mw)) for unit in schedule.thermal.values() for mw in unit.mw)
    grid = UnitGrid(theme, names, scenario.hours, widest, key_px=56 if theme.narrow else 34)
    colours = theme.colours([*groups, *(source.kind for source in scenario.prescheduled)])
    for kind, units in groups.items():
        _add_block(grid, units, schedule, colours[kind], theme)
    grid.figure.add_traces(_key(scenario, grid, colours[scenario.thermal[0].kind], theme))
    legend = {"x": 0, "y": 0, "yanchor": "top", "itemclick": False, "itemdoubleclick": False}
    return grid.figure.update_layout(legend=legend, showlegend=True)


def _cell_text(mw: float) -> str:
    return number(mw, 1 if 0 < mw < 1 else 0).replace(",", "")


def _add_block(grid: UnitGrid, units: list[ThermalUnit], schedule: Schedule, colour: str, theme: Theme) -> None:
    top_mw = max(1e-3, *(unit.max_mw for unit in units))
    least_mw = min(_BARELY_ON * top_mw, 1e-3)
    z, text, hover = [], [], []
    for unit in units:
        hours, out = schedule.thermal[unit.name], unit.status == "unavailable"
        cells = list(zip(hours.on, hours.mw, strict=True))
        z.append([None if out else max(least_mw, round(mw, 3)) * on for on, mw in cells])
        text.append([_cell_text(mw) if on else "" for on, mw in cells])
        hover.append([f"{amount(mw)} MW" if on else "off" for on, mw in cells])
    fullest = theme.behind_text(colour) if grid.written else colour
    shades = [[0, theme.off], [least_mw / top_mw / 2, theme.tint(colour)], [1, fullest]]
    meta = {"rows": "Unit (MW by hour)", "gap": "unavailable"}
    grid.add_block(units[0].kind, text, hover, meta, z=z, zmin=0, zmax=top_mw, colorscale=shades, showscale=False)


def _key(scenario: Scenario, grid: UnitGrid, colour: str, theme: Theme) -> list[go.Bar]:
    """The legend. Its hatched entry is also what covers the rows of unavailable units."""
    sample = {"orientation": "h", "meta": {"table": False}}
    nowhere = {"x": [None], "y": [None], "hoverinfo": "skip", **sample}
    key = [
        go.Bar(name="On (stronger colour is more MW)", marker_color=theme.behind_text(colour), **nowhere),
        go.Bar(name="Off", marker={"color": theme.off, "line": {"color": theme.hatch, "width": 1}}, **nowhere),
    ]
    if out := [unit.name for unit in scenario.thermal if unit.status == "unavailable"]:
        hatched = {"color": CLEAR, "pattern": {"shape": "/", "fgcolor": theme.hatch, "size": 6, "solidity": 0.25}}
        across = {"x": [scenario.hours] * len(out), "y": [grid.row_of[name] for name in out], "base": 0.5, "width": 0.9}
        hover = {"customdata": list(map(escape, out)), "hovertemplate": "%{customdata}: unavailable<extra></extra>"}
        key.append(go.Bar(name="Unavailable", marker=hatched, **across, **hover, **sample))
    return key
