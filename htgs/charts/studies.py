"""The charts of each kind of study, with its findings, for pages and reports alike."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import plotly.graph_objects as go

from htgs.charts.parts import hour_bars, new_figure, panel, panel_figure, step_line
from htgs.charts.run import Chart
from htgs.charts.system import unserved_chart
from htgs.charts.theme import Theme
from htgs.charts.waterfall import money_scale, waterfall
from htgs.scenario import Scenario
from htgs.scenario.stocks import stocks
from htgs.schedule import Schedule
from htgs.studies.findings import Findings
from htgs.studies.ledger import Line
from htgs.studies.proof import Gain
from htgs.studies.remedies import Shortage
from htgs.studies.removal import has_storage, storage_flows_mw
from htgs.studies.review import SPENT, Review
from htgs.studies.review_findings import cost_steps, plant_rows, review_findings
from htgs.studies.shares import METHOD, Shares, share_findings
from htgs.studies.shortage_findings import LEAST_SHEDDING, shortage_findings
from htgs.studies.summary import HourlyOutput
from htgs.studies.surprise import Surprise
from htgs.studies.surprise_findings import surprise_findings
from htgs.studies.week import Week
from htgs.studies.week_findings import week_findings
from htgs.studies.year import Year
from htgs.studies.year_findings import year_findings
from htgs.text import NEGLIGIBLE_MONEY, kind_label

Study = Week | Surprise | Year | Review | Shares | Shortage
Charts = dict[str, Chart]
_MOST_PLANTS, _MOST_STORES = 7, 6


def findings_of(study: Study) -> Findings:
    return _KINDS[type(study)][0](study)


def charts_of(study: Study, theme: Theme) -> Charts:
    """By key, in the order of the page."""
    return _KINDS[type(study)][1](study, theme)


def _week_charts(week: Week, theme: Theme) -> Charts:
    charts: Charts = {}
    currency = week.days[0].scenario.currency
    if week.total_cost is None:
        return charts
    if week.chained_cost is not None and abs(week.chained_cost - week.total_cost) >= NEGLIGIBLE_MONEY:
        pairs = zip(week.days, week.chained_costs, strict=True)
        steps = [Line(day.scenario.name, (day.schedule.total_cost or 0) - (chained or 0)) for day, chained in pairs]
        figure = waterfall(steps, "Looking ahead", currency, theme, Line("One day at a time", week.chained_cost))
        caption = "A day that costs more has stored water, or kept a unit on, for a later one."
        charts["days"] = Chart("What looking ahead changes", caption, figure)
    if levels := _fullness(week):
        caption = "How full each store is through the week. Dotted lines are midnights."
        charts["levels"] = Chart("Water and charge in store", caption, _levels_chart(week, levels, theme))
    return charts


def _fullness(week: Week) -> dict[str, list[float]]:
    """In percent, of the stores that every day has. Those that move most come first."""
    series: dict[tuple[str, str], list[float]] = {}
    for day in week.days:
        for stock in (stock for stock in stocks(day.scenario) if stock.lowest < stock.highest):
            empty, full = (stock.highest, stock.lowest) if stock.fills_down else (stock.lowest, stock.highest)
            levels = stock.path(day.schedule)[1:]
            series.setdefault(stock.key, []).extend(100 * (level - empty) / (full - empty) for level in levels)
    hours = sum(day.scenario.hours for day in week.days)
    whole = {name: levels for (_, name), levels in series.items() if len(levels) == hours}
    return dict(sorted(whole.items(), key=lambda pair: min(pair[1]) - max(pair[1]))[:_MOST_STORES])


def _levels_chart(week: Week, levels: Mapping[str, list[float]], theme: Theme) -> go.Figure:
    hours = sum(day.scenario.hours for day in week.days)
    figure = panel_figure(theme, list(levels), ["% full"] * len(levels), hours)
    for place, (name, percent) in enumerate(levels.items()):
        figure.add_trace(step_line(name, percent, theme.colour("storage"), "%").update(**panel(place)))
    midnights = [sum(day.scenario.hours for day in week.days[:count]) for count in range(1, len(week.days) + 1)]
    figure.update_xaxes(tickvals=midnights, showgrid=True, griddash="dot", gridcolor=theme.hatch)
    return figure.update_yaxes(range=[-3, 103]).update_layout(showlegend=False)


def _by_kind(scenario: Scenario, schedule: Schedule) -> dict[str, list[float]]:
    output = HourlyOutput(scenario, schedule)
    return {kind: output.net(kind) for kind in output.giving} | {"unserved": output.unserved}


def _output_differences(scenario: Scenario, schedule: Schedule, baseline: Schedule, theme: Theme) -> go.Figure:
    own, other = _by_kind(scenario, schedule), _by_kind(scenario, baseline)
    figure, colours = new_figure(theme, "Difference (MW)", scenario.hours, height=360), theme.colours(own)
    for kind, series in own.items():
        rises = [mw - before for mw, before in zip(series, other[kind], strict=True)]
        if max(map(abs, rises)) >= 0.05:
            figure.add_trace(hour_bars(kind_label(kind), rises, colours[kind]))
    return figure.update_layout(showlegend=True)


def _surprise_charts(surprise: Surprise, theme: Theme) -> Charts:
    if not surprise.schedule.feasible:
        return {}
    figure = _output_differences(surprise.scenario, surprise.schedule, surprise.planned, theme)
    return {
        "output": Chart("What makes up for the trip", "Output as a surprise, less the plan without the trip.", figure)
    }


def _share_charts(shares: Shares, theme: Theme) -> Charts:
    opening = Line(f"Baseline “{shares.baseline_name}”", shares.baseline_cost)
    figure = waterfall(shares.lines, "This run", shares.currency, theme, opening)
    return {"shares": Chart("Each change's share", METHOD, figure)}


def _shortage_charts(shortage: Shortage, theme: Theme) -> Charts:
    if not (shortage.unserved_mw and shortage.hours):
        return {}
    caption = "The load that the schedule sheds at its price." if shortage.schedule.feasible else LEAST_SHEDDING
    return {"shortfall": Chart("Unserved load", caption, unserved_chart(shortage.unserved_mw, theme))}


def _year_charts(year: Year, theme: Theme) -> Charts:
    if len(year.days) < 2:
        return {}
    currency, charts = year.days[0].scenario.currency, {}
    parts = {"saving": ("What pumped storage saves", year.saving, [day.saving for day in year.days])}
    if year.investment and year.value:
        name = year.investment.name(year.days[0].scenario)
        parts["value"] = (name, year.value, [day.gain or Gain() for day in year.days])
    for key, (title, total, gains) in parts.items():
        if total.amount:
            pairs = zip(year.days, gains, strict=True)
            steps = [Line(f"{day.name} × {day.weight:.4g}", (gain.amount or 0) * day.weight) for day, gain in pairs]
            caption = "Each day's figure, times how often it counts in a year."
            charts[key] = Chart(title, caption, waterfall(steps, "The year", currency, theme))
    return charts


def _review_charts(review: Review, theme: Theme) -> Charts:
    scenario, charts = review.scenario, {}
    if has_storage(scenario):
        caption = "All pumped storage together, beside the best schedule. Pumping is below zero."
        charts["pumping"] = Chart("When we pumped", caption, _pumping(review, theme))
    if review.total_cost is None:
        return charts
    opening = Line("Best schedule", review.total_cost)

    def from_best(steps: Sequence[Line]) -> go.Figure:
        return waterfall(steps, "Recorded", scenario.currency, theme, opening)

    *by_fuel, shortage = cost_steps(review)
    plants = [Line(row[0], row[-1]) for row in plant_rows(review)]
    others = Line("All the others", sum(line.amount for line in plants[_MOST_PLANTS:]))
    output = _output_differences(scenario, review.record, review.best, theme)
    return charts | {
        "hours": Chart("Cost by hour", "The recorded cost, less the best schedule's.", _hourly_rises(review, theme)),
        "fuels": Chart("The difference by fuel", "The lines add up exactly.", from_best([*by_fuel, shortage])),
        "plants": Chart(
            "The difference by plant",
            "A plant that cost more may only have stood in for another.",
            from_best([*plants[:_MOST_PLANTS], others, shortage]),
        ),
        "output": Chart("Output by fuel", "The recorded output, less the best schedule's.", output),
    }


def _pumping(review: Review, theme: Theme) -> go.Figure:
    figure = new_figure(theme, "MW", review.scenario.hours, height=360)

    def net(schedule: Schedule) -> list[float]:
        return [given - taken for taken, given in zip(*storage_flows_mw(review.scenario, schedule), strict=True)]

    figure.add_trace(hour_bars("Recorded", net(review.record), theme.colour("pumping")))
    if review.best.feasible:
        figure.add_trace(step_line("Best schedule", net(review.best), theme.text))
    return figure.update_layout(showlegend=True)


def _hourly_rises(review: Review, theme: Theme) -> go.Figure:
    assert review.best_audited
    costs = zip(review.audited.cost_by_hour(*SPENT), review.best_audited.cost_by_hour(), strict=True)
    rises = [recorded - best for recorded, best in costs]
    scale, unit = money_scale(rises, review.scenario.currency)
    figure = new_figure(theme, f"Difference ({unit})", review.scenario.hours, height=360)
    for name, sign, colour in (("Recorded cost more", 1, theme.worse), ("Recorded cost less", -1, theme.better)):
        figure.add_trace(hour_bars(name, [rise / scale * (sign * rise > 0) for rise in rises], colour, unit))
    return figure.update_layout(showlegend=True)


_KINDS: dict[type, tuple[Callable[[Any], Findings], Callable[[Any, Theme], Charts]]] = {
    Week: (week_findings, _week_charts),
    Surprise: (surprise_findings, _surprise_charts),
    Year: (year_findings, _year_charts),
    Review: (review_findings, _review_charts),
    Shares: (share_findings, _share_charts),
    Shortage: (shortage_findings, _shortage_charts),
}
