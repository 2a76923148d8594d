"""The thermal cost (1) of the load that the water leaves, with every committed unit at one marginal price."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from htgs.solver.arrays import Bools, Floats, Ints, ratio
from htgs.solver.commitment import switching_cost
from htgs.solver.problem import Problem
from htgs.solver.units import Units

_HALVINGS = 6
_PRICES = 2**_HALVINGS + 1
_COST_TOLERANCE = 1e-3


class Remainder(NamedTuple):
    """What is asked of the thermal units. Each is (..., hour)."""

    load_mw: Floats
    reserve_mw: Floats


class Costs(NamedTuple):
    """Each is by chromosome."""

    money: Floats
    lacking_mwh: Floats  # supply, reserve or water that is missing, and supply that is too much


def output_limits(units: Units, on: Bools) -> tuple[Floats, Floats]:
    """(..., unit, hour): the least and the most MW that the ramps (4) from a start, a stop or the day before allow."""
    hour, far = np.arange(units.hours), 10**9
    whose = units.every[:, None]
    last_off = np.maximum.accumulate(np.where(on, np.where(units.initially_on[whose], -far, -1), hour), axis=-1)
    next_off = np.minimum.accumulate(np.where(on, far, hour)[..., ::-1], axis=-1)[..., ::-1]
    rise, fall = units.ramp_up_mw[whose], units.ramp_down_mw[whose]
    since_yesterday = last_off == -far
    climb = np.where(
        since_yesterday,
        units.initial_mw[whose] + rise * (hour + 1),
        units.start_mw[whose] + rise * (hour - last_off - 1),
    )
    descent = np.where(next_off == far, np.inf, units.stop_mw[whose] + fall * (next_off - hour - 1))
    most = np.fmin(np.minimum(units.max_mw[whose], descent), climb)
    least = np.fmax(units.min_mw[whose], np.where(since_yesterday, units.initial_mw[whose] - fall * (hour + 1), np.nan))
    return least * on, np.maximum(most, least) * on


class SupplyCurves:
    """Hours are costed one by one: ramps count from a start, a stop and the day before, but not from hour to hour."""

    def __init__(self, problem: Problem) -> None:
        self.units = units = problem.units
        self.curtailable_mw = problem.curtailable_mw.sum(axis=0)
        points = units.breakpoints(_COST_TOLERANCE)[:, 0]  # in 1998 every hour has the same limits and costs
        width = np.diff(points)
        slope = ratio(np.diff(units.running_cost(points, units.every[:, None], 0)), width)
        known = np.unique(np.append(slope[width > 0], 0))
        prices = np.append(-np.inf, np.quantile(known, np.linspace(0, 1, _PRICES - 1), method="nearest"))
        self.mw = units.min_mw + (width * (slope <= prices[:, None, None])).sum(axis=-1)  # (price, unit)


class Committed:
    """The units that run, (unit, hour), or a population of such commitments. Attributes are (..., hour, unit)."""

    def __init__(self, curves: SupplyCurves, on: Bools) -> None:
        self.curves, self.units = curves, (units := curves.units)
        self.on = on.swapaxes(-1, -2).copy()
        self.least_mw, self.most_mw = (mw.swapaxes(-1, -2).copy() for mw in output_limits(units, on))
        self.switching_cost = switching_cost(units, on, units.every).sum(axis=(-1, -2))
        # Reserve is whole until the load pushes units past their knees. These four are (..., hour).
        at_knees_mw = np.minimum(np.maximum(units.knee_mw[:, 0], self.least_mw), self.most_mw)
        self._reserve_mw = self._total(units.reserve_mw(at_knees_mw, units.every, 0) * self.on)
        self._floor_mw, self._knee_mw, self._top_mw = map(self._total, (self.least_mw, at_knees_mw, self.most_mw))

    def costs(self, remainder: Remainder) -> Costs:
        """Each commitment of a population, against one remainder."""
        fuel_cost = self._fuel_cost(self.dispatch(remainder.load_mw)).sum(axis=-1)
        return Costs(fuel_cost + self.switching_cost, self._lacking_mwh(remainder))

    def costs_by_table(self, remainders: Remainder) -> Costs:
        """One commitment, against a population of remainders."""
        hours = zip(remainders.load_mw.T, *self._table, strict=True)
        fuel_cost = np.sum([np.interp(*hour) for hour in hours], axis=0)
        return Costs(fuel_cost + self.switching_cost, self._lacking_mwh(remainders))

    @cached_property
    def _table(self) -> tuple[Floats, Floats]:
        """(hour, price): the total output, and its cost."""
        mw = self.curves.mw[:, None].clip(self.least_mw, self.most_mw)
        return self._total(mw).T, self._fuel_cost(mw).T

    def dispatch(self, load_mw: Floats) -> Floats:
        """Each unit's output, at the price that meets the load as nearly as any can."""
        price = np.zeros(self.on.shape[:-1], dtype=int)
        for step in 2 ** np.arange(_HALVINGS)[::-1]:
            price += step * (self._total(self._output_mw(price + step)) <= load_mw)
        below = self._output_mw(price)
        rise = self._output_mw(price + 1) - below
        return below + rise * ratio(load_mw - self._total(below), self._total(rise)).clip(0, 1)[..., None]

    def _output_mw(self, price: Ints) -> Floats:
        mw = self.curves.mw.take(price, axis=0)
        return np.minimum(np.maximum(mw, self.least_mw, out=mw), self.most_mw, out=mw)

    def _fuel_cost(self, mw: Floats) -> Floats:
        return self._total(self.units.running_cost(mw, self.units.every, 0) * self.on)

    def _lacking_mwh(self, remainder: Remainder) -> Floats:
        load_mw, reserve_mw = remainder
        surplus_mw = (self._floor_mw - load_mw - self.curves.curtailable_mw).clip(0)
        short_mw = (load_mw - self._top_mw).clip(0)
        held_mw = self._reserve_mw - (load_mw - short_mw - self._knee_mw).clip(0)
        return (surplus_mw + short_mw + (reserve_mw - held_mw).clip(0)).sum(axis=-1)

    @staticmethod
    def _total(by_unit: Floats) -> Floats:
        return np.einsum("...u->...", by_unit)  # several times as fast as sum over a short axis
