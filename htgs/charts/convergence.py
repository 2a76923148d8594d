"""How the search closed in on its answer."""

from itertools import groupby

import plotly.graph_objects as go

from htgs.charts.parts import labelled, new_figure
from htgs.charts.theme import Theme
from htgs.scenario import Scenario
from htgs.schedule import Schedule


def convergence_chart(scenario: Scenario, schedule: Schedule, theme: Theme) -> go.Figure:
    """The best cost so far, stage after stage, above the proven bound."""
    in_millions = max(abs(point.cost) for point in schedule.convergence) >= 1e7
    scale, unit = (1e6, f"{scenario.currency or ''} million".strip()) if in_millions else (1, scenario.currency or "")
    figure = new_figure(theme, f"Cost ({unit})" if unit else "Cost", height=360)
    steps = [0]
    for index, (stage, group) in enumerate(groupby(schedule.convergence, lambda point: point.stage)):
        points = list(group)
        # A stage may count its steps afresh.
        offset = 0 if not index or points[0].step > steps[-1] else steps[-1] + 1 - points[0].step
        steps, costs = [point.step + offset for point in points], [point.cost / scale for point in points]
        line = {"color": theme.series(index + 1), "width": 2, "shape": "hv"}
        mode = "lines" if len(points) > 3 else "lines+markers"
        figure.add_trace(go.Scatter(x=steps, y=costs, mode=mode, line=line, **labelled(stage, costs, unit)))
    if schedule.lower_bound is not None:
        bound = [schedule.lower_bound / scale] * 2
        line = {"color": theme.muted, "width": 1, "dash": "dash"}
        label = labelled("No schedule can cost less", bound, unit)
        figure.add_trace(go.Scatter(x=[0, max(steps[-1], 1)], y=bound, mode="lines", line=line, **label))
    x_axis = {"title": {"text": "Step of the search"}, "showgrid": False, "dtick": 1 if steps[-1] < 8 else None}
    return figure.update_layout(xaxis=x_axis, showlegend=True, hovermode="x unified")
