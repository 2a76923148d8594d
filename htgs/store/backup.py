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

from sqlalchemy import Column, Table, insert, select

from htgs.errors import InputError
from htgs.store.database import Database
from htgs.store.records import VERSION, Run, RunEntry, as_text
from htgs.store.runs import RUN_ID
from htgs.store.tables import runs, studies
from htgs.studies.sensitivity import Sensitivity

FORMAT = 2
_KIND = "htgs backup"

Columns = dict[str, Any]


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
    for run, its_studies in _read_runs(path):
        with database.writing() as connection:
            if connection.scalar(select(runs.c.id).where(runs.c.id == run["id"])) is None:
                connection.execute(insert(runs), run)
                for study in its_studies:
                    connection.execute(insert(studies), study)
                added += 1
    return Restored(added, total - added)


def _write_lines(database: Database, file: Any) -> int:
    print(as_text({"kind": _KIND, "format": FORMAT, "version": VERSION}), file=file)
    with database.reading() as connection:
        run_ids = connection.scalars(select(runs.c.id).order_by(runs.c.created_at)).all()
        for run_id in run_ids:
            run = connection.execute(select(runs).where(runs.c.id == run_id)).mappings().one()
            its_studies = connection.execute(select(studies).where(studies.c.run_id == run_id)).mappings()
            print(as_text({"run": dict(run), "studies": list(map(dict, its_studies))}), file=file)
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


def _read_runs(path: Path) -> Iterator[tuple[Columns, list[Columns]]]:
    try:
        heading = _heading(path)
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}.") from None
    if heading.get("kind") != _KIND:
        raise InputError(f"{path} is not a file from htgs backup.")
    if heading.get("format") not in (1, FORMAT):
        raise InputError(f"{path} was written by a newer htgs. Upgrade this one first.")
    sound = 0
    try:
        with gzip.open(path) as file:
            file.readline()
            for line in file:
                read = json.loads(line)
                yield _checked(_from_format_1(read) if heading["format"] == 1 else read)
                sound += 1
    except (OSError, EOFError, zlib.error, ValueError, LookupError, TypeError, AttributeError, OverflowError):
        raise InputError(f"{path} is damaged or cut short after {sound:,} runs. Nothing was restored.") from None


def _from_format_1(line: Any) -> Any:
    run = line["run"] | {"answered": line["run"]["complete"], "revision": 0, "baseline": None}
    sensitivities = [
        {"run_id": run["id"], "key": key, "asked": None, "result": text} for key, text in line["sweeps"].items()
    ]
    return {"run": run, "studies": sensitivities}


def _checked(line: Any) -> tuple[Columns, list[Columns]]:
    """Opens the run as its pages would."""
    run = _row_of(runs, line["run"])
    if not RUN_ID.fullmatch(run["id"]):
        raise ValueError
    if run["answered"] and not run["complete"]:  # as if its proof had been stopped
        run |= {"complete": True, "fingerprint": None, "starts": None}
    row: Any = SimpleNamespace(**run, under_way=False)
    Run.from_row(row)
    RunEntry.from_row(row)
    its_studies = [_row_of(studies, study | {"run_id": run["id"]}) for study in line["studies"]]
    for study in its_studies:
        asked, result = (json.loads(study[part] or "null") for part in ("asked", "result"))
        if asked is None:
            Sensitivity.from_dict(result)
    return run, its_studies


def _row_of(table: Table, values: Any) -> Columns:
    if not all(_fits(values[column.name], column) for column in table.c):
        raise ValueError
    return {column.name: values[column.name] for column in table.c}


def _fits(value: Any, column: Column) -> bool:
    return bool(column.nullable) if value is None else isinstance(value, column.type.python_type)
