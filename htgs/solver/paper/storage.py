"""A storage plant's chromosome: for each hour a mode bit, then a discharge or a count of pumps (Fig. 7c, 9b)."""

import numpy as np

from htgs.solver.arrays import Bools, Floats, Ints
from htgs.solver.paper.turbine import GENE_BITS, HAIR_M3S, Flows, Turbine, genes_of, normalised
from htgs.solver.plants import Plants


class Storage:
    """While pumping, each pump has a bit: with fewer than four the last bits rest, and with more the gene is longer."""

    def __init__(self, plants: Plants, index: int) -> None:
        self.members, self.turbine = range(index, index + 1), Turbine(plants, index)
        self.pumps, self.pump_m3s = int(plants.pumps[index]), float(plants.pump_m3s[index])
        self.pump_mw = float(plants.pump_mw[index])
        self.shape = (1, plants.hours, 1 + max(GENE_BITS, self.pumps))
        turbine, every_hour = self.turbine, np.ones(plants.hours)
        self._floor = turbine.floor(every_hour * (self.pumps * self.pump_m3s - turbine.owed_m3s))
        self._ceiling = turbine.ceiling(every_hour * -turbine.most_m3s, turbine.final_stored)

    def decode(self, genes: Bools) -> Flows:
        """`genes` is (population, 1, hour, bit)."""
        pumping, bits = genes[:, 0, :, 0] & (self.pumps > 0), genes[:, 0, :, 1:]
        return self._flow(bits[..., : self.pumps].sum(axis=-1) * pumping, normalised(bits[..., :GENE_BITS]) * ~pumping)

    def encode(self, wanted_mw: Floats, pumps: Ints) -> Bools:
        """The chromosome that comes nearest to this output, or to these pumps in the hours that have any."""
        q, genes = np.zeros((1, len(pumps))), np.zeros(self.shape, dtype=bool)
        self._flow(pumps[None], q, wanted_mw)
        genes[..., 1 : 1 + GENE_BITS] = genes_of(q)
        genes[0, pumps > 0] = np.arange(genes.shape[-1]) <= pumps[pumps > 0, None]
        return genes

    def _flow(self, wanted: Ints, q: Floats, wanted_mw: Floats | None = None) -> Flows:
        """`wanted` pumps and `q` are (population, hour). A wanted output overwrites `q`."""
        pumps, (discharge, stored) = np.zeros_like(wanted), np.zeros((2, *q.shape))
        before = np.zeros(len(q))
        for hour, (floor, ceiling) in enumerate(zip(self._floor, self._ceiling, strict=True)):
            pumps[:, hour] = running = self._pumps_allowed(wanted[:, hour], before, floor)
            low, high = before - max(ceiling, floor), before - floor
            if wanted_mw is not None and wanted_mw[hour] > 0:
                q[:, hour] = self.turbine.nearest_q(wanted_mw[hour], before, low, high)
            low *= q[:, hour] > 0  # water left over harms nothing, so the gene 0000 always means rest
            discharge[:, hour] = flow = self.turbine.discharge(q[:, hour], before, low, high) * (running == 0)
            stored[:, hour] = before = before + running * self.pump_m3s - flow
        return self.turbine.flows(discharge, np.zeros_like(discharge), pumps, stored)

    def _pumps_allowed(self, wanted: Ints, stored: Floats, floor: float) -> Ints:
        """At least as many as the final volume needs, and no more than there is room for."""
        if not self.pump_m3s:
            return wanted
        needed = np.ceil((floor - stored - HAIR_M3S) / self.pump_m3s)
        room = np.floor((self.turbine.max_stored - stored + HAIR_M3S) / self.pump_m3s)
        return np.minimum(np.maximum(wanted, needed), np.minimum(room, self.pumps)).astype(int)
