"""Any figure's numbers as a table, for readers who cannot use the picture or want the exact values.

A trace's `meta` may say more than the trace does: `table` (False leaves it out), `column` and `unit` (its header),
`values` (the key that holds its numbers), `padded` (its first and last points are not data), and for a heatmap
`rows` (the first column's header), `labels` (its cells) and `gap` (what an empty cell means).
"""

import html
import re
from math import isnan
from typing import Any

import pandas as pd
import plotly.graph_objects as go

Json = dict[str, Any]


def figure_table(figure: go.Figure | Json) -> pd.DataFrame:
    """A column for each line or bar series, or a heatmap's grid. Text is plain, and numbers are rounded."""
    whole = figure.to_dict() if isinstance(figure, go.Figure) else figure
    traces = [trace for trace in whole.get("data", []) if _meta(trace).get("table", True)]
    if heatmaps := [trace for trace in traces if trace.get("type") == "heatmap"]:
        return _grid(heatmaps)
    return _series(traces, whole.get("layout", {})) if traces else pd.DataFrame()


def _grid(heatmaps: list[Json]) -> pd.DataFrame:
    rows = []
    for trace in heatmaps:
        cells, gap = list(trace["z"]), _meta(trace).get("gap")
        names = _meta(trace).get("labels") or map(_cell, list(trace.get("y", range(1, len(cells) + 1))))
        for name, row in zip(names, cells, strict=True):
            rows.append([name, *(gap if value is None else value for value in map(_cell, row))])
    labels = list(heatmaps[0].get("x", range(1, len(rows[0]))))
    return pd.DataFrame(rows, columns=[_meta(heatmaps[0]).get("rows", "Name"), *map(_plain, labels)], dtype=object)


def _series(traces: list[Json], layout: Json) -> pd.DataFrame:
    columns = [_points(trace) for trace in traces]
    keys = list(dict.fromkeys(key for column in columns for key in column))
    if all(isinstance(label, int | float) for label, _ in keys):
        keys.sort()
    first = next(filter(None, (_axis_title(layout, trace, _axes(trace)[0]) for trace in traces)), "Item")
    headers = _distinct([first, *(_header(trace, layout) for trace in traces)])
    rows = [[key[0], *(column.get(key) for column in columns)] for key in keys]
    return pd.DataFrame(rows, columns=headers, dtype=object)


def _points(trace: Json) -> dict[tuple[Any, int], Any]:
    """Values by label, and by how often that label has come before."""
    along, across = _axes(trace)
    values = list(trace.get(_meta(trace).get("values", across), []))
    pairs = list(zip(list(trace.get(along, range(1, len(values) + 1))), values, strict=False))
    points, seen = {}, dict[Any, int]()
    for raw_label, value in pairs[1:-1] if _meta(trace).get("padded") else pairs:
        label = _cell(raw_label)
        seen[label] = seen.get(label, -1) + 1
        points[label, seen[label]] = _cell(value)
    return points


def _axes(trace: Json) -> tuple[str, str]:
    return ("y", "x") if trace.get("orientation") == "h" else ("x", "y")


def _axis_title(layout: Json, trace: Json, letter: str) -> str:
    axis = layout.get(trace.get(f"{letter}axis", letter).replace(letter, f"{letter}axis"), {})
    return _plain(axis.get("title", {}).get("text", ""))


def _header(trace: Json, layout: Json) -> str:
    name = _meta(trace).get("column") or _plain(trace.get("name", ""))
    unit = _meta(trace).get("unit", _axis_title(layout, trace, _axes(trace)[1]))
    return f"{name} ({unit})" if name and unit else name or unit or "Value"


def _distinct(headers: list[str]) -> list[str]:
    repeats = (headers[:index].count(header) for index, header in enumerate(headers))
    return [f"{header} {before + 1}" if before else header for header, before in zip(headers, repeats, strict=True)]


def _meta(trace: Json) -> Json:
    return trace["meta"] if isinstance(trace.get("meta"), dict) else {}


def _plain(text: Any) -> str:
    return html.unescape(re.sub(r"<[^>]*>", "", str(text).replace("<br>", " ")))


def _cell(value: Any) -> Any:
    if isinstance(value, str):
        return _plain(value)
    if value is None or isnan(value):
        return None
    rounded = round(value, 0 if abs(value) >= 1000 else 1 if abs(value) >= 100 else 2)
    return int(rounded) if rounded % 1 == 0 else rounded
