"""The paper's Fig. 13: every thermal unit in every hour."""

from itertools import groupby

import plotly.graph_objects as go

from htgs.charts.parts import CLEAR, empty_figure
from htgs.charts.theme import Theme, escape
from htgs.charts.unit_grid import UnitGrid
from htgs.scenario import Scenario, ThermalUnit
from htgs.schedule import Schedule
from htgs.text import amount, number

_OUT, _DERATED = "Out", "Derated"
_BARELY_ON = 1e-4  # share of the colour scale, so that a unit which is on at 0 MW does not look off


def thermal_heatmap(scenario: Scenario, schedule: Schedule, theme: Theme) -> go.Figure:
    """One block of rows for each fuel, in its colour, deeper with output. Off is blank, out is hatched, and
    derated is underlined.
    """
    if not scenario.thermal:
        return empty_figure(theme, "This scenario has no thermal units.")
    groups: dict[str, list[ThermalUnit]] = {}
    for unit in scenario.thermal:
        groups.setdefault(unit.kind, []).append(unit)
    names = {kind: [unit.name for unit in units] for kind, units in groups.items()}
    widest = max(len(_cell_text(mw)) for unit in schedule.thermal.values() for mw in unit.mw)
    grid = UnitGrid(theme, names, scenario.hours, widest, key_px=76 if theme.narrow else 34)
    colours = theme.colours([*groups, *(source.kind for source in scenario.prescheduled)])
    for kind, units in groups.items():
        _add_block(grid, scenario, units, schedule, colours[kind], theme)
    grid.figure.add_traces(_key(scenario, grid, colours[scenario.thermal[0].kind], theme))
    legend = {"x": 0, "y": 0, "yanchor": "top", "itemclick": False, "itemdoubleclick": False}
    return grid.finished().update_layout(legend=legend, showlegend=True, barmode="overlay")


def _cell_text(mw: float) -> str:
    return number(mw, 1 if 0 < mw < 1 else 0).replace(",", "")


def _states(scenario: Scenario, unit: ThermalUnit) -> list[str | None]:
    """In each hour: out, derated, or None where nothing holds the unit back."""
    if unit.status == "unavailable":
        return [_OUT] * scenario.hours
    hours = zip(scenario.hours_out(unit), scenario.available_mw(unit), strict=True)
    return [_OUT if out else _DERATED if mw < unit.max_mw else None for out, mw in hours]


def _add_block(
    grid: UnitGrid, scenario: Scenario, units: list[ThermalUnit], schedule: Schedule, colour: str, theme: Theme
) -> None:
    top_mw = max(1e-3, *(unit.max_mw for unit in units))
    least_mw = min(_BARELY_ON * top_mw, 1e-3)
    z, text, hover = [], [], []
    for unit in units:
        hours, states = schedule.thermal[unit.name], _states(scenario, unit)
        cells = list(zip(hours.on, hours.mw, states, scenario.available_mw(unit), strict=True))
        z.append([None if state == _OUT else max(least_mw, round(mw, 3)) * on for on, mw, state, _ in cells])
        text.append([_cell_text(mw) if on else "" for on, mw, _, _ in cells])
        hover.append(
            [
                (f"{amount(mw)} MW" if on else "off") + f", derated to {amount(most)} MW" * (state == _DERATED)
                for on, mw, state, most in cells
            ]
        )
    fullest = theme.behind_text(colour) if grid.written else colour
    shades = [[0, theme.off], [least_mw / top_mw / 2, theme.tint(colour)], [1, fullest]]
    meta = {"rows": "Unit (MW by hour)", "gap": "unavailable"}
    grid.add_block(units[0].kind, text, hover, meta, z=z, zmin=0, zmax=top_mw, colorscale=shades, showscale=False)


def _key(scenario: Scenario, grid: UnitGrid, colour: str, theme: Theme) -> list[go.Bar]:
    """The legend. Its entries for out and derated are also what marks those hours."""
    sample = {"orientation": "h", "meta": {"table": False}}
    nowhere = {"x": [None], "y": [None], "hoverinfo": "skip", **sample}
    key = [
        go.Bar(name="On (stronger colour is more MW)", marker_color=theme.behind_text(colour), **nowhere),
        go.Bar(name="Off", marker={"color": theme.off, "line": {"color": theme.hatch, "width": 1}}, **nowhere),
    ]
    spans: dict[str | None, list[tuple[str, int, int]]] = {}
    for unit in scenario.thermal:
        for state, run in groupby(enumerate(_states(scenario, unit), 1), lambda hour: hour[1]):
            hours = [hour for hour, _ in run]
            spans.setdefault(state, []).append((unit.name, hours[0], len(hours)))
    hatched = {"color": CLEAR, "pattern": {"shape": "/", "fgcolor": theme.muted, "size": 6, "solidity": 0.2}}
    looks = {
        _OUT: {"marker": hatched, "width": 0.9, "hovertemplate": "%{customdata}: out<extra></extra>"},
        _DERATED: {"marker": {"color": theme.accent}, "width": 0.16, "offset": 0.32, "hoverinfo": "skip"},
    }
    for state, look in looks.items():
        if state in spans:
            names, firsts, lengths = zip(*spans[state], strict=True)
            place = {"x": lengths, "y": [grid.row_of[name] for name in names], "base": [hour - 0.5 for hour in firsts]}
            key.append(go.Bar(name=state, customdata=list(map(escape, names)), **place, **look, **sample))
    return key
