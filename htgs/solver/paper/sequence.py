"""The execution sequence (Fig. 4): the expected hydro output, then unit commitment, then each group of plants."""

from itertools import accumulate, pairwise

import numpy as np

from htgs.errors import Fault, InputError
from htgs.solver.arrays import Bools, ratio
from htgs.solver.clock import Clock
from htgs.solver.commitment import decode
from htgs.solver.paper.costing import Committed, Costs, Remainder, SupplyCurves
from htgs.solver.paper.evolution import Evolution
from htgs.solver.paper.river import River
from htgs.solver.paper.shaving import shave_with_river, shave_with_storage
from htgs.solver.paper.storage import Storage
from htgs.solver.paper.turbine import Flows
from htgs.solver.problem import Commitment, Outputs, Problem
from htgs.solver.settings import Settings

_COMMITMENT_WEIGHT = 3  # its share of the time, counted in hydro plants
_FIRST_PENALTY, _LAST_PENALTY = 2, 0.1  # times the typical price of a MWh, and times the shortage price
_MOST_SPARE_CAPACITY, _MERIT_NOISE = 0.2, 0.1  # of the first commitments: shares of the peak, and of each price

Group = River | Storage


def search(problem: Problem, settings: Settings, clock: Clock) -> tuple[Commitment, Outputs]:
    """What runs when, and the genes' own outputs for the final dispatch to start from."""
    return _Sequence(problem, settings, clock).run()


class _Sequence:
    def __init__(self, problem: Problem, settings: Settings, clock: Clock) -> None:
        self.problem, self.settings, self.curves = problem, settings, SupplyCurves(problem)
        plants = problem.plants
        weight = _COMMITMENT_WEIGHT * bool(problem.units.count) + plants.count
        penalties = _FIRST_PENALTY * problem.typical_price, _LAST_PENALTY * problem.slack_price
        self.evolution = Evolution(settings, clock, penalties, weight)
        self.rng, self.size = self.evolution.rng, self.evolution.size
        # (plant, hour): what each plant is expected to give, until its own search has said.
        self.mw, self.reserve_mw, self.discharge_m3s, self.stored = np.zeros((4, plants.count, plants.hours))
        self.pumps = np.zeros(self.mw.shape, dtype=int)

    def run(self) -> tuple[Commitment, Outputs]:
        stages = self._stages()
        # Whatever the order of the searches, storage shaves the load that the rivers leave.
        groups = sorted((group for _, group in stages), key=lambda group: isinstance(group, Storage))
        expected = {group: self._shave(group) for group in groups}
        self._follow_recorded_profile()
        on = self._commit_units()
        committed = Committed(self.curves, on)
        for stage, group in stages:
            self._schedule(stage, group, expected[group], committed)
        thermal_mw = committed.dispatch(self._remainder().load_mw).T
        generating = (self.discharge_m3s > 0) | self.problem.plants.must_run[:, None]
        return Commitment(on, generating, self.pumps), Outputs(thermal_mw, self.discharge_m3s, self.stored)

    def _stages(self) -> list[tuple[str, Group]]:
        plants = self.problem.plants
        ends = accumulate(map(len, self.problem.scenario.rivers()), initial=0)
        rivers = [River(plants, range(*span)) for span in pairwise(ends)]
        alone = [("Independent plants", river) for river in rivers if len(river.members) == 1]
        coupled = [("Rivers", river) for river in rivers if len(river.members) > 1]
        storage = [("Pumped storage", Storage(plants, int(index))) for index in np.flatnonzero(plants.is_storage)]
        if self.settings.order == "storage_first":
            return [*alone, *storage, *coupled]
        return [*alone, *coupled, *storage]

    def _remainder(self) -> Remainder:
        problem = self.problem
        return Remainder(problem.net_load_mw - self.mw.sum(axis=0), problem.reserve_mw - self.reserve_mw.sum(axis=0))

    def _adopt(self, group: Group, flows: Flows) -> None:
        for key in ("mw", "reserve_mw", "discharge_m3s", "stored", "pumps"):
            getattr(self, key)[group.members] = getattr(flows, key)[0]

    def _shave(self, group: Group) -> Bools:
        load_mw = self._remainder().load_mw
        if isinstance(group, River):
            genes = shave_with_river(group, load_mw)
        else:
            genes = shave_with_storage(group, load_mw, self.problem)
        self._adopt(group, group.decode(genes[None]))
        return genes

    def _follow_recorded_profile(self) -> None:
        """A record is one total, so the plants share its difference from peak shaving by their capacity."""
        recorded, plants = self.settings.hydro_profile_mw, self.problem.plants
        if recorded is None:
            return
        if len(recorded) != plants.hours:
            cause = f"has {len(recorded)} values, but the scenario has {plants.hours} hours"
            raise InputError(Fault(cause, field="hydro_profile_mw"))
        self.mw += ratio(plants.max_mw, plants.max_mw.sum())[:, None] * (recorded - self.mw.sum(axis=0))
        self.reserve_mw = np.minimum(self.reserve_mw, plants.max_mw[:, None] - self.mw).clip(0)

    def _commit_units(self) -> Bools:
        units, remainder = self.problem.units, self._remainder()
        if not units.count:
            return units.forced_on

        def costs(bits: Bools) -> Costs:
            return Committed(self.curves, decode(units, bits, units.every)).costs(remainder)

        best = self.evolution.run("Unit commitment", _COMMITMENT_WEIGHT, self._merit_orders(remainder), costs)
        return decode(units, best, units.every)

    def _merit_orders(self, remainder: Remainder) -> Bools:
        """The first commitments: units run cheapest first, in a slightly shuffled order, with more or less to spare."""
        units = self.problem.units
        prices = units.full_load_price * self.rng.normal(1, _MERIT_NOISE, (self.size, units.count))
        order = prices.argsort(axis=1)
        cheaper_mw = np.take_along_axis(units.max_mw[order].cumsum(axis=1), order.argsort(axis=1), 1) - units.max_mw
        needed_mw = remainder.load_mw + remainder.reserve_mw.clip(0)
        spare_mw = np.linspace(0, _MOST_SPARE_CAPACITY * needed_mw.max(), self.size)
        return cheaper_mw[:, :, None] < needed_mw + spare_mw[:, None, None]

    def _schedule(self, stage: str, group: Group, expected: Bools, committed: Committed) -> None:
        """Hydrothermal coordination (Fig. 5), with the commitment and all other plants held as they are."""
        self.mw[group.members] = self.reserve_mw[group.members] = 0
        rest = self._remainder()

        def costs(genes: Bools) -> Costs:
            flows = group.decode(genes)
            left = Remainder(rest.load_mw - flows.mw.sum(axis=1), rest.reserve_mw - flows.reserve_mw.sum(axis=1))
            thermal = committed.costs_by_table(left)
            return Costs(thermal.money, thermal.lacking_mwh + flows.fault_mwh.sum(axis=(1, 2)))

        population = self.rng.integers(2, size=(self.size, *group.shape), dtype=bool)
        population[0] = expected
        best = self.evolution.run(stage, len(group.members), population, costs)
        self._adopt(group, group.decode(best[None]))
