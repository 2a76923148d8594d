"""Array types, and the small array tools that the whole solver uses."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from htgs.scenario import per_hour

# Names for the reader. Arithmetic mixes the kinds and widths too freely for numpy's own types to follow.
Floats = NDArray[Any]
Ints = NDArray[Any]
Bools = NDArray[np.bool_]


def column(rows: Sequence[Any], key: str, missing: float = np.inf) -> Floats:
    """One field of every row of a scenario's table."""
    values = (getattr(row, key) for row in rows)
    return np.array([missing if value is None else value for value in values], dtype=float)


def hourly(rows: Sequence[Any], key: str, hours: int, missing: float = np.inf) -> Floats:
    """(row, hour): one hourly field of every row."""
    values = (getattr(row, key) for row in rows)
    return np.array([per_hour(missing if value is None else value, hours) for value in values], float).reshape(
        -1, hours
    )


def padded(rows: Sequence[Sequence[float]]) -> Floats:
    """Lists of unequal length as one array, each made up with its last value."""
    width = max(map(len, rows), default=1)
    return np.array([[*row, *[row[-1]] * (width - len(row))] for row in rows], dtype=float).reshape(-1, width)


def earlier(values: NDArray[Any], first: Any) -> NDArray[Any]:
    """The value of the hour before, along the last axis."""
    shifted = np.empty_like(values)
    shifted[..., 0], shifted[..., 1:] = first, values[..., :-1]
    return shifted


def later(values: NDArray[Any], last: Any) -> NDArray[Any]:
    """The value of the hour after, along the last axis."""
    return earlier(values[..., ::-1], last)[..., ::-1]


def ratio(top: Floats, bottom: Floats) -> Floats:
    """top / bottom, and 0 where there is nothing to divide by."""
    return np.divide(top, bottom, out=np.zeros(np.broadcast_shapes(top.shape, bottom.shape)), where=bottom != 0)
