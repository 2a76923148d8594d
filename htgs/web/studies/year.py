"""The page at /year?run=<id>: what pumped storage saves in a year, and what more storage would be worth."""

from dataclasses import replace
from typing import Any

import dash_mantine_components as dmc
from dash import ALL, ClientsideFunction, Dash, Input, Output, State, ctx, dcc, html, no_update
from dash.development.base_component import Component

from htgs.store import Run
from htgs.studies.investment import Investment, investments_for
from htgs.web import ids
from htgs.web.components import aria_label, card, icon, notice, page_heading
from htgs.web.links import run_href
from htgs.web.saved import existing, title_of
from htgs.web.sent import texts
from htgs.web.studies.day_choice import day_choice, register_choice
from htgs.web.studies.following import Following, Needed
from htgs.web.studies.study_view import serve, study_view
from htgs.web.studies.year_question import YearQuestion, saved_year, study_key, year_so_far

_TITLE = "A year, and an investment"
_LEAD = "What pumped storage saves in a year, and what more storage would be worth."
_MILLION = 1e6
_SIZE_LABELS = {"pumps": "Pumps", "MW": "MW", "%": "Percent"}


def _part(kind: str, run_id: Any) -> dict[str, Any]:
    return {"year": kind, "run": run_id}


def year_page(query: dict[str, str]) -> Component:
    asked = YearQuestion.from_query(query)
    runs = existing(asked.counts)
    lost = [notice("warning", "A day in this link was not found, and is left out.")] * (len(runs) < len(asked.counts))
    if not runs:
        choice = card("Begin with one day", *day_choice("year", "The day", upload=True), note="You can add others.")
        return html.Div([page_heading(_TITLE, _LEAD), *lost, choice], className="stack narrow-page")
    asked = replace(asked, counts={run.id: asked.counts[run.id] for run in runs})
    days = card(
        "The days",
        *(_day_row(run, asked.counts[run.id], alone=len(runs) == 1) for run in runs),
        *day_choice("year", "Add a day", upload=False),
        note="Give each the number of days a year that are like it.",
    )
    inputs = html.Div([days, _investment_card(runs, asked)], className="stack")
    columns = html.Div([inputs, _FOLLOWING.layout(asked.to_query())], className="year")
    return html.Div([page_heading(_TITLE, _LEAD), dcc.Store(id=ids.STUDY_ADDRESS), *lost, columns], className="stack")


def _field(text: str, scale: float = 1) -> float | str:
    try:
        return float(text) / scale if abs(float(text)) < float("inf") else ""
    except ValueError:
        return ""


def _text(value: Any, scale: float = 1) -> str:
    """A number field sends text while what is typed ends in a point or a zero after it."""
    number = _field(str(value))
    return "" if isinstance(number, str) else f"{number * scale:.15g}"


def _day_row(run: Run, count: str, *, alone: bool) -> Component:
    name = title_of(run)
    count_field = dmc.NumberInput(
        id=_part("count", run.id),
        value=_field(count),
        min=0,
        hideControls=True,
        debounce=400,
        **aria_label(f"Days a year like {name}"),
    )
    remove = dmc.ActionIcon(
        icon("trash"),
        id=_part("remove", run.id),
        variant="default",
        size="input-sm",
        disabled=alone,
        **aria_label(f"Remove {name}"),
    )
    return html.Div([dcc.Link(name, href=run_href(run.id)), count_field, remove], className="year-day")


def _choice(investment: Investment) -> str:
    return f"{investment.kind}:{investment.plant or ''}"


def _investment_card(runs: list[Run], asked: YearQuestion) -> Component:
    """It offers what every day has a place for."""
    day, others = runs[0].scenario, [investments_for(run.scenario) for run in runs[1:]]
    offered = {_choice(each): each for each in investments_for(day) if all(each in own for own in others)}
    chosen = asked.invest if asked.invest in offered else next(iter(offered))
    sizes = {key: [each.size_in(day), _SIZE_LABELS[each.unit(day)]] for key, each in offered.items()}
    options = [{"value": key, "label": each.label(day)} for key, each in offered.items()]
    number: dict[str, Any] = {"min": 0, "thousandSeparator": ",", "hideControls": True}
    size = (_field(asked.size) if chosen == asked.invest else "") or sizes[chosen][0]
    fields = [
        dmc.Select(id="year-investment", label="Add", data=options, value=chosen, allowDeselect=False),
        dmc.NumberInput(id="year-size", label=sizes[chosen][1], value=size, **number),
    ]
    cost_label = f"Its cost, {day.currency} million" if day.currency else "Its cost, in millions"
    return card(
        "What is more storage worth?",
        dcc.Store(id="year-sizes", data=sizes),
        dcc.Store(id="year-chosen"),
        html.Div(fields, className="year-investment"),
        dmc.NumberInput(
            id="year-cost",
            label=cost_label,
            placeholder="For a payback",
            value=_field(asked.cost, _MILLION),
            debounce=400,
            **number,
        ),
        html.Div(dmc.Button("Work it out", id="year-invest", leftSection=icon("play"))),
        note="Schedules each day again with it.",
    )


def _needs(query: Any) -> list[Needed]:
    """Called at every poll, so it reads no run whole until a study is to be started."""
    asked = YearQuestion.from_query(query)
    places = {
        run_id: f"Day {place}" if asked.counts.keys() - {run_id} else "The day"
        for place, run_id in enumerate(asked.counts, 1)
    }
    needs = [Needed(label, run_id) for run_id, label in places.items()]
    if investment := asked.investment:

        def checked() -> dict[str, Any]:
            asked.checked()
            return investment.model_dump()

        key = study_key(investment)
        needs += [Needed(f"{label}, with the investment", run_id, key, checked) for run_id, label in places.items()]
    return needs


def _draw(query: Any) -> list[Component] | None:
    asked = YearQuestion.from_query(query)
    year = year_so_far(asked)
    return study_view(year, "year", asked.to_query(), beside_inputs=True) if year else None


_FOLLOWING = Following("year", _needs, _draw)


def register(app: Dash) -> None:
    _FOLLOWING.register(app)
    register_choice(
        app, "year", _FOLLOWING.question, lambda run, query: YearQuestion.from_query(query).with_day(run).href
    )
    serve(app, "year", saved_year)
    app.clientside_callback(
        ClientsideFunction("studies", "usualSize"),
        Output("year-size", "value"),
        Output("year-size", "label"),
        Input("year-investment", "value"),
        State("year-sizes", "data"),
    )
    app.clientside_callback(
        ClientsideFunction("studies", "chosen"),
        Output("year-chosen", "data"),
        Input("year-invest", "n_clicks"),
        State("year-investment", "value"),
        State("year-size", "value"),
    )

    @app.callback(
        Output(_FOLLOWING.question, "data"),
        Output(ids.STUDY_ADDRESS, "data", allow_duplicate=True),
        Input(_part("count", ALL), "value"),
        Input("year-cost", "value"),
        Input("year-chosen", "data"),
        State(_FOLLOWING.question, "data"),
    )
    def ask(counts: list, cost: Any, chosen: Any, query: Any) -> Any:
        before = YearQuestion.from_query(query)
        typed = dict(zip(before.counts, map(_text, counts), strict=False))
        asked = replace(before, counts=typed, cost=_text(cost, _MILLION))
        if len(texts(chosen)) == 2:
            asked = replace(asked, invest=texts(chosen)[0], size=_text(chosen[1]))
        return no_update if asked == before else (asked.to_query(), asked.href)

    @app.callback(
        Output(ids.URL, "href", allow_duplicate=True),
        Input(_part("remove", ALL), "n_clicks"),
        State(_FOLLOWING.question, "data"),
    )
    def remove(clicks: list, query: Any) -> Any:
        if not any(clicks):
            return no_update
        asked = YearQuestion.from_query(query)
        return replace(asked, counts={run: n for run, n in asked.counts.items() if run != ctx.triggered_id["run"]}).href
