"""How near the bound a cost must be for the proof to end."""

from dataclasses import dataclass
from math import inf

DEFAULT_GAP = 0.1  # percent


@dataclass(frozen=True)
class Aim:
    gap: float | None  # in percent of the bound, if the user asked for one
    money: float | None  # a margin in place of the gap, as the proof of a difference needs
    typical_price: float

    @property
    def was_asked(self) -> bool:
        """Which lifts the proof's budget."""
        return self.gap is not None

    def rounding(self, cost: float) -> float:
        return 1e-6 * abs(cost) + 1e-4 * self.typical_price

    def margin(self, cost: float) -> float:
        """In money."""
        gap = DEFAULT_GAP if self.gap is None else self.gap
        return max(gap / (100 + gap) * abs(cost) if self.money is None else self.money, self.rounding(cost))

    def is_met(self, cost: float | None, bound: float) -> bool:
        """With no schedule, only a proof that none exists will do."""
        return bound == inf if cost is None else cost - bound <= self.margin(cost)
