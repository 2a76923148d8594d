"""The load before any schedule exists: against the fleet's capacity, and beside other readings of a file."""

from collections.abc import Mapping, Sequence

import plotly.graph_objects as go

from htgs.charts.parts import hour_bars, new_figure, step_line
from htgs.charts.theme import Theme
from htgs.scenario import REGISTRY
from htgs.scenario.capacity import Capacity

_COLOURED_AS = {"other": "nuclear", "hydro": "independent", "pumped_storage": "storage"}


def capacity_chart(capacity: Capacity, theme: Theme) -> go.Figure:
    figure = new_figure(theme, "MW", len(capacity.needed_mw), height=340 if theme.narrow else 280)
    for source, mw in capacity.by_source_mw.items():
        name, kind = REGISTRY[source].label, REGISTRY[source].kind or source
        figure.add_trace(hour_bars(name, mw, theme.tint(theme.colour(_COLOURED_AS.get(kind, kind)))))
    short = [max(needs - has, 0) for needs, has in zip(capacity.needed_mw, capacity.available_mw, strict=True)]
    if round(max(short), 2):
        figure.add_trace(hour_bars("Shortfall", short, theme.worse))
    figure.add_trace(step_line("Load with losses", capacity.demand_mw, theme.text))
    if capacity.needed_mw != capacity.demand_mw:
        figure.add_trace(step_line("Plus reserve", capacity.needed_mw, theme.text, dash="dot", width=1.5))
    return figure.update_layout(showlegend=True)


def loads_chart(
    loads: Sequence[tuple[str, Sequence[float]]], theme: Theme, against: Mapping[str, Sequence[float]]
) -> go.Figure:
    """Named loads as lines. Those in `against` are dotted, for reference."""
    hours = max(len(mw) for _, mw in [*loads, *against.items()])
    figure = new_figure(theme, "MW", hours, height=260 + 10 * len(loads) * (1 + theme.narrow))
    for index, (name, mw) in enumerate(loads):
        figure.add_trace(step_line(name, mw, theme.series(index + 1)))
    for name, mw in against.items():
        figure.add_trace(step_line(name, mw, theme.muted, dash="dot", width=1.5))
    return figure.update_layout(showlegend=True, yaxis_rangemode="tozero")
