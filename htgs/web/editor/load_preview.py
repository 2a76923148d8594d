"""What the load form shows: a question's choices, the load that was read, or why it could not be."""

from contextlib import suppress
from typing import Any

from dash import html
from dash.development.base_component import Component

from htgs.charts.capacity import loads_chart
from htgs.charts.theme import Theme
from htgs.errors import InputError
from htgs.files.load import LoadQuestion, lay_over
from htgs.scenario import parse_scenario
from htgs.text import amount
from htgs.web.components import bullet_list, chart_card, chart_theme, fault_list, notice
from htgs.web.editor.interview import Interview

_WIDTH_PX, _NARROW_PX = 720, 360
_MOST_CHOICES = 800


def question_title(question: LoadQuestion, found: Interview, several: bool) -> list[Any]:
    if question.option != "columns":
        more = len(question.choices) > _MOST_CHOICES
        return [
            question.question,
            html.Span(f" The last {_MOST_CHOICES} are listed.", className="note") if more else None,
        ]
    asking = found.unanswered is question
    hint = "Tick more than one to add them up." + " Columns with no dates are a day each." * several
    return [question.question if asking else "Which column is the load?", html.Span(f" {hint}", className="note")]


def offered_choices(question: LoadQuestion) -> list[list[str]]:
    """Values and labels. Years of days would make the page slow, so the latest are kept."""
    choices = question.choices[-_MOST_CHOICES:] if question.option == "day" else question.choices[:_MOST_CHOICES]
    return [[str(choice.value), choice.label] for choice in choices]


def preview(
    found: Interview, source: str, scenario_data: Any, chart_id: str, narrow: bool = False
) -> list[Component | None]:
    if found.error:
        return [fault_list(found.error, f"{source} could not be used. Your inputs are as they were.")]
    theme = Theme(min(chart_theme().width_px, _NARROW_PX if narrow else _WIDTH_PX))
    if question := found.unanswered:
        if not found.previews:
            return [html.Div(f"{source}: choose above.", className="note")]
        some = (
            f"The first {len(found.previews)} choices" if len(found.previews) < len(question.choices) else "Each choice"
        )
        return [
            chart_card(source, loads_chart(found.previews, theme, {}), name=chart_id, note=f"{some}, as a preview.")
        ]
    if not found.profiles:
        return []
    notes, against = [note for profile in found.profiles for note in profile.notes], {}
    with suppress(InputError):
        scenario = parse_scenario(scenario_data)
        notes, against = lay_over(scenario, found.profiles[0])[1], {"The scenario's load now": scenario.load_mw}
    loads = [(profile.label or "New load", profile.load_mw) for profile in found.profiles]
    values = [value for profile in found.profiles for value in profile.load_mw]
    facts = f"{len(values)} hours · peak {amount(max(values))} MW · {amount(sum(values))} MWh"
    doubtful = any("Check" in note for note in notes)
    remarks = notice("warning" if doubtful else "info", "How it was read", bullet_list(dict.fromkeys(notes)))
    return [
        chart_card(source, loads_chart(loads, theme, against), name=chart_id, note=facts),
        remarks if notes else None,
    ]
