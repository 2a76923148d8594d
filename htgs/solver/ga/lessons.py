"""What each dispatch teaches the fitness: its prices give a floor, straight in the genes, under every plan's cost.

The floor touches the cost of the plan that was dispatched, so a flaw that the hourly costs miss, such as a ramp that
binds or a reservoir that runs dry, is charged to every plan that shares it.
"""

import numpy as np

from htgs.solver.arrays import Floats
from htgs.solver.dispatch.base import Dispatch
from htgs.solver.ga.hourly import HourlyCosts


def floor_terms(costs: HourlyCosts, dispatch: Dispatch) -> Floats:
    """(entry, hour): what each entry adds to the floor."""
    problem, prices, turbines = costs.problem, dispatch.prices, costs.turbines
    units, plants, unit = problem.units, problem.plants, costs.entry_unit
    rising, falling = np.pad(dispatch.ramp_prices, ((0, 0), (0, 0), (1, 1)))  # each (unit, step before the hour)
    toll = -np.diff(rising - falling)  # on each MW above the least
    up_allowance, down_allowance = units.ramp_allowance_mw[..., None]
    on_term = rising[:, 1:] * up_allowance + falling[:, :-1] * down_allowance
    on_term -= rising[:, :-1] * units.ramp_up_mw[:, None]
    on_term -= falling[:, 1:] * units.ramp_down_mw[:, None]
    energy, reserve = prices.energy[:, None], prices.reserve[:, None]
    mw, reserve_mw, cost = costs.unit_points
    thermal = cost - energy * mw - reserve * reserve_mw + toll[unit, :, None] * (mw - units.min_mw[unit, None, None])
    water_cost = plants.release_price(prices.water)[..., None] * turbines.discharge_m3s
    generating = (water_cost - energy * turbines.mw - reserve * turbines.reserve_mw).min(axis=-1)
    parts = [np.zeros((1, problem.hours)), thermal.min(axis=-1) + on_term[unit]]
    for plant in range(plants.count):
        pumps = np.arange(1, plants.pumps[plant] + 1)[:, None]
        pump_mw = pumps * plants.pump_mw[plant]
        gain = (
            prices.reserve * pump_mw.clip(max=plants.max_reserve_mw[plant])
            + prices.water[plant] * pumps * plants.pump_m3s[plant]
        )
        parts += [generating[plant, None], prices.energy * pump_mw - gain]
    return np.concatenate(parts)
