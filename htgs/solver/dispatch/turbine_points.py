"""Each turbine's curve as straight pieces, at heads that are taken as known."""

from dataclasses import dataclass

import numpy as np

from htgs.solver.arrays import Bools, Floats
from htgs.solver.plants import Curves
from htgs.solver.programs.system import System

_PIECES = 5


@dataclass(frozen=True)
class TurbinePoints:
    """Arrays are (plant, hour, point)."""

    discharge_m3s: Floats
    mw: Floats
    reserve_mw: Floats
    possible: Bools  # (plant, hour): some discharge keeps the output limits

    @classmethod
    def at(cls, system: System, curves: Curves) -> "TurbinePoints":
        plants = system.problem.plants
        least, most, possible = plants.discharge_range(curves, plants.available_mw)
        # Pieces must fill in order, so a curve that bends upward stands as its chord.
        bend = curves.alpha.clip(0)
        concave = Curves(curves.alpha - bend, curves.beta + bend * (least + most), curves.gamma - bend * least * most)
        top_mw = plants.top_mw(curves)
        cap_mw = np.minimum(plants.max_reserve_mw[:, None], system.reservoirs.lasting.cap_mw)
        knee = concave.discharges_at(top_mw - np.minimum(cap_mw, plants.available_mw))
        shares = np.linspace(0, 1, _PIECES + 1)
        shares = np.where(plants.bends[:, None, None], shares, shares > 0)
        even = least[..., None] + (most - least)[..., None] * shares
        discharge = np.sort(np.concatenate([even, np.nan_to_num(knee).clip(even[..., :1], even[..., -1:])], axis=-1))
        mw = concave.mw(discharge)
        reserve_mw = (top_mw[..., None] - mw).clip(0, cap_mw[..., None])
        return cls(discharge, mw, reserve_mw, possible & ~plants.is_dry & ~plants.out)
