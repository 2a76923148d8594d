"""Output that is planned beforehand: nuclear, run-of-river, solar and wind."""

from typing import TYPE_CHECKING, Annotated

from htgs.scenario.fields import Hourly, Name, described, per_hour
from htgs.scenario.rows.base import Findings, Range, Supplier, in_order_each_hour

if TYPE_CHECKING:
    from htgs.scenario.model import Scenario


class Prescheduled(Supplier):
    kind: Annotated[
        Name,
        described("Kind", "nuclear, run_of_river, solar, wind or any other text. Chooses the colour.", "text"),
    ] = "other"
    mw: Annotated[Hourly, described("Output", "Planned output. It costs nothing and gives no reserve.", "hourly", "MW")]
    min_mw: Annotated[
        Hourly | None, described("Minimum output", "How far it may be curtailed. Empty: not at all.", "hourly", "MW")
    ] = None

    def faults(self, hours: int | None) -> Findings:
        yield from in_order_each_hour(self, "min_mw", "mw")

    def ranges(self, day: "Scenario") -> list[Range]:
        least = per_hour(self.mw if self.min_mw is None else self.min_mw, day.hours)
        return [Range(low, mw, 0, mw) for low, mw in zip(least, per_hour(self.mw, day.hours), strict=True)]

    def obligation(self, day: "Scenario") -> str | None:
        return "its output cannot be curtailed" if any(each.least_mw for each in self.ranges(day)) else None
