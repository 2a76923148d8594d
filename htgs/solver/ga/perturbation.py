"""Multiplier perturbation: what it costs to keep the stocks within their limits (F2).

At fixed values a commitment may draw any amount of water, charge or gas. So the fitness also tries other values: all
the reservoirs' and stores' scaled together, and each large stock's alone, hour by hour. The more that a trial raises
the cost, the further the commitment is from balance.
"""

import numpy as np

from htgs.solver.arrays import Floats, Ints
from htgs.solver.dispatch.states import Bounds
from htgs.solver.ga.hourly import HourlyCosts
from htgs.solver.ga.parameters import Parameters
from htgs.solver.programs.linear import ABSENT, present

_MOST_LIMIT_CELLS = 25_000  # of the units' states and hours: beyond that a limit is left to its price and the cuts


class Perturbation:
    def __init__(self, costs: HourlyCosts, parameters: Parameters, *, optimistic: bool) -> None:
        self.costs, self.optimistic, self.shifts = costs, optimistic, np.array(parameters.shifts)
        stocks = costs.system.stocks
        # These are by stock, or (stock, hour).
        self.rows, level, inflow, self.low, self.high, self.worth_mw, size_mw = (
            np.concatenate([getattr(stock, key) for stock in stocks])
            for key in ("rows", "level", "inflow", "low", "high", "worth_mw", "size_mw")
        )
        self.on_units = np.concatenate([np.full(len(stock.rows), stock.on_units) for stock in stocks])
        self.value, self.level = -costs.centre.duals[self.rows], costs.centre.values[level]
        self.matrix = costs.quick.solver.matrix.only(present(self.rows))

        largest = np.flatnonzero(~self.on_units)[np.argsort(-size_mw[~self.on_units], kind="stable")]
        pressure = np.abs(self.value).sum(axis=1) * size_mw * self.on_units
        affordable = costs.table.shape[0] * costs.table.shape[1] <= _MOST_LIMIT_CELLS
        limits = np.argsort(-pressure, kind="stable")[
            : min(parameters.perturbed_limits * affordable, (pressure > 0).sum())
        ]
        directions = [self._alone(stock) for stock in largest[: parameters.perturbed_stocks]]
        self.together = len(directions) if len(directions) else None
        if directions:
            directions.append(self.shifts.clip(-1, 1)[:, None, None] * self.value * ~self.on_units[:, None])
        # Reservoirs and stores reprice a few states, and so share one table. A limit reprices many.
        groups = [group for group in (directions, *([self._alone(stock)] for stock in limits)) if group]
        self.directions = sum(map(len, groups))
        if groups:
            self.changes = [self._changes(group) for group in groups]
            shift = np.array([direction for group in groups for direction in group])  # (direction, level, stock, hour)
            self.constant = -(shift * inflow).sum(axis=2).reshape(-1, inflow.shape[1]).T  # (hour, trial)
            self._price_steps(shift)

    def _alone(self, stock: int) -> Floats:
        """(level, stock, hour). No shift may make a column with no upper limit pay, such as a spill."""
        costs, matrix = self.costs, self.matrix.only(present(self.rows[stock]))
        price = max(float(np.median(costs.system.balance.prices(costs.centre)[0])), costs.problem.typical_price)
        hourly = present(*costs.system.hourly)
        unlimited = np.isin(matrix.columns, hourly[np.isinf(costs.quick.program.column_table[1, hourly])])
        rows, coefficients = matrix.rows[unlimited], matrix.values[unlimited]
        break_even = -costs.column_cost[matrix.columns[unlimited]].clip(0) / coefficients
        least, most = np.full(matrix.row_count + 1, -np.inf), np.full(matrix.row_count + 1, np.inf)
        np.maximum.at(least, rows[coefficients > 0], break_even[coefficients > 0])
        np.minimum.at(most, rows[coefficients < 0], break_even[coefficients < 0])
        shift, own = np.zeros((len(self.shifts), *self.rows.shape)), self.rows[stock]
        earns = price * max(self.worth_mw[stock], 1e-3)
        shift[:, stock] = (self.shifts[:, None] * earns).clip(least[own], most[own]) * (own != ABSENT)
        return shift

    def _changes(self, directions: list[Floats]) -> tuple[Ints, Floats]:
        """The states whose terms change, and by how much: (hour, state, trial, 2, price), with the geneless last."""
        costs, found = self.costs, []
        for shift in directions:
            duals = np.zeros((len(shift), self.matrix.row_count + 1))
            duals[:, self.rows] = shift
            dearer, first = np.array([self.matrix.worth(each) for each in duals]), 1
            for part in costs.parts:
                touched = np.flatnonzero(
                    (np.abs(dearer).sum(axis=0).astype(bool)[part.columns] & (part.upper != 0)).any(axis=(1, 2))
                )
                own = Bounds(part.columns[touched], part.lower[touched], part.upper[touched])
                cost = costs.column_cost[own.columns]
                change = costs.terms(own, cost + dearer[:, own.columns]) - costs.terms(own, cost)
                found.append((first + touched, change.transpose(2, 1, 0, 3, 4)))
                first += len(part.columns)
        states = np.unique(np.concatenate([[len(costs.table)], *(touched for touched, _ in found)]))
        table = np.zeros((costs.problem.hours, len(states), len(directions), *found[0][1].shape[2:]), dtype=np.float32)
        for index, (touched, change) in enumerate(found):
            table[:, np.searchsorted(states, touched), index // len(costs.parts)] = change
        return states[:-1], table.reshape(*table.shape[:2], -1)

    def _price_steps(self, shift: Floats) -> None:
        """A value may step between two hours only at the price of a stock that is then full or empty."""
        low, high, level = self.low, self.high, self.level
        drop = -np.diff(self.value, append=0)
        pressure = drop.clip(0) * (level < low + 1e-4) + drop.clip(max=0) * (level > high - 1e-4)
        now = np.pad(shift, ((0, 0), (1, 0), (0, 0), (0, 0)))  # level 0 is no shift
        then = np.pad(now[..., 1:], ((0, 0), (0, 0), (0, 0), (0, 1)))
        # The slow fall in a value that is the worth of head belongs to no limit, also when it is scaled.
        drift = np.zeros_like(now)
        if self.together is not None:
            drift[self.together, 1:] = (
                self.shifts.clip(-1, 1)[:, None, None] * (drop - pressure) * ~self.on_units[:, None]
            )
        drift[..., -1] = 0
        step = pressure + (now - drift)[:, :, None] - then[:, None, :]  # (direction, from, to, stock, hour)
        price = np.minimum(step * low, step * high) - pressure * np.where(pressure > 0, low, high)
        price += (drift * level)[:, :, None]
        # (hour, from, to, direction, 1)
        self.step_price = price.sum(axis=3).transpose(3, 1, 2, 0)[..., None].astype(np.float32)

    def hourly(self, sums: Floats, cost: Floats, states: Ints, hour: Ints) -> Floats:
        """(column, trial): how much each trial adds to the cost of these hours. `states` is (column, row)."""
        order = np.argsort(hour, kind="stable")
        sums, states, hour = sums[order], states[order], hour[order]
        tops = sums.max(axis=-1, keepdims=True)
        relative, edges = (sums - tops).astype(np.float32), np.searchsorted(hour, np.arange(len(self.constant) + 1))
        takes = [
            np.pad(states[:, self.costs.states.row[own]] == own, ((0, 0), (0, 1)), constant_values=True).astype(
                np.float32
            )
            for own, _ in self.changes
        ]
        added = np.empty((len(hour), self.constant.shape[1]), dtype=np.float32)
        for now in np.flatnonzero(np.diff(edges)).tolist():
            at = slice(edges[now], edges[now + 1])
            changes = [taken[at] @ table[now] for taken, (_, table) in zip(takes, self.changes, strict=True)]
            tried = np.hstack(changes) if len(changes) > 1 else changes[0]
            tried = tried.reshape(len(tried), -1, *sums.shape[1:])
            tried += relative[at, None]
            added[order[at]] = self.costs.grid.cost(tried, now) + self.constant[now]
        return added + (tops.sum(axis=(1, 2))[np.argsort(order)] - cost).astype(np.float32)[:, None]

    def total(self, hourly: Floats) -> Floats:
        """(commitment, hour, trial) -> (commitment): from the dearest path through each direction's levels."""
        levels = len(self.shifts)
        gains = np.zeros((hourly.shape[1], levels + 1, self.directions, len(hourly)), dtype=np.float32)
        gains[:, 1:] = hourly.reshape(*hourly.shape[:2], self.directions, levels).transpose(1, 3, 2, 0)
        best = np.zeros_like(gains[0])  # (level, direction, commitment)
        for gain, step_price in zip(gains, self.step_price, strict=True):
            best = ((best + gain)[:, None] + step_price).max(axis=0)
        # Each direction alone is a true floor. Their sum is nearer on average, but can count one lack twice.
        return (best[0].max(axis=0) if self.optimistic else best[0].sum(axis=0)).astype(float)
