"""A solve's progress on standard error: a live bar on a terminal, and a few plain lines in a log."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager

from htgs.cli.terminal import printable, tell
from htgs.solver.settings import OnProgress, Progress
from htgs.text import money

_STEPS_IN_A_LOG = 10


@contextmanager
def progress_bar(currency: str | None, *, quiet: bool = False) -> Iterator[OnProgress | None]:
    if quiet:
        yield None
    elif sys.stderr is not None and sys.stderr.isatty():
        with _live_bar(currency) as listener:
            yield listener
    else:
        yield _logged_bar(currency)


def _words(step: Progress, currency: str | None) -> str:
    return step.stage if step.best_cost is None else f"{step.stage} (best so far {money(step.best_cost, currency)})"


def _logged_bar(currency: str | None) -> OnProgress:
    shown = -1

    def listener(step: Progress) -> None:
        nonlocal shown
        if (done := int(step.fraction * _STEPS_IN_A_LOG)) > shown:
            shown = done
            tell(f"[{'#' * done:.<{_STEPS_IN_A_LOG}}] {step.fraction:4.0%} {_words(step, currency)}")

    return listener


@contextmanager
def _live_bar(currency: str | None) -> Iterator[OnProgress]:
    from rich import progress
    from rich.console import Console

    words = progress.TextColumn("{task.description}", markup=False)
    columns = (progress.BarColumn(24), progress.TaskProgressColumn(), progress.TimeElapsedColumn(), words)
    with progress.Progress(*columns, console=Console(stderr=True), transient=True, refresh_per_second=5) as bar:
        task = bar.add_task("Starting", total=1)
        yield lambda step: bar.update(task, completed=step.fraction, description=printable(_words(step, currency)))
