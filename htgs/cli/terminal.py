"""Answers to standard output and messages to standard error, whatever those turn out to be."""

import io
import os
import re
import sys
from collections.abc import Iterable
from enum import IntEnum
from typing import TextIO

from htgs.errors import InputError

_LONGEST_LIST = 200
_TERMINAL_CODES = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")
_PLAIN_SIGNS = {"−": "-", "–": "-", "—": "-", "×": "x", "→": "->", "³": "3", "²": "2", "…": "...", "’": "'"}


class ExitStatus(IntEnum):
    BROKEN_RULE = 1
    BAD_INPUT = 2
    INFEASIBLE = 3
    INTERRUPTED = 130


def prepare_streams() -> None:
    """A console that cannot show a name shows its escape instead."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")


def answer(*lines: str) -> None:
    try:
        _write(sys.stdout, lines)
    except OSError as error:
        _abandon(sys.stdout)
        if not isinstance(error, BrokenPipeError):  # a reader that has seen enough, such as head, is no fault
            raise InputError(f"Standard output cannot be written: {error.strerror}.") from None


def tell(*lines: str) -> None:
    try:
        _write(sys.stderr, lines)
    except OSError:
        _abandon(sys.stderr)


def tell_faults(error: InputError) -> None:
    if len(error.faults) == 1:
        tell(f"Error: {error}")
    else:
        tell(f"Error: the input has {len(error.faults):,} faults.", *listed(error.faults))


def listed(items: Iterable[object]) -> list[str]:
    lines = [f"  {item}" for item in items]
    more = len(lines) - _LONGEST_LIST
    return [*lines[:_LONGEST_LIST], f"  … and {more:,} more."] if more > 0 else lines


def printable(text: str) -> str:
    """A name cannot move the cursor or clear the screen."""
    return _TERMINAL_CODES.sub(lambda code: repr(code[0])[1:-1], text)


def _write(stream: TextIO | None, lines: Iterable[str]) -> None:
    if stream is None:
        return
    text = printable("".join(f"{line}\n" for line in lines))
    for sign, plain in _PLAIN_SIGNS.items():
        if not sign.encode(stream.encoding or "utf-8", "ignore"):
            text = text.replace(sign, plain)
    stream.write(text)
    stream.flush()


def _abandon(stream: TextIO) -> None:
    """Otherwise Python fails once more, aloud, when it flushes the stream at exit."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
