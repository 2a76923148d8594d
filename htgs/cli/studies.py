"""The commands that schedule a week, and that review a recorded day."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from inspect import Signature, signature
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal, TypeVar

from typer import Argument, Exit, Option

from htgs.cli.inputs import ScenarioPath, output_suffix, read_day, read_settings
from htgs.cli.terminal import ExitStatus, answer, listed, tell
from htgs.text import counted

if TYPE_CHECKING:
    from htgs.charts.studies import Study
    from htgs.studies.findings import Findings, Listing

S = TypeVar("S", bound="Study")


@dataclass(frozen=True)
class Options:
    out: Annotated[Path | None, Option(metavar="FILE", help="Write the answer as .json, .xlsx or an .html report.")] = (
        None
    )
    method: Annotated[Literal["hybrid", "ga", "paper", "exact"], Option(help="As for solve.")] = "hybrid"
    gap: Annotated[float | None, Option(metavar="PERCENT", help="Go on until each cost is proven this close.")] = None
    seed: Annotated[int, Option(metavar="N", help="The same seed repeats a run.")] = 0
    seconds: Annotated[float | None, Option(metavar="N", help="Stop each day's search after this long.")] = None
    quiet: Annotated[bool, Option("--quiet", "-q", help="Show no progress.")] = False

    def solved(self, study: Callable[..., S], inputs: Sequence[Path], currency: str | None) -> S:
        """`study` takes the settings and a listener for its progress. Its answer is written where `out` says."""
        from htgs.cli.progress import progress_bar
        from htgs.files.disk import write_bytes
        from htgs.files.study_exports import STUDY_SUFFIXES, export_study

        settings, suffix = read_settings(vars(self)), self.out and output_suffix(self.out, STUDY_SUFFIXES, inputs)
        with progress_bar(currency, quiet=self.quiet) as progress:
            found = study(settings, progress)
        if self.out and suffix:
            write_bytes(self.out, export_study(found, suffix))
        return found


def _with_options(study: Callable[..., None]) -> Callable[..., None]:
    """Typer reads a command from its signature, so the last parameter is spelt out as the fields of `Options`."""
    *arguments, _ = signature(study).parameters.values()

    def command(**given: Any) -> None:
        study(*[given.pop(argument.name) for argument in arguments], Options(**given))

    spelt_out = Signature([*arguments, *signature(Options).parameters.values()])
    vars(command)["__signature__"] = spelt_out
    command.__name__, command.__doc__ = study.__name__, study.__doc__
    return command


@_with_options
def week(
    days: Annotated[list[Path], Argument(metavar="DAY...", help="Scenario files, in the order of the days.")],
    options: Options,
) -> None:
    """Schedule several days in order, looking ahead."""
    from htgs.studies.week import plan_week
    from htgs.studies.week_findings import week_findings

    scenarios = [read_day(path) for path in days]
    planned = options.solved(partial(plan_week, scenarios), days, scenarios[0].currency)
    found = week_findings(planned)
    if planned.total_cost is None:
        tell(found.headline, *found.remarks)
        raise Exit(ExitStatus.INFEASIBLE)
    answer(*_words(found), "", *_columns(found.listings[0]))


@_with_options
def review(
    scenario: ScenarioPath,
    recorded: Annotated[Path, Argument(metavar="RECORDED", help="MW as recorded: a row a unit, a column an hour.")],
    options: Options,
) -> None:
    """Set a day's recorded output against its best schedule."""
    from htgs.files.disk import naming_file, read_bytes
    from htgs.files.recorded import read_recorded
    from htgs.studies.record import missing_rows
    from htgs.studies.review import review_day
    from htgs.studies.review_findings import review_findings

    day = read_day(scenario)
    with naming_file(recorded):
        file = read_recorded(read_bytes(recorded), day)
    tell(*(f"Note: {notice}" for notice in (*file.notices, *missing_rows(day, file.mw))))
    study = partial(review_day, day, file.mw, notices=file.notices)
    reviewed = options.solved(study, [scenario, recorded], day.currency)
    found, broken = review_findings(reviewed), reviewed.broken_rules
    rules = [f"The record breaks a rule {counted(len(broken), 'time')}:", *listed(_grouped(found))]
    answer(*_words(found), found.caveats[0], "", *(rules if broken else ["The record keeps each plant's rules."]))
    if reviewed.total_cost is None:
        raise Exit(ExitStatus.INFEASIBLE)


def _words(found: "Findings") -> list[str]:
    return [found.title, found.headline, *found.remarks]


def _grouped(found: "Findings") -> list[str]:
    return [f"{name}: {rule.lower()}, in hour {hours}" for name, rule, hours, _ in found.listings[0].texts()]


def _columns(listing: "Listing") -> list[str]:
    from rich.cells import cell_len  # a Chinese character takes the room of two letters

    rows = [row[:4] for row in (list(listing.headings), *listing.texts())]
    widths = [max(map(cell_len, column)) for column in zip(*rows, strict=True)]
    gaps = [[" " * (width - cell_len(cell)) for cell, width in zip(row, widths, strict=True)] for row in rows]
    return [
        "  ".join([row[0] + gap[0], *(space + cell for cell, space in zip(row[1:], gap[1:], strict=True))])
        for row, gap in zip(rows, gaps, strict=True)
    ]
