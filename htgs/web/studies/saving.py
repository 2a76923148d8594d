"""The part of a run's page that says what pumped storage saved, and where that came from."""

from collections.abc import Iterator

from dash import html
from dash.development.base_component import Component

from htgs.charts.saving import saving_charts
from htgs.scenario import Scenario
from htgs.store import Run
from htgs.studies.findings import lack_phrase
from htgs.studies.removal import storage_name
from htgs.studies.saving import StorageSaving, saving_sentence
from htgs.studies.saving_breakdown import SavingBreakdown, explain_saving
from htgs.text import amount, money, number
from htgs.web.components import (
    card,
    chart_theme,
    explained,
    link_button,
    notice,
    paired_cards,
    paired_theme,
    section_heading,
    term,
    tile,
    tiles,
)
from htgs.web.links import year_href

_EFFICIENCY = "The MWh that the turbines gave, over the MWh that it takes to pump the same water back up."
_BREAK_EVEN = (
    "How many times dearer power must be when the plant generates than when it pumps, to pay for what the round trip "
    "loses. A plant in full use narrows the gap to about this ratio, and also saves by avoiding starts and holding "
    "reserve, which prices leave out."
)


def saving_panel(run: Run) -> Component | None:
    if run.saving is None:
        return None
    return html.Div(_findings(run.scenario, run.saving, run.id), id="saving-panel", className="stack")


def _findings(scenario: Scenario, saving: StorageSaving, run_id: str) -> list[Component]:
    breakdown = explain_saving(scenario, saving)
    if breakdown:
        summary = card(
            f"What {storage_name(scenario)} saved",
            html.P(saving_sentence(scenario, saving), className="finding"),
            tiles(*_cost_tiles(scenario, saving), *_plant_tiles(breakdown, scenario.currency)),
            html.Div(link_button("What it saves in a year, and what one more pump is worth…", year_href(run_id))),
            note=["The ", term("saving"), " is measured by scheduling the whole day again with no pumped storage."],
        )
    else:
        summary = card(f"The day without {storage_name(scenario)}", _unserved(scenario, saving))
    theme = chart_theme(beside_inputs=True)
    charts = saving_charts(scenario, saving, paired_theme(theme))
    return [section_heading("Pumped storage"), summary, paired_cards(charts, "saving-{}", theme)]


def _unserved(scenario: Scenario, saving: StorageSaving) -> Component:
    without = saving.without_storage
    verb = "cannot be served" if without.proven_infeasible else "was not found to be servable"
    return notice(
        "warning",
        f"The day is served. It {verb} without {storage_name(scenario)}: {lack_phrase(without.shortfalls)}.",
        html.P("There is no cost without pumped storage to set against this one, so its worth is not a sum of money."),
    )


def _cost_tiles(scenario: Scenario, saving: StorageSaving) -> Iterator[Component]:
    for label, schedule in (("Cost without it", saving.without_storage), ("Cost with it", saving.with_storage)):
        cost = schedule.total_cost or 0
        written, whole = money(cost, scenario.currency), money(cost, scenario.currency, exact=True)
        yield tile(label, written, whole if whole != written else None)


def _plant_tiles(breakdown: SavingBreakdown, currency: str | None) -> Iterator[Component]:
    energy = f"{amount(breakdown.pumped_mwh)} MWh pumped, {amount(breakdown.generated_mwh)} MWh generated"
    if efficiency := breakdown.round_trip_efficiency:
        basis = energy if breakdown.generated_mwh else f"Rated. {energy}"
        yield tile(explained("Round-trip efficiency", _EFFICIENCY), f"{number(100 * efficiency, 1)}%", basis)
    if ratio := breakdown.break_even_ratio:
        yield tile(
            explained("Break-even price ratio", _BREAK_EVEN), number(ratio, 2), _prices_today(breakdown, currency)
        )


def _prices_today(breakdown: SavingBreakdown, currency: str | None) -> str:
    if breakdown.generating_price is None or breakdown.pumping_price is None:
        return "Generating price over pumping price"
    dear, cheap = (money(price, currency) for price in (breakdown.generating_price, breakdown.pumping_price))
    if not breakdown.price_ratio:
        return f"It generated at {dear} a MWh and pumped at {cheap}"
    return f"Actual ratio {number(breakdown.price_ratio, 2)}: it generated at {dear} a MWh and pumped at {cheap}"
