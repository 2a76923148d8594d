"""A study's findings on a page: the answer, its figures, its charts, then the detail and what it leaves out."""

from collections.abc import Callable, Mapping
from itertools import takewhile
from urllib.parse import urlencode

from dash import Dash, html
from dash.development.base_component import Component
from flask import Response, abort, request

from htgs.charts.studies import Study, charts_of, findings_of
from htgs.charts.theme import Theme
from htgs.files.study_exports import export_study
from htgs.studies.findings import Findings
from htgs.web.components import chart_theme, data_table, fold, notice, paired_cards, paired_theme, tile, tiles
from htgs.web.downloads import attachment, download_menu
from htgs.web.links import href

STUDY_FILES = {
    "html": ("Report", "One file that opens offline and prints to PDF"),
    "xlsx": ("Workbook", "The findings and every table"),
    "json": ("JSON", "For other programs"),
}


def study_view(study: Study, name: str, query: Mapping[str, str], *, beside_inputs: bool = False) -> list[Component]:
    """`name` is the kind of study in the addresses of its files, and `query` says which one."""
    found = findings_of(study)
    theme = chart_theme(beside_inputs=beside_inputs)
    about = [notice("info", "About the file", _lines(found.notices))] if found.notices else []
    return [*summing_up(found, name, query), *about, *charts(study, name, theme), *detail(found, name)]


def summing_up(found: Findings, name: str, query: Mapping[str, str], *, large: bool = True) -> list[Component]:
    """The answer and its figures, then what more there is to say."""
    headline = html.P(found.headline, id=f"{name}-headline", className="finding" + " large" * large)
    remarks = html.Div(
        [html.P(remark) for remark in found.remarks], id=f"{name}-remarks", className="stack tight remarks"
    )
    return [html.Div([headline, downloads(name, query)], className="study-lead"), *figures(found), remarks]


def downloads(name: str, query: Mapping[str, str]) -> Component:
    addresses = {href(f"/download/study/{name}.{end}?{urlencode(query)}"): words for end, words in STUDY_FILES.items()}
    return html.Div(download_menu(addresses), id=f"{name}-downloads")


def serve(app: Dash, name: str, saved: Callable[[dict[str, str]], Study]) -> None:
    """Answers the links of `downloads`. `saved` finds the study that a query names, or raises InputError."""

    def file(suffix: str) -> Response:
        if suffix not in STUDY_FILES:
            abort(404)
        study = saved(request.args.to_dict())
        return attachment(export_study(study, f".{suffix}"), findings_of(study).title, f"{name}.{suffix}")

    app.server.add_url_rule(f"/download/study/{name}.<suffix>", f"{name}_file", file)


def figures(found: Findings) -> list[Component]:
    shown = [tile(each.label, each.text, each.note, id=each.key, tone=each.tone) for each in found.figures]
    return [tiles(*shown)] if shown else []


def charts(study: Study, name: str, theme: Theme) -> list[Component]:
    drawn = charts_of(study, paired_theme(theme))
    return [paired_cards(drawn, name + "-chart-{}", theme)] if drawn else []


def detail(found: Findings, name: str) -> list[Component]:
    parts = []
    for listing in (listing for listing in found.listings if listing.shown):
        words = takewhile(lambda column: all(isinstance(cell, str) for cell in column), zip(*listing.rows, strict=True))
        table = data_table(listing.headings, listing.texts(), listing.title, len(list(words)))
        parts.append(fold(listing.title, html.P(listing.note, className="note") if listing.note else None, table))
    if found.caveats:
        parts.append(fold("What this leaves out", _lines(found.caveats), open=True))
    return [html.Div(parts, id=f"{name}-detail", className="stack")]


def _lines(sentences: list[str]) -> Component:
    return html.Ul([html.Li(sentence) for sentence in sentences], className="plain-list")
