"""The page at /compare?runs=<id>,<id>. It waits for runs that are still being solved."""

from dataclasses import replace
from typing import Any

import dash_mantine_components as dmc
from dash import Dash, Input, Output, State, dcc, html, no_update
from dash.development.base_component import Component

from htgs.errors import InputError
from htgs.store import Refusal, Run
from htgs.studies.comparison import FEWEST_RUNS, MOST_RUNS, Comparison
from htgs.studies.week import week_sentence
from htgs.web import ids
from htgs.web.components import (
    link_button,
    notice,
    page_heading,
    section_heading,
    share_box,
)
from htgs.web.downloads import comparison_downloads
from htgs.web.saved import title_of
from htgs.web.studies import compare_view
from htgs.web.studies.following import Question
from htgs.web.studies.picker import picker
from htgs.web.studies.selection import Selection, dearest
from htgs.web.studies.waiting import FollowingRuns, compared_runs
from htgs.web.studies.week_ahead import looking_ahead, why_dearest


def compare_page(query: dict[str, str]) -> Component:
    asked = Selection.from_query(query)
    runs = asked.runs()
    selection = replace(asked, run_ids=[run.id for run in runs], week=asked.week and len(runs) == len(asked.run_ids))
    remarks = _remarks(asked, len(runs))
    if len(runs) < FEWEST_RUNS or "choose" in query:
        lead = f"Choose {FEWEST_RUNS} to {MOST_RUNS} runs to see what differs in their inputs, costs and schedules."
        parts = [page_heading("Compare runs", lead), *remarks, picker(runs)]
        return html.Div(parts, className="stack narrow-page")
    change = link_button("Choose other runs", f"{selection.href}&choose=1")
    heading = page_heading(
        "A working week" if selection.week else "Comparison", None, share_box(selection.href), change
    )
    question = {**selection.to_query(), "names": list(map(title_of, runs))}
    return html.Div([heading, *remarks, _FOLLOWING.layout(question)], id="comparison", className="stack compare-page")


def _remarks(asked: Selection, found: int) -> list[Component]:
    remarks = []
    if len(asked.run_ids) > MOST_RUNS:
        remarks.append(notice("warning", f"A comparison takes at most {MOST_RUNS} runs, so the rest are left out."))
    if missing := min(len(asked.run_ids), MOST_RUNS) - found:
        which = "One run in this link was" if missing == 1 else f"{missing} runs in this link were"
        why = "Its owner may have deleted it, or the link may have been cut short when it was copied."
        remarks.append(notice("warning", f"{which} not found", why))
    return remarks


def _run_choice(
    name: str, label: str, comparison: Comparison, runs: list[Run], places: list[int], at: int
) -> Component:
    options = [{"value": runs[place].id, "label": comparison.runs[place].label} for place in places]
    select = dmc.Select(id=name, label=label, data=options, value=runs[at].id, allowDeselect=False)
    return html.Div(select, className="study-choice", hidden=len(options) == 1)


def _draw(question: Question) -> list[Component]:
    selection = Selection.from_query(question)
    runs = [run for run in selection.runs() if run.schedule]
    comparison = selection.compared(runs)
    others = [contrast.index for contrast in comparison.contrasts]
    baseline = _run_choice(
        "compare-baseline", "Baseline", comparison, runs, list(range(len(runs))), comparison.baseline
    )
    downloads = comparison_downloads([run.id for run in runs], comparison.baseline)
    whole_week = selection.week and len(runs) == len(selection.run_ids)
    headline = " ".join(filter(None, [week_sentence(comparison.runs) if whole_week else None, comparison.headline]))
    finding = html.P(headline, id="compare-headline", className="finding large")
    explains_dearest = selection.week and dearest(runs) in others and len({run.scenario.currency for run in runs}) == 1
    shown = dearest(runs) if explains_dearest else others[0]
    against = [
        section_heading("Against the baseline"),
        _run_choice("compare-other", "Run to set against the baseline", comparison, runs, others, shown),
        html.Div(compare_view.against_baseline(comparison, shown), id="compare-contrast", className="stack"),
    ]
    together = [section_heading("Side by side"), *compare_view.hour_by_hour(comparison)]
    return [
        dcc.Store(id="compare-baseline-shown", data=runs[comparison.baseline].id),
        html.Div([finding, html.Div([baseline, downloads], className="row study-controls")], className="compare-lead"),
        *why_dearest(comparison, shown) * explains_dearest,
        *looking_ahead(runs),
        *compare_view.answer(comparison, runs),
        *(against + together if len(others) == 1 or selection.week else together + against),
        compare_view.by_fuel(comparison),
    ]


_FOLLOWING = FollowingRuns("compare", compared_runs, _draw)


def register(app: Dash) -> None:
    _FOLLOWING.register(app)

    @app.callback(
        Output("compare-contrast", "children"), Input("compare-other", "value"), State(_FOLLOWING.question, "data")
    )
    def set_against_baseline(run_id: Any, query: Any) -> Any:
        selection = Selection.from_query(query)
        try:
            runs = [run for run in selection.runs() if run.schedule]
            comparison = selection.compared(runs)
        except (Refusal, InputError) as error:
            return notice("error", str(error))
        index = next((contrast.index for contrast in comparison.contrasts if runs[contrast.index].id == run_id), None)
        return no_update if index is None else compare_view.against_baseline(comparison, index)

    @app.callback(
        Output(ids.URL, "href", allow_duplicate=True),
        Input("compare-baseline", "value"),
        State("compare-baseline-shown", "data"),
        State(_FOLLOWING.question, "data"),
    )
    def change_baseline(run_id: Any, shown: Any, query: Any) -> Any:
        """The choice also calls back when it is drawn."""
        return no_update if run_id == shown else replace(Selection.from_query(query), baseline=str(run_id)).href
