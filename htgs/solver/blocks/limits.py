"""Limits on the energy, fuel or CO₂ of a group of thermal units: a CO₂ cap, a gas supply, a region's least output."""

from typing import TYPE_CHECKING, Any

import numpy as np

from htgs.schedule import LimitHours, Shortfall
from htgs.solver.arrays import column, hourly, ratio
from htgs.solver.blocks.base import NEGLIGIBLE, Block, UnitColumns
from htgs.solver.blocks.stock import Stock
from htgs.solver.programs.linear import Program, Solution
from htgs.text import amount, hour_ranges

if TYPE_CHECKING:
    from htgs.solver.programs.system import System


class Limits(Block):
    """With amount[t] = Σ over the members of (rate for an hour on × on[t] + rate for a MWh × output[t]):

    (L1)  hourly minimum[t] ≤ amount[t] ≤ hourly maximum[t]
    (L2)  minimum total ≤ Σ amount[t] ≤ maximum total

    A total is a stock that the units draw on, so it is priced as water is. An hourly limit is a stock that keeps
    nothing. Amounts are counted in what a MWh of the hungriest member uses, whatever the unit of fuel.
    """

    def __init__(self, system: "System") -> None:
        self.scenario, self.units = scenario, units = system.problem.scenario, system.problem.units
        self.rows = rows = scenario.limits
        hours = units.hours
        member = [
            [not row.members or bool({*row.members} & {u.name, u.kind, u.fuel}) for u in units.rows] for row in rows
        ]
        rates = np.array([units.rates[row.measure] * own for row, own in zip(rows, member, strict=True)])
        rates = rates.reshape(len(rows), 2, units.count)
        size_mw = rates.any(axis=1) @ units.max_mw
        most_per_mwh = (ratio(rates[:, 0], units.max_mw) + rates[:, 1]).max(axis=1, initial=0)
        self.scale = np.where(most_per_mwh > 0, most_per_mwh, 1)[:, None]
        self.rates = rates / self.scale[..., None]  # (limit, an hour on or a MWh, unit)

        beyond_reach = 2 * size_mw[:, None] + 1
        least, most = hourly(rows, "min_hourly", hours, 0) / self.scale, hourly(rows, "max_hourly", hours) / self.scale
        binds = (least > 0) | (most < beyond_reach)
        # Cheaper than the balance's slack, so that the limit is named. Where load may be shed it must be dearer.
        price = np.full(len(rows), system.problem.slack_price * (1 / 8 if scenario.unserved_price is None else 1))
        nothing = np.zeros(least.shape)
        sizes: Any = {"worth_mw": np.ones(len(rows)), "size_mw": size_mw, "on_units": True}
        self.each_hour = Stock(system, nothing, (nothing, nothing), price, where=binds, **sizes)
        used = system.program.columns(
            binds.shape, least, np.where(most < least + beyond_reach, most, np.inf), where=binds
        )
        system.program.add(self.each_hour.rows, used, -1)
        system.offer(used, 0)

        least, most = (
            column(rows, "min_total", 0)[:, None] / self.scale,
            column(rows, "max_total")[:, None] / self.scale,
        )
        hour, last = np.arange(1, hours + 1), column(rows, "to_hour", hours).clip(max=hours)[:, None]
        counts = (column(rows, "from_hour")[:, None] <= hour) & (hour <= last)
        counts &= (least > 0) | (most < hours * beyond_reach)
        most = np.minimum(most, least + hours * beyond_reach)
        left = np.where(hour < last, -2 * most - 1, -most), np.where(hour < last, 1, -least)  # only the end binds
        self.in_total = Stock(system, nothing, left, price, where=counts, **sizes)

    def add_units(self, program: Program, units: UnitColumns) -> None:
        for limit, (per_hour, per_mwh) in enumerate(self.rates):
            for rows in (self.each_hour.rows[limit], self.in_total.rows[limit]):
                program.add(rows, units.on, (per_hour + per_mwh * self.units.min_mw)[:, None])
                program.add(rows[:, None], units.above, per_mwh[:, None, None] * units.above_mw)

    def result(self, solution: Solution) -> dict[str, Any]:
        prices = (self.each_hour.value(solution) + self.in_total.value(solution)) / self.scale
        rows = zip(self.rows, prices.tolist(), strict=True)
        return {"limits": {row.name: LimitHours(shadow_price=price) for row, price in rows}}

    def shortfalls(self, solution: Solution) -> list[Shortfall]:
        found = []
        for index, row in enumerate(self.rows):
            unit = self.scenario.unit_of(row)
            for slack, words in (
                (self.each_hour.missing, "its hourly maximum is passed in {hours}, by {by} in all"),
                (self.each_hour.excess, "its hourly minimum is missed in {hours}, by {by} in all"),
                (
                    self.in_total.missing,
                    f"the day needs at least {{by}} more than its maximum of {amount(row.max_total or 0)}",
                ),
                (
                    self.in_total.excess,
                    f"the day falls at least {{by}} short of its minimum of {amount(row.min_total or 0)}",
                ),
            ):
                lacking = solution.values[slack[index]]
                if hours := (np.flatnonzero(lacking > NEGLIGIBLE) + 1).tolist():
                    why = words.format(
                        hours=hour_ranges(hours), by=f"{amount(lacking.sum() * self.scale[index, 0])} {unit}"
                    )
                    detail = f'The limit "{row.name}" cannot be kept: {why}.'
                    found.append(Shortfall(kind="limit", hour=hours[0], plant=row.name, detail=detail))
        return found
