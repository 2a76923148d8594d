"""The page that runs several days in one go, and then goes to their comparison."""

from collections.abc import Callable
from typing import Any

import dash_mantine_components as dmc
from dash import ALL, ClientsideFunction, Dash, Input, Output, State, ctx, dcc, html, no_update
from dash.development.base_component import Component

from htgs.charts.comparison import days_chart
from htgs.errors import InputError
from htgs.store import Refusal
from htgs.studies.comparison import FEWEST_RUNS, MOST_RUNS
from htgs.text import amount, counted
from htgs.web import ids
from htgs.web.components import (
    bullet_list,
    card,
    chart_card,
    chart_theme,
    fault_list,
    icon,
    notice,
    page_heading,
    paired_theme,
    run_dot,
    upload_box,
)
from htgs.web.editor import imported_id, imported_profiles, load_import, register_import
from htgs.web.hosting import current_jobs, current_owner
from htgs.web.sent import pressed, texts
from htgs.web.studies import week_days, week_fleet
from htgs.web.studies.selection import Selection
from htgs.web.studies.week_days import Added, Day

_DAYS, _UPLOAD = "week-days", "week-upload"
_AHEAD = "Schedules the days together, so that water and charge are kept for a dearer day, and slow units stay on."
_CHAINED = "Each day starts from the end of the day before, blind to the next. With neither, each day stands alone."


def _part(kind: str, place: Any) -> dict[str, Any]:
    return {"week": kind, "place": place}


def week_page(_query: dict[str, str]) -> Component:
    days = card(
        "The days",
        html.Div(id="week-list"),
        dmc.Checkbox(id="week-ahead", label="Look ahead", description=_AHEAD, checked=True),
        dmc.Checkbox(id="week-chained", label="One day at a time", checked=False, description=_CHAINED),
        html.Div(id="week-refusal"),
        html.Div(
            [
                dmc.Button("Run the week", id="week-run", leftSection=icon("play")),
                dmc.Button("1998 example", id="week-example", variant="default"),
                dmc.Button("2026 example", id="week-example-2026", variant="default"),
                dmc.Button("Remove all", id="week-clear", variant="default"),
            ],
            className="row",
        ),
        note="In order.",
    )
    files = card(
        "Add days from scenario files",
        upload_box(_UPLOAD, "Upload scenarios", "One file for each day: Excel, JSON or pglib-uc.", multiple=True),
        html.Div(id="week-files-notice"),
    )
    loads = card(
        "Add days from load profiles",
        *week_fleet.fleet_choice(),
        load_import("week", several=True),
        html.Div(id="week-loads-notice"),
        note="Choose the fleet first. Then give a file of several days, or one day at a time.",
    )
    columns = [
        html.Div([days, html.Div(id="week-preview")], className="stack"),
        html.Div([files, loads], className="stack"),
    ]
    lead = f"Run {FEWEST_RUNS} to {MOST_RUNS} days together, and see them side by side."
    store = dcc.Store(id=_DAYS, data=[day.to_dict() for day in week_days.example_days()])
    return html.Div(
        [store, page_heading("A working week", lead), html.Div(columns, className="two-to-a-row")], className="stack"
    )


def _day_list(days: list[Day]) -> Component:
    if not days:
        return notice("info", "There are no days yet", "Add your own from files, or use the example week.")
    rows = [_day_row(day, place) for place, day in enumerate(days)]
    about = [notice("info", "This week is a sample", "Days that you add take its place.")]
    return html.Div([*about * week_days.is_example(days), *rows], className="stack tight")


def _day_row(day: Day, place: int) -> Component:
    def control(kind: str, words: str) -> dict[str, Any]:
        return {"id": _part(kind, place), "aria-label": words.format(f"day {place + 1}")}

    scenario, square = day.scenario, dict[str, Any](variant="default", size="input-sm")
    facts = f"{scenario.hours} h · peak {amount(max(scenario.load_mw))} MW · {day.source}"
    return html.Div(
        [
            dmc.TextInput(
                value=scenario.name, leftSection=run_dot(place), debounce=True, **control("name", "Name of {}")
            ),
            dmc.ActionIcon("↑", disabled=not place, **square, **control("move", "Move {} up")),
            dmc.ActionIcon(icon("trash"), **square, **control("remove", "Remove {}")),
            html.Div(facts, className="note"),
        ],
        className="week-day",
    )


def _adding(data: Any, names: list, read: Callable[[], Added]) -> tuple[Any, Component]:
    """The days with those that `read` gives, and what to say. If it fails, the days stay as they were."""
    try:
        added, notices = read()
        days = week_days.with_days(week_days.parse_days(data, names), added)
    except (InputError, Refusal) as error:
        return no_update, fault_list(error, "No day was added")
    title = f"{counted(len(added), 'day')} added"
    return [day.to_dict() for day in days], notice("good", title, bullet_list(notices) if notices else None)


def _register_adding(app: Dash, held: list[State]) -> None:
    @app.callback(
        Output(_DAYS, "data", allow_duplicate=True),
        Output("week-files-notice", "children"),
        Output(_UPLOAD, "contents"),
        Input(_UPLOAD, "contents"),
        State(_UPLOAD, "filename"),
        *held,
    )
    def add_files(uploads: list[str] | None, file_names: list[str], data: Any, names: list) -> Any:
        if not uploads:
            return no_update
        return *_adding(data, names, lambda: week_days.from_files(texts(uploads), texts(file_names))), None

    @app.callback(
        Output(_DAYS, "data", allow_duplicate=True),
        Output("week-loads-notice", "children"),
        Input(imported_id("week"), "data"),
        State(week_fleet.CHOICE, "value"),
        State(week_fleet.OWN_FILE, "data"),
        *held,
    )
    def add_profiles(imported: Any, choice: Any, own_file: Any, data: Any, names: list) -> Any:
        def read() -> Added:
            return week_days.from_profiles(week_fleet.chosen_fleet(choice, own_file), imported_profiles(imported))

        return _adding(data, names, read) if imported else no_update


def _register_list(app: Dash, held: list[State]) -> None:
    @app.callback(
        Output(_DAYS, "data"),
        Input("week-example", "n_clicks"),
        Input("week-example-2026", "n_clicks"),
        Input("week-clear", "n_clicks"),
        Input(_part("move", ALL), "n_clicks"),
        Input(_part("remove", ALL), "n_clicks"),
        *held,
    )
    def rearrange(_example: Any, _today: Any, _clear: Any, _moves: Any, _removals: Any, data: Any, names: list) -> Any:
        if not pressed():
            return no_update
        if (button := ctx.triggered_id) in ("week-example", "week-example-2026"):
            days = week_days.example_days(today=button != "week-example")
        elif button == "week-clear":
            days = []
        elif button["week"] == "move":
            days = week_days.moved_earlier(week_days.parse_days(data, names), button["place"])
        else:
            days = [day for place, day in enumerate(week_days.parse_days(data, names)) if place != button["place"]]
        return [day.to_dict() for day in days]

    @app.callback(Output("week-list", "children"), Input(_DAYS, "data"), prevent_initial_call=False)
    def list_days(data: Any) -> Component:
        return _day_list(week_days.parse_days(data))

    @app.callback(
        Output("week-preview", "children"),
        Input(_DAYS, "data"),
        Input(_part("name", ALL), "value"),
        Input(ids.WINDOW_SIZE, "data"),
        prevent_initial_call=False,
    )
    def preview(data: Any, names: list, _width: Any) -> Component | None:
        days = [day.scenario for day in week_days.parse_days(data, names)]
        figure = days_chart(days, paired_theme(chart_theme()))
        return None if figure is None else chart_card("Their load", figure, name="week-loads")


def register(app: Dash) -> None:
    held = [State(_DAYS, "data"), State(_part("name", ALL), "value")]
    week_fleet.register(app)
    register_import(app, "week", several=True)
    _register_adding(app, held)
    _register_list(app, held)
    app.clientside_callback(
        ClientsideFunction("studies", "oneWay"),
        Output("week-ahead", "checked"),
        Output("week-chained", "checked"),
        Input("week-ahead", "checked"),
        Input("week-chained", "checked"),
    )

    @app.callback(
        Output(ids.URL, "href", allow_duplicate=True),
        Output("week-refusal", "children"),
        Input("week-run", "n_clicks"),
        State("week-ahead", "checked"),
        State("week-chained", "checked"),
        *held,
    )
    def run_week(clicks: int | None, ahead: Any, chained: Any, data: Any, names: list) -> Any:
        if not clicks:
            return no_update
        try:
            days = [day.scenario for day in week_days.parse_days(data, names)]
            if len(days) < FEWEST_RUNS:
                raise InputError(f"A week needs at least {FEWEST_RUNS} days. Add more, or use the example week.")
            looks_ahead = bool(ahead and not chained)
            run_ids = current_jobs().submit_week(current_owner(), days, chained=bool(chained), looks_ahead=looks_ahead)
            return Selection(run_ids, week=True).href, None
        except (InputError, Refusal) as error:
            return no_update, notice("error", "The week was not started", str(error))
