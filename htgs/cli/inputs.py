"""The files that commands read and write, and the options that name them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from htgs.cli.terminal import tell
from htgs.errors import Fault, InputError

if TYPE_CHECKING:
    from htgs.scenario import Scenario

ScenarioPath = Annotated[
    Path, Argument(metavar="SCENARIO", help="Scenario JSON, a scenario workbook or pglib-uc JSON.")
]
LoadPath = Annotated[Path | None, Option(metavar="FILE", help="A load profile to use in place of the scenario's.")]
Columns = Annotated[
    list[str] | None, Option(metavar="TEXT", help="With --load: a header, or a position from 1. Several are added.")
]
Day = Annotated[str | None, Option(metavar="YYYY-MM-DD", help="With --load: which of the file's days.")]
Scale = Annotated[float | None, Option(metavar="X", help="With --load: MW per unit in the file.")]
Peak = Annotated[float | None, Option(metavar="MW", help="With --load: scale the profile to this peak.")]


@dataclass(frozen=True)
class LoadOptions:
    path: Path | None
    columns: list[str] | None
    day: str | None
    scale: float | None
    peak_mw: float | None


def read_day(path: Path, load: LoadOptions | None = None) -> Scenario:
    from htgs.files.scenarios import read_scenario_file

    read = read_scenario_file(path)
    tell(*(f"Note: {notice}" for notice in read.notices))
    return read.scenario


def output_suffix(path: Path, known: Sequence[str], inputs: Sequence[Path | None]) -> str:
    """Refuses, before any slow work, a file that cannot be written or that would replace an input."""
    from htgs.files.disk import check_writable
    from htgs.files.exports import suffix_of

    check_writable(path)
    if path.is_file() and any(given and given.is_file() and path.samefile(given) for given in inputs):
        raise InputError(Fault("is also an input, and would be lost; choose another name", place=str(path)))
    return suffix_of(path, known)
