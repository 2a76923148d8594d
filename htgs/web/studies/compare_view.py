"""A comparison as it is shown: the answer, the figures, one run against the baseline, then the hours."""

from collections.abc import Sequence
from itertools import groupby
from typing import Any

from dash import dcc, html
from dash.development.base_component import Component

from htgs.charts.comparison import comparison_charts, contrast_charts
from htgs.store import Run
from htgs.studies.comparison import Comparison, Contrast, Measure
from htgs.studies.handover import start_note
from htgs.studies.measures import COST_PER_MWH, RESERVE_SURPLUS, STORAGE_SAVING, TOTAL_COST
from htgs.web.components import (
    aria_label,
    bullet_list,
    card,
    chart_cards,
    chart_theme,
    chips,
    explained,
    fold,
    notice,
    paired_cards,
    paired_theme,
    run_dot,
    term,
    tile,
    tiles,
)
from htgs.web.links import run_href

_MOST_PHRASES = 8  # further differences in the inputs are folded away
_TERMS = {
    TOTAL_COST: "total cost",
    STORAGE_SAVING: "saving",
    "Spill": "spill",
    "Curtailment": "curtailment",
    RESERVE_SURPLUS: "reserve surplus",
    COST_PER_MWH: "cost per MWh",
}
_KEY_GROUPS = {"Cost", "Operation"}
_SIGNED = "Each signed difference is from the baseline."
_MARGIN = (
    "Each schedule is proven to cost at most a little more than the cheapest possible. This difference is smaller "
    "than that margin, so perfect schedules might reverse it."
)


def answer(comparison: Comparison, runs: Sequence[Run]) -> list[Component]:
    """`runs` are the saved runs behind `comparison.runs`."""
    return [
        tiles(*(_run_tile(comparison, place, run) for place, run in enumerate(runs))),
        card(
            "What differs",
            html.Div([_contrast(comparison, contrast) for contrast in comparison.contrasts], id="compare-inputs"),
            note=f"The inputs of each run against the baseline, {comparison.runs[comparison.baseline].label}.",
        ),
        card("Key figures", _figures(comparison, _KEY_GROUPS, "compare-figures"), note=_SIGNED),
    ]


def by_fuel(comparison: Comparison) -> Component:
    groups = {row.group for row in comparison.measures} - _KEY_GROUPS
    return card("By fuel and source", _figures(comparison, groups, "compare-fuels"), note=_SIGNED)


def against_baseline(comparison: Comparison, index: int) -> list[Component]:
    charts = contrast_charts(comparison, index, chart_theme())
    if not charts:
        return [
            notice("info", "These two runs have nothing to draw against each other", comparison.contrast(index).verdict)
        ]
    contrast = comparison.contrast(index)
    # With one other run, its verdict is the page's headline.
    why = contrast.why and " ".join([contrast.verdict] * (len(comparison.contrasts) > 1) + [contrast.why])
    return [html.P(why, id="compare-why", className="finding"), *chart_cards(charts, "compare-{}")][not why :]


def hour_by_hour(comparison: Comparison) -> list[Component]:
    theme = chart_theme()
    charts = comparison_charts(comparison, theme, paired_theme(theme))
    wide = {"reservoirs": charts.pop("reservoirs")} if "reservoirs" in charts else {}
    return [paired_cards(charts, "compare-{}", theme), *chart_cards(wide, "compare-{}")]


def _named(comparison: Comparison, place: int, text: Any = None) -> Component:
    return html.Span([run_dot(place), text or comparison.runs[place].label], className="run-name")


def _run_tile(comparison: Comparison, place: int, run: Run) -> Component:
    cost, label = comparison.measure(TOTAL_COST), comparison.runs[place].label
    notes = [html.Div("Baseline") if place == comparison.baseline else _difference(cost, place, " on the baseline")]
    if run.scenario.name not in label:
        notes.append(html.Div(run.scenario.name))
    if start := start_note(run.scenario):
        notes.append(html.Div(start))
    link = dcc.Link(label, href=run_href(run.id))
    return tile(
        _named(comparison, place, link),
        cost.text(place),
        notes,
        tone=None if run.schedule and run.schedule.feasible else "worse",
    )


def _difference(row: Measure, place: int, suffix: str = "") -> Component:
    text = row.difference_text(place)
    if not row.differs(place):
        return html.Div(text, className="muted")
    doubt = [" ", explained("too close to tell", _MARGIN)] if row.within_margin(place) else [suffix]
    tone = row.tone(place)
    return html.Div([text, *doubt], className="muted" if tone == "neutral" else tone)


def _contrast(comparison: Comparison, contrast: Contrast) -> Component:
    shown, rest = contrast.inputs[:_MOST_PHRASES], contrast.inputs[_MOST_PHRASES:]
    words = [chips(shown) if shown else html.Div("The same inputs.", className="muted")]
    if rest:
        words.append(fold(f"{len(rest)} more", bullet_list(rest)))
    if len(comparison.contrasts) > 1:  # with one, its verdict is the headline
        words.append(html.P(contrast.verdict, className="note"))
    if contrast.caveats:
        words.append(notice("info", "These compare only in part", *map(html.P, contrast.caveats)))
    heading = html.H3(_named(comparison, contrast.index))
    return html.Div([heading, html.Div(words, className="stack tight")], className="contrast")


def _figures(comparison: Comparison, shown: set[str], name: str) -> Component:
    places = range(len(comparison.runs))
    names = (_column_name(comparison, place) for place in places)
    groups = [
        html.Tbody(
            [
                html.Tr(html.Th(html.Span(group), scope="rowgroup", colSpan=len(places) + 1), className="group"),
                *(html.Tr([_row_name(row), *(_cell(row, place) for place in places)]) for row in rows),
            ]
        )
        for group, rows in groupby(comparison.measures, lambda row: row.group)
        if group in shown
    ]
    table = html.Table([html.Thead(html.Tr([html.Td(), *names])), *groups])
    return html.Div(
        table,
        id=name,
        className=f"figures of-{len(places)}",
        tabIndex=0,
        role="group",
        **aria_label("The figures of each run"),
    )


def _column_name(comparison: Comparison, place: int) -> Component:
    role = "baseline" if place == comparison.baseline else "difference"
    return html.Th([_named(comparison, place), html.Div(role.capitalize())], scope="col", className=role)


def _row_name(row: Measure) -> Component:
    return html.Th(term(_TERMS[row.label], row.label) if row.label in _TERMS else row.label, scope="row")


def _cell(row: Measure, place: int) -> Component:
    value = html.Span(row.text(place), className="words" if row.values[place] is None else None)
    return html.Td([value, None if place == row.baseline else _difference(row, place)])
