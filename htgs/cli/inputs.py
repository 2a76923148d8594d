"""The files that commands read and write, and the options that name them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

from htgs.cli.load import Columns, Day, Peak, Scale, with_load
from htgs.cli.terminal import tell
from htgs.errors import Fault, InputError

if TYPE_CHECKING:
    from htgs.scenario import Scenario
    from htgs.solver.settings import Settings

ScenarioPath = Annotated[
    Path, Argument(metavar="SCENARIO", help="Scenario JSON, a scenario workbook or pglib-uc JSON.")
]
LoadPath = Annotated[Path | None, Option(metavar="FILE", help="A load profile to use in place of the scenario's.")]


def read_day(
    path: Path,
    load: Path | None = None,
    columns: Columns = None,
    day: Day = None,
    scale: Scale = None,
    peak: Peak = None,
) -> Scenario:
    from htgs.files.disk import naming_file
    from htgs.files.scenarios import read_scenario_file

    if load is None and (columns or any(option is not None for option in (day, scale, peak))):
        raise InputError("--column, --day, --scale and --peak describe a load file: give it with --load.")
    read = read_scenario_file(path)
    tell(*(f"Note: {notice}" for notice in read.notices))
    if load is None:
        return read.scenario
    with naming_file(load):
        return with_load(read.scenario, load, columns, day, scale, peak)


def read_settings(options: dict[str, Any]) -> Settings:
    """From a command's options. Faults name the option, not the field."""
    from htgs.solver.settings import Settings, parse_settings

    if options["gap"] is not None and options["method"] in ("ga", "paper"):
        raise InputError("--gap is a setting of --method hybrid and exact, which prove their answers.")
    try:
        return parse_settings({key: options[key] for key in Settings.model_fields if options.get(key) is not None})
    except InputError as error:
        flags = (f"--{fault.field}".removesuffix("_mw").replace("_", "-") for fault in error.faults)
        raise InputError(replace(fault, field=flag) for fault, flag in zip(error.faults, flags, strict=True)) from None


def output_suffix(path: Path, known: Sequence[str], inputs: Sequence[Path | None]) -> str:
    """Refuses, before any slow work, a file that cannot be written or that would replace an input."""
    from htgs.files.disk import check_writable
    from htgs.files.exports import suffix_of

    check_writable(path)
    if path.is_file() and any(given and given.is_file() and path.samefile(given) for given in inputs):
        raise InputError(Fault("is also an input, and would be lost; choose another name", place=str(path)))
    return suffix_of(path, known)
