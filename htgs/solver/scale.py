"""The sizes of power and money that matter on a day. They keep a huge number, typed for "no limit", out of HiGHS."""

import numpy as np

from htgs.scenario import Scenario, per_hour
from htgs.scenario.registry import SUPPLY
from htgs.scenario.rows.base import Range
from htgs.solver.arrays import Floats, hourly, ratio

_SPARE = 2  # a ceiling that an output could touch would bend the price
_OUTLIER = 100  # times the price at half the peak: a dearer offer is a backstop
_SLACK_MARKUP, _LEAST_MARKUP, _DEAR = 200, 40, 50
_CUT = "prescheduled", "thermal", "trade"  # the tables whose own limits are cut to the ceiling


def plant_ranges(scenario: Scenario) -> list[list[Range]]:
    """By hour, for each row of every other table that gives or takes power."""
    return [row.ranges(scenario) for table in SUPPLY if table.key not in _CUT for row in table.rows(scenario)]


class Ceiling:
    """A capacity above this can be cut to it, and no cheapest schedule changes."""

    def __init__(self, scenario: Scenario) -> None:
        hours = scenario.hours
        needed = np.add(scenario.demand_mw, per_hour(scenario.reserve_mw, hours), dtype=float)
        for ranges in plant_ranges(scenario):
            needed += [max(-hour.least_mw, 0) for hour in ranges]
        self._needed_mw = needed.max()
        self._sell_mw, self._price = (hourly(scenario.trade, key, hours) for key in ("sell_mw", "price"))

    def mw(self, price: Floats | float = -np.inf) -> Floats:
        """For output that costs at least this much a MWh, and so is never made for a sale at less."""
        sold_mw = (self._sell_mw * (self._price > np.asarray(price)[..., None, None])).sum(axis=-2).max(axis=-1)
        return _SPARE * (self._needed_mw + sold_mw) + 1


def typical_price(prices: Floats, mw: Floats, peak_mw: float) -> float:
    """The mean of these offers' prices, by capacity, without the backstops; 0 if none has a price."""
    order = np.argsort(prices, kind="stable")
    prices, mw = prices[order], mw[order]
    priced = (prices > 0) & (mw > 0)
    if not priced.any():
        return 0.0
    marginal = min(int(np.searchsorted(mw[priced].cumsum(), peak_mw / 2)), priced.sum() - 1)
    ordinary = prices <= _OUTLIER * prices[priced][marginal]
    return float(ratio(prices[ordinary] @ mw[ordinary], mw[ordinary].sum()))


def slack_price(dearest: float, typical: float) -> float:
    """For a MW that is lacking: far above any price that the day may really pay."""
    return max(_SLACK_MARKUP * float(np.clip(dearest, typical, _DEAR * typical)), _LEAST_MARKUP * dearest)
