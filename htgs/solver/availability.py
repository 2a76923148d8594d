"""Outages and deratings as limits by row and hour. The rest of the solver sees these arrays, and no outage."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from htgs.scenario import Scenario
from htgs.solver.arrays import column, earlier


class Availability:
    """Each attribute is (row, hour)."""

    def __init__(self, scenario: Scenario, rows: Sequence[Any]) -> None:
        max_mw, place = column(rows, "max_mw")[:, None], {row.name: index for index, row in enumerate(rows)}
        self.mw = np.repeat(max_mw, scenario.hours, axis=1)
        for outage in scenario.outages:
            if outage.unit in place:
                hours = self.mw[place[outage.unit], outage.from_hour - 1 : outage.to_hour]
                np.minimum(hours, outage.available_mw, out=hours)
        self.reduced = self.mw < max_mw
        self.share = np.where(self.reduced, self.mw / np.where(max_mw > 0, max_mw, 1), 1)
        self.fall_mw = (earlier(self.mw, max_mw[:, 0]) - self.mw).clip(0)

    def out(self, min_mw: Any) -> Any:
        """Where too little is left to run at all. `min_mw` is by row."""
        return self.reduced & ((self.mw == 0) | (self.mw < min_mw[:, None]))
