"""Stores stated in MW and MWh."""

from math import inf

from htgs.audit.books import USUAL_RESERVE_MINUTES, Books, checks, kept_up_mw, or_unlimited, share_left
from htgs.scenario import EnergyStore, per_hour
from htgs.schedule import StoreHours


@checks("energy_storage")
def check_store(books: Books, store: EnergyStore, hours: StoreHours) -> None:
    """Output and charge limits, spill, the energy balance and the final level; its reserve and its wear."""
    name, minutes = store.name, books.scenario.reserve_minutes
    inflow, required = per_hour(store.inflow_mw, books.hours), per_hour(store.min_mw, books.hours)
    charge_mw = store.max_mw * (store.kind != "hydro") if store.charge_mw is None else store.charge_mw
    level = initial = (store.min_mwh + store.capacity_mwh) / 2 if store.initial_mwh is None else store.initial_mwh
    for t, (mw, spill, ceiling) in enumerate(zip(hours.mw, hours.spill_mw, books.ceilings(store), strict=True)):
        least = min(required[t], ceiling) if required[t] else -charge_mw * share_left(store, ceiling)
        books.within("output", name, t, mw, "MW", least, ceiling)
        books.within("spill", name, t, spill, "MW", 0, inflow[t])
        level += inflow[t] - spill - max(mw, 0) + (store.efficiency or 1) * max(-mw, 0)
        books.within("level", name, t, level, "MWh", store.min_mwh, store.capacity_mwh)
        books.within("reported level", name, t, hours.level_mwh[t], "MWh", level, level)
        lasting = kept_up_mw(level - store.min_mwh, USUAL_RESERVE_MINUTES if minutes is None else minutes)
        spare = min(ceiling - mw, lasting, or_unlimited(store.max_reserve_mw))
        books.report.reserve_mw["energy_storage"][t] += max(spare, 0.0)
    target = initial if store.final_mwh is None else store.final_mwh
    books.within("final level", name, books.hours - 1, level, "MWh", target, inf)
    books.account("energy_storage", store, wear=[store.cost_per_mwh * max(mw, 0.0) for mw in hours.mw])
