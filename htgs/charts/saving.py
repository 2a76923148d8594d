"""The charts that explain what pumped storage saved, or why the day needs it."""

import plotly.graph_objects as go

from htgs.charts.parts import hour_bars, money_per, new_figure, step_line
from htgs.charts.run import Chart
from htgs.charts.system import shortfall_chart
from htgs.charts.theme import Theme, escape
from htgs.charts.waterfall import waterfall
from htgs.scenario import Scenario
from htgs.studies.removal import has_storage, storage_flows_mw
from htgs.studies.saving import StorageSaving, subject
from htgs.studies.saving_breakdown import explain_saving, thermal_mw_either_way

_TALL_PX = 380
_WORDS = {
    "breakdown": (
        "Where the saving comes from",
        "Extra fuel in the hours of pumping, against fuel and starts avoided. The lines add up to the saving.",
    ),
    "shortfall": (
        "What the day lacks without it",
        "The MW that are missing, or too many, in the nearest schedule found.",
    ),
    "storage_price": (
        "Pumping and generation against the price",
        "The price is the cost of one more MWh. The plant evens it out, but it jumps in an hour when the pumps have "
        "taken up all the cheap output.",
    ),
    "thermal_load": (
        "Thermal load with and without the plant",
        "The output of all thermal units together, in the day as scheduled and as scheduled afresh without it.",
    ),
}


def saving_charts(scenario: Scenario, saving: StorageSaving, theme: Theme | None = None) -> dict[str, Chart]:
    """By key, in the order of the page. There are none for a day with no storage, or one that is not served."""
    theme = theme or Theme()
    if not has_storage(scenario, saving.of) or not saving.with_storage.feasible:
        return {}
    figures = {}
    if (breakdown := explain_saving(scenario, saving)) and breakdown.lines:
        figures["breakdown"] = waterfall(breakdown.lines, "Saving", scenario.currency, theme)
    if any(shortfall.mw for shortfall in saving.without_storage.shortfalls):
        figures["shortfall"] = shortfall_chart(scenario, saving.without_storage, theme).update_layout(height=_TALL_PX)
    figures["storage_price"] = _storage_against_price(scenario, saving, theme)
    if saving.without_storage.feasible and scenario.thermal:
        figures["thermal_load"] = _thermal_load(scenario, saving, theme)
    return {key: Chart(*_WORDS[key], figure) for key, figure in figures.items()}


def _storage_against_price(scenario: Scenario, saving: StorageSaving, theme: Theme) -> go.Figure:
    pumped, generated = storage_flows_mw(scenario, saving.with_storage, saving.of)
    figure = new_figure(theme, "MW", scenario.hours, height=_TALL_PX)
    figure.add_trace(hour_bars("Generating", generated, theme.colour("storage")))
    figure.add_trace(
        hour_bars("Taking in" if saving.of else "Pumping", [-mw for mw in pumped], theme.colour("pumping"))
    )
    if price := saving.with_storage.price_per_mwh:
        unit = money_per(scenario.currency, "MWh")
        figure.add_trace(step_line("Price", price, theme.accent, unit).update(yaxis="y2"))
        if without := saving.without_storage.price_per_mwh:
            figure.add_trace(step_line("Price without it", without, theme.muted, unit, "dot").update(yaxis="y2"))
        price_axis = {"domain": [0.56, 1], "title": {"text": escape(unit)}, "rangemode": "tozero", "nticks": 5}
        figure.update_layout(yaxis_domain=[0, 0.5], yaxis2=price_axis, hoversubplots="axis")
    return figure.update_layout(showlegend=True)


def _thermal_load(scenario: Scenario, saving: StorageSaving, theme: Theme) -> go.Figure:
    kept, without = thermal_mw_either_way(scenario, saving)
    figure = new_figure(theme, "MW", scenario.hours)
    figure.add_trace(step_line(f"Without {subject(scenario, saving.of)}", without, theme.muted, dash="dot"))
    figure.add_trace(step_line(f"With {subject(scenario, saving.of)}", kept, theme.accent, width=2.5))
    return figure.update_layout(showlegend=True)
