"""Cost against time for the three methods, as a picture that Chromium takes of a plotly page."""

import os
import shutil
import subprocess
from itertools import accumulate
from pathlib import Path
from tempfile import TemporaryDirectory

from plotly.subplots import make_subplots

from benchmarks.solver.methods import Race

_WIDTH, _HEIGHT, _COLUMNS = 1080, 620, 3
_COLOURS = {"ga": "#0072b2", "exact": "#d55e00", "paper": "#666666"}
_FLOOR_PERCENT = 0.001
_Y_TITLE = "% above the best known cost"


def draw(races: list[Race], picture: Path) -> None:
    rows = -(-len(races) // _COLUMNS)
    layout = {"x_title": "Seconds since launch", "y_title": _Y_TITLE, "vertical_spacing": 0.2 / rows}
    names = [race.case.name for race in races]
    figure = make_subplots(rows, _COLUMNS, shared_xaxes="all", shared_yaxes="all", subplot_titles=names, **layout)
    for place, race in enumerate(races):
        for method, runs in (("ga", race.ga), ("exact", [race.exact]), ("paper", [race.paper])):
            for number, run in enumerate(run for run in runs if run.timeline):
                seconds, costs = zip(*run.timeline, strict=True)
                lowest = [*accumulate(costs[:-1], min), costs[-1]]
                figure.add_scatter(
                    x=seconds,
                    y=[max(100 * (cost / race.case.best - 1), _FLOOR_PERCENT) for cost in lowest],
                    mode="lines+markers",
                    line={"shape": "hv", "color": _COLOURS[method], "width": 1.5},
                    marker={"size": [0] * (len(lowest) - 1) + [9], "opacity": 1},
                    name=method,
                    showlegend=place == number == 0,
                    row=place // _COLUMNS + 1,
                    col=place % _COLUMNS + 1,
                )
    figure.update_xaxes(type="log", tickvals=[1, 3, 10, 30, 60])
    ticks = {"tickvals": [_FLOOR_PERCENT, 0.01, 0.1, 1, 10], "ticktext": ["≤ 0.001", "0.01", "0.1", "1", "10"]}
    figure.update_yaxes(type="log", range=[-3.2, 1.4], **ticks)
    figure.update_annotations(font_size=13)
    figure.update_annotations(xshift=-62, selector={"text": _Y_TITLE})  # clear of the widest tick
    figure.update_layout(template="plotly_white", width=_WIDTH - 20, height=_HEIGHT - 20, margin={"t": 40, "l": 90})
    with TemporaryDirectory() as folder:
        page = Path(folder, "plot.html")
        figure.write_html(page, config={"staticPlot": True})
        flags = ["--headless", "--disable-background-networking", "--hide-scrollbars", f"--user-data-dir={folder}"]
        flags += ["--no-sandbox"] * (os.geteuid() == 0) + [f"--window-size={_WIDTH},{_HEIGHT}"]
        command = [shutil.which("chromium") or "google-chrome", *flags, f"--screenshot={picture}", page.as_uri()]
        subprocess.run(command, capture_output=True, check=True)
