"""Every saved run in one file that any database can take: gzipped JSON, a heading and then a line for each run."""

import gzip
import json
import os
import tempfile
import zlib
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from types import SimpleNamespace
from typing import Any

from sqlalchemy import Column, insert, select

from htgs.errors import InputError
from htgs.store.database import Database
from htgs.store.records import VERSION, Run, RunEntry, as_text
from htgs.store.runs import RUN_ID
from htgs.store.tables import runs, sweeps
from htgs.studies.sweep import Sweep

FORMAT = 1
_KIND = "htgs backup"


@dataclass(frozen=True)
class Restored:
    added: int
    already_there: int


def write_backup(database: Database, path: Path) -> int:
    """The runs as they were at one moment. An earlier backup at `path` stays until the new one is whole."""
    try:
        if path.exists() and not _is_backup(path):
            raise InputError(f"{path} is there already and is not a backup. Choose another name.")
        with tempfile.TemporaryDirectory(dir=path.parent, prefix=".htgs-") as folder:
            draft = Path(folder) / path.name
            draft.touch(mode=0o600)
            with draft.open("wb") as file:
                with gzip.open(file, "wt", encoding="ascii", compresslevel=6) as text:
                    count = _write_lines(database, text)
                file.flush()
                os.fsync(file.fileno())
            draft.replace(path)
    except OSError as error:
        raise InputError(f"{path} cannot be written: {error.strerror}.") from None
    return count


def restore_backup(database: Database, path: Path) -> Restored:
    """Adds the runs that the database lacks, once the whole file is known to be sound. It can be repeated."""
    total = sum(1 for _ in _read_runs(path))
    added = 0
    for run, results in _read_runs(path):
        with database.writing() as connection:
            if connection.scalar(select(runs.c.id).where(runs.c.id == run["id"])) is None:
                connection.execute(insert(runs), run)
                for slider, result in results.items():
                    connection.execute(insert(sweeps), {"run_id": run["id"], "slider": slider, "result": result})
                added += 1
    return Restored(added, total - added)


def _write_lines(database: Database, file: Any) -> int:
    print(as_text({"kind": _KIND, "format": FORMAT, "version": VERSION}), file=file)
    with database.reading() as connection:
        run_ids = connection.scalars(select(runs.c.id).order_by(runs.c.created_at)).all()
        for run_id in run_ids:
            run = connection.execute(select(runs).where(runs.c.id == run_id)).mappings().one()
            results = connection.execute(select(sweeps.c.slider, sweeps.c.result).where(sweeps.c.run_id == run_id))
            print(as_text({"run": dict(run), "sweeps": {row.slider: row.result for row in results}}), file=file)
    return len(run_ids)


def _heading(path: Path) -> dict[str, Any]:
    try:
        with gzip.open(path) as file:
            heading = json.loads(file.readline(1000))
    except (gzip.BadGzipFile, EOFError, zlib.error, ValueError, RecursionError):
        return {}
    return heading if isinstance(heading, dict) else {}


def _is_backup(path: Path) -> bool:
    return path.is_file() and (path.stat().st_size == 0 or _heading(path).get("kind") == _KIND)


def _read_runs(path: Path) -> Iterator[tuple[dict[str, Any], dict[str, str]]]:
    try:
        heading = _heading(path)
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}.") from None
    if heading.get("kind") != _KIND:
        raise InputError(f"{path} is not a file from htgs backup.")
    if heading.get("format") != FORMAT:
        raise InputError(f"{path} was written by a newer htgs. Upgrade this one first.")
    sound = 0
    try:
        with gzip.open(path) as file:
            file.readline()
            for line in file:
                yield _checked(json.loads(line))
                sound += 1
    except (OSError, EOFError, zlib.error, ValueError, LookupError, TypeError, AttributeError, OverflowError):
        raise InputError(f"{path} is damaged or cut short after {sound:,} runs. Nothing was restored.") from None


def _checked(line: Any) -> tuple[dict[str, Any], dict[str, str]]:
    """Opens the run as its pages would."""
    run = {column.name: line["run"][column.name] for column in runs.c}
    if not (RUN_ID.fullmatch(run["id"]) and all(_fits(run[column.name], column) for column in runs.c)):
        raise ValueError
    row: Any = SimpleNamespace(**run, under_way=False)
    Run.from_row(row)
    RunEntry.from_row(row)
    for result in line["sweeps"].values():
        Sweep.from_dict(json.loads(result))
    return run, line["sweeps"]


def _fits(value: Any, column: Column) -> bool:
    return bool(column.nullable) if value is None else isinstance(value, column.type.python_type)
