"""Amounts of money that lead to a total, drawn like a ledger: a name, its amount, and a bar beneath them."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate
from typing import Any

import plotly.graph_objects as go

from htgs.charts.parts import new_figure
from htgs.charts.theme import Theme, escape, shorten, text_width
from htgs.studies.ledger import Line, as_written
from htgs.text import money

_ROW_PX, _AXIS_PX, _CHARACTER_PX = 44, 56, 7.2
_SHORTEST_NAME = 14


@dataclass(frozen=True)
class _Row:
    label: str
    start: float
    amount: float
    is_total: bool = False
    drawn: bool = True
    signed: bool = True


def money_scale(values: Sequence[float], currency: str | None) -> tuple[float, str]:
    """A divisor that keeps an axis's numbers short, and the axis's title."""
    if max(map(abs, values), default=0) >= 1e6:
        return 1e6, f"{currency} million" if currency else "Cost, millions"
    return 1, currency or "Cost"


def shorten_label(label: str, length: int) -> str:
    """The words in brackets are what tells runs of one name apart, so the name gives way first."""
    name, bracket, rest = label.rpartition(" (")
    room = length - text_width(bracket + rest)
    if bracket and text_width(label) > length:
        if room >= _SHORTEST_NAME:
            return shorten(name, room) + bracket + rest
        if text_width(rest) >= length / 2:
            return shorten(f"…({rest}", length)
    return shorten(label, length)


def waterfall(
    steps: Sequence[Line], total: str, currency: str | None, theme: Theme, opening: Line | None = None
) -> go.Figure:
    """From `opening`, a cost, a rise is worse. With none the steps are savings, and a rise is better.

    The bars are the steps and their sum, from zero. Beside them the two costs would be too long to draw to scale.
    """
    rows = _rows(steps, total, opening)
    levels = [row.start + row.amount for row in rows if row.drawn] + [0.0]
    scale, unit = money_scale(levels, currency)
    rise, fall = (theme.worse, theme.better) if opening else (theme.better, theme.worse)
    figure = new_figure(theme, "", height=_ROW_PX * len(rows) + _AXIS_PX)
    figure.add_bar(
        y=[place + 0.68 for place in range(len(rows))],
        x=[row.drawn * row.amount / scale for row in rows],
        base=[row.start / scale for row in rows],
        width=0.36,
        orientation="h",
        marker_color=[theme.accent if row.is_total else rise if row.amount > 0 else fall for row in rows],
        hoverinfo="skip",
        meta={"table": False},
    )
    # The bars stand at numbered places, since two names may be alike. This trace gives the table its names.
    labels, amounts = [escape(row.label) for row in rows], [row.amount for row in rows]
    figure.add_bar(y=labels, x=amounts, orientation="h", visible=False, meta={"column": "Amount", "unit": currency})
    span = max(levels) - min(levels) or 1.0
    limits = [min(levels) - span * 0.01 * (min(levels) < 0), max(levels) + span * 0.01]
    unit = f"Difference ({unit})" if opening else unit
    return figure.update_layout(
        xaxis={"title": {"text": escape(unit)}, "range": [limit / scale for limit in limits], "showgrid": False},
        xaxis_showline=True,
        xaxis_zeroline=min(levels) < 0,
        yaxis={
            "showticklabels": False,
            "type": "linear",
            "dtick": 1,
            "showgrid": True,
            "zeroline": False,
            "range": [len(rows) - 0.01, 0.01],
        },
        barmode="overlay",
        showlegend=False,
        margin={"l": 14, "r": 14, "t": 0},
        annotations=[words for place, row in enumerate(rows) for words in _words(place, row, currency, theme)],
    )


def _rows(steps: Sequence[Line], total: str, opening: Line | None) -> list[_Row]:
    lines = as_written([opening, *steps] if opening else steps, first_is_total=opening is not None)
    steps = lines[1:] if opening else lines
    levels = list(accumulate((line.amount for line in steps), initial=0.0))
    rows = [_Row(line.label, level, line.amount) for line, level in zip(steps, levels, strict=False) if line.amount]
    if opening is None:
        return [*rows, _Row(total, 0, levels[-1], is_total=True, signed=False)]
    first, last = (
        _Row(label, 0, lines[0].amount + rise, drawn=False, signed=False)
        for label, rise in ((opening.label, 0), (total, levels[-1]))
    )
    return [first, *rows, _Row("Difference", 0, levels[-1], is_total=True), last]


def _words(place: int, row: _Row, currency: str | None, theme: Theme) -> list[dict[str, Any]]:
    amount = money(row.amount, currency, signed=row.signed, exact=True)
    label = shorten_label(row.label, max(12, int((theme.width_px - 28) / _CHARACTER_PX) - len(amount)))
    above_bar = {"y": place + (0.28 if row.drawn else 0.5), "xref": "paper", "showarrow": False, "borderpad": 0}
    weight = "<b>{}</b>" if row.is_total else "{}"
    return [
        {"text": weight.format(escape(label)), "x": 0, "xanchor": "left", **above_bar},
        {"text": weight.format(escape(amount)), "x": 1, "xanchor": "right", **above_bar},
    ]
