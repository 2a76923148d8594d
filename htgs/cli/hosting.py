"""The commands that run the dashboard and keep its saved runs."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from types import ModuleType
from typing import Annotated

from typer import Argument, Option

from htgs.cli.terminal import answer
from htgs.errors import InputError


def serve(
    host: Annotated[str, Option(help="The address to listen on. 0.0.0.0 lets other machines in.")] = "127.0.0.1",
    port: Annotated[int | None, Option(min=0, max=65535, help="The default is PORT, or else 8050.")] = None,
) -> None:
    """Start the dashboard."""
    with _hosting() as commands:
        commands.serve(host, port)


def backup(file: Annotated[Path, Argument(help="The file to write.")]) -> None:
    """Write every saved run to one file."""
    with _hosting() as commands:
        answer(f"Runs written to {file}: {commands.backup(file):,}.")


def restore(file: Annotated[Path, Argument(help="A file from htgs backup.")]) -> None:
    """Add a backup's runs to the database. Runs that are there already stay as they are."""
    with _hosting() as commands:
        restored = commands.restore(file)
    answer(f"Runs restored: {restored.added:,}. Already there: {restored.already_there:,}.")


def migrate() -> None:
    """Bring the database up to this version's layout."""
    with _hosting() as commands:
        commands.migrate()


def worker() -> None:
    """Solve runs from the queue on Redis, for hosting on many servers."""
    with _hosting() as commands:
        commands.work()


@contextmanager
def _hosting() -> Iterator[ModuleType]:
    from htgs.store.errors import Refusal
    from htgs.web.hosting import commands

    try:
        yield commands
    except Refusal as refusal:
        raise InputError(str(refusal)) from None
