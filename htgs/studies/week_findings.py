"""What a week cost, and what looking ahead gained."""

from dataclasses import replace

from htgs.scenario import SUPPLY
from htgs.scenario.stocks import stocks
from htgs.studies.baseline import in_brief
from htgs.studies.comparison import Comparison
from htgs.studies.differences import input_differences
from htgs.studies.findings import (
    Cell,
    Figure,
    Findings,
    Listing,
    avoided_shortage,
    counted_shortage,
    in_money,
    shortfall_phrase,
)
from htgs.studies.handover import start_note, with_midnights_of
from htgs.studies.summary import RunSummary
from htgs.studies.week import Day, Week
from htgs.text import NEGLIGIBLE_MONEY, because, kind_label, margin, money, number

_LONGEST_CAUSES = 110  # characters
_MOST_CAUSES = 3
_MIDNIGHTS = "states and levels at midnight"
_CAVEATS = [
    "The week knows every day's load, weather and outages from its start. A real forecast is less sure, so the gain "
    "from looking ahead is the most that can be expected of it.",
    "A day that stores water or charge for a later one costs more than it would alone, and the later one less. "
    "Judge the week by its total.",
]


def week_findings(week: Week) -> Findings:
    first, last = week.days[0].scenario, week.days[-1].scenario
    title = f"{first.name} to {last.name}" if week.days[1:] else first.name
    listings = [_days(week), _levels(week), _hours(week)]
    if week.total_cost is None:
        headline = " ".join(_unserved(day) for day in week.days if not day.schedule.feasible)
        remark = "No way of scheduling the days together was found that serves them all."
        return Findings("Week", title, headline, [remark], listings=listings)
    headline = f"The {len(week.days)} days cost" if week.days[1:] else "The day costs"
    headline += f" {money(week.total_cost, first.currency)}{_margin(week)}."
    short = [(day.scenario.name, cost) for day in week.days if (cost := day.shortage_cost) >= NEGLIGIBLE_MONEY]
    headline += counted_shortage(", ".join(name for name, _ in short), sum(cost for _, cost in short), first.currency)
    return Findings("Week", title, headline, [gain_sentence(week)], _figures(week), listings, caveats=_CAVEATS)


def gain_sentence(week: Week) -> str:
    """Of a week that is served."""
    if week.chained_cost is None:
        names = (day.scenario.name for day, cost in zip(week.days, week.chained_costs, strict=True) if cost is None)
        return f"Looking ahead serves every day. Scheduled one day at a time, {' and '.join(names)} was not served."
    gain, currency = week.chained_cost - (week.total_cost or 0), week.days[0].scenario.currency
    if gain <= -NEGLIGIBLE_MONEY:
        return (
            f"One day at a time costs {money(-gain, currency)} less, but only because a level is then set to fit the "
            "next day's limits."
        )
    if gain < NEGLIGIBLE_MONEY:
        return "Looking ahead found nothing cheaper than scheduling one day at a time."
    share = f" ({number(100 * gain / abs(week.chained_cost), 2)}%)" if week.chained_cost else ""
    words = f"Looking ahead makes the week {money(gain, currency)} cheaper{share} than scheduling one day at a time."
    if week.chained_shortage_cost is None:  # saved by an earlier version
        return words
    return words + avoided_shortage(week.chained_shortage_cost - sum(day.shortage_cost for day in week.days), currency)


def as_days_in_a_row(comparison: Comparison) -> Comparison:
    """What a day took over and handed on is an outcome, so it is not listed among the inputs that differ."""
    base, contrasts = comparison.runs[comparison.baseline].scenario, []
    for contrast in comparison.contrasts:
        day = comparison.runs[contrast.index].scenario
        own = with_midnights_of(base, day)
        if own != day and (start_note(day) or start_note(base)):
            contrast = replace(contrast, inputs=[*input_differences(base, own), _MIDNIGHTS])
        contrasts.append(contrast)
    return replace(comparison, contrasts=contrasts)


def dearest_sentence(comparison: Comparison, index: int) -> str:
    """Why this day costs more than the baseline: in money, then in its inputs."""
    contrast, inputs = comparison.contrast(index), comparison.contrast(index).inputs
    cause = f"What differs: {in_brief(inputs, _LONGEST_CAUSES)}." if inputs else None
    return " ".join(filter(None, (contrast.verdict, contrast.why, cause)))


def energy_sentence(comparison: Comparison, index: int) -> str | None:
    """What the thermal units had to make up for, the largest first. A day can be dearest with less load."""
    base, run = comparison.runs[comparison.baseline], comparison.runs[index]
    if not (base.summary and run.summary) or base.scenario.hours != run.scenario.hours:
        return None
    rise = sum(run.mwh_by_fuel.values()) - sum(base.mwh_by_fuel.values())
    own, other = _beside_thermal(run.summary), _beside_thermal(base.summary)
    changes = sorted(
        ((own.get(key, 0) - other.get(key, 0), key) for key in own | other), key=lambda pair: -abs(pair[0])
    )
    least = max(abs(changes[0][0]) / 10, 0.5)
    named = [f"{key} {number(mwh, signed=True)} MWh" for mwh, key in changes[:_MOST_CAUSES] if abs(mwh) >= least]
    if abs(rise) < 0.5 or not named:
        return None
    return f"Its thermal units give {number(abs(rise))} MWh {'more' if rise > 0 else 'less'}, with {', '.join(named)}."


def _beside_thermal(summary: RunSummary) -> dict[str, float]:
    given = {kind_label(kind).lower(): mwh for kind, mwh in summary.prescheduled_mwh.items()}
    return given | {"load": summary.load_mwh}


def _margin(week: Week) -> str:
    if week.lower_bound is None or week.total_cost is None or week.lower_bound <= 0:
        return ""
    gap = week.total_cost / week.lower_bound - 1
    return f", at most {margin(gap)} above the cheapest possible" if gap > 1e-9 else ", the cheapest possible"


def _unserved(day: Day) -> str:
    return because(f"{day.scenario.name} is not served", shortfall_phrase(day.schedule.shortfalls)) + "."


def _figures(week: Week) -> list[Figure]:
    currency, cost = week.days[0].scenario.currency, week.total_cost or 0
    figures = [Figure("week-cost", "Looking ahead", money(cost, currency), "All days scheduled together")]
    if week.chained_cost is None:
        return [*figures, Figure("week-chained-cost", "One day at a time", "Not served", tone="worse")]
    rise = cost - week.chained_cost
    tone = "better" if rise <= -NEGLIGIBLE_MONEY else None
    return [
        *figures,
        Figure(
            "week-chained-cost", "One day at a time", money(week.chained_cost, currency), "Each from the day before"
        ),
        Figure("week-gain", "Difference", money(rise, currency, signed=True), "From one day at a time", tone),
    ]


def _days(week: Week) -> Listing:
    currency, rows = week.days[0].scenario.currency, []
    for day, chained in zip(week.days, week.chained_costs, strict=True):
        cost = day.schedule.total_cost
        costs: list[Cell] = ["Not served" if each is None else each for each in (cost, chained)]
        rise = None if cost is None or chained is None else cost - chained
        rows.append([day.scenario.name, *costs, rise, sum(day.scenario.load_mw), max(day.scenario.load_mw)])
    sums = [in_money(heading, currency) for heading in ("Looking ahead", "One day at a time", "Difference")]
    return Listing("The days", ["Day", *sums, "Load (MWh)", "Peak (MW)"], rows)


def _levels(week: Week) -> Listing:
    rows: list[list[Cell]] = [
        [day.scenario.name, stock.row.name, stock.level.unit, stock.start, stock.path(day.schedule)[-1]]
        for day in week.days
        if day.schedule.feasible
        for stock in stocks(day.scenario)
    ]
    return Listing("Levels at midnight", ["Day", "Store", "Unit", "Taken over", "Handed on"], rows, shown=False)


def _hours(week: Week) -> Listing:
    plants = list(
        dict.fromkeys((table, name) for table in SUPPLY for day in week.days for name in table.results(day.schedule))
    )
    rows: list[list[Cell]] = []
    for day in (day for day in week.days if day.schedule.feasible):
        results = [table.results(day.schedule).get(name) for table, name in plants]
        for t, load in enumerate(day.scenario.load_mw):
            unserved = day.schedule.unserved_mw[t] if day.schedule.unserved_mw else 0
            rows.append([day.scenario.name, t + 1, load, unserved, *(each and each.mw[t] for each in results)])
    headings = ["Day", "Hour", "Load (MW)", "Unserved load (MW)", *(f"{name} (MW)" for _, name in plants)]
    return Listing("Hour by hour", headings, rows, shown=False)
