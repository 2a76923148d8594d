"""`Scenario.availability` as limits by row and hour. The rest of the solver sees these arrays, and no outage."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from htgs.scenario import Scenario
from htgs.scenario.rows.conditions import is_out
from htgs.solver.arrays import column, earlier


class Availability:
    """Each attribute is (row, hour)."""

    def __init__(self, scenario: Scenario, rows: Sequence[Any]) -> None:
        self._max_mw = max_mw = column(rows, "max_mw")[:, None]
        self.mw = np.array(scenario.availability(rows), dtype=float).reshape(len(rows), scenario.hours)
        self.share = np.where(self.mw < max_mw, self.mw / np.where(max_mw > 0, max_mw, 1), 1)
        self.fall_mw = (earlier(self.mw, max_mw[:, 0]) - self.mw).clip(0)

    def out(self, min_mw: Any) -> Any:
        """Where too little is left to run at all. `min_mw` is by row."""
        return is_out(self.mw, min_mw[:, None], self._max_mw)
