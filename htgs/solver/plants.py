"""Hydro and pumped-storage plants as arrays.

Water is counted as `stored`: hours of 1 m³/s gained since the day began. So a lower reservoir needs no case of its own.
"""

from dataclasses import dataclass

import numpy as np

from htgs.scenario import VOLUME_PER_FLOW_HOUR, Plant, Scenario, per_hour
from htgs.solver.arrays import Bools, Floats, column, earlier, hourly, ratio
from htgs.solver.availability import Availability

TRICKLE_M3S = 1e-6  # a plant with no discharge at all is off, and holds no reserve


@dataclass(frozen=True)
class Curves:
    """The coefficients of (W3), each (plant, hour) or with further axes."""

    alpha: Floats
    beta: Floats
    gamma: Floats

    def mw(self, discharge_m3s: Floats) -> Floats:
        """The discharge may have further axes than the coefficients."""
        spread = (..., *[None] * (discharge_m3s.ndim - self.alpha.ndim))
        return (self.alpha[spread] * discharge_m3s + self.beta[spread]) * discharge_m3s + self.gamma[spread]

    def discharges_at(self, mw: Floats) -> Floats:
        """(..., 2): the discharges that give this output; nan where there is none."""
        constant = self.gamma - mw
        with np.errstate(all="ignore"):
            root = np.sqrt(self.beta**2 - 4 * self.alpha * constant)
            half = -(self.beta + np.where(self.beta < 0, -root, root)) / 2  # this form holds for a straight line too
            found = np.stack([constant / half, half / self.alpha], axis=-1)
        return np.where(np.isfinite(found), found, np.nan)


class Plants:
    """Hydro plants, upstream first, then storage plants. Each attribute is by plant, unless its comment says."""

    def __init__(self, scenario: Scenario) -> None:
        hydro, storage = [plant for river in scenario.rivers() for plant in river], scenario.pumped_storage
        self.rows: list[Plant] = [*hydro, *storage]
        self.count, self.hours = len(self.rows), scenario.hours
        rows, none_for_hydro = self.rows, np.zeros(len(hydro))
        self.is_storage = np.arange(self.count) >= len(hydro)
        self.min_mw, self.max_discharge_m3s = column(rows, "min_mw"), column(rows, "max_discharge_m3s")
        self.rated_mw_per_m3s = ratio(column(rows, "max_mw"), self.max_discharge_m3s)
        self.min_discharge_m3s = np.minimum(column(rows, "min_discharge_m3s").clip(TRICKLE_M3S), self.max_discharge_m3s)
        self.max_reserve_mw = column(rows, "max_reserve_mw")
        self.must_run = column(rows, "must_run").astype(bool)
        self.max_spill_m3s = np.append(column(hydro, "max_spill_m3s"), np.zeros(len(storage)))
        self.pumps = np.append(none_for_hydro, column(storage, "units")).astype(int)
        self.pump_mw = np.append(none_for_hydro, column(storage, "pump_mw"))
        self.pump_m3s = np.append(none_for_hydro, column(storage, "pump_m3s"))

        place = {plant.name: index for index, plant in enumerate(hydro)}
        self.links = [(place[up.name], place[up.downstream], up.travel_h) for up in hydro if up.downstream]
        self.inflow_m3s = np.zeros((self.count, self.hours))  # (plant, hour), with the water that was on its way
        for index, plant in enumerate(hydro):
            self.inflow_m3s[index] += per_hour(plant.inflow_m3s, self.hours)
            if plant.downstream:
                prior = per_hour(plant.prior_release_m3s, min(plant.travel_h, self.hours))[: self.hours]
                self.inflow_m3s[place[plant.downstream], : len(prior)] += prior
        self.min_release_m3s = np.zeros(self.inflow_m3s.shape)  # (plant, hour)
        self.min_release_m3s[: len(hydro)] = hourly(hydro, "min_release_m3s", self.hours, 0)
        self._read_reservoirs()
        self._read_limits(Availability(scenario, rows))
        self.is_dry = (self.inflow_m3s.cumsum(axis=1) <= self.min_stored[:, None]) & (self.pumps == 0)[:, None]
        for above, below, _ in self.links:
            self.is_dry[below] &= self.is_dry[above]  # (plant, hour): not even a trickle can be let out

    def _read_limits(self, available: Availability) -> None:
        # No curve gives more than this, however large a number was typed for the most output.
        flows = self.max_discharge_m3s[:, None] ** np.array([2, 1, 0])
        highest_mw = [(flow @ knots[1:].clip(0)).max() for flow, knots in zip(flows, self.knots, strict=True)]
        self.max_mw = np.minimum(column(self.rows, "max_mw"), 2 * np.array(highest_mw) + self.min_mw)
        # These are (plant, hour).
        self.out = available.out(self.min_mw)
        self.available_mw = available.mw.clip(self.min_mw[:, None], self.max_mw[:, None])
        self.forced_on = self.must_run[:, None] & ~self.out
        self.available_pumps = (self.pumps[:, None] * available.share + 1e-6).astype(int) * ~self.forced_on
        self.pumps = self.available_pumps.max(axis=1)

    def _read_reservoirs(self) -> None:
        rows = self.rows
        drains = np.array([getattr(row, "reservoir", "upper") == "lower" for row in rows], dtype=bool)
        self.volume_per_stored = np.where(drains, -VOLUME_PER_FLOW_HOUR, VOLUME_PER_FLOW_HOUR)
        self.initial_volume_1000m3 = column(rows, "initial_volume_1000m3")
        limits = self.stored_at(np.stack([column(rows, "min_volume_1000m3"), column(rows, "max_volume_1000m3")], 1))
        self.min_stored, self.max_stored = limits.min(axis=1), limits.max(axis=1)
        self.final_stored = self.stored_at(column(rows, "target_volume_1000m3")[:, None])[:, 0]
        self.knots: list[Floats] = []  # for each plant (4, curve): stored, alpha, beta and gamma, by rising stored
        for index, row in enumerate(rows):
            curves = [[curve.volume_1000m3, curve.alpha, curve.beta, curve.gamma] for curve in row.curves or []]
            table = np.array(curves or [[0, 0, self.rated_mw_per_m3s[index], 0]], dtype=float).T
            table[0] = (table[0] - row.initial_volume_1000m3) / self.volume_per_stored[index]
            self.knots.append(table[:, np.argsort(table[0])])
        self.bends = np.array([knots[1].any() for knots in self.knots], dtype=bool)  # with the discharge
        self.head_matters = np.array([np.ptp(knots[1:], axis=1).any() for knots in self.knots], dtype=bool)

    def stored_at(self, volume_1000m3: Floats) -> Floats:
        return (volume_1000m3 - self.initial_volume_1000m3[:, None]) / self.volume_per_stored[:, None]

    def volume_at(self, stored: Floats) -> Floats:
        return self.initial_volume_1000m3[:, None] + self.volume_per_stored[:, None] * stored

    def stored_after(self, discharge_m3s: Floats, spill_m3s: Floats, pumps: Floats) -> Floats:
        """(plant, hour): the water balance (W1), at each hour's end."""
        release = discharge_m3s + spill_m3s
        gain = self.inflow_m3s + pumps * self.pump_m3s[:, None] - release
        for above, below, travel_h in self.links:
            gain[below, travel_h:] += release[above, : max(self.hours - travel_h, 0)]
        return gain.cumsum(axis=1)

    def curves_at(self, stored: Floats) -> Curves:
        """`stored` is (plant, ...), at the hour's beginning."""
        coefficients = np.empty((3, *stored.shape))
        for plant, knots in enumerate(self.knots):
            for term in range(3):
                coefficients[term, plant] = np.interp(stored[plant], knots[0], knots[term + 1])
        return Curves(*coefficients)

    def output_mw(self, discharge_m3s: Floats, stored: Floats) -> Floats:
        """(plant, hour), from the water stored at each hour's end."""
        return self.curves_at(earlier(stored, 0)).mw(discharge_m3s) * (discharge_m3s > 0)

    def head_gain(self, discharge_m3s: Floats, stored: Floats, step: float = 1e-6) -> Floats:
        """(plant, hour): MW for each unit more stored at the hour's beginning, over this share of the reservoir."""
        change = step * np.maximum(self.max_stored - self.min_stored, 1)[:, None]
        above = np.minimum(stored + change, self.max_stored[:, None])
        below = np.maximum(stored - change, self.min_stored[:, None])
        rise = self.curves_at(above).mw(discharge_m3s) - self.curves_at(below).mw(discharge_m3s)
        return rise / np.maximum(above - below, 1e-9)

    def top_mw(self, curves: Curves) -> Floats:
        """(plant, hour): the output up to which spare capacity counts as reserve (W5)."""
        return np.minimum(self.available_mw, curves.mw(self.max_discharge_m3s[:, None]))

    def pump_reserve_mw(self, pumps: Floats) -> Floats:
        """(plant, ...): pumping load can be dropped at once (W5)."""
        return np.minimum(pumps * self.pump_mw[:, None], self.max_reserve_mw[:, None])

    def discharge_range(self, curves: Curves, most_mw: Floats) -> tuple[Floats, Floats, Bools]:
        """(plant, hour): the first stretch of discharges that keeps the output limits, and whether there is one.

        Where there is none, both ends are the discharge that comes nearest.
        """
        low = np.broadcast_to(self.min_discharge_m3s[:, None, None], (*curves.alpha.shape, 1))
        high = np.broadcast_to(self.max_discharge_m3s[:, None, None], low.shape)
        crossings = [curves.discharges_at(limit) for limit in (self.min_mw[:, None], most_mw)]
        edges = np.sort(np.nan_to_num(np.concatenate([low, high, *crossings], axis=-1)).clip(low, high), axis=-1)
        trials = np.repeat(edges, 2, axis=-1)
        trials = (trials[..., :-1] + trials[..., 1:]) / 2  # each edge, and the middle between each two
        mw = curves.mw(trials)
        miss = np.maximum(self.min_mw[:, None, None] - mw, mw - most_mw[..., None]).clip(1e-7)
        allowed, first = miss <= 1e-7, miss.argmin(axis=-1)[..., None]
        unbroken = np.logical_and.accumulate(allowed | (np.arange(trials.shape[-1]) <= first), axis=-1)
        last = unbroken.sum(axis=-1, keepdims=True) - 1
        least, most = (np.take_along_axis(trials, end, axis=-1)[..., 0] for end in (first, last))
        return least, most, allowed.any(axis=-1) & (most > 0)
