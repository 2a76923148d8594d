"""What one day hands to the next: unit states and outputs, levels, and water on its way."""

from collections.abc import Mapping
from dataclasses import replace

from htgs.errors import InputError
from htgs.scenario import REGISTRY, SUPPLY, Scenario, ThermalUnit, parse_scenario
from htgs.scenario.registry import with_rows
from htgs.scenario.stocks import stocks
from htgs.schedule import Schedule

Levels = Mapping[tuple[str, str], float]  # by table and name

_ROUNDING = 0.1  # of a level, in its own unit
_RAMP_SLACK_MW = 1e-4
_LONGEST_NOTES = 20_000
_CARRIED, _NOT_CARRIED = "Starts from the end of", "Starts from its own initial state, because"


def carry_over(previous: Scenario, schedule: Schedule, day: Scenario) -> Scenario:
    """`day`, starting where `schedule` left `previous`.

    Rows are matched by name, and one that `previous` lacks keeps its own start. A day that was not served has no end,
    so the next keeps its own start too. The scenario's notes say which happened.
    """
    if not schedule.feasible:
        return _noted(day, f"{_NOT_CARRIED} {previous.name} was not served.")
    moved = ", ".join(beyond_limits(schedule, day))
    caveat = f" The volume of {moved} was outside this day's limits, and is set to the nearest." if moved else ""
    return _noted(started_after(previous, schedule, day), f"{_CARRIED} {previous.name}.{caveat}")


def started_after(previous: Scenario, schedule: Schedule, day: Scenario) -> Scenario:
    """As `carry_over`, with no note and no check."""
    tables = {}
    for key, table in REGISTRY.items():
        before = {row.name: row for row in table.rows(previous)} if table.hands_over else {}
        tables[key] = [
            row.model_copy(update=row.state_after(before[row.name], table.results(schedule)[row.name]))
            if row.name in before
            else row
            for row in table.rows(day)
        ]
    out = {unit.name for unit in previous.thermal if unit.status == "unavailable" or previous.hours_out(unit)[-1]}
    tables["thermal"] = [_returning(unit) if unit.name in out else unit for unit in tables["thermal"]]
    return day.model_copy(update=tables)


def _returning(unit: ThermalUnit) -> ThermalUnit:
    """A must-run unit returns from an outage at once, which the day alone can say only by a shorter down time."""
    if unit.status != "must_run":
        return unit
    return unit.model_copy(update={"min_down_h": min(unit.min_down_h, -(unit.initial_h or 0))})


def start_note(scenario: Scenario) -> str | None:
    """What `carry_over` said about where this day starts, if it came from there."""
    first_line = (scenario.notes or "").partition("\n")[0]
    return first_line if first_line.startswith((_CARRIED, _NOT_CARRIED)) else None


def with_midnights_of(other: Scenario, day: Scenario) -> Scenario:
    """`day` with the initial states and final levels of `other`, so that only their own data differ."""
    tables = {}
    for key, table in REGISTRY.items():
        fields = (*table.hands_over, *([table.level.final] if table.level else []))
        theirs = {row.name: {field: getattr(row, field) for field in fields} for row in table.rows(other)}
        tables[key] = [row.model_copy(update=theirs.get(row.name)) for row in table.rows(day)]
    return day.model_copy(update=tables)


def end_levels(schedule: Schedule) -> Levels:
    return {
        (table.key, name): getattr(result, table.level.series)[-1]
        for table in SUPPLY
        if table.level
        for name, result in table.results(schedule).items()
    }


def target_levels(scenario: Scenario) -> Levels:
    """The final levels that the file asks for, which default to its initial ones."""
    return {stock.key: stock.target for stock in stocks(scenario)}


def ending_at(day: Scenario, levels: Levels) -> Scenario:
    """The day with these final levels, each held within its limits."""
    ended = {each.key: each.changed(final=each.held(levels[each.key])) for each in stocks(day) if each.key in levels}
    return with_rows(day, ended)


def within_limits(levels: Levels, day: Scenario) -> Levels:
    """The nearest levels that `day` could start from."""
    return {**levels, **{stock.key: stock.held(levels[stock.key]) for stock in stocks(day) if stock.key in levels}}


def beyond_limits(schedule: Schedule, day: Scenario) -> list[str]:
    """The stores that `schedule` leaves at a level which `day` does not allow."""
    levels = end_levels(schedule)
    return [key[1] for key, held in within_limits(levels, day).items() if abs(held - levels[key]) > _ROUNDING]


def ramp_floors(previous: Scenario, day: Scenario, schedule: Schedule) -> dict[str, float]:
    """The least output in hour 1 of each unit that `schedule` lets fall further than one long horizon would.

    A day alone takes a derating in hour 1 for a new one, which widens the ramp, even where it began the day before.
    """
    before, floors = {unit.name: unit for unit in previous.thermal}, {}
    for unit in day.thermal:
        hours = schedule.thermal.get(unit.name)
        if unit.name in before and unit.initial_mw and unit.ramp_down_mw is not None and hours and hours.on[0]:
            fall = max(previous.available_mw(before[unit.name])[-1] - day.available_mw(unit)[0], 0)
            floor = min(unit.initial_mw - unit.ramp_down_mw - fall, day.available_mw(unit)[0])
            if hours.mw[0] < floor - _RAMP_SLACK_MW:
                floors[unit.name] = floor
    return floors


def _noted(day: Scenario, note: str) -> Scenario:
    """Raises InputError where the start contradicts the day, as when a unit that must run has only just stopped."""
    notes = "\n".join(filter(None, (note, day.notes)))[:_LONGEST_NOTES]
    try:
        return parse_scenario({**day.to_dict(), "notes": notes})
    except InputError as error:
        raise InputError(replace(fault, place="After the previous day") for fault in error.faults) from None
