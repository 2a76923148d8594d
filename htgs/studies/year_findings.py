"""A year's saving and an investment's value in words, with what such an estimate leaves out."""

from collections.abc import Iterator

from htgs.studies.findings import Cell, Figure, Findings, Listing, avoided_shortage, bracketed, in_money, proven
from htgs.studies.proof import Gain
from htgs.studies.removal import has_storage, storage_name
from htgs.studies.year import DAYS_IN_A_YEAR, LONGEST_DAY_H, Year
from htgs.text import NEGLIGIBLE_MONEY, amount, capitalised, money

_SHORTEST_DAY_H = 23
_REMEDY = "Give unserved load and reserve shortage a price, and it becomes a number."
_LEFT_OUT = [
    "The proven limits cover only the solver's margin on these days. They say nothing of how well the days stand for "
    "a year: rare peaks, droughts and outages, when storage is worth most, count only if a day has them.",
    "Each day is scheduled alone and with perfect foresight. Nothing is stored from one day to the next.",
    "The network, frequency control, black start and firm capacity have no value here.",
    "Fuel prices, the load and the fleet stay as they are, year after year.",
]
_LEFT_OUT_OF_PAYBACK = (
    "The payback is the cost divided by the yearly value. It has no interest, building time, upkeep, ageing or tax."
)


def year_findings(year: Year) -> Findings:
    """An investment's answer comes first, where there is one."""
    first = year.days[0]
    saving = [_saving_sentence(year)]
    answers = [*_investment_sentences(year), *saving] if year.investment else saving
    caveats = [
        *([year.investment.assumption(first.scenario), _LEFT_OUT_OF_PAYBACK] if year.investment else []),
        *_LEFT_OUT,
    ]
    title = first.name if len(year.days) == 1 else f"{first.name} and {len(year.days) - 1} more"
    remarks = [*answers[1:], *_coverage(year)]
    return Findings("Estimate for a year", title, answers[0], remarks, _figures(year), [_days(year)], caveats=caveats)


def _currency(year: Year) -> str | None:
    return next((day.scenario.currency for day in year.days if day.scenario.currency), None)


def _is_open(gain: Gain) -> bool:
    """No saving was found, but the proof leaves room for one."""
    return abs(gain.amount or 0) < NEGLIGIBLE_MONEY and (gain.high is None or gain.high >= NEGLIGIBLE_MONEY)


def _a_year(gain: Gain, currency: str | None) -> str:
    value = gain.amount or 0
    if _is_open(gain):
        most = "" if gain.high is None else f", and perfect ones could save at most {money(gain.high, currency)} a year"
        return f"too little to tell: the schedules found save nothing by it{most}."
    size = "nothing" if abs(value) < NEGLIGIBLE_MONEY else f"an estimated {money(value, currency)} a year"
    proof = proven(gain.low, gain.high, currency)
    return f"{size}{bracketed(proof and f'{proof} for these days')}.{avoided_shortage(gain.shortage, currency)}"


def _saving_sentence(year: Year) -> str:
    stored = [day.scenario for day in year.days if has_storage(day.scenario)]
    if not stored:
        return "These days have no pumped storage, so there is no saving to add up."
    names = {storage_name(day, opening=True) for day in stored}
    name = names.pop() if len(names) == 1 else "Pumped storage"
    if year.saving.amount is None:
        unserved = " and ".join(day.name for day in year.days if day.count and day.saving.amount is None)
        return (
            f"The yearly saving has no figure: {unserved} is not served both with pumped storage and without. {_REMEDY}"
        )
    return f"{name} {'save' if ' and ' in name else 'saves'} {_a_year(year.saving, _currency(year))}"


def _investment_sentences(year: Year) -> Iterator[str]:
    assert year.investment and year.value
    name, value, currency = year.investment.name(year.days[0].scenario), year.value, _currency(year)
    if value.amount is None:
        unserved = " and ".join(day.name for day in year.days if day.count and (day.gain or Gain()).amount is None)
        yield f"{name} has no value in money, since {unserved} is not served. {_REMEDY}"
        return
    yield f"{name} is worth {_a_year(value, currency)}"
    if value.amount >= NEGLIGIBLE_MONEY and (value.low or 0) < NEGLIGIBLE_MONEY:
        yield "The investment's value is too close to nothing to tell: perfect schedules might save nothing by it."
    if year.cost:
        yield f"At a cost of {money(year.cost, currency)}, it {_payback_phrase(year, value)}."


def _years(count: float) -> str:
    text = amount(count)
    return f"{text} year{'s' * (text != '1')}"


def _payback_phrase(year: Year, value: Gain) -> str:
    if year.payback_years is None:
        return (
            f"is not shown to pay back{bracketed(_payback_range(year, value))}"
            if _is_open(value)
            else "would never pay back"
        )
    return f"pays back in about {_years(year.payback_years)}{bracketed(_payback_range(year, value))}"


def _payback_range(year: Year, value: Gain) -> str:
    soonest, latest = year.years_to_pay(value.high), year.years_to_pay(value.low)
    if soonest is None:
        return ""
    if latest is None:
        return f"{_years(soonest)} at the soonest, and perhaps never"
    return "" if amount(soonest) == amount(latest) else f"{amount(soonest)} to {_years(latest)}"


def _coverage(year: Year) -> Iterator[str]:
    counted = [day for day in year.days if day.count]
    if (total := sum(day.count for day in counted)) < DAYS_IN_A_YEAR:
        yield f"These days stand for {amount(total)} of the year's {DAYS_IN_A_YEAR}. The others count as nothing."
    for day in (day for day in counted if not _SHORTEST_DAY_H <= day.scenario.hours <= LONGEST_DAY_H):
        yield f"{day.name} covers {day.scenario.hours} h, and counts {day.weight:.4g} times."
    if len(counted) == 1:
        yield "One day stands for them all. Add days of other seasons, and a weekend, for a fairer estimate."


def _figures(year: Year) -> list[Figure]:
    currency, figures = _currency(year), []

    def figure(key: str, label: str, gain: Gain) -> Figure:
        proof = proven(gain.low, gain.high, currency)
        return Figure(key, label, money(gain.amount or 0, currency), capitalised(proof))

    if year.saving.amount is not None and any(has_storage(day.scenario) for day in year.days):
        figures.append(figure("year-saving", "Pumped storage, a year", year.saving))
    if year.investment and year.value and year.value.amount is not None:
        figures.append(figure("year-value", f"{year.investment.name(year.days[0].scenario)}, a year", year.value))
        if year.cost:
            never = "Not shown" if _is_open(year.value) else "Never"
            years = never if year.payback_years is None else _years(year.payback_years)
            figures.append(Figure("year-payback", "Payback", years, _payback_range(year, year.value)))
    return figures


def _days(year: Year) -> Listing:
    def cells(gain: Gain, weight: float) -> list[Cell]:
        return [gain.amount, *(None if each is None else each * weight for each in (gain.amount, gain.low, gain.high))]

    parts = ["Saving", "Investment's value"][: 1 + bool(year.investment)]
    ways = ("{} each time", "{} a year", "{}: at least", "{}: at most")
    headings = [in_money(way.format(part), _currency(year)) for part in parts for way in ways]
    rows: list[list[Cell]] = [
        [day.name, day.count, *cells(day.saving, day.weight), *(cells(day.gain or Gain(), day.weight) * len(parts[1:]))]
        for day in year.days
    ]
    totals = [cell for gain in (year.saving, year.value) if gain for cell in (None, *cells(gain, 1)[1:])]
    rows.append(["The year", sum(day.count for day in year.days), *totals])
    return Listing("Day by day", ["Day", "Days a year", *headings], rows)
