"""Reservoirs and stores under one set of names, whichever table holds them and whatever they are measured in."""

from typing import Any

from htgs.scenario.model import Scenario
from htgs.scenario.registry import SUPPLY, Table
from htgs.schedule import Schedule


class Stock:
    def __init__(self, table: Table, row: Any) -> None:
        assert table.level
        self.table, self.level, self.row, self.key = table, table.level, row, (table.key, row.name)
        self.lowest, self.highest = getattr(row, self.level.lowest), getattr(row, self.level.highest)
        self.start, self.target = getattr(row, self.level.start), getattr(row, self.level.target)
        self.fills_down = getattr(row, "reservoir", None) == "lower"  # more water in it is less energy in store

    def held(self, level: float) -> float:
        """The nearest that its limits allow."""
        return min(max(level, self.lowest), self.highest)

    def changed(self, **levels: float) -> Any:
        """Its row with another `lowest`, `highest`, `initial` or `final` level."""
        return self.row.model_copy(update={getattr(self.level, which): level for which, level in levels.items()})

    def result(self, schedule: Schedule) -> Any:
        return self.table.results(schedule)[self.row.name]

    def path(self, schedule: Schedule) -> list[float]:
        """Its level before hour 1, and at each hour's end."""
        return [self.start, *getattr(self.result(schedule), self.level.series)]


def stocks(scenario: Scenario) -> list[Stock]:
    return [Stock(table, row) for table in SUPPLY if table.level for row in table.rows(scenario)]
