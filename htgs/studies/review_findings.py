"""A review in words. The model lacks much that binds a real operator, so a difference is never called waste."""

from collections.abc import Iterator
from math import fsum

from htgs.audit import SHORTAGE_PARTS, AuditReport
from htgs.scenario import VOLUME_PER_FLOW_HOUR, Scenario, StoragePlant, supplies
from htgs.scenario.stocks import Stock, stocks
from htgs.scenario.storage import round_trip_efficiency
from htgs.schedule import Schedule
from htgs.studies.findings import (
    Cell,
    Figure,
    Findings,
    Listing,
    avoided_shortage,
    bracketed,
    in_money,
    proven,
    shortfall_phrase,
)
from htgs.studies.handover import end_levels
from htgs.studies.ledger import Line
from htgs.studies.removal import has_storage, removed_rows, storage_flows_mw, storage_name
from htgs.studies.review import SPENT, Review
from htgs.studies.summary import cost_lines, cost_parts
from htgs.text import NEGLIGIBLE_MONEY, amount, hour_ranges, kind_label, money, number

_TRICKLE = 0.02  # of the day's greatest pumping: an hour with less is not named
_ROUNDING_MW = 0.05  # for each row of a record, which is written to a tenth
_RULES = {
    "time on": "Minimum up time",
    "time off": "Minimum down time",
    "first output": "Start-up limit",
    "last output": "Shut-down limit",
    "ramp": "Ramp rate",
    "output": "Output limits",
    "pumps": "Whole pumps",
    "hourly amount": "Hourly limit",
    "total amount": "Limit for the day",
}
_NOT_ALL_AVOIDABLE = "The model lacks the network and contracts, so not all of the difference could have been saved."
_CAVEATS = [
    "The model has no network, frequency control or contracts, and it knew the whole day in advance. The operators "
    "had all of those to mind, so the difference shows where to ask questions, not money that was there to be had.",
    "Both days are priced at the scenario's own costs, which are not the accounts.",
    "The record is priced as it stands. Imbalance, reserve and what is left in store are not priced, so a record that "
    "breaks rules can cost less than the best schedule.",
    "Flows and levels are worked out from the recorded MW and the scenario's initial levels. They were not measured.",
]


def review_findings(review: Review) -> Findings:
    dearer = review.total_cost is not None and review.recorded_cost > review.total_cost + NEGLIGIBLE_MONEY
    remarks = [*[_NOT_ALL_AVOIDABLE] * dearer, *_pumping(review), *_beside(review)]
    listings = [_rules(review), _levels(review), _plants(review), _hours(review), _outputs(review)]
    listings = [listing for listing in listings if listing.rows]
    title, notices = review.scenario.name, list(review.notices)
    return Findings(
        "Review of a recorded day", title, _headline(review), remarks, _figures(review), listings, notices, _CAVEATS
    )


def cost_steps(review: Review) -> list[Line]:
    """From the best schedule's cost to the record's."""
    assert review.best_audited
    reports = review.best_audited, review.audited
    best, recorded = (cost_parts(cost_lines(review.scenario, report)) for report in reports)
    spent = (label for label in best | recorded if label not in SHORTAGE_PARTS.values())
    steps = [Line(label, recorded.get(label, 0) - best.get(label, 0)) for label in spent]
    return [*steps, Line("Shortage, which the record does not price", -review.best_audited.shortage_cost)]


def _headline(review: Review) -> str:
    currency, best = review.scenario.currency, review.total_cost
    opening = f"The recorded day cost {money(review.recorded_cost, currency)}"
    if best is None:
        lacks = bracketed(shortfall_phrase(review.best.shortfalls))
        return f"{opening}. No schedule that keeps every rule was found to set beside it{lacks}."
    rise = review.recorded_cost - best
    if abs(rise) < NEGLIGIBLE_MONEY:
        return f"{opening}, the same as the best schedule."
    share = bracketed(f"{number(100 * rise / abs(best), 1, signed=True)}%" if best else "")
    return f"{opening}, {money(abs(rise), currency)} {'more' if rise > 0 else 'less'} than the best schedule{share}."


def _figures(review: Review) -> list[Figure]:
    currency, best = review.scenario.currency, review.total_cost
    figures = [Figure("recorded-cost", "Recorded", money(review.recorded_cost, currency), "Priced as it stands")]
    if best is not None:
        rise = money(review.recorded_cost - best, currency, signed=True)
        figures.append(Figure("review-best-cost", "Best schedule", money(best, currency), "Keeps every rule"))
        figures.append(Figure("review-difference", "Difference", rise, "From the best schedule"))
    if (saving := review.recorded_saving) is not None:
        most = review.saving.saving if review.saving else None
        note = "" if most is None else f"At best {money(most, currency)}"
        figures.append(Figure("recorded-saving", "Recorded pumping saved", money(saving, currency), note))
    note = "Counted by plant and hour" if review.broken_rules else "The record keeps them all"
    return [*figures, Figure("review-broken", "Rules broken", number(len(review.broken_rules)), note)]


def _pumped_phrase(scenario: Scenario, schedule: Schedule) -> str:
    taken, _ = storage_flows_mw(scenario, schedule)
    hours = [hour for hour, mw in enumerate(taken, 1) if mw > _TRICKLE * max(taken)]
    if not hours:
        return "nothing"
    return f"{amount(sum(taken))} MWh, {'mostly ' * (len(hours) < sum(mw > 0 for mw in taken))}in {hour_ranges(hours)}"


def _pumping(review: Review) -> Iterator[str]:
    scenario, currency = review.scenario, review.scenario.currency
    if not has_storage(scenario):
        return
    sentence = f"{storage_name(scenario, opening=True)} pumped {_pumped_phrase(scenario, review.record)}."
    if review.best.feasible:
        sentence += f" The best schedule pumps {_pumped_phrase(scenario, review.best)}."
    yield sentence
    if (saving := review.recorded_saving) is not None:
        gain = review.pumping_gain
        proof = f"{bracketed(proven(gain.low, gain.high, currency))}.{avoided_shortage(gain.shortage, currency)}"
        did = f"saved {money(saving, currency)}" if saving >= 0 else f"saved {money(saving, currency)}, a net cost"
        most = review.saving.saving if review.saving else None
        at_best = "" if most is None else f" In the best schedule, they save {money(most, currency)}."
        yield f"With all else at its best, the recorded pumping and generation {did}{proof}{_left(review)}{at_best}"
    elif review.saving and review.as_pumped:
        how = "without pumped storage" if review.as_pumped.feasible else "with just the recorded pumping"
        yield f"What the recorded pumping saved has no figure, since no schedule serves the day {how}."


def _left(review: Review) -> str:
    """Water that the record kept or borrowed, which the saving does not count."""
    mwh = 0.0
    for table, row in removed_rows(review.scenario):
        stock = Stock(table, row)
        surplus = stock.path(review.record)[-1] - stock.target
        mwh += surplus * _mwh_per_1000m3(row) if isinstance(row, StoragePlant) else surplus
    if abs(mwh) < max(1, 0.01 * sum(storage_flows_mw(review.scenario, review.record)[0])):
        return ""
    words = f" That leaves out about {amount(abs(mwh))} MWh {'more' if mwh > 0 else 'less'} in store at the day's end"
    if prices := review.best.price_per_mwh:
        typical = sorted(prices)[len(prices) // 2]
        words += f", worth an estimated {money(abs(mwh) * typical, review.scenario.currency)} at the day's median price"
    return f"{words}."


def _mwh_per_1000m3(plant: StoragePlant) -> float:
    """Negative for a lower reservoir, in which more water is less energy."""
    efficiency = round_trip_efficiency(plant)
    rated = plant.max_mw / plant.max_discharge_m3s if plant.max_discharge_m3s else 0.0
    per_flow = efficiency * plant.pump_mw / plant.pump_m3s if efficiency else rated
    return per_flow / VOLUME_PER_FLOW_HOUR * (1 if plant.reservoir == "upper" else -1)


def _beside(review: Review) -> Iterator[str]:
    rounding = _ROUNDING_MW * sum(1 for _ in supplies(review.scenario, review.record))
    imbalance, short = review.imbalance_mw, review.audited.reserve_short_mw
    for sign, way in ((-1, "falls short of"), (1, "exceeds")):
        if hours := [hour for hour, mw in enumerate(imbalance, 1) if sign * mw > rounding]:
            mwh = amount(sum(sign * imbalance[hour - 1] for hour in hours))
            yield f"Recorded output {way} the load by {mwh} MWh, in {hour_ranges(hours)}. That is not priced."
    if hours := [hour for hour, mw in enumerate(short, 1) if mw > rounding]:
        yield f"The record lacks up to {amount(max(short))} MW of reserve, in {hour_ranges(hours)}. That is not priced."
    if review.best_audited and (shortage := review.best_audited.shortage_cost):
        yield f"The best schedule's cost includes {money(shortage, review.scenario.currency)} for priced shortage."


def _rules(review: Review) -> Listing:
    groups: dict[tuple[str, str], list] = {}
    for each in review.broken_rules:
        groups.setdefault((_RULES.get(each.rule, kind_label(each.rule)), each.name or ""), []).append(each)
    rows: list[list[Cell]] = [
        [name, rule, hour_ranges(each.hour for each in found if each.hour).partition(" ")[2], found[0].message]
        for (rule, name), found in sorted(groups.items(), key=lambda pair: pair[0][0])
    ]
    note = "Records break a model's rules every day: an hour's mean hides a start, and limits are simplified."
    return Listing("Rules that the record breaks", ["Plant or limit", "Rule", "Hours", "The first time"], rows, note)


def _levels(review: Review) -> Listing:
    recorded, best = end_levels(review.record), end_levels(review.best)
    rows = [
        [each.row.name, each.level.unit, each.start, each.target, recorded[each.key], best.get(each.key)]
        for each in stocks(review.scenario)
    ]
    headings = ["Store", "Unit", "Initial", "Required at the end", "Recorded end", "Best schedule's end"]
    return Listing("Levels at the day's end", headings, rows, "What is left in store is not priced.")


def _costs(currency: str | None) -> list[str]:
    return [in_money(heading, currency) for heading in ("Recorded cost", "Best cost", "Difference")]


def _beside_best(recorded: float, best: float | None) -> list[Cell]:
    return [recorded, best, None if best is None else recorded - best]


def plant_rows(review: Review) -> list[list]:
    """Name, kind, then recorded, best and difference in MWh and in money. The greatest difference in money first."""
    reports = (review.audited, review.best_audited or AuditReport())
    recorded, best = ({(each.table, each.name): each.total_cost for each in report.ledger} for report in reports)
    rows: list[list] = []
    for table, row, hours in supplies(review.scenario, review.record):
        key, planned = (table.key, row.name), table.results(review.best).get(row.name)
        energy = _beside_best(fsum(hours.mw), planned and fsum(planned.mw))
        cost = _beside_best(recorded.get(key, 0.0), planned and best.get(key, 0.0))
        rows.append([row.name, kind_label(table.kind_of(row)), *energy, *cost])
    return sorted(rows, key=lambda row: (-abs(row[-1] or 0), -abs(row[4] or 0)))


def _plants(review: Review) -> Listing:
    headings = ["Plant", "Kind", "Recorded (MWh)", "Best (MWh)", "Difference (MWh)", *_costs(review.scenario.currency)]
    rows = plant_rows(review)
    if review.best_audited and (shortage := review.best_audited.shortage_cost):
        rows.append(["Priced shortage", "", None, None, None, *_beside_best(0.0, shortage)])
    return Listing("By plant", headings, rows, "The greatest difference in cost comes first.")


def _hours(review: Review) -> Listing:
    scenario, nothing = review.scenario, [None] * review.scenario.hours
    best = review.best_audited.cost_by_hour() if review.best_audited else nothing
    columns = {"Imbalance (MW)": review.imbalance_mw, "Reserve shortage (MW)": review.audited.reserve_short_mw}
    for label, schedule in (("Recorded", review.record), ("Best", review.best)):
        if has_storage(scenario) and schedule.feasible:
            columns[f"{label} pumping (MW)"], columns[f"{label} generation (MW)"] = storage_flows_mw(scenario, schedule)
    rows = [
        [t + 1, *_beside_best(cost, best[t]), *(round(values[t], 6) for values in columns.values())]
        for t, cost in enumerate(review.audited.cost_by_hour(*SPENT))
    ]
    return Listing("By hour", ["Hour", *_costs(scenario.currency), *columns], rows)


def _outputs(review: Review) -> Listing:
    rows = [
        [row.name, label, *hours.mw]
        for label, schedule in (("Recorded", review.record), ("Best", review.best))
        for _, row, hours in supplies(review.scenario, schedule)
    ]
    headings = ["Plant", "Schedule", *(str(hour + 1) for hour in range(review.scenario.hours))]
    return Listing("Output in MW", headings, rows, shown=False)
