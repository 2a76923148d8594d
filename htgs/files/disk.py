"""Reading and writing whole files, with the system's refusals put in words."""

import os
import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from htgs.errors import Fault, InputError
from htgs.files.limits import MAX_FILE_BYTES, check_size

AnyPath = str | os.PathLike[str]


def read_bytes(path: AnyPath, limit: int = MAX_FILE_BYTES) -> bytes:
    with _in_words(path, "read"), Path(path).open("rb") as file:
        content = file.read(limit + 1)
    check_size(len(content), limit)
    return content


def write_bytes(path: AnyPath, content: bytes) -> None:
    """All or nothing: a full disk or an interruption leaves an earlier file as it was."""
    with _in_words(path, "written"):
        if _is_stream(Path(path)):
            Path(path).write_bytes(content)
            return
        target = Path(path).resolve()
        with _draft_beside(target) as draft:
            draft.write_bytes(content)
            if target.exists():
                draft.chmod(target.stat().st_mode)
            draft.replace(target)


def check_writable(path: AnyPath) -> None:
    """Raises now what `write_bytes` would raise after a long solve."""
    with _in_words(path, "written"):
        if not _is_stream(Path(path)):
            with _draft_beside(Path(path).resolve()) as draft:
                draft.touch()


@contextmanager
def naming_file(path: AnyPath) -> Iterator[None]:
    """Puts the file's name before each fault, for a command that reads several files."""
    try:
        yield
    except InputError as error:
        name = os.fspath(path)
        places = (name if fault.place in (None, name) else f"{name}, {fault.place}" for fault in error.faults)
        raise InputError(replace(fault, place=at) for fault, at in zip(error.faults, places, strict=True)) from None


def _is_stream(path: Path) -> bool:
    return path.is_char_device() or path.is_fifo() or path.parent in (Path("/dev"), Path("/dev/fd"))


@contextmanager
def _draft_beside(target: Path) -> Iterator[Path]:
    if target.exists():
        target.open("ab").close()  # replacing it would pass over a read-only file's protection
    draft = target.parent / f".htgs-{secrets.token_hex(6)}.tmp"
    try:
        yield draft
    finally:
        draft.unlink(missing_ok=True)


@contextmanager
def _in_words(path: AnyPath, verb: str) -> Iterator[None]:
    try:
        yield
    except BrokenPipeError:
        raise
    except OSError as error:
        if isinstance(error, FileNotFoundError):
            reason = "there is no such file" if verb == "read" else "its folder does not exist"
        elif isinstance(error, IsADirectoryError):
            reason = "it is a folder"
        elif isinstance(error, PermissionError):
            reason = "permission is denied, or another program has it open"
        else:
            reason = (error.strerror or str(error)).lower()
        raise InputError(Fault(f"cannot be {verb}: {reason}", place=os.fspath(path))) from None
