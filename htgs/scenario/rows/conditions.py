"""Rows that supply nothing, and set the terms on which plants run: outages, fuels and limits."""

from typing import Annotated, Any, Literal

from pydantic import Field

from htgs.scenario.fields import ANY_PLANT, MAX_ROWS, Amount, Hourly, Name, Whole, described
from htgs.scenario.rows.base import Findings, Row, in_order, within_the_day


class Outage(Row):
    unit: Annotated[
        Name, described("Unit", "The thermal unit, plant or store that is out or derated.", "text", refers_to=ANY_PLANT)
    ]
    from_hour: Annotated[Whole, described("From hour", "Its first hour.", "whole")] = 1
    to_hour: Annotated[Whole | None, described("To hour", "Its last hour. Empty: the day's last.", "whole")] = None
    available_mw: Annotated[
        Amount, described("Available output", "What is left meanwhile: 0 is out, more is a derating.", unit="MW")
    ] = 0

    def faults(self, hours: int | None) -> Findings:
        yield from within_the_day(self, hours)


def is_out(available_mw: Any, min_mw: Any, max_mw: Any) -> Any:
    """Whether outages leave a unit or turbine too little to run at all. For numbers or arrays."""
    return (available_mw < max_mw) & ((available_mw == 0) | (available_mw < min_mw))


class Fuel(Row):
    unit: Annotated[Name, described("Unit", "What it is measured in, such as GJ or t.", "text")] = "unit"
    price: Annotated[Hourly, described("Fuel price", "For one unit of it.", "hourly", "money/unit")] = 0
    co2_t_per_unit: Annotated[Amount, described("CO₂ content", "Emitted by burning one unit.", unit="t/unit")] = 0


class Limit(Row):
    members: Annotated[
        Annotated[list[Name], Field(max_length=MAX_ROWS)],
        described("Members", "Names, kinds or fuels of thermal units. Empty: all of them.", "names"),
    ] = []
    measure: Annotated[
        Literal["mwh", "fuel", "co2_t"],
        described("Measure", "What is added up: energy, units of fuel, or tonnes of CO₂.", "choice"),
    ] = "mwh"
    min_total: Annotated[Amount | None, described("Minimum total", "Least for the whole day. Empty: none.")] = None
    max_total: Annotated[Amount | None, described("Maximum total", "Most for the whole day. Empty: none.")] = None
    min_hourly: Annotated[Hourly | None, described("Hourly minimum", "Least in an hour. Empty: none.", "hourly")] = None
    max_hourly: Annotated[Hourly | None, described("Hourly maximum", "Most in an hour. Empty: none.", "hourly")] = None
    from_hour: Annotated[Whole, described("From hour", "The first hour that counts towards the totals.", "whole")] = 1
    to_hour: Annotated[
        Whole | None, described("To hour", "The last hour that counts towards them. Empty: the day's last.", "whole")
    ] = None

    def faults(self, hours: int | None) -> Findings:
        yield from in_order(self, "min_total", "max_total")
        yield from in_order(self, "min_hourly", "max_hourly")
        yield from within_the_day(self, hours)
