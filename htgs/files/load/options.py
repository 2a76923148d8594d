"""What a reading is told, what it gives, and what it asks when the file can be read in several ways."""

import shlex
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from typing import Annotated, Any, Literal

from pydantic import Field, ValidationError

from htgs.errors import InputError
from htgs.scenario.fields import LARGEST_NUMBER, Record
from htgs.scenario.validation import faults_of

_MOST_LISTED = 40


class LoadOptions(Record):
    """Each is needed only where the file leaves it open."""

    columns: tuple[str, ...] = ()  # headers, positions from 1, or names of rows; several, or "all", are added
    day: str | None = None  # YYYY-MM-DD, or a number from 1 where the file has no dates
    scale: Annotated[float, Field(gt=0, le=LARGEST_NUMBER)] | None = None  # MW per unit in the file
    dates: Literal["day-first", "month-first", "year-first"] | None = None
    stamps: Literal["beginning", "ending"] | None = None
    decimal: Literal["point", "comma"] | None = None
    minutes: Literal[5, 10, 15, 20, 30, 60] | None = None  # of a row that has no time of day
    clock_change: bool = False  # an hour of the night that is missing or repeated is no fault
    time_zone: str | None = None  # whose midnight divides a file that is stamped in UTC

    def answered(self, **answers: Any) -> "LoadOptions":
        """With these answers too. Raises InputError where one is not valid."""
        try:
            return LoadOptions.model_validate({**self.model_dump(), **answers})
        except ValidationError as error:
            raise InputError(faults_of(error, LoadOptions)) from None


@dataclass(frozen=True)
class LoadProfile:
    load_mw: list[float]
    label: str = ""  # the day or the column, for people
    day: date | None = None
    notes: tuple[str, ...] = ()  # what was assumed


@dataclass(frozen=True)
class Choice:
    label: str
    value: Any  # for the question's option


class LoadQuestion(InputError):
    """The file can be read in several ways. Setting `option` to one choice's value settles it."""

    def __init__(self, option: str, question: str, choices: Sequence[Choice]) -> None:
        self.option, self.question, self.choices = option, question, list(choices)
        lines = [f"  {self._flags(choice)}" for choice in choices]
        if len(lines) > _MOST_LISTED:
            lines[_MOST_LISTED - 1 : -1] = [f"  … {len(lines) - _MOST_LISTED:,} more …"]
        adding = (
            ["Give --column several times to add them up, or --column all."]
            if option == "columns" and len(lines) > 1
            else []
        )
        super().__init__("\n".join([question, *lines, *adding]))

    def _flags(self, choice: Choice) -> str:
        flag = "--column" if self.option == "columns" else f"--{self.option.replace('_', '-')}"
        value = f"{choice.value:g}" if isinstance(choice.value, float) else str(choice.value)
        flags = flag if choice.value is True else f"{flag} {_quoted(value)}"
        return flags if choice.label == value else f"{flags}  ({choice.label})"


def _quoted(word: str) -> str:
    """Double quotes where they are safe, since every shell takes them."""
    if shlex.quote(word) == word or set(word) & set('"$`\\!'):
        return shlex.quote(word)
    return f'"{word}"'
