"""An hour's least cost, found as a maximum over a grid of prices.

By duality, that cost is the most, over an energy price and a reserve price, of a sum with one term for each thing
that runs. Output that leaves the reserve whole earns the energy price; output that eats into it earns that less the
reserve price. So each term is two rows on one grid of prices, and the second price is never the higher.
"""

import numpy as np

from htgs.solver.arrays import Floats, Ints, ratio
from htgs.solver.ga.parameters import Parameters
from htgs.solver.problem import Problem

_ORDINARY = slice(1, -3)  # the other prices are those of a surplus or a shortage
_LENIENT_SURPLUS = 0.1  # of a shortage's lenient price, under the cheapest offer


class PriceGrid:
    def __init__(
        self,
        problem: Problem,
        seen: Floats,
        offers: tuple[Floats, Floats],
        parameters: Parameters,
        *,
        lenient: bool = False,
    ) -> None:
        """`seen` is each hour's last price, and `offers` has the price and the MW of each piece, as (hour, piece)."""
        fleet = np.array(
            [_spread(*hour, problem.typical_price, parameters.fleet_prices) for hour in zip(*offers, strict=True)]
        )
        steps = np.linspace(-1, 1, parameters.near_prices)
        near = seen.clip(fleet[:, 0], 2 * fleet[:, -1])[:, None] * (1 + 0.4 * steps * (0.25 + 0.75 * steps**2))
        dear = 3 * fleet.max()
        ends = [dear, problem.scenario.unserved_price or dear, -2 * problem.slack_price, 2 * problem.slack_price]
        self.prices = np.sort(np.column_stack([near, fleet, np.tile(ends, (problem.hours, 1))]))  # (hour, price)
        if lenient:
            most_price = min(
                parameters.lenient_price * fleet.max(), parameters.most_lenient_price * problem.typical_price
            )
            self.prices = self.prices.clip(fleet.min() - _LENIENT_SURPLUS * most_price, most_price)
        self.most_reserve_price = most = problem.scenario.reserve_shortage_price
        if most is not None:  # (up or down, hour, price): where on the grid each price lies, once moved by that
            places = np.arange(self.prices.shape[1])
            moved = np.array([[np.interp(own + way, own, places) for own in self.prices] for way in (most, -most)])
            self._below = moved.astype(int).clip(max=len(places) - 2)
            self._share = moved - self._below

    def cost(self, sums: Floats, hour: Ints | int) -> Floats:
        """(..., 2, price) -> (...), which `hour` broadcasts against."""
        cost, peaks = _most(sums)
        if self.most_reserve_price is not None:
            hour = np.broadcast_to(hour, cost.shape)
            reserve_price = self.prices[hour, peaks[..., 0]] - self.prices[hour, peaks[..., 1]]
            if (short := reserve_price > self.most_reserve_price).any():
                cost[short] = self._at_most_reserve_price(sums[short], hour[short])
        return cost

    def _at_most_reserve_price(self, sums: Floats, hour: Ints) -> Floats:
        """Reserve never costs more than its shortage. One of the two prices then lies between the grid's."""
        best = []
        for row in range(2):
            below, share = self._below[row, hour], self._share[row, hour]
            low, high = (np.take_along_axis(sums[:, row], below + step, axis=1) for step in range(2))
            best.append((low + share * (high - low) + sums[:, 1 - row]).max(axis=1))
        return np.maximum(*best)

    @staticmethod
    def shortage_cost(sums: Floats, cost: Floats) -> Floats:
        """The part of these hours' cost that only the prices of a shortage or a surplus, at the grid's ends, bring."""
        ordinary, shortage = sums[..., _ORDINARY], np.zeros(cost.shape)
        peaks_outside = (sums[..., 0] > ordinary[..., 0]) | (sums[..., _ORDINARY.stop] > ordinary[..., -1])
        suspect = peaks_outside.any(axis=-1)
        shortage[suspect] = cost[suspect] - _most(ordinary[suspect])[0]
        return shortage


def _most(sums: Floats) -> tuple[Floats, Ints]:
    """The most of first[i] + second[j] over j ≤ i, and where each row peaks. Both rows are concave."""
    peaks = sums.argmax(axis=-1)
    tops = sums.reshape(-1, sums.shape[-1])[np.arange(peaks.size), peaks.ravel()].reshape(peaks.shape)
    cost = tops[..., 0] + tops[..., 1]
    one_price = (sums[..., 0, :] + sums[..., 1, :]).reshape(-1, sums.shape[-1])
    # argmax and a look-up are several times quicker than max on rows this short.
    top = one_price[np.arange(len(one_price)), one_price.argmax(axis=-1)].reshape(cost.shape)
    return np.where(peaks[..., 1] > peaks[..., 0], top, cost), peaks


def _spread(prices: Floats, mw: Floats, typical: float, count: int) -> Floats:
    """These prices, or where there are too many, those that miss the supply curve least."""
    known, place = np.unique(np.append(prices[mw > 0], [0, typical]), return_inverse=True)
    if len(known) <= count:
        return np.sort(np.resize(known, count))
    own_mw = np.bincount(place, np.append(mw[mw > 0], [0, 0]))
    weight = np.sqrt(ratio(np.diff(known, prepend=known[0]) * own_mw, np.maximum(np.abs(known), typical)))
    for _ in range(3):  # no price is worth more than one place
        weight = weight.clip(max=weight.sum() / (count - 1))
    return known[np.searchsorted(weight.cumsum(), np.linspace(0, weight.sum(), count)).clip(max=len(known) - 1)]
