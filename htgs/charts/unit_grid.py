"""The frame of the paper's Fig. 13: units by hours, under a heading for each fuel."""

from itertools import groupby
from typing import Any

import plotly.graph_objects as go

from htgs.charts.parts import new_figure
from htgs.charts.theme import Theme, escape, shorten, text_width
from htgs.text import kind_label

_MOST_NAMED_ROWS = 400
_ROWS_IN_SIGHT = 45  # in a longer grid, the hours are repeated
_ROWS_BETWEEN_RULERS = 30
_DIGIT_PX, _LETTER_PX = 5.6, 6.5
_AXIS_PX = 52


class UnitGrid:
    """Rows are numbered, not named: on an axis of names, plotly cannot write in a heatmap that skips some of them."""

    def __init__(self, theme: Theme, groups: dict[str, list[str]], hours: int, widest_text: int, key_px: int) -> None:
        """`groups` gives the units' names by kind, `widest_text` is in characters, and `key_px` is room below."""
        self.groups, self.hours, self._text_colour = groups, hours, theme.text
        headings: dict[int, str] = {}
        self.row_of: dict[str, int] = {}
        rulers: list[int] = []
        rows = len(groups) + sum(map(len, groups.values()))
        named, ruled = rows <= _MOST_NAMED_ROWS, _ROWS_IN_SIGHT < rows <= _MOST_NAMED_ROWS
        last_ruler, rows = rows - _ROWS_BETWEEN_RULERS // 3, 0
        for kind, names in groups.items():
            headings[rows], rows = kind_label(kind), rows + 1
            for place, name in enumerate(names):
                if ruled and place and max(rulers, default=0) + _ROWS_BETWEEN_RULERS < rows < last_ruler:
                    rulers.append(rows)
                    rows += 1
                self.row_of[name], rows = rows, rows + 1
        row_px = 28 if rows <= 12 else 19 if rows <= _ROWS_IN_SIGHT else 15 if named else max(2, 1600 // rows)
        # Where units are too many to name, the headings take their place on the axis.
        labels = {row: name for name, row in self.row_of.items()} if named else _spaced(headings, 14 / row_px)
        labels = {row: shorten(label, 14 if theme.narrow else 24) for row, label in labels.items()}
        cell_px = (theme.width_px - _LETTER_PX * max(map(text_width, labels.values())) - 30) / hours
        self.written = named and cell_px >= _DIGIT_PX * widest_text + 3
        self._gaps = {"xgap": int(cell_px >= 8), "ygap": int(row_px >= 8)}
        y_axis = {
            "range": [rows - 0.5, -0.5],
            "tickvals": list(labels),
            "ticktext": list(map(escape, labels.values())),
            "tickfont": {"size": 11, "color": theme.text},
            "ticks": "",
            "showgrid": False,
            "zeroline": False,
        }
        self.figure = new_figure(theme, "", hours, height=rows * row_px + _AXIS_PX + key_px)
        self.figure.update_layout(
            xaxis={"side": "top", "ticks": ""},
            yaxis=y_axis,
            hovermode="closest",
            annotations=[_heading(row, text) for row, text in headings.items() if named],
        )
        self._rulers = [_ruler(row, self.figure.layout.xaxis.tickvals, theme) for row in rulers]

    def finished(self) -> go.Figure:
        return self.figure.add_traces(self._rulers)

    def add_block(self, kind: str, text: list[list[str]], hover: list[list[str]], meta: dict, **style: Any) -> None:
        """The rows of one kind. `style` is the rest of a go.Heatmap, with `z`; `meta` is for `figure_table`."""
        names = self.groups[kind]
        hover = [[f"{escape(name)}: {cell}" for cell in row] for name, row in zip(names, hover, strict=True)]
        font = {"size": 10, "color": self._text_colour}
        z = style.pop("z")
        # A heatmap would stretch its rows across a ruler, so the rows on each side are a trace of their own.
        for _, run in groupby(range(len(names)), lambda place: self.row_of[names[place]] - place):
            places = list(run)
            part = slice(places[0], places[-1] + 1)
            written = {"text": text[part], "texttemplate": "%{text}", "textfont": font} if self.written else {}
            block = go.Heatmap(
                x=list(range(1, self.hours + 1)),
                y=[self.row_of[name] for name in names[part]],
                z=z[part],
                customdata=hover[part],
                hovertemplate="Hour %{x}<br>%{customdata}<extra></extra>",
                hoverongaps=False,
                meta=meta | {"labels": names[part]},
                **self._gaps | written | style,
            )
            self.figure.add_trace(block)
            style["showscale"] = False


def _ruler(row: int, hours: list[int], theme: Theme) -> go.Scatter:
    quiet = {"mode": "text", "hoverinfo": "skip", "showlegend": False, "meta": {"table": False}}
    font = {"size": 11, "color": theme.muted}
    return go.Scatter(x=hours, y=[row] * len(hours), text=list(map(str, hours)), textfont=font, **quiet)


def _heading(row: int, text: str) -> dict[str, Any]:
    at_left = {"x": 0, "xref": "paper", "xanchor": "left", "y": row, "yanchor": "middle"}
    return {"text": f"<b>{escape(shorten(text, 28))}</b>", "font": {"size": 11}, "showarrow": False, **at_left}


def _spaced(labels: dict[int, str], rows_apart: float) -> dict[int, str]:
    kept: dict[int, str] = {}
    for row, label in labels.items():
        if not kept or row - max(kept) >= rows_apart:
            kept[row] = label
    return kept
