"""Thermal units, and the limits on groups of them. Equation numbers are those of Chang and Chen (1998)."""

from math import fsum, inf

from htgs.audit.books import SLACK, SYSTEM_SLACK, Books, between, checks, is_out, or_unlimited
from htgs.audit.report import Account, hourly_sum
from htgs.scenario import Limit, ThermalUnit, per_hour
from htgs.schedule import LimitHours, ThermalHours


@checks("thermal")
def check_unit(books: Books, unit: ThermalUnit, hours: ThermalHours) -> None:
    account = books.report.accounts[unit.name] = books.account("thermal", unit)
    ceilings = books.ceilings(unit)
    check_status(books, unit, hours, ceilings)
    check_minimum_times(books, unit, hours, ceilings, account)
    check_output(books, unit, hours, ceilings)
    check_ramps(books, unit, hours, ceilings)
    price_running(books, unit, hours, account)


def _state_before(unit: ThermalUnit, hours: ThermalHours) -> tuple[bool, float]:
    """Whether it was on before hour 1, and for how long. With no initial state, it has been as in hour 1 for ever."""
    on, spell = (hours.on[0], inf) if unit.initial_h is None else (unit.initial_h > 0, abs(unit.initial_h))
    return on and unit.status != "unavailable", spell


def check_status(books: Books, unit: ThermalUnit, hours: ThermalHours, ceilings: list[float]) -> None:
    for t, (on, mw, ceiling) in enumerate(zip(hours.on, hours.mw, ceilings, strict=True)):
        if unit.status == "unavailable":
            if on or mw:
                books.fail("status", "runs while unavailable", t, unit.name)
        elif is_out(unit, ceiling):
            if on:
                books.fail("outage", "runs during an outage", t, unit.name)
        elif unit.status == "must_run" and not on:
            books.fail("status", "is off, but must run", t, unit.name)


def check_minimum_times(
    books: Books, unit: ThermalUnit, hours: ThermalHours, ceilings: list[float], account: Account
) -> None:
    """Minimum up and down times (5, 6), and the cost of each switch (1). An outage's stop is free of both."""
    starts, stops = account.costs["starts"], account.costs["stops"] = [0.0] * books.hours, [0.0] * books.hours
    running, spell = _state_before(unit, hours)
    for t, on in enumerate(hours.on):
        if on != running:
            judged = unit.status != "unavailable" and not is_out(unit, ceilings[t])
            if on:
                returning = unit.status == "must_run" and t > 0 and is_out(unit, ceilings[t - 1])
                if judged and not returning:
                    books.within("time off", unit.name, t, spell, "h", unit.min_down_h, inf)
                starts[t] = _cost_of_start(unit, spell)
                account.starts += 1
            elif judged:
                books.within("time on", unit.name, t, spell, "h", unit.min_up_h, inf)
                stops[t] = unit.stop_cost
            running, spell = on, 0
        spell += 1


def _cost_of_start(unit: ThermalUnit, hours_off: float) -> float:
    for after, cost in ((unit.cold_after_h, unit.cold_start_cost), (unit.warm_after_h, unit.warm_start_cost)):
        if after is not None and hours_off >= after:
            return cost or 0.0
    return unit.start_cost


def check_output(books: Books, unit: ThermalUnit, hours: ThermalHours, ceilings: list[float]) -> None:
    """Output limits (4), and the reserve above the output (9)."""
    reserve, most_reserve = books.report.reserve_mw["thermal"], or_unlimited(unit.max_reserve_mw)
    for t, (on, mw, ceiling) in enumerate(zip(hours.on, hours.mw, ceilings, strict=True)):
        if not (on and is_out(unit, ceiling)):
            books.within("output", unit.name, t, mw, "MW", on * unit.min_mw, on * ceiling)
        if on and mw <= ceiling + SLACK["MW"]:
            reserve[t] += min(ceiling - mw, most_reserve)


def check_ramps(books: Books, unit: ThermalUnit, hours: ThermalHours, ceilings: list[float]) -> None:
    """Ramp rates (4), and start-up and shut-down limits. Output may fall by as much more as its ceiling does."""
    rise, fall = or_unlimited(unit.ramp_up_mw), or_unlimited(unit.ramp_down_mw)
    first_mw = max(unit.min_mw, rise) if unit.start_mw is None else unit.start_mw
    last_mw = max(unit.min_mw, fall) if unit.stop_mw is None else unit.stop_mw
    was_on, earlier_mw, earlier_ceiling = _state_before(unit, hours)[0], unit.initial_mw, unit.max_mw
    for t, (on, mw, ceiling) in enumerate(zip(hours.on, hours.mw, ceilings, strict=True)):
        if on and not was_on:
            books.within("first output", unit.name, t, mw, "MW", 0, first_mw)
        elif was_on and earlier_mw is not None:
            if on:
                books.within(
                    "ramp", unit.name, t, mw - earlier_mw, "MW", min(ceiling - earlier_ceiling, 0) - fall, rise
                )
            elif not is_out(unit, ceiling):
                books.within("last output", unit.name, t, earlier_mw, "MW", 0, last_mw)
        was_on, earlier_mw, earlier_ceiling = on, mw, ceiling


def price_running(books: Books, unit: ThermalUnit, hours: ThermalHours, account: Account) -> None:
    """Its own costs (1), its fuel and its CO₂."""
    fuel = books.fuels.get(unit.fuel or "")
    states = list(zip(hours.on, hours.mw, strict=True))
    account.fuel_burnt = burnt = [unit.no_load_fuel * on + unit.heat_rate * mw for on, mw in states]
    content = fuel.co2_t_per_unit if fuel else 0.0
    account.co2_t = [content * units + unit.co2_t_per_mwh * mw for units, mw in zip(burnt, hours.mw, strict=True)]
    account.costs["running"] = [_hour_cost(unit, mw) if on else 0.0 for on, mw in states]
    if fuel:
        paid = zip(hours.on, burnt, per_hour(fuel.price, books.hours), strict=True)
        account.costs["fuel"] = [on * units * price for on, units, price in paid]
        books.report.fuel_burnt[fuel.name] = hourly_sum([books.report.fuel_burnt[fuel.name], burnt], books.hours)
    if price := books.scenario.co2_price:
        account.costs["co2"] = [on * tonnes * price for on, tonnes in zip(hours.on, account.co2_t, strict=True)]


def _hour_cost(unit: ThermalUnit, mw: float) -> float:
    points = unit.cost_points
    if not points:
        return unit.cost_fixed + mw * (unit.cost_linear + mw * unit.cost_quadratic)
    if len(points) > 1 and not points[0].mw - SLACK["MW"] <= mw <= points[-1].mw + SLACK["MW"]:
        # Recorded output may lie outside the curve, which then goes on as it ended.
        left, right = points[:2] if mw < points[0].mw else points[-2:]
        return left.cost + (mw - left.mw) * (right.cost - left.cost) / (right.mw - left.mw)
    return between(mw, [point.mw for point in points], [point.cost for point in points])


@checks("limits")
def check_limit(books: Books, limit: Limit, claimed: LimitHours | None) -> None:
    """A group's energy, fuel or CO₂, in each hour and in total."""
    series = []
    for unit in books.scenario.thermal:
        if not limit.members or any(word in limit.members for word in (unit.name, unit.kind, unit.fuel)):
            account, mw = books.report.accounts[unit.name], books.schedule.thermal[unit.name].mw
            series.append({"mwh": mw, "fuel": account.fuel_burnt, "co2_t": account.co2_t}[limit.measure])
    amounts = books.report.limit_amounts[limit.name] = hourly_sum(series, books.hours)
    last_hour, measured_in = limit.to_hour or books.hours, books.scenario.unit_of(limit)
    total = books.report.limit_totals[limit.name] = fsum(amounts[limit.from_hour - 1 : last_hour])

    def within(rule: str, t: int, amount: float, low: float, high: float) -> None:
        books.within(rule, limit.name, t, amount, measured_in, low, high, SYSTEM_SLACK + 1e-6 * abs(amount))

    lows = per_hour(limit.min_hourly or 0.0, books.hours)
    highs = per_hour(inf if limit.max_hourly is None else limit.max_hourly, books.hours)
    for t, amount in enumerate(amounts):
        within("hourly amount", t, amount, lows[t], highs[t])
        if claimed and claimed.amount:
            within("reported amount", t, claimed.amount[t], amount, amount)
    within("total amount", last_hour - 1, total, limit.min_total or 0.0, or_unlimited(limit.max_total))
