"""A form that takes a load from a file or pasted cells, asks what the file leaves open, and previews the answer.

Its controls are drawn once and only shown or hidden, so that the keyboard keeps its place.
"""

from dataclasses import replace
from pathlib import PurePath
from typing import Any
from zoneinfo import available_timezones

import dash_mantine_components as dmc
from dash import ALL, Dash, Input, Output, State, ctx, dcc, html, no_update
from dash.development.base_component import Component
from dash.exceptions import PreventUpdate
from pydantic import TypeAdapter, ValidationError

from htgs.errors import InputError
from htgs.files.load import LoadFile, LoadProfile
from htgs.files.load.reader import MAX_DAYS
from htgs.web.components import aria_label, upload_box, uploaded_bytes
from htgs.web.editor.interview import Interview, interview, to_peak
from htgs.web.editor.load_preview import offered_choices, preview, question_title
from htgs.web.sent import texts

_QUESTIONS = ("columns", "dates", "minutes", "stamps", "day", "decimal", "clock_change", "scale")
_UNITS = {"0.001": "kW", "1": "MW", "10": "10 MW (萬瓩, 万kW)", "1000": "GW"}
_PROFILES = TypeAdapter(list[LoadProfile])


def imported_id(name: str) -> str:
    """The store that gets the profiles when they are accepted."""
    return f"{name}-load-imported"


def imported_profiles(data: Any) -> list[LoadProfile]:
    try:
        profiles = _PROFILES.validate_python(data["profiles"])
    except (ValidationError, KeyError, TypeError):
        profiles = []
    if not 0 < len(profiles) <= MAX_DAYS or not all(profile.load_mw for profile in profiles):
        raise InputError("The load did not arrive whole. Please choose it again.")
    return profiles


def _each(name: str, part: str, option: Any = ALL) -> dict[str, Any]:
    return {"load": name, "part": part, "option": option}


def load_import(name: str, several: bool = False, at_once: bool = False) -> Component:
    """`name` keeps its ids apart from another form's. With `several` it takes up to a week of days.

    With `at_once` a load is accepted as soon as it is read, and there is no button.
    """
    title, hint = "Upload load files" if several else "Upload a load file", "CSV, text or Excel, as it was downloaded"
    paste = dmc.Textarea(
        id=f"{name}-load-paste",
        placeholder="Or paste cells from Excel here",
        debounce=300,
        spellCheck=False,
        **aria_label("Paste cells from Excel"),
    )
    return html.Div(
        [
            dcc.Store(id=f"{name}-load-source"),
            dcc.Store(id=f"{name}-load-offered"),
            dcc.Store(id=imported_id(name)),
            html.Div([upload_box(f"{name}-load-upload", title, hint, several), paste], className="load-sources"),
            *(_question(name, option, several) for option in _QUESTIONS),
            html.Div(id=f"{name}-load-preview", className="stack tight load-preview"),
            _last_row(name, several, at_once),
        ],
        className="stack tight load-import",
    )


def _takes_many(option: str, several: bool) -> bool:
    return option == "columns" or (several and option == "day")


def _no_answer(option: str, several: bool) -> Any:
    return [] if _takes_many(option, several) else None


def _question(name: str, option: str, several: bool) -> Component:
    group = dmc.CheckboxGroup if _takes_many(option, several) else dmc.RadioGroup
    blank = _no_answer(option, several)
    control = group(html.Div(id=_each(name, "choices", option)), id=_each(name, "answer", option), value=blank)
    parts = [html.Legend(id=_each(name, "title", option)), control]
    return html.Fieldset(parts, id=_each(name, "question", option), hidden=True, className=f"choices choices-{option}")


def _choices(offered: list[list[str]], many: bool) -> Component:
    control = dmc.Checkbox if many else dmc.Radio
    return html.Div([control(label=label, value=value, size="xs") for value, label in offered], className="choice-list")


def _last_row(name: str, several: bool, at_once: bool) -> Component:
    units: Any = [{"value": value, "label": label} for value, label in _UNITS.items()]
    controls = [
        dmc.Select(id=f"{name}-load-unit", label="Unit", placeholder="As the file says", data=units),
        dmc.Select(
            id=f"{name}-load-zone",
            label="Time zone of the day",
            placeholder="UTC",
            searchable=True,
            display="none",
        ),
        dmc.NumberInput(
            id=f"{name}-load-peak",
            label="Scale to a peak (MW)",
            placeholder="Not scaled",
            allowNegative=False,
            hideControls=True,
            debounce=True,
        ),
        dmc.Button(
            "Use these days" if several else "Use this load",
            id=f"{name}-load-use",
            disabled=True,
            display="none" if at_once else None,
        ),
    ]
    return html.Div(controls, id=f"{name}-load-last", className="load-last", hidden=True)


def _files(source: Any) -> list[LoadFile]:
    if not isinstance(source, dict):
        return []
    if "pasted" in source:
        return [LoadFile(str(source["pasted"]))]
    uploads = source.get("uploads")
    if not isinstance(uploads, list) or len(uploads) > MAX_DAYS:
        raise InputError(f"Choose at most {MAX_DAYS} files.")
    return [LoadFile(uploaded_bytes(contents)) for contents in uploads]


def _interviewed(form: dict[str, Any], several: bool) -> tuple[list[LoadFile], Interview]:
    answers = dict(zip(_QUESTIONS, form["answers"], strict=False))
    answers |= {"scale": form["unit"] or answers.get("scale"), "time_zone": form["zone"]}
    try:
        files = _files(form["source"])
    except InputError as error:
        return [], Interview(error=error)
    found = interview(files, answers, several)
    if found.profiles and len(found.profiles) == len(names := _names(form["source"])):
        pairs = zip(found.profiles, names, strict=True)
        found.profiles = [replace(each, label=each.label or PurePath(name).stem) for each, name in pairs]
    if found.profiles and isinstance(form["peak"], int | float):
        try:
            found.profiles = to_peak(found.profiles, form["peak"])
        except InputError as error:
            found.profiles, found.error = [], error
    return files, found


def _names(source: Any) -> list[str]:
    return [name[:120] for name in texts(source.get("names"))] if isinstance(source, dict) else []


def register_import(
    app: Dash, name: str, several: bool = False, fleet: str | None = None, at_once: bool = False
) -> None:
    """`fleet` is a store with a scenario, to show the new load against its own."""
    _register_source(app, name, several)
    fields = {"source": "data", "unit": "value", "zone": "value", "peak": "value"}
    form: dict[str, tuple[Any, str]] = {key: (f"{name}-load-{key}", prop) for key, prop in fields.items()}
    form["answers"] = (_each(name, "answer"), "value")
    _register_preview(app, name, several, {key: Input(*each) for key, each in form.items()}, fleet, at_once)
    if at_once:
        return

    @app.callback(
        output=Output(imported_id(name), "data"),
        inputs={"clicks": Input(f"{name}-load-use", "n_clicks"), "form": {k: State(*each) for k, each in form.items()}},
    )
    def accept(clicks: Any, form: dict[str, Any]) -> dict[str, Any]:
        profiles = _interviewed(form, several)[1].profiles if clicks else []
        if not profiles:
            raise PreventUpdate
        return {"profiles": _PROFILES.dump_python(profiles, mode="json"), "clicks": clicks}


def _register_source(app: Dash, name: str, several: bool) -> None:
    upload, paste = f"{name}-load-upload", f"{name}-load-paste"

    @app.callback(
        Output(f"{name}-load-source", "data"),
        Output(upload, "contents"),
        Output(paste, "value"),
        Output(_each(name, "answer"), "value"),
        Output(f"{name}-load-unit", "value"),
        Output(f"{name}-load-zone", "value"),
        Input(upload, "contents"),
        Input(paste, "value"),
        State(upload, "filename"),
        running=[(Output(upload, "className"), "dropzone reading", "dropzone")],
    )
    def take_source(contents: Any, pasted: Any, names: Any) -> tuple[Any, ...]:
        """A new source starts with no answers."""
        fresh: tuple[Any, ...] = ([_no_answer(option, several) for option in _QUESTIONS], None, None)
        if ctx.triggered_id == upload and contents:
            uploads, names = (contents, names) if isinstance(contents, list) else ([contents], [names])
            return {"uploads": uploads, "names": names}, None, "", *fresh
        if ctx.triggered_id == paste and str(pasted or "").strip():
            return {"pasted": pasted}, no_update, no_update, *fresh
        raise PreventUpdate


def _register_preview(
    app: Dash, name: str, several: bool, form: dict[str, Input], fleet: str | None, at_once: bool
) -> None:
    outputs = {
        "hidden": Output(_each(name, "question"), "hidden"),
        "titles": Output(_each(name, "title"), "children"),
        "choices": Output(_each(name, "choices"), "children"),
        "offered": Output(f"{name}-load-offered", "data"),
        "preview": Output(f"{name}-load-preview", "children"),
        "no_file": Output(f"{name}-load-last", "hidden"),
        "no_load": Output(f"{name}-load-use", "disabled"),
        "zones": Output(f"{name}-load-zone", "data"),
        "zones_shown": Output(f"{name}-load-zone", "display"),
    }
    outputs |= {"imported": Output(imported_id(name), "data")} if at_once else {}
    states = {"before": State(f"{name}-load-offered", "data")} | ({"scenario": State(fleet, "data")} if fleet else {})

    @app.callback(
        output=outputs,
        inputs={"form": form, **states},
        running=[(Output(f"{name}-load-preview", "aria-busy"), "true", "false")],
    )
    def show(form: dict[str, Any], before: Any, scenario: Any = None) -> dict[str, Any]:
        if not form["source"]:
            raise PreventUpdate
        files, found = _interviewed(form, several)
        in_utc = any(file.in_utc for file in files)
        source = ", ".join(_names(form["source"])) or "Pasted cells"
        imported = {"imported": {"profiles": _PROFILES.dump_python(found.profiles, mode="json")}} if at_once else {}
        return (
            _questions_shown(files, found, several, before)
            | imported
            | {
                "preview": preview(found, source, scenario, f"{name}-load-chart", narrow=at_once),
                "no_file": not files,
                "no_load": not found.profiles,
                "zones": sorted(zone for zone in available_timezones() if "/" in zone) if in_utc else [],
                "zones_shown": "block" if in_utc else "none",
            }
        )


def _questions_shown(files: list[LoadFile], found: Interview, several: bool, before: Any) -> dict[str, Any]:
    questions = dict(found.questions)
    if files and (columns := files[0].column_question()):  # so that a column chosen unasked can be overruled
        questions.setdefault("columns", columns)
    offered = {option: offered_choices(question) for option, question in questions.items()}
    kept = [option for option in offered if isinstance(before, dict) and before.get(option) == offered[option]]
    return {
        "hidden": [option not in questions for option in _QUESTIONS],
        "titles": [question_title(questions[o], found, several) if o in questions else None for o in _QUESTIONS],
        "choices": [
            no_update if o in kept else _choices(offered.get(o, []), _takes_many(o, several)) for o in _QUESTIONS
        ],
        "offered": offered,
    }
