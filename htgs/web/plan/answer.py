"""The answer in one sentence and a row of figures."""

import dash_mantine_components as dmc
from dash import html
from dash.development.base_component import Component

from htgs.audit import AuditReport
from htgs.charts.parts import cost_colours
from htgs.charts.theme import Theme
from htgs.scenario import Scenario
from htgs.schedule import Schedule
from htgs.studies.measures import STORAGE_SAVING
from htgs.studies.removal import storage_name
from htgs.studies.saving import StorageSaving, saving_sentence
from htgs.studies.summary import RunSummary, shortage_phrase
from htgs.text import NEGLIGIBLE_MONEY, amount, capitalised, kind_label, margin, money
from htgs.web.components import aria_label, colour_dot, jumps_to, term, tile
from htgs.web.jobs import Status

_MOST_PARTS, _LEAST_SHARE = 4, 0.02  # in the line of costs; the table further down has every part


def cost_sentence(scenario: Scenario, schedule: Schedule, report: AuditReport) -> list[str | Component]:
    """Priced shortage comes before the cost that holds it."""
    cost, currency = schedule.total_cost or 0, scenario.currency
    subject = "This day costs" if 23 <= scenario.hours <= 25 else "This schedule costs"
    words: list[str | Component] = [f"{subject} ", html.B(money(cost, currency)), " (a profit)" * (cost < 0)]
    if lacking := shortage_phrase(report):
        warning = html.B(capitalised(lacking), id="shortage", className="worse")
        words = [
            warning,
            f", priced at {money(report.shortage_cost, currency)}. With that, ",
            f"t{subject[1:]} ",
            *words[1:],
        ]
    if schedule.lower_bound is None:
        return [*words, ". "]
    above = money(cost - schedule.lower_bound, currency) if schedule.gap is None else margin(schedule.gap)
    proof = ", proven to be the " if schedule.gap == 0 else f", at most {above} above the "
    return [*words, proof, term("cheapest possible"), ". "]


def saving_words(scenario: Scenario, saving: StorageSaving) -> str:
    """Beside the cost of a day that is served, nothing may read as if it were not."""
    if not saving.storage_needed:
        return saving_sentence(scenario, saving)
    if saving.without_storage.proven_infeasible:
        return f"It is served, thanks to {storage_name(scenario)}: the other plants would fall short."
    return (
        f"It is served, probably thanks to {storage_name(scenario)}: no schedule was found for the other plants alone."
    )


def cost_tile(scenario: Scenario, summary: RunSummary) -> Component:
    rounded, exact = (money(summary.total_cost, scenario.currency, exact=exact) for exact in (False, True))
    note = "All hours together" if exact == rounded else exact
    if summary.shortage_cost >= NEGLIGIBLE_MONEY:
        note = f"{money(summary.shortage_cost, scenario.currency)} of it for shortage"
    return tile(term("total cost", "Total cost"), rounded, note, id="total-cost")


def saving_tile(scenario: Scenario, saving: StorageSaving | None) -> Component:
    label = _saving_label()
    if saving is None:
        return tile(label, "None", "No pumped storage in service", id="storage-saving")
    if saving.saving is None:
        proven = saving.without_storage.proven_infeasible
        finding = "The other plants would fall short" if proven else "No schedule was found without it"
        return tile(label, "Needed" if proven else "Likely needed", finding, id="storage-saving")
    note = "Against the day without it"
    if saving.saving_low is not None and saving.saving_high is not None:
        low, high = (money(limit, scenario.currency) for limit in (saving.saving_low, saving.saving_high))
        note = note if low == high else f"{low} to {high}"
    tone = None if abs(saving.saving) < NEGLIGIBLE_MONEY else "better" if saving.saving > 0 else "worse"
    return tile(label, money(saving.saving, scenario.currency), note, id="storage-saving", tone=tone)


def pending_saving_tile(status: Status, working: bool) -> Component:
    if not working:
        return tile(_saving_label(), "–", "Not worked out")
    bar = dmc.Progress(value=round(100 * (status.fraction or 0)), **aria_label("Working out the saving"))
    note = status.message if status.state == "waiting" else "Scheduling the day without it…"
    return tile(_saving_label(), html.Div(bar, className="tile-progress"), note)


def _saving_label() -> Component:
    return term("saving", STORAGE_SAVING)


def other_tiles(scenario: Scenario, summary: RunSummary) -> list[Component]:
    """A day that counts its CO₂ shows that in place of the reserve, which has its chart."""
    per_mwh = "–" if summary.cost_per_mwh is None else money(summary.cost_per_mwh, scenario.currency)
    first = tile(term("cost per MWh", "Cost per MWh"), per_mwh, _what_is_free(summary))
    if summary.co2_t:
        served_mwh = summary.load_mwh - summary.unserved_mwh
        rate = f"{amount(1000 * summary.co2_t / served_mwh)} kg a MWh served" if served_mwh > 0 else None
        return [first, tile("CO₂ emitted", f"{amount(summary.co2_t)} t", rate, id="co2")]
    surplus, hour = summary.min_reserve_surplus_mw, f"hour\N{NO-BREAK SPACE}{summary.min_reserve_hour}"
    label = term("reserve surplus", "Reserve surplus")
    return [
        first,
        tile(label, f"{amount(surplus)} MW", f"At its minimum, in {hour}", tone="worse" if surplus < 0 else None),
    ]


def _what_is_free(summary: RunSummary) -> str:
    if summary.shortage_cost >= NEGLIGIBLE_MONEY:
        return "With the price of shortage"
    free = {kind: mwh for kind, mwh in summary.prescheduled_mwh.items() if mwh}
    if not free:
        return f"For {amount(summary.load_mwh)} MWh of load"
    largest = max(free, key=free.__getitem__)
    if largest == "other":
        return "Prescheduled output is free"
    return f"{kind_label(largest)}{' etc.' * (len(free) > 1)} counted as free"


def cost_by_fuel(scenario: Scenario, summary: RunSummary) -> Component | None:
    parts = sorted(summary.costs.items(), key=lambda part: -abs(part[1]))
    named = sum(abs(cost) >= _LEAST_SHARE * abs(parts[0][1]) for _, cost in parts[:_MOST_PARTS])
    if len(parts) > named + 1:
        parts[named:] = [("The rest", sum(cost for _, cost in parts[named:]))]
    colours = cost_colours([label for label, _ in parts], Theme())
    items = [
        html.Span([colour_dot(colours[label]), f" {label} ", html.B(money(cost, scenario.currency))])
        for label, cost in parts
    ]
    heading = html.Button("Cost by fuel ↓", className="quiet-button", **jumps_to("#results-detail"))
    return html.Div([heading, *items], id="cost-by-fuel") if parts else None
