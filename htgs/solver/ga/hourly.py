"""The cost of any hour's running set, with its reserve, from sums of precomputed tables.

By duality, an hour's least cost is the most, over an energy price and a reserve price, of a sum with one term for
each thing that runs. Output that leaves a unit's reserve whole earns the energy price; output that eats into it earns
that less the reserve price. So each term is two rows on one grid of prices, and the second price is never the higher.
"""

import numpy as np

from htgs.solver.arrays import Bools, Floats, Ints, ratio
from htgs.solver.commitment import output_limits
from htgs.solver.dispatch.quick import COST_TOLERANCE, TurbinePoints
from htgs.solver.ga.genes import Genes
from htgs.solver.problem import Problem
from htgs.solver.programs.system import NEGLIGIBLE, Prices

_FLEET_PRICES, _NEAR_PRICES = 36, 24
_LIMITS = 4  # output limits that a unit's hour can have: none, and three from starts and stops


def best_prices(sums: Floats) -> Floats:
    """(..., 2, price) -> (...): the most of first[i] + second[j] over j ≤ i. Both rows are concave."""
    peaks = sums.argmax(axis=-1)
    tops = sums.reshape(-1, sums.shape[-1])[np.arange(peaks.size), peaks.ravel()].reshape(peaks.shape)
    cost = tops[..., 0] + tops[..., 1]
    reserve_is_free = peaks[..., 1] > peaks[..., 0]
    one_price = (sums[..., 0, :] + sums[..., 1, :]).reshape(-1, sums.shape[-1])
    # argmax and a look-up are several times quicker than max on rows this short.
    top = one_price[np.arange(len(one_price)), one_price.argmax(axis=-1)].reshape(cost.shape)
    return np.where(reserve_is_free, top, cost)


def shortage_cost(sums: Floats, cost: Floats) -> Floats:
    """The part of these hours' cost that only the prices of a shortage or a surplus, at the grid's ends, bring."""
    return cost - best_prices(sums[..., 1:-2])


def terms(prices: Floats, mw: Floats, reserve_mw: Floats, cost: Floats) -> Floats:
    """(..., 2, price): the term of something that may run anywhere along these points, which are (..., point)."""
    first = cost[..., :1] - prices * (mw + reserve_mw)[..., :1]
    second = prices * reserve_mw[..., :1] + 0 * first
    for piece in range(mw.shape[-1] - 1):
        more_mw, more_reserve, more_cost = (
            a[..., piece + 1, None] - a[..., piece, None] for a in (mw, reserve_mw, cost)
        )
        gain = np.minimum(more_cost - prices * more_mw, 0)
        eats_reserve = np.abs(more_reserve) > np.abs(more_mw) / 2
        first, second = first + gain * ~eats_reserve, second + gain * eats_reserve
    return np.stack([first, second], axis=-2)


class HourlyCosts:
    """An `entry` is an index into the table: what one row does in one hour."""

    def __init__(self, problem: Problem, turbines: TurbinePoints, prices: Prices, stored: Floats) -> None:
        """Water is charged at its value in `prices`, which go with these reservoir levels."""
        self.problem, self.turbines, units, plants = problem, turbines, problem.units, problem.plants
        self.points_mw = units.breakpoints(COST_TOLERANCE)
        self.grid = self._price_grid(prices)  # (hour, price)
        rise_mw = np.minimum(units.start_mw + units.ramp_up_mw, units.stop_mw + units.ramp_down_mw)
        limits = np.column_stack([units.start_mw, units.stop_mw, rise_mw.clip(max=units.max_mw), units.max_mw])
        self.limits_mw = np.sort(limits)  # (unit, limit)
        distinct = np.diff(self.limits_mw, prepend=-1) > 0
        self.unit_entry = distinct.cumsum().reshape(distinct.shape)  # entry 0 is for whatever is off
        self.plant_entry = distinct.sum() + 1 + np.append(0, plants.pumps + 1).cumsum()[:-1]
        self.table = np.concatenate(
            [
                np.zeros((1, problem.hours, 2, self.grid.shape[1])),
                self._unit_terms(distinct),
                *self._plant_terms(prices),
            ]
        )  # (entry, hour, 2, price)
        self.running_entry = np.append(self.unit_entry[:, -1], self.plant_entry)  # by row
        self.water_level = float((prices.water * (np.diff(stored, prepend=0) - plants.inflow_m3s)).sum())
        self.least_shortage = NEGLIGIBLE * problem.shortage_price
        reserve_mw = problem.reserve_mw
        curtailable = np.column_stack([-problem.curtailable_mw.sum(axis=0), 0 * reserve_mw])
        self.demand = terms(self.grid, curtailable, 0 * curtailable, 0 * curtailable)  # (hour, 2, price)
        self.demand[:, 0] += self.grid * (problem.net_load_mw + reserve_mw)[:, None]
        self.demand[:, 1] -= self.grid * reserve_mw[:, None]

    def _price_grid(self, prices: Prices) -> Floats:
        """Spread over the fleet's supply curve, and closer together round the prices last seen."""
        problem, units = self.problem, self.problem.units
        widths = np.diff(self.points_mw)
        slopes = ratio(np.diff(units.fuel_cost(self.points_mw, units.every[:, None])), widths)[widths > 0]
        fleet, place = np.unique(np.append(slopes, [0, problem.typical_price]), return_inverse=True)
        if len(fleet) > _FLEET_PRICES:
            mw = np.bincount(place, np.append(widths[widths > 0], [0, 0]))
            weight = np.sqrt(
                np.diff(fleet, prepend=fleet[0]) * mw / np.maximum(np.abs(fleet), problem.typical_price)
            ).cumsum()
            fleet = fleet[np.searchsorted(weight, np.linspace(0, weight[-1], _FLEET_PRICES)).clip(max=len(fleet) - 1)]
        near = 1 + 0.4 * np.linspace(-1, 1, _NEAR_PRICES) * (0.25 + 0.75 * np.linspace(-1, 1, _NEAR_PRICES) ** 2)
        seen = prices.energy.clip(fleet[0], fleet[-1] * 2)
        always = np.concatenate([fleet, [0, 3 * fleet[-1]], np.array([-2, 2]) * problem.shortage_price])
        return np.sort(np.column_stack([seen[:, None] * near, np.broadcast_to(always, (problem.hours, len(always)))]))

    def _unit_terms(self, distinct: Bools) -> Floats:
        units = self.problem.units
        self.entry_unit = unit = np.nonzero(distinct)[0]
        # The ramps from the day before hold for as long as the unit cannot have stopped and started again.
        least, most = output_limits(units, np.ones(units.forced_on.shape, dtype=bool), units.every)
        unbroken = units.initially_on[:, None] & (np.arange(units.hours) < (units.held_h + units.min_down_h)[:, None])
        least = np.where(unbroken, least, units.min_mw[:, None])[unit]
        most = np.where(unbroken, most, units.max_mw[:, None])[unit].clip(max=self.limits_mw[distinct][:, None])
        mw = self.points_mw[unit, None, :].clip(least[..., None], np.maximum(most, least)[..., None])
        whose = unit[:, None, None]
        self.unit_points = mw, units.reserve_mw(mw, whose), units.fuel_cost(mw, whose)
        return terms(self.grid, *self.unit_points)

    def _plant_terms(self, prices: Prices) -> list[Floats]:
        """For each plant: generating, then 1 pump, 2 pumps and so on."""
        plants, turbines = self.problem.plants, self.turbines
        release_price = plants.release_price(prices.water)
        generating = terms(
            self.grid, turbines.mw, turbines.reserve_mw, release_price[..., None] * turbines.discharge_m3s
        )
        parts = []
        for plant in range(plants.count):
            pumps = np.arange(1, plants.pumps[plant] + 1)[:, None, None]
            mw, lifted = pumps * plants.pump_mw[plant], pumps * plants.pump_m3s[plant]
            pumping = terms(
                self.grid, -mw, mw.clip(max=plants.max_reserve_mw[plant]), -lifted * prices.water[plant, :, None]
            )
            parts += [generating[plant, None], pumping]
        return parts

    def entries(self, genes: Genes, row: Ints) -> Ints:
        """(any, hour), for decoded rows."""
        units, entries = self.problem.units, np.empty(genes.shape, dtype=np.int32)
        thermal = row < units.count
        unit, on = row[thermal], genes[thermal] > 0
        limit = np.full(on.shape, _LIMITS - 1)
        ramps = self.limits_mw[unit, 0] < units.max_mw[unit]
        most_mw = output_limits(units, on[ramps], unit[ramps])[1]
        limit[ramps] = sum(most_mw > limit_mw[:, None] + 1e-9 for limit_mw in self.limits_mw[unit[ramps], :-1].T)
        entries[thermal] = self.unit_entry[unit[:, None], limit] * on
        entries[~thermal] = self.unlimited_entries(genes[~thermal], row[~thermal, None])
        return entries

    def unlimited_entries(self, genes: Genes | Ints, row: Ints) -> Ints:
        """As if no start or stop held an output down."""
        return (self.running_entry[row] - np.minimum(genes, 0)) * (genes != 0)

    def running_profit(self, prices: Prices) -> Floats:
        """(row, hour): what running, or generating, earns at these prices."""
        entry, hour = self.running_entry[:, None], np.arange(self.problem.hours)
        energy, eaten = (
            np.abs(self.grid - price[:, None]).argmin(axis=1)
            for price in (prices.energy, prices.energy - prices.reserve)
        )
        return -self.table[entry, hour, 0, energy] - self.table[entry, hour, 1, eaten]
