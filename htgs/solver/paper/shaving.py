"""Peak shaving: what the water is expected to do, before any thermal unit is committed."""

import numpy as np

from htgs.solver.arrays import Bools, Floats, ratio
from htgs.solver.paper.river import River
from htgs.solver.paper.storage import Storage
from htgs.solver.problem import Problem

_HALVINGS = 40


def shave_with_river(river: River, load_mw: Floats) -> Bools:
    """The chromosome in which each plant in turn spends the day's water on the highest hours that are left."""
    wanted_mw = {}
    for index, turbine in river.turbines.items():
        mean_m3s = min(river.mean_release_m3s[index], turbine.most_m3s)
        while_running = max(mean_m3s, turbine.least_m3s)
        mw_per_m3s = np.interp(while_running, turbine.trial_m3s, ratio(turbine.trial_mw, turbine.trial_m3s))
        least_mw, most_mw = turbine.trial_mw[0] * turbine.must_run, turbine.trial_mw.max()
        wanted_mw[index] = _shaved(load_mw, float(mw_per_m3s) * mean_m3s * len(load_mw), least_mw, most_mw)
        load_mw = load_mw - wanted_mw[index]
    return river.encode(wanted_mw)


def shave_with_storage(storage: Storage, load_mw: Floats, problem: Problem) -> Bools:
    """The chromosome that moves water from a cheap hour to a dear one, a pump at a time, for as long as that pays."""
    turbine, merit = storage.turbine, _MeritOrder(problem)
    most_mw, surplus_mwh = turbine.trial_mw.max(), -turbine.final_stored * turbine.mw_per_m3s
    mw = _shaved(load_mw, max(surplus_mwh, 0), 0, most_mw)
    water = min(storage.pump_m3s, turbine.most_m3s) if storage.pumps else 0  # moved in one step
    if not water:
        return storage.encode(mw, np.zeros(len(mw), dtype=int))
    pump_share, returned_mw = water / storage.pump_m3s, min(water * turbine.mw_per_m3s, most_mw)
    pumps = _shaved(
        -load_mw / max(storage.pump_mw, 1e-9), max(turbine.final_stored, 0) / storage.pump_m3s, 0, storage.pumps
    )
    while True:
        net_mw = load_mw - mw + pumps * storage.pump_mw
        price = merit.cost(net_mw + pump_share * storage.pump_mw) - merit.cost(net_mw)
        price[(mw > 0) | (pumps + pump_share > storage.pumps + 1e-9)] = np.inf
        worth = merit.cost(net_mw) - merit.cost(net_mw - returned_mw)
        worth[(pumps > 0) | (mw + returned_mw / 2 > most_mw)] = -np.inf
        stored = np.cumsum(pumps * storage.pump_m3s - mw / turbine.mw_per_m3s)
        fits = _fits(stored + water > turbine.max_stored + 1e-6, stored - water < turbine.min_stored - 1e-6)
        gain = np.where(fits, worth - price[:, None], 0)  # (hour of pumping, hour of generating)
        if gain.max() <= 0:
            return storage.encode(mw, np.round(pumps).astype(int))
        cheap, dear = np.unravel_index(gain.argmax(), gain.shape)
        pumps[cheap] += pump_share
        mw[dear] += returned_mw


def _fits(full: Bools, empty: Bools) -> Bools:
    """(hour of pumping, hour of generating): the reservoir has the room, or the water, in all the hours between."""
    full_before, empty_before = (np.append(0, hours[:-1]).cumsum() for hours in (full, empty))
    return np.triu(full_before[:, None] == full_before, 1) | np.tril(empty_before[:, None] == empty_before, -1)


def _shaved(load_mw: Floats, energy_mwh: float, least_mw: float, most_mw: float) -> Floats:
    """The output that cuts the load off at one level, and adds up to this energy."""
    low, high = load_mw.min() - most_mw, load_mw.max()
    for _ in range(_HALVINGS):
        level = (low + high) / 2
        low, high = (level, high) if (load_mw - level).clip(least_mw, most_mw).sum() > energy_mwh else (low, level)
    return (load_mw - high).clip(least_mw, most_mw)


class _MeritOrder:
    """A rough cost for any thermal load: units are filled cheapest first, each at its full-load price."""

    def __init__(self, problem: Problem) -> None:
        units = problem.units
        order = np.argsort(units.full_load_price)
        self._mw = np.append(0, units.max_mw[order].cumsum())
        self._cost = np.append(0, (units.max_mw * units.full_load_price)[order].cumsum())
        self._least_mw = units.min_mw @ units.forced_on - problem.curtailable_mw.sum(axis=0)
        self._shortage_price = problem.slack_price

    def cost(self, load_mw: Floats) -> Floats:
        unserved_mw = np.maximum(load_mw - self._mw[-1], self._least_mw - load_mw).clip(0)
        return np.interp(load_mw, self._mw, self._cost) + self._shortage_price * unserved_mw
