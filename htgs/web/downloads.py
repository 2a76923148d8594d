"""The menus and buttons that offer files. `file_routes` answers them."""

from collections.abc import Sequence
from io import BytesIO
from urllib.parse import urlencode

import dash_mantine_components as dmc
from dash import dcc, html
from dash.development.base_component import Component
from flask import Response, send_file

from htgs.files.names import download_name
from htgs.web.components import icon
from htgs.web.links import href

RUN_FILES = {
    "report.html": ("Report", "One file that opens offline and prints to PDF"),
    "results.xlsx": ("Results workbook", "Every table, with the inputs"),
    "results.csv": ("Hourly results as CSV", "One row an hour"),
    "result.json": ("Result as JSON", "For other programs"),
    "scenario.xlsx": ("Scenario workbook", "The inputs as solved, to edit and upload"),
    "scenario.json": ("Scenario as JSON", "For other programs"),
}
COMPARISON_FILES = {
    "comparison.html": RUN_FILES["report.html"],
    "comparison.xlsx": ("Comparison workbook", "Every table of every run, with the inputs"),
    "comparison.csv": ("The figures as CSV", "With their differences from the baseline"),
}
DIFFERENCE_FILES = {
    "difference.html": ("Report against the baseline", "What changed, and why the cost differs"),
    "difference.xlsx": ("Workbook against the baseline", "Both runs' figures and tables"),
}
SCENARIO_BUTTONS = {"download-workbook": ".xlsx", "download-json": ".json"}
SCENARIO_FILE = "scenario-file"


def run_downloads(run_id: str, *, has_baseline: bool = False) -> Component:
    files = RUN_FILES | (DIFFERENCE_FILES if has_baseline else {})
    return download_menu({href(f"/download/{run_id}/{file}"): words for file, words in files.items()})


def comparison_downloads(run_ids: Sequence[str], baseline: int = 0) -> Component:
    query = urlencode({"runs": ",".join(run_ids), "baseline": run_ids[baseline]})
    return download_menu({href(f"/download/{file}?{query}"): words for file, words in COMPARISON_FILES.items()})


def scenario_downloads() -> Component:
    """The inputs as they stand on the page, sliders included, whether or not they have been run."""
    workbook, json = SCENARIO_BUTTONS
    buttons = [
        html.Button([icon("download"), "Download as a workbook"], id=workbook, className="quiet-button"),
        html.Button("or JSON", id=json, className="quiet-button"),
    ]
    return html.Div([*buttons, dcc.Download(id=SCENARIO_FILE)], className="scenario-downloads")


def attachment(content: bytes, title: str, file: str) -> Response:
    return send_file(BytesIO(content), as_attachment=True, download_name=download_name(title, f" {file}"))


def download_menu(links: dict[str, tuple[str, str]]) -> Component:
    items = [
        dmc.MenuItem([html.Div(title), html.Div(hint, className="note")], href=address, refresh=True)
        for address, (title, hint) in links.items()
    ]
    button = {"component": "button", "type": "button", "className": "link-button downloads"}
    target = dmc.MenuTarget(html.Span([icon("download"), " Download"]), boxWrapperProps=button)
    return dmc.Menu([target, dmc.MenuDropdown(items)], position="bottom-end", shadow="md")
