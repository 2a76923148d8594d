"""Words of the trade, explained where they appear."""

from typing import Any

import dash_mantine_components as dmc
from dash import html
from dash.development.base_component import Component

GLOSSARY = {
    "total cost": "Fuel, starts and stops, and any CO₂, storage wear, trade and priced shortage.",
    "cost per MWh": "The total cost over the load. Water and prescheduled output, such as nuclear, count as free.",
    "baseline": "The run that a what-if is measured against. The what-if keeps its own copy of it.",
    "saving": "The cost of the same day scheduled afresh with no pumped storage, less its cost with it.",
    "cheapest possible": "A cost that no schedule can beat, proven by solving an easier version of the same day.",
    "reserve surplus": "Output that running plants could add at once if a unit trips, beyond the reserve required.",
    "spill": "Water that passes a dam without driving its turbines.",
    "curtailment": "Solar, wind or other planned output that is not used, because the system cannot take it.",
    "audit": "A separate check that recomputes every rule and the cost from the finished schedule.",
}


def explained(text: Any, explanation: str) -> Component:
    """Text whose explanation shows on hover, on touch and on keyboard focus."""
    return dmc.Tooltip(
        html.Span(text, className="term", tabIndex=0),
        label=explanation,
        multiline=True,
        maw=290,
        withArrow=True,
        events={"hover": True, "focus": True, "touch": True},
        boxWrapperProps={"component": "span"},
    )


def term(key: str, text: str | None = None) -> Component:
    return explained(text or key, GLOSSARY[key])
