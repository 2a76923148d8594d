"""Batteries, and hydro or pumped storage that is stated in MW and MWh."""

from typing import TYPE_CHECKING, Any

import numpy as np

from htgs.schedule import Shortfall, StoreHours
from htgs.solver.arrays import column, hourly
from htgs.solver.availability import Availability
from htgs.solver.blocks.base import NEGLIGIBLE, Block
from htgs.solver.blocks.stock import Stock
from htgs.solver.programs.linear import Solution
from htgs.text import amount, hour_ranges

if TYPE_CHECKING:
    from htgs.solver.programs.system import System

_RESERVE_MINUTES = 15


class EnergyStorage(Block):
    """(E1)  level[t] = level[t−1] + inflow[t] − spill[t] − out[t] + efficiency × in[t], and spill[t] ≤ inflow[t]
    (E2)  minimum ≤ level[t] ≤ capacity, and level[T] ≥ final
    (E3)  minimum[t] ≤ out[t] ≤ available[t], in[t] ≤ charge[t], and never both
    (E4)  reserve[t] ≤ available[t] − out[t] + in[t], within its cap and (S3)
    """

    def __init__(self, system: "System") -> None:
        program, problem, self.rows = system.program, system.problem, system.problem.scenario.energy_storage
        rows, available = self.rows, Availability(problem.scenario, self.rows)
        self.start_mwh, self.inflow = column(rows, "start_mwh"), hourly(rows, "inflow_mw", problem.hours)
        self.efficiency = efficiency = column(rows, "efficiency", 1)[:, None]
        floor, top, target = (column(rows, key) - self.start_mwh for key in ("min_mwh", "capacity_mwh", "target_mwh"))
        must_give = hourly(rows, "min_mw", problem.hours)
        least_mw = np.minimum(must_give, available.mw)
        # Cut to what an hour could use, in case a huge number stands for "no limit".
        room = (top - floor)[:, None] + self.inflow
        most_mw = np.minimum(
            available.mw, np.minimum(problem.ceiling.mw(), room + problem.ceiling.mw(np.inf)) + least_mw
        )
        charge_mw = np.minimum(column(rows, "max_charge_mw")[:, None] * available.share, 2 * room / efficiency)
        charge_mw *= must_give == 0
        lowest = np.maximum(floor, -2 * most_mw.sum(axis=1) - 1)[:, None]
        highest = np.minimum(top, 2 * (charge_mw + self.inflow).sum(axis=1) + 1)[:, None]
        price, each = np.full(len(rows), 4 * problem.slack_price), np.ones(len(rows))
        self.energy = energy = Stock(
            system,
            self.inflow,
            (lowest, highest),
            price / efficiency[:, 0],
            worth_mw=each,
            size_mw=most_mw.max(axis=1),
            target=np.maximum(target, lowest[:, 0]),
        )
        lasting = system.lasting(energy.level, floor, each, usual_minutes=_RESERVE_MINUTES)

        # Each way has two pieces, (store, hour, piece): the one that changes the reserve, and the one that does not.
        cap_mw = np.minimum(column(rows, "max_reserve_mw")[:, None], lasting.cap_mw)
        idle_mw = np.minimum(most_mw, cap_mw)
        gained_mw = np.minimum(cap_mw - idle_mw, charge_mw)
        in_mw, out_mw = np.stack([gained_mw, charge_mw - gained_mw], -1), np.stack([idle_mw, most_mw - idle_mw], -1)
        least_out = np.stack([(least_mw - out_mw[..., 1]).clip(0), np.minimum(least_mw, out_mw[..., 1])], -1)
        self.charge = program.columns(in_mw.shape, 0, in_mw)
        wear = column(rows, "cost_per_mwh")[:, None, None]
        self.discharge = program.columns(out_mw.shape, np.minimum(least_out, out_mw), out_mw, cost=wear)
        self.spill = program.columns(self.inflow.shape, 0, self.inflow, where=self.inflow > 0)
        system.offer(program.columns(idle_mw.shape, 1, 1), 0, idle_mw, lasting)
        system.offer(self.charge, -1, np.array([1, 0]), lasting)
        system.offer(self.discharge, 1, np.array([-1, 0]), lasting)
        system.offer(self.spill, 0)
        system.either(self.charge, self.discharge, where=(charge_mw > 0) & (efficiency < 1))
        system.discourage(self.charge, self.spill)
        program.add(energy.rows[..., None], self.charge, -efficiency[..., None])
        program.add(energy.rows[..., None], self.discharge)
        program.add(energy.rows, self.spill)

    def result(self, solution: Solution) -> dict[str, Any]:
        mw = (solution.values[self.discharge] - solution.values[self.charge]).sum(axis=-1) + 0.0
        spill = solution.values[self.spill] + 0.0
        level = self.start_mwh[:, None] + (self.inflow - spill - mw * np.where(mw > 0, 1, self.efficiency)).cumsum(1)
        series = {"mw": mw, "level_mwh": level, "spill_mw": spill, "value_per_mwh": self.energy.value(solution)}
        own = ({key: values[index].tolist() for key, values in series.items()} for index in range(len(self.rows)))
        return {"energy_storage": {row.name: StoreHours(**hours) for row, hours in zip(self.rows, own, strict=True)}}

    def shortfalls(self, solution: Solution) -> list[Shortfall]:
        found = []
        slacks = solution.values[self.energy.missing], solution.values[self.energy.under_target]
        for row, missing, missed in zip(self.rows, *slacks, strict=True):
            if hours := (np.flatnonzero(missing > NEGLIGIBLE) + 1).tolist():
                words = f"runs empty in {hour_ranges(hours)}: it lacks {amount(missing.sum())} MWh that it must give"
                found.append(Shortfall(kind="energy", hour=hours[0], plant=row.name, detail=f"{row.name} {words}."))
            if missed > NEGLIGIBLE:
                words = (
                    f"must end at {amount(row.target_mwh)} MWh, but can only reach {amount(row.target_mwh - missed)}"
                )
                found.append(Shortfall(kind="energy", hour=len(missing), plant=row.name, detail=f"{row.name} {words}."))
        return found
