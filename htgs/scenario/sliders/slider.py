"""What a slider is, and the steps that changing a scenario takes."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from math import ceil, floor, log10
from typing import Any, TypeVar

from htgs.scenario.fields import LARGEST_NUMBER, Record
from htgs.scenario.model import Scenario
from htgs.scenario.registry import with_rows
from htgs.scenario.rows.base import Row
from htgs.text import amount

R = TypeVar("R", bound=Record)


@dataclass(frozen=True, kw_only=True)
class Slider:
    """One what-if, with its range for one scenario. Saved runs hold `key`, so a key's meaning never changes."""

    key: str
    group: str
    label: str
    subject: str  # the label within a sentence
    unit: str
    help: str
    min: float
    max: float
    step: float
    default: float = 0  # the scenario as it stands
    signed: bool = False  # the value is a change from the scenario, not a level
    change: Callable[[Scenario, float], Scenario] = field(repr=False, compare=False)

    def show(self, value: float) -> str:
        """+4%, 300 MW or 3 units."""
        unit = "unit" if self.unit == "units" and value == 1 else self.unit
        return f"{'+' * (self.signed and value > 0)}{amount(value)}{' ' * (unit != '%')}{unit}"

    def phrase(self, value: float) -> str:
        return f"{self.subject} {self.show(value)}"

    def positions(self, count: int) -> list[float]:
        """About `count` positions from end to end, the default among them."""
        steps = round((self.max - self.min) / self.step)
        stride = max(1, ceil(steps / max(1, count - 1)))
        spread = (round(self.min + step * self.step, 9) for step in range(0, steps, stride))
        apart = {value for value in spread if abs(value - self.default) >= stride * self.step / 2}
        return sorted(apart | {self.min, self.default, self.max})


percent_slider = partial(Slider, unit="%", step=5, signed=True)  # a change from the scenario


def changed(record: R, **values: Any) -> R:
    return record.model_copy(update=values)


def with_row(day: Scenario, table: str, name: str, change: Callable[[Any], Row | None]) -> Scenario:
    """A row that changes to None is left out, and its outages with it."""
    return with_rows(day, {(table, row.name): change(row) for row in getattr(day, table) if row.name == name})


def scaling(table: str, name: str, *keys: str) -> Callable[[Scenario, float], Scenario]:
    """A slider's change, which moves these fields of one row by a percentage."""
    return lambda day, percent: with_row(day, table, name, lambda row: scaled(row, 1 + percent / 100, *keys))


def scaled(record: R, factor: float, *keys: str) -> R:
    def times(value: Any) -> Any:
        if isinstance(value, list):
            return [times(hour) for hour in value]
        return None if value is None else max(-LARGEST_NUMBER, min(LARGEST_NUMBER, value * factor))

    return changed(record, **{key: times(getattr(record, key)) for key in keys})


def round_range(at_least: float) -> tuple[float, float]:
    """A round upper end, and a round step that gives 20 to 200 positions."""
    at_least = min(max(at_least, 2.0), LARGEST_NUMBER)
    step = 10.0 ** floor(log10(at_least / 20))
    return round(ceil(at_least / step / 10) * 10 * step, 9), step
