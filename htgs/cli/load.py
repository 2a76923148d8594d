"""`htgs read-load`, and the options with which other commands take a load file."""

import json
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

from typer import Argument, Option

from htgs.cli.terminal import answer, tell

if TYPE_CHECKING:
    from htgs.files.load import LoadProfile
    from htgs.scenario import Scenario

Columns = Annotated[
    list[str] | None,
    Option("--column", metavar="TEXT", help="The load's header, zone or position from 1. Several, or all, are added."),
]
Day = Annotated[str | None, Option("--day", metavar="YYYY-MM-DD", help="Which day of the load file.")]
Scale = Annotated[
    float | None, Option("--scale", metavar="X", help="MW per unit in the load file, in place of the unit it names.")
]
Peak = Annotated[float | None, Option("--peak", metavar="MW", help="Scale the load to this peak.")]


def read_load(
    file: Annotated[Path, Argument(metavar="FILE", help="CSV, text or a workbook.", readable=False)],
    columns: Columns = None,
    day: Day = None,
    scale: Scale = None,
    peak: Peak = None,
    dates: Annotated[
        Literal["day-first", "month-first", "year-first"] | None, Option(help="How to read 03/04/2025.")
    ] = None,
    stamps: Annotated[
        Literal["beginning", "ending"] | None, Option(help="Which end of its period a time marks.")
    ] = None,
    decimal: Annotated[Literal["point", "comma"] | None, Option(help="The decimal mark.")] = None,
    minutes: Annotated[int | None, Option(metavar="N", help="How long a row lasts, where rows have no times.")] = None,
    clock_change: Annotated[bool, Option("--clock-change", help="The day has 23 or 25 hours.")] = False,
    time_zone: Annotated[str | None, Option(metavar="NAME", help="Local time for a file in UTC: Europe/Oslo.")] = None,
) -> None:
    """Print a day's hourly MW as a JSON list. What was assumed goes to standard error."""
    from htgs.files.load import scaled_to_peak

    rarer = {"dates": dates, "stamps": stamps, "decimal": decimal, "minutes": minutes, "time_zone": time_zone}
    profile = _read(file, columns, day=day, scale=scale, clock_change=clock_change, **rarer)
    profile = profile if peak is None else scaled_to_peak(profile, peak)
    tell(*profile.notes)
    answer(json.dumps(profile.load_mw))


def with_load(scenario: "Scenario", file: Path, columns: Columns, day: Day, scale: Scale, peak: Peak) -> "Scenario":
    from htgs.errors import InputError
    from htgs.files.load import LoadQuestion, lay_over

    try:
        profile = _read(file, columns, day=day, scale=scale)
    except LoadQuestion as question:
        if question.option in ("columns", "day", "scale"):
            raise
        raise InputError(f"{question}\nGive that to htgs read-load, save what it prints, and load that file.") from None
    scenario, notes = lay_over(scenario, profile, peak)
    tell(*notes)
    return scenario


def _read(file: Path, columns: Columns, **answers: Any) -> "LoadProfile":
    from htgs.files import load

    return load.read_load(Path(file), load.LoadOptions().answered(columns=columns or (), **answers))
