"""Load files read with the answers given so far: the questions met on the way, and a preview of the open one."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

from htgs.errors import InputError
from htgs.files.load import Choice, LoadFile, LoadOptions, LoadProfile, LoadQuestion, scaled_to_peak
from htgs.files.load.reader import MAX_DAYS

MOST_PREVIEWED = 6
Answers = Mapping[str, Any]  # by option, as text; `columns` and `day` may hold several


@dataclass
class Interview:
    questions: dict[str, LoadQuestion] = field(default_factory=dict)  # by option, answered or not
    unanswered: LoadQuestion | None = None
    previews: list[tuple[str, list[float]]] = field(default_factory=list)  # of its choices
    profiles: list[LoadProfile] = field(default_factory=list)
    error: InputError | None = None


def interview(files: Sequence[LoadFile], answers: Answers, several: bool) -> Interview:
    """The answers hold for every file. With `several`, each gives all its days."""
    found = Interview()
    for file in files:
        given = {key: value for key in ("columns", "scale", "stamps", "time_zone") if (value := answers.get(key))}
        try:
            found.profiles += _read_through(file, given, answers, several, found.questions)
        except LoadQuestion as question:
            previews = _previews(file, given, answers, question)
            return Interview(found.questions, question, previews)
        except InputError as error:
            return Interview(found.questions, error=error)
    if all(profile.day for profile in found.profiles):
        found.profiles.sort(key=lambda profile: str(profile.day))
    if len(found.profiles) > MAX_DAYS:
        return Interview(found.questions, error=InputError(f"That makes more than {MAX_DAYS} days."))
    return found


def to_peak(profiles: list[LoadProfile], peak_mw: float) -> list[LoadProfile]:
    """All by one factor, so that a quiet day stays quieter than a busy one."""
    highest = max(max(profile.load_mw) for profile in profiles)
    return [scaled_to_peak(each, peak_mw * (max(each.load_mw) / highest if highest else 1)) for each in profiles]


def _read(file: LoadFile, given: dict[str, Any], several: bool) -> list[LoadProfile]:
    days = _listed(given.get("day"))
    options = LoadOptions().answered(**{**given, "day": days[0] if days and not several else None})
    return file.profiles(options, days) if several else [file.profile(options)]


def _listed(answer: Any) -> list[Any]:
    return answer if isinstance(answer, list) else [] if answer is None else [answer]


def _read_through(
    file: LoadFile, given: dict[str, Any], answers: Answers, several: bool, asked: dict[str, LoadQuestion]
) -> list[LoadProfile]:
    """Adds each answer to `given` once its question comes up, so that one left from another reading does no harm."""
    while True:
        try:
            return _read(file, given, several)
        except LoadQuestion as question:
            asked[question.option] = question
            offered = {str(choice.value): choice.value for choice in question.choices}
            picked = [offered[str(each)] for each in _listed(answers.get(question.option)) if str(each) in offered]
            if question.option in given or not picked:
                raise
            given[question.option] = picked if question.option in ("columns", "day") else picked[0]


def _previews(
    file: LoadFile, given: dict[str, Any], answers: Answers, question: LoadQuestion
) -> list[tuple[str, list[float]]]:
    """Each choice's load, with the first choice of any question that would follow."""
    previews = []
    for choice in question.choices[:MOST_PREVIEWED]:
        assumed = _with(given, question.option, choice)
        with suppress(InputError):
            for _ in LoadOptions.model_fields:
                try:
                    previews.append((choice.label, _read_through(file, assumed, answers, False, {})[0].load_mw))
                    break
                except LoadQuestion as following:
                    assumed = _with(assumed, following.option, following.choices[0])
    return previews


def _with(given: dict[str, Any], option: str, choice: Choice) -> dict[str, Any]:
    return {**given, option: [choice.value] if option == "columns" else choice.value}
