"""`htgs read-fleet`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from htgs.cli.inputs import output_suffix
from htgs.cli.terminal import tell
from htgs.errors import InputError


def read_fleet(
    files: Annotated[list[Path], Argument(metavar="FILE...", help="Tables of plants and their series, or a folder.")],
    out: Annotated[Path, Option(metavar="FILE", help="The scenario to write, as .json or .xlsx.")],
    maps: Annotated[
        list[str] | None, Option("--map", metavar='"HEADER=KEY"', help="Read a column as one of our keys. Repeat it.")
    ] = None,
    day: Annotated[int | None, Option(metavar="N", min=1, help="Which day of the time series, from 1.")] = None,
) -> None:
    """Write a scenario from the unit tables of RTS-GMLC, PyPSA, GenX, Dispa-SET, UnitCommitment.jl or any other."""
    from htgs.files.disk import write_bytes
    from htgs.files.exports import SCENARIO_SUFFIXES, export_scenario
    from htgs.files.fleet import FleetFiles, UnknownLayout

    suffix, mapping = output_suffix(out, SCENARIO_SUFFIXES, files), [_pair(text) for text in maps or []]
    try:
        imported = FleetFiles.at(files, [header for header, _ in mapping]).read(mapping, day)
    except UnknownLayout as unknown:
        proposal = unknown.proposal or [("THEIR HEADER", "max_mw")]
        options = "".join(f'\n  --map "{header}={key}"' for header, key in proposal)
        raise InputError(f"{unknown} Check these, and add any that are missing:{options}") from None
    write_bytes(out, export_scenario(imported.scenario, suffix))
    tell(*imported.report.lines(), f"Wrote {out}.")


def _pair(text: str) -> tuple[str, str]:
    header, _, key = text.rpartition("=")
    if not header.strip():
        raise InputError(f'--map needs a header and a key, as in --map "Capacity (MW)=max_mw", not "{text}".')
    return header.strip(), key.strip()
