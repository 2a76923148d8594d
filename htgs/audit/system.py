"""The system as a whole, and what it takes in from outside. Equation numbers are those of Chang and Chen (1998)."""

from math import isclose

from htgs.audit.books import SYSTEM_SLACK, USUAL_RESERVE_MINUTES, Books, checks
from htgs.audit.report import COST_PARTS, Account, hourly_sum
from htgs.scenario import Prescheduled, Trade, per_hour, supplies
from htgs.schedule import SourceHours
from htgs.text import amount, hour_ranges


@checks("prescheduled")
def check_prescheduled(books: Books, source: Prescheduled, hours: SourceHours) -> None:
    planned = per_hour(source.mw, books.hours)
    floor = planned if source.min_mw is None else per_hour(source.min_mw, books.hours)
    for t, mw in enumerate(hours.mw):
        books.within("prescheduled output", source.name, t, mw, "MW", floor[t], planned[t])


@checks("trade")
def check_trade(books: Books, link: Trade, hours: SourceHours) -> None:
    limits = zip(hours.mw, per_hour(link.sell_mw, books.hours), per_hour(link.buy_mw, books.hours), strict=True)
    for t, (mw, most_sold, most_bought) in enumerate(limits):
        books.within("trade", link.name, t, mw, "MW", -most_sold, most_bought)
    prices = per_hour(link.price, books.hours)
    books.account("trade", link, trade=[price * mw for price, mw in zip(prices, hours.mw, strict=True)])


def check_balance(books: Books) -> None:
    """The power balance (2). Load may go unserved only at a price."""
    scenario, price = books.scenario, books.scenario.unserved_price
    supply = hourly_sum((hours.mw for _, _, hours in supplies(scenario, books.schedule)), books.hours)
    unserved = books.report.unserved_mw = list(books.schedule.unserved_mw or [0.0] * books.hours)
    for t, (load, loss) in enumerate(zip(scenario.load_mw, per_hour(scenario.loss_fraction, books.hours), strict=True)):
        demand, met = load * (1 + loss), supply[t] + unserved[t]
        books.within("unserved load", None, t, unserved[t], "MW", 0, 0 if price is None else demand)
        if not abs(met - demand) <= SYSTEM_SLACK:
            books.fail("balance", f"supply is {met:,.3f} MW, but load and losses are {demand:,.3f}", t)
    _price_shortage(books, "unserved", price, unserved)


def check_reserve(books: Books) -> None:
    """Spinning reserve (9). It may fall short only at a price."""
    required, held = per_hour(books.scenario.reserve_mw, books.hours), books.report.reserve_held_mw
    price = books.scenario.reserve_shortage_price
    short = [0.0 if has >= needs - SYSTEM_SLACK else needs - has for has, needs in zip(held, required, strict=True)]
    books.report.reserve_short_mw = short
    for t in range(books.hours):
        if short[t] and price is None:
            books.fail("reserve", f"spinning reserve is {held[t]:,.3f} MW, but {required[t]:,.3f} is required", t)
    _price_shortage(books, "reserve_shortage", price, short)
    _warn_of_dry_reserve(books, required, held)


def _price_shortage(books: Books, part: str, price: float | None, mw: list[float]) -> None:
    if price is not None:
        costs = {part: [price * lacking for lacking in mw]}
        books.report.ledger.append(Account(None, COST_PARTS[part], part, books.hours, costs))


def _warn_of_dry_reserve(books: Books, required: list[float], held: list[float]) -> None:
    """Only where the requirement leans on it."""
    leaning = {t: sum(dry.values()) - max(held[t] - required[t], 0) for t, dry in books.dry_reserve_mw.items()}
    if hours := [t for t, mw in leaning.items() if mw > max(SYSTEM_SLACK, 1e-3 * required[t])]:
        names = ", ".join(dict.fromkeys(name for t in sorted(hours) for name in books.dry_reserve_mw[t]))
        size = f"{'up to ' * (len(hours) > 1)}{amount(max(leaning[t] for t in hours))} MW"
        books.report.warnings.append(
            f"In {hour_ranges(t + 1 for t in hours)}, {size} of the reserve stands on an empty reservoir ({names}), "
            f"and could not last {USUAL_RESERVE_MINUTES} minutes. Set a reserve duration to rule that out."
        )


def check_claims(books: Books) -> None:
    """The result's own cost and lower bound."""
    cost, claimed, bound = books.report.total_cost, books.schedule.total_cost, books.schedule.lower_bound
    if claimed is None or not isclose(claimed, cost, rel_tol=1e-6, abs_tol=0.01):
        said = "is missing" if claimed is None else f"says {claimed:,.2f}"
        books.fail("cost", f"total_cost {said}, but the schedule costs {cost:,.2f}")
    if bound is not None and bound > cost + 0.01 + 1e-6 * abs(cost):
        books.fail("bound", f"lower_bound says {bound:,.2f}, but this schedule costs only {cost:,.2f}")
