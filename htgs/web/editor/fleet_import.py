"""Unit tables from other tools: their columns are mapped if need be, and previewed before they fill the grid."""

from typing import Any

import dash_mantine_components as dmc
from dash import ALL, ClientsideFunction, Dash, Input, Output, State, ctx, dcc, html
from dash.development.base_component import Component
from dash.exceptions import PreventUpdate

from htgs.errors import InputError
from htgs.files.fleet import LAYOUTS, TARGETS, FleetFiles, Imported
from htgs.files.fleet.proposals import STORE, THERMAL
from htgs.files.tabular import shown
from htgs.scenario import REGISTRY, Scenario
from htgs.scenario.fields import field_specs
from htgs.scenario.unsettled import FLAG, accepted
from htgs.web.components import (
    aria_label,
    bullet_list,
    data_table,
    fault_list,
    fold,
    notice,
    upload_box,
    uploaded_bytes,
)
from htgs.web.editor.sheets import ABOUT, HOURS, LOAD, Draft, draft_of, shown_unit
from htgs.web.sent import texts

_UPLOAD, _PASTED, _SOURCE, _READ = "fleet-upload", "fleet-pasted", "fleet-source", "fleet-read"
_REVIEW, _COLUMNS, _PREVIEW = "fleet-review", "fleet-columns", "fleet-preview"
_DAY, _USE, _CANCEL = "fleet-day", "fleet-use", "fleet-cancel"
_NOT_READ = "-"
_FEW_COLUMNS, _MOST_COLUMNS, _ROWS_SHOWN, _SAMPLES = 12, 150, 4, 3


def layout() -> list[Component]:
    hint = f"{', '.join(each.TITLE for each in LAYOUTS)}, or any table of your own. Choose all its files at once."
    endings = [
        dmc.NumberInput(id=_DAY, prefix="Day ", min=1, allowDecimal=False, w=110, display="none", **aria_label("Day")),
        dmc.Button("Cancel", id=_CANCEL, variant="default"),
        dmc.Button("Use these units", id=_USE, disabled=True),
    ]
    body = html.Div([html.Div(id=_COLUMNS), html.Div(id=_PREVIEW, className="stack tight")], className="fleet-body")
    return [
        *(dcc.Store(id=store) for store in (_PASTED, _SOURCE, _READ)),
        upload_box(_UPLOAD, "Upload unit tables", hint, multiple=True),
        html.Div([body, html.Div(endings, className="row editor-endings")], id=_REVIEW, hidden=True),
    ]


def _opened(source: Any) -> FleetFiles:
    if not isinstance(source, dict):
        raise PreventUpdate
    if "pasted" in source:
        return FleetFiles([("Pasted cells", str(source["pasted"]).encode("utf-8", "replace"))])
    uploads = zip(texts(source.get("names")), texts(source.get("uploads")), strict=False)
    return FleetFiles([(name[:120], uploaded_bytes(contents)) for name, contents in uploads])


def _column_choices(files: FleetFiles) -> list[Component]:
    proposal, samples = dict(files.proposal()), {}
    for table in files.grids:
        for header in table.headers[:_MOST_COLUMNS]:
            cells = [shown(cell)[:24] for row in table.rows[:50] if (cell := row.peek(header)) is not None]
            samples[header] = " · ".join(list(dict.fromkeys(cells))[:_SAMPLES])
    labels = {key: "Storage: " * (key in STORE and key not in THERMAL) + spec.label for key, spec in TARGETS.items()}
    choices = [(_NOT_READ, "Not read"), *sorted(labels.items(), key=lambda choice: choice[1])]
    options: Any = [{"value": key, "label": label} for key, label in choices]
    headers = sorted(samples, key=lambda header: header not in proposal)[:_MOST_COLUMNS]
    selects = [
        dmc.Select(
            id={"fleet-column": index, "part": "key"},
            name=header,
            label=header,
            description=samples[header] or "Empty",
            data=options,
            value=proposal.get(header, _NOT_READ),
            size="xs",
            searchable=True,
            allowDeselect=False,
        )
        for index, header in enumerate(headers)
    ]
    lead = html.Span(" These are proposals: check them against the rows below.", className="note")
    in_view = len(proposal) if len(selects) > _FEW_COLUMNS and "max_mw" in proposal.values() else len(selects)
    rest = html.Div(selects[in_view:], className="fleet-keys")
    return [
        html.Div([html.B("What does each column hold?"), lead]),
        html.Div(selects[:in_view], className="fleet-keys"),
        *([fold(f"{len(selects) - in_view} more columns, with no proposal", rest)] if selects[in_view:] else []),
    ]


def _cell_text(value: Any) -> str:
    if isinstance(value, list):
        return "by the hour" if isinstance(value[0], int | float) else f"{len(value)} points"
    return "" if value is None else f"{value:,.7g}" if isinstance(value, int | float) else str(value).replace("_", " ")


def _first_rows(scenario: Scenario) -> list[Component]:
    parts: list[Component] = []
    for table in sorted(REGISTRY.values(), key=lambda table: table.key != "thermal"):
        if rows := table.rows(scenario)[:_ROWS_SHOWN]:
            specs = [s for s in field_specs(table.row) if any(getattr(row, s.key) != s.default for row in rows)]
            words = [spec for spec in specs if spec.shape in ("text", "choice")]  # first, and aligned left
            specs = words + [spec for spec in specs if spec not in words]
            head = [f"{s.label} ({shown_unit(s)})" if shown_unit(s) else s.label for s in specs]
            cells = [[row.name, *(_cell_text(getattr(row, spec.key)) for spec in specs[1:])] for row in rows]
            total = len(table.rows(scenario))
            note = html.Span(f" the first {len(rows)} of {total:,}" * (total > len(rows)), className="note")
            grid = data_table(head, cells, f"{table.label}, as read", len(words))
            parts += [html.Div([html.B(table.label), note]), grid]
    return parts


def _preview(imported: Imported) -> list[Component | None]:
    sections = imported.report.sections()
    gaps, read = sections.pop("To settle", []), sections.pop("Read")
    return [
        notice("good", read[-1]),
        *_first_rows(imported.scenario),
        notice("warning", "To settle in the next step", bullet_list(gaps)) if gaps else None,
        *(fold(title, bullet_list(lines), open=True) for title, lines in sections.items()),
    ]


def _draft(scenario: Scenario) -> Draft:
    """Gaps stay flagged in it. A load of nothing but zeros stands for none."""
    draft = draft_of(scenario)
    draft[ABOUT][0]["notes"] = f"{FLAG}\n{accepted(scenario).notes or ''}"
    if not any(scenario.load_mw):
        draft[HOURS] = [row | {LOAD: None} for row in draft[HOURS]]
    return draft


def register(app: Dash) -> None:
    keys = {"fleet-column": ALL, "part": "key"}

    @app.callback(
        Output(_SOURCE, "data"),
        Output(_UPLOAD, "contents"),
        Output(_COLUMNS, "children"),
        Output(_DAY, "value"),
        Input(_UPLOAD, "contents"),
        Input(_PASTED, "data"),
        State(_UPLOAD, "filename"),
        running=[(Output(_UPLOAD, "className"), "dropzone reading", "dropzone")],
    )
    def take_source(contents: Any, pasted: Any, names: Any) -> tuple[Any, ...]:
        source = pasted if ctx.triggered_id == _PASTED else contents and {"uploads": contents, "names": names}
        try:
            files = _opened(source)
        except InputError:
            return source, None, None, None  # the preview says why
        return source, None, None if files.layout or files.is_scenario else _column_choices(files), None

    @app.callback(
        Output(_PREVIEW, "children"),
        Output(_READ, "data"),
        Output(_USE, "disabled"),
        Output(_DAY, "display"),
        Output(_REVIEW, "hidden"),
        Input(_SOURCE, "data"),
        Input(keys, "value"),
        Input(_DAY, "value"),
        State(keys, "name"),
        running=[(Output(_USE, "loading"), True, False)],
    )
    def show(source: Any, chosen: Any, day: Any, headers: Any) -> tuple[Any, ...]:
        pairs = zip(texts(headers), texts(chosen), strict=False)
        mapping = [(header, key if key in TARGETS else "") for header, key in pairs]
        day = day if isinstance(day, int) and day > 0 else None
        try:
            imported = _opened(source).read(mapping, day)
        except InputError as error:
            return fault_list(error, "These files cannot be read yet"), None, True, "block" if day else "none", False
        return _preview(imported), _draft(imported.scenario), False, "block" if imported.days > 1 else "none", False

    app.clientside_callback(
        ClientsideFunction("editor", "takeFleet"),
        Output(_REVIEW, "hidden", allow_duplicate=True),
        Input(_USE, "n_clicks"),
        Input(_CANCEL, "n_clicks"),
        State(_READ, "data"),
    )
