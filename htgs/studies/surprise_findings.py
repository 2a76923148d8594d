"""What a trip costs as a surprise, beside what it costs with notice."""

from htgs.audit import audit
from htgs.scenario import supplies
from htgs.studies.findings import Cell, Figure, Findings, Listing, bracketed, in_money, shortfall_phrase
from htgs.studies.surprise import Surprise
from htgs.text import NEGLIGIBLE_MONEY, amount, because, hour_ranges, money

_CAVEATS = [
    "The rest of the day is replanned in the very hour of the trip, and a unit that may start can start at once. "
    "What happens within that hour, to frequency and reserve, is outside the model.",
]


def surprise_findings(surprise: Surprise) -> Findings:
    kept = f"{hour_ranges(range(1, surprise.first_hour))} kept as planned" if surprise.first_hour > 1 else ""
    schedule, name = surprise.schedule, surprise.scenario.name
    if schedule.total_cost is None:
        verdict = "the day cannot be served" if schedule.proven_infeasible else "no schedule was found for the day"
        headline = f"As a surprise{bracketed(kept)}, {because(verdict, shortfall_phrase(schedule.shortfalls))}."
        remarks = ["With notice it can be served."] * surprise.with_notice.feasible
        return Findings("A trip as a surprise", name, headline, remarks, _figures(surprise), caveats=_CAVEATS)
    rise = money(schedule.total_cost - (surprise.planned.total_cost or 0), surprise.scenario.currency)
    headline = f"As a surprise{bracketed(kept)}, the trip costs {rise}{_against_notice(surprise)}."
    listings = [_hours(surprise), _outputs(surprise)]
    return Findings(
        "A trip as a surprise", name, headline, _shortage(surprise), _figures(surprise), listings, [], _CAVEATS
    )


def _against_notice(surprise: Surprise) -> str:
    noticed, cost = surprise.with_notice.total_cost, surprise.schedule.total_cost
    if noticed is None or cost is None:
        return ""
    if abs(cost - noticed) < NEGLIGIBLE_MONEY:
        return ", the same as with notice"
    if cost < noticed:
        return ". Notice is worth too little to tell: the two costs are within the solver's margin"
    more = f", which is {money(cost - noticed, surprise.scenario.currency)} more than with notice"
    is_proven = surprise.lower_bound is not None and surprise.lower_bound > noticed
    return more if is_proven else f"{more}, though that is too close to tell"


def _shortage(surprise: Surprise) -> list[str]:
    report = audit(surprise.scenario, surprise.schedule)
    if not report.shortage_cost:
        return []
    lacks = {"MWh of load unserved": sum(report.unserved_mw), "MWh of reserve lacking": sum(report.reserve_short_mw)}
    what = " and ".join(f"{amount(mwh)} {words}" for words, mwh in lacks.items() if mwh)
    currency, before = surprise.scenario.currency, audit(surprise.baseline, surprise.planned).shortage_cost
    anyway = f" Without the trip, shortage is already priced at {money(before, currency)}." * bool(before)
    return [f"The day then has {what}, priced at {money(report.shortage_cost, currency)}.{anyway}"]


def _figures(surprise: Surprise) -> list[Figure]:
    def figure(key: str, label: str, cost: float | None) -> Figure:
        if cost is None:
            return Figure(key, label, "Not served", tone="worse")
        rise, currency = cost - (surprise.planned.total_cost or 0), surprise.scenario.currency
        tone = "worse" if rise >= NEGLIGIBLE_MONEY else None
        return Figure(key, label, money(rise, currency, signed=True), f"The day costs {money(cost, currency)}", tone)

    planned = money(surprise.planned.total_cost or 0, surprise.scenario.currency)
    return [
        Figure("trip-without", "Without the trip", planned, "All else is the same"),
        figure("trip-with-notice", "With notice", surprise.with_notice.total_cost),
        figure("trip-as-surprise", "As a surprise", surprise.schedule.total_cost),
    ]


def _hours(surprise: Surprise) -> Listing:
    costs = {"Without the trip": audit(surprise.baseline, surprise.planned).cost_by_hour()}
    for label, schedule in (("With notice", surprise.with_notice), ("As a surprise", surprise.schedule)):
        if schedule.feasible:
            costs[label] = audit(surprise.scenario, schedule).cost_by_hour()
    rows: list[list[Cell]] = [[hour, *each] for hour, each in enumerate(zip(*costs.values(), strict=True), 1)]
    return Listing(
        "Cost by hour", ["Hour", *(in_money(label, surprise.scenario.currency) for label in costs)], rows, shown=False
    )


def _outputs(surprise: Surprise) -> Listing:
    rows = [[row.name, *hours.mw] for _, row, hours in supplies(surprise.scenario, surprise.schedule)]
    headings = ["Plant", *(str(hour + 1) for hour in range(surprise.scenario.hours))]
    return Listing("Output in MW as a surprise", headings, rows, shown=False)
