"""(F1): the cost of any hour's running set, from sums of tables. They are read from the quick dispatch's own program.

Every rule but the hour's balance and reserve is priced, at its dual in a known answer: water, charge, a limit on gas.
Each column then answers the hour's two prices alone, between the bounds that its unit's or plant's state gives it.
"""

import numpy as np

from htgs.solver.arrays import Floats, ratio
from htgs.solver.blocks.base import NEGLIGIBLE
from htgs.solver.dispatch.quick import QuickDispatch
from htgs.solver.dispatch.states import Bounds
from htgs.solver.ga.parameters import Parameters
from htgs.solver.ga.price_grid import PriceGrid
from htgs.solver.programs.linear import Solution, present


class HourlyCosts:
    def __init__(
        self, quick: QuickDispatch, centre: Solution, parameters: Parameters, *, lenient: bool = False
    ) -> None:
        self.quick, self.system, self.states, self.problem = quick, quick.system, quick.states, quick.problem
        self.centre, matrix, balance = centre, quick.solver.matrix, quick.system.balance
        duals = centre.duals.copy()
        duals[present(balance.rows, *self.system.lasting_rows)] = 0
        # By column.
        self.column_cost = np.append(quick.program.column_table[2], 0) - matrix.worth(duals)
        self.mw, self.reserve_mw = (matrix.only(rows).worth(np.ones(len(duals))) for rows in balance.rows)

        self.parts = [quick.unit_bounds, quick.plant_bounds, self._without_genes()]
        offers = zip(*(self._offers(part) for part in self.parts), strict=True)
        prices, mw = (np.concatenate(each, axis=1) for each in offers)
        self.grid = PriceGrid(self.problem, balance.prices(centre)[0], (prices, mw), parameters, lenient=lenient)
        tables = [self.terms(part, self.column_cost[part.columns]) for part in self.parts]
        self.table = np.concatenate([np.zeros_like(tables[-1]), *tables[:-1]])  # (state, hour, 2, price)
        self.demand = tables[-1][0]  # (hour, 2, price): the load, and all that has no gene
        self.demand[:, 0] += self.grid.prices * (self.problem.net_load_mw + self.problem.reserve_mw)[:, None]
        self.demand[:, 1] -= self.grid.prices * self.problem.reserve_mw[:, None]
        self.level = self._constant(duals)
        self.least_shortage = NEGLIGIBLE * self.problem.slack_price

    def _without_genes(self) -> Bounds:
        hours = self.problem.hours
        own = [columns.swapaxes(0, 1).reshape(hours, columns.size // hours) for columns in self.system.hourly]
        columns = np.concatenate(own, axis=1)[None]
        lower, upper = np.pad(self.quick.program.column_table[:2], ((0, 0), (0, 1)))[:, columns]
        return Bounds(columns, lower, np.where(np.isinf(upper), lower, upper))  # which no price tempts to rise

    def _offers(self, part: Bounds) -> tuple[Floats, Floats]:
        """(hour, piece): the price and the MW of each column, once."""
        is_new = np.diff(part.columns.max(axis=(1, 2), initial=0), prepend=-2) != 0
        columns, mw = part.columns[is_new], np.abs(self.mw[part.columns] * (part.upper - part.lower))[is_new]
        prices = ratio(self.column_cost[columns], self.mw[columns])
        mw *= prices != self.problem.scenario.unserved_price
        shape = self.problem.hours, mw.size // self.problem.hours
        return prices.swapaxes(0, 1).reshape(shape), mw.swapaxes(0, 1).reshape(shape)

    def terms(self, part: Bounds, cost: Floats) -> Floats:
        """(..., state, hour, 2, price), for these costs of the columns, which are (..., state, hour, column)."""
        prices, mw, reserve_mw = self.grid.prices, self.mw[part.columns], self.reserve_mw[part.columns]
        least_cost, least_mw, least_reserve = ((x * part.lower).sum(axis=-1)[..., None] for x in (cost, mw, reserve_mw))
        terms = np.empty((*cost.shape[:-1], 2, prices.shape[1]))
        terms[..., 0, :], terms[..., 1, :] = least_cost - prices * (least_mw + least_reserve), prices * least_reserve
        width, eats_reserve = part.upper - part.lower, np.abs(reserve_mw) > np.abs(mw) / 2
        for column in np.flatnonzero(width.any(axis=(0, 1))):
            state, hour = np.nonzero(width[..., column])
            at = state, hour, column
            gain = np.minimum(cost[(..., *at, None)] - prices[hour] * mw[(*at, None)], 0) * width[(*at, None)]
            terms[..., state, hour, eats_reserve[at] * 1, :] += gain
        return terms

    def _constant(self, duals: Floats) -> float:
        """What the priced rows add, with the levels that link the hours held as they are at the centre."""
        program, system, balance = self.quick.program, self.system, self.system.balance
        values = np.append(program.column_table[0], 0)
        values[: system.column_count] = self.centre.values[:-1]
        values[present(*system.hourly, balance.short, balance.surplus)] = 0
        values[present(balance.short_of_reserve, balance.reserve_shortage)] = 0
        priced = np.flatnonzero(duals)
        limit = np.where(duals[priced] > 0, *program.row_table[:2, priced])
        unmet = np.nan_to_num(limit - self.quick.solver.matrix.activity(values)[priced], posinf=0, neginf=0)
        return float(program.column_table[2] @ values[:-1] + duals[priced] @ unmet)

    def running_profit(self, prices: Floats) -> Floats:
        """(row, hour): what running, or generating, earns at these prices of energy and reserve."""
        state, hour = self.states.running[:, None], np.arange(self.problem.hours)
        energy, eaten = (
            np.abs(self.grid.prices - price[:, None]).argmin(axis=1) for price in (prices[0], prices[0] - prices[1])
        )
        return -self.table[state, hour, 0, energy] - self.table[state, hour, 1, eaten]
