"""What rivers and storage plants share: the four-bit gene, the turbine, and the hours that a chromosome decodes to."""

from dataclasses import dataclass, fields
from typing import Any

import numpy as np

from htgs.solver.arrays import Bools, Floats, Ints, earlier, ratio
from htgs.solver.plants import Curves, Plants

GENE_BITS = 4
HAIR_M3S = 1e-9
_BIT_VALUES = 0.5 ** np.arange(1, GENE_BITS + 1)
_LEVELS = np.arange(2**GENE_BITS) / 2**GENE_BITS
_HEADS = 17
_LEAST_SHARE = 1e-3  # of full discharge, so that a running plant is told from one that is off


def normalised(genes: Bools) -> Floats:
    """The q of (11), from 0 to 15/16 (Fig. 9a)."""
    return genes @ _BIT_VALUES


def genes_of(q: Floats) -> Bools:
    return q[..., None] // _BIT_VALUES % 2 == 1


@dataclass(frozen=True)
class Flows:
    """Each is (population, plant, hour)."""

    discharge_m3s: Floats
    spill_m3s: Floats
    pumps: Ints
    stored: Floats  # at the hour's end
    mw: Floats  # negative while pumping
    reserve_mw: Floats
    fault_mwh: Floats  # the water beyond a limit of the reservoir, by the energy that it holds


class Turbine:
    """One plant. Water is counted as in `Plants`."""

    def __init__(self, plants: Plants, index: int) -> None:
        self.plants, self.index = plants, index
        self.must_run = bool(plants.must_run[index])
        self.min_stored, self.max_stored = float(plants.min_stored[index]), float(plants.max_stored[index])
        self.final_stored = max(float(plants.final_stored[index]), self.min_stored)
        self._least_stored = np.append(np.full(plants.hours - 1, self.min_stored), self.final_stored)  # by hour
        heads = np.linspace(plants.min_stored, plants.max_stored, _HEADS, axis=1)
        ranges = plants.discharge_range(plants.curves_at(heads), plants.max_mw[:, None])
        least, most, possible = (values[index] for values in ranges)
        self._heads, self._least = heads[index], np.maximum(least, _LEAST_SHARE * most)
        self._most = most * (possible | self.must_run)
        # At the day's first head, for looking ahead:
        self.least_m3s, self.most_m3s = (float(end[0]) for end in self.running_range(np.zeros(1)))
        self.owed_m3s = self.least_m3s * self.must_run  # what it releases in any hour, at the least
        self.trial_m3s = self.least_m3s + _LEVELS * (self.most_m3s - self.least_m3s)  # by gene
        self.trial_mw = self._curves(np.zeros(1)).mw(self.trial_m3s) * (self.most_m3s > 0)
        self.mw_per_m3s = float(ratio(self.trial_mw, self.trial_m3s).max()) or 1.0

    def running_range(self, stored: Floats) -> tuple[Floats, Floats]:
        """The discharges (7) that keep the output limits at this head."""
        return np.interp(stored, self._heads, self._least), np.interp(stored, self._heads, self._most)

    def _curves(self, stored: Floats) -> Curves:
        at, *terms = self.plants.knots[self.index]
        return Curves(*(np.interp(stored, at, term) for term in terms))

    def nearest_q(self, mw: float, stored: Floats, low: Floats, high: Floats) -> float:
        """Of the sixteen, the one that comes nearest to this output. The arrays hold one value each."""
        discharge = self.discharge(_LEVELS, stored, low, high)
        return _LEVELS[np.abs(self._curves(stored).mw(discharge) * (discharge > 0) - mw).argmin()]

    def discharge(self, q: Floats, stored: Floats, low: Floats, high: Floats) -> Floats:
        """(11), between the bounds that the water sets and those of the turbine.

        The gene 0000 turns the plant off if the lower bound allows. So does an upper bound under its least discharge.
        """
        least, most = self.running_range(stored)
        runs = self.must_run | ((q > 0) | (low > HAIR_M3S)) & (least <= np.minimum(high, most) + HAIR_M3S)
        low = np.minimum(np.maximum(low, least), most)
        high = np.maximum(np.minimum(high, most), low)
        return (low + q * (high - low)) * runs

    def flows(self, discharge_m3s: Floats, spill_m3s: Floats, pumps: Ints, stored: Floats) -> Flows:
        """Output (10) and reserve (9), from arrays that are (population, hour)."""
        plants, index = self.plants, self.index
        curves, runs = self._curves(earlier(stored, 0)), discharge_m3s > 0
        mw, drawn_mw = curves.mw(discharge_m3s) * runs, pumps * plants.pump_mw[index]
        top_mw = np.minimum(plants.max_mw[index], curves.mw(plants.max_discharge_m3s[index : index + 1]))
        reserve_mw = ((top_mw - mw) * runs + drawn_mw).clip(0, plants.max_reserve_mw[index])
        fault = np.maximum(self._least_stored - stored, stored - self.max_stored).clip(0) * self.mw_per_m3s
        hourly: tuple[Any, ...] = (discharge_m3s, spill_m3s, pumps, stored, mw - drawn_mw, reserve_mw, fault)
        return Flows(*(values[:, None] for values in hourly))

    def floor(self, most_gain: Floats) -> Floats:
        """(..., hour): the least water from which the limits (8) and the final volume can still be kept."""
        return np.minimum(_looking_ahead(np.maximum, self._least_stored, most_gain), self.max_stored)

    def ceiling(self, least_gain: Floats, final_stored: float) -> Floats:
        """(..., hour): the most water from which the reservoir can still stay in its limit, and end at this."""
        limit = np.append(np.full(self.plants.hours - 1, self.max_stored), final_stored)
        return _looking_ahead(np.minimum, limit, least_gain)


def _looking_ahead(tightest: np.ufunc, limit: Floats, gain: Floats) -> Floats:
    gained = gain.cumsum(axis=-1)
    return gained + tightest.accumulate((limit - gained)[..., ::-1], axis=-1)[..., ::-1]


def joined(parts: list[Flows]) -> Flows:
    """The plants of all the parts, in their order."""
    return Flows(*(np.concatenate([getattr(part, key.name) for part in parts], axis=1) for key in fields(Flows)))
