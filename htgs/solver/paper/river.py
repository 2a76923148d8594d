"""A river's chromosome: four bits for each plant and hour (Fig. 7a, b). An independent plant is a river of one."""

import numpy as np

from htgs.solver.arrays import Bools, Floats
from htgs.solver.paper.turbine import GENE_BITS, HAIR_M3S, Flows, Turbine, genes_of, joined, normalised
from htgs.solver.plants import Plants


class River:
    """`members` are its plants' places in `plants`, upstream first."""

    def __init__(self, plants: Plants, members: range) -> None:
        self.plants, self.members = plants, members
        self.shape = (len(members), plants.hours, GENE_BITS)
        self.turbines = {index: Turbine(plants, index) for index in members}
        self._below = {above: (below, hours) for above, below, hours in plants.links if above in members}
        # Until a plant is decoded, the one below it expects its water evenly through the day.
        self._expected_m3s = {index: plants.inflow_m3s[index].copy() for index in members}
        self.mean_release_m3s: dict[int, float] = {}
        for index, turbine in self.turbines.items():
            water = float(self._expected_m3s[index].sum()) - turbine.final_stored
            self.mean_release_m3s[index] = max(water / plants.hours, turbine.owed_m3s)
            self._send(self._expected_m3s, index, np.full(plants.hours, self.mean_release_m3s[index]))
        # A plant keeps back water for later hours: for itself if it must run, and its share for those below that must.
        self._owed_m3s = {index: turbine.owed_m3s for index, turbine in self.turbines.items()}
        for index, (below, _) in sorted(self._below.items(), reverse=True):
            share = min(self._owed_m3s[below] / max(float(self._expected_m3s[below].mean()), HAIR_M3S), 1)
            self._owed_m3s[index] = max(self._owed_m3s[index], share * self.mean_release_m3s[index])

    def decode(self, genes: Bools) -> Flows:
        """`genes` is (population, plant, hour, bit)."""
        return self._flow(normalised(genes), {})

    def encode(self, wanted_mw: dict[int, Floats]) -> Bools:
        """The chromosome that comes nearest to each plant's wanted output, hour after hour."""
        q = np.zeros((1, *self.shape[:-1]))
        self._flow(q, wanted_mw)
        return genes_of(q[0])

    def _flow(self, every_q: Floats, wanted_mw: dict[int, Floats]) -> Flows:
        """Plants go upstream first, so each knows all that reaches it. A wanted output overwrites that plant's q."""
        arriving = {index: np.tile(flow, (len(every_q), 1)) for index, flow in self._expected_m3s.items()}
        parts = []
        for index, q in zip(self.members, every_q.swapaxes(0, 1), strict=True):
            self._send(arriving, index, np.full(q.shape, -self.mean_release_m3s[index]))
            parts.append(part := self._plant_flow(index, q, arriving, wanted_mw.get(index)))
            self._send(arriving, index, part.discharge_m3s[:, 0] + part.spill_m3s[:, 0])
        return joined(parts)

    def _send(self, arriving: dict[int, Floats], index: int, release_m3s: Floats) -> None:
        if index in self._below:
            below, travel_h = self._below[index]
            arriving[below][..., travel_h:] += release_m3s[..., : max(self.plants.hours - travel_h, 0)]

    def _plant_flow(self, index: int, q: Floats, arriving: dict[int, Floats], wanted_mw: Floats | None) -> Flows:
        turbine, inflow = self.turbines[index], arriving[index]
        floor = turbine.floor(inflow - self._owed_m3s[index])
        ceiling = turbine.ceiling(inflow - turbine.most_m3s, turbine.final_stored)
        most_spill = min(self.plants.max_spill_m3s[index], inflow.max())
        brim = turbine.ceiling(inflow - turbine.most_m3s - most_spill, turbine.max_stored).clip(turbine.min_stored)
        below = None
        if index in self._below:
            receiver, travel_h = self._below[index]
            below = _Downstream(self.turbines[receiver], arriving[receiver], travel_h, turbine.most_m3s)
        discharge, spill, stored = np.zeros((3, *q.shape))
        before = np.zeros(len(q))
        for hour in range(self.plants.hours):
            water = before + inflow[:, hour]
            high: Floats = water - floor[:, hour]  # the second term of (12)
            low: Floats = water - ceiling[:, hour]  # and of (13)
            if below and hour + below.travel_h < self.plants.hours:
                low, high = below.narrowed(hour, low, high, turbine.least_m3s)
            low = np.minimum(low, high)
            if wanted_mw is not None:
                q[:, hour] = turbine.nearest_q(wanted_mw[hour], before, low, high)
            discharge[:, hour] = flow = turbine.discharge(q[:, hour], before, low, high)
            spill[:, hour] = over = np.minimum(np.maximum(water - flow - brim[:, hour], 0), most_spill)
            stored[:, hour] = before = water - flow - over
            if below and hour + below.travel_h < self.plants.hours:
                below.receive(hour + below.travel_h, flow + over)
        return turbine.flows(discharge, spill, np.zeros(q.shape, dtype=int), stored)


class _Downstream:
    """The third terms of (12) and (13).

    The water arrives `travel_h` later, at a volume that is not decoded yet. So the bounds use the emptiest and the
    fullest that the reservoir below could be by then.
    """

    def __init__(self, turbine: Turbine, other_m3s: Floats, travel_h: int, most_sent_m3s: float) -> None:
        self.turbine, self.other_m3s, self.travel_h = turbine, other_m3s, travel_h
        hours = other_m3s.shape[1]
        self.floor = turbine.floor(other_m3s + most_sent_m3s * (np.arange(hours) >= travel_h) - turbine.owed_m3s)
        self.emptiest = self.fullest = nothing = np.zeros(len(other_m3s))
        for hour in range(min(travel_h, hours)):
            self.receive(hour, nothing)

    def narrowed(self, hour: int, low: Floats, high: Floats, least_m3s: float) -> tuple[Floats, Floats]:
        """Where the two reservoirs disagree, the plant's own has the last word."""
        turbine, arrival = self.turbine, hour + self.travel_h
        other = self.other_m3s[:, arrival]
        low = np.maximum(low, self.floor[:, arrival] - self.fullest - other + turbine.owed_m3s)
        room = turbine.max_stored - self.emptiest - other + turbine.most_m3s
        return low, np.minimum(high, np.maximum(room, np.maximum(low, least_m3s) * (low > HAIR_M3S)))

    def receive(self, hour: int, sent_m3s: Floats) -> None:
        turbine, inflow = self.turbine, self.other_m3s[:, hour] + sent_m3s
        self.emptiest = np.minimum(
            np.maximum(self.emptiest + inflow - turbine.most_m3s, self.floor[:, hour]), turbine.max_stored
        )
        self.fullest = np.minimum(self.fullest + inflow - turbine.owed_m3s, turbine.max_stored)
