"""Named amounts of money that still add up once they are rounded."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import floor, fsum

_CENTS_BELOW = 100


@dataclass(frozen=True)
class Line:
    label: str
    amount: float


def as_written(lines: Sequence[Line], *, first_is_total: bool = False) -> list[Line]:
    """The lines in whole units of money, or in cents if all are small, adding up to their rounded sum.

    Those nearest to the next unit are rounded up. A first line that is a total is shown elsewhere too, so it is
    rounded in the usual way.
    """
    total = fsum(line.amount for line in lines)
    per_unit = 100 if max([abs(total), *(abs(line.amount) for line in lines)]) < _CENTS_BELOW else 1
    exact = [line.amount * per_unit for line in lines]
    whole = [round(exact[0])] if first_is_total else []
    free = range(len(whole), len(lines))
    whole += [floor(exact[place]) for place in free]
    by_remainder = sorted(free, key=lambda place: (not lines[place].amount, whole[place] - exact[place]))
    missing = round(total * per_unit) - sum(whole)
    for turn in range(abs(missing) if by_remainder else 0):
        whole[by_remainder[turn % len(by_remainder)]] += 1 if missing > 0 else -1
    return [Line(line.label, units / per_unit) for line, units in zip(lines, whole, strict=True)]
