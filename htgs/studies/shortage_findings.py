"""When a day falls short, by how much, and what was found to serve it."""

from htgs.studies.findings import Cell, Findings, Listing, in_money, shortfall_phrase
from htgs.studies.remedies import Remedy, Shortage
from htgs.text import amount, because, hour_ranges, money

LEAST_SHEDDING = (
    "The least shedding found that keeps every other rule, the reserve included. "
    "Hydro and storage could move some of it between hours."
)
CHECKED = "Each remedy will do by itself, and was checked by scheduling the day with it."
NO_REMEDY = "No single change that was tried serves this day."


def shortage_findings(shortage: Shortage) -> Findings:
    scenario, schedule = shortage.scenario, shortage.schedule
    remarks = [] if schedule.feasible else [schedule.infeasible_verdict]
    remarks += [f"Remedy: {', '.join(each.changes)}. {outcome(each, scenario.currency)}" for each in shortage.remedies]
    if shortage.falls_short and not shortage.remedies:
        remarks.append(NO_REMEDY)
    remedies: list[list[Cell]] = [
        [", ".join(each.changes), each.cost, "Still short" if each.reserve_short else "Held"]
        for each in shortage.remedies
    ]
    hours: list[list[Cell]] = [
        [hour, load, shed]
        for hour, (load, shed) in enumerate(zip(scenario.load_mw, shortage.unserved_mw or [], strict=False), 1)
    ]
    headings = ["Change", in_money("The day's cost", scenario.currency), "Reserve"]
    listings = [
        Listing("What to do", headings, remedies, CHECKED, shown=bool(remedies)),
        Listing("Unserved load by hour", ["Hour", "Load (MW)", "Unserved (MW)"], hours, shown=False),
    ]
    caveats = [LEAST_SHEDDING] if shortage.hours and not schedule.feasible else []
    return Findings("A day that falls short", shortage.name, headline(shortage), remarks, [], listings, [], caveats)


def headline(shortage: Shortage) -> str:
    schedule = shortage.schedule
    if shortage.hours:
        return "".join(unserved_words(shortage))
    if schedule.feasible:
        return "All load is served, but reserve is short." if shortage.falls_short else "The day is served in full."
    if shortage.unserved_mw is not None:
        return "A second search served this day in full."
    return because("Shedding load is no cure for this day", shortfall_phrase(schedule.shortfalls)) + "."


def unserved_words(shortage: Shortage) -> tuple[str, str]:
    """The figure, which a page sets apart, and the rest of its sentence."""
    return f"{amount(shortage.unserved_mwh or 0)} MWh", f" of load would go unserved, in {hour_ranges(shortage.hours)}."


def outcome(remedy: Remedy, currency: str | None) -> str:
    served = "All load is served, with reserve still short," if remedy.reserve_short else "The day is served"
    return f"{served} for about {money(remedy.cost, currency)}."
