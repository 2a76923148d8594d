"""What the year's page asks, as its address holds it, and as much of the answer as is in."""

import hashlib
from collections.abc import Mapping
from dataclasses import dataclass, replace
from math import isfinite
from typing import Any, Self
from urllib.parse import urlencode

from htgs.errors import InputError
from htgs.scenario.validation import validated
from htgs.store import Run
from htgs.studies.investment import Investment
from htgs.studies.year import DAYS_IN_A_YEAR, Gain, Year, YearDay, check_year, saving_gain
from htgs.web.hosting import current_store
from htgs.web.links import href
from htgs.web.saved import result_of, title_of

MOST_DAYS = 12


@dataclass(frozen=True)
class YearQuestion:
    """Its numbers are as they were typed, and are checked when the year is worked out."""

    counts: dict[str, str]  # days a year, by run
    invest: str = ""  # the kind, a colon and the plant
    size: str = ""
    cost: str = ""

    @classmethod
    def from_query(cls, query: Any) -> Self:
        """`run=ID` is a year of that one day, and `days=ID:250,ID:115` one of several."""
        given = {key: str(value) for key, value in query.items()} if isinstance(query, Mapping) else {}
        days = given.get("days") or (f"{given['run']}:{DAYS_IN_A_YEAR}" if given.get("run") else "")
        counts = dict(part.partition(":")[::2] for part in days.split(",")[:MOST_DAYS] if part)
        return cls(counts, *(given.get(key, "") for key in ("invest", "size", "cost")))

    def to_query(self) -> dict[str, str]:
        days = ",".join(f"{run_id}:{count}" for run_id, count in self.counts.items())
        query = {"days": days, "invest": self.invest, "size": self.size, "cost": self.cost}
        return {key: value for key, value in query.items() if value}

    @property
    def href(self) -> str:
        return href(f"/year?{urlencode(self.to_query(), safe=':,')}")

    def with_day(self, run_id: str) -> Self:
        """The new day takes what is left of the year. Where nothing is, all the days share it evenly."""
        if run_id in self.counts:
            return self
        if len(self.counts) >= MOST_DAYS:
            raise InputError(f"A year can be made of at most {MOST_DAYS} days.")
        left = DAYS_IN_A_YEAR - sum(_number(count, "A number of days") or 0 for count in self.counts.values())
        if left >= 1:
            return replace(self, counts=self.counts | {run_id: f"{left:g}"})
        each, spare = divmod(DAYS_IN_A_YEAR, len(self.counts) + 1)
        shares = {day: str(each + (place < spare)) for place, day in enumerate([*self.counts, run_id])}
        return replace(self, counts=shares)

    @property
    def investment(self) -> Investment | None:
        kind, _, plant = self.invest.partition(":")
        if not kind:
            return None
        return validated(Investment, {"kind": kind, "plant": plant or None, "size": _number(self.size, "The size")})

    def checked(self) -> tuple[list[tuple[Run, float]], Investment | None, float | None]:
        """Raises InputError, or Refusal for a run that is gone."""
        days = [
            (current_store().get(run_id), _number(count, "A number of days") or 0)
            for run_id, count in self.counts.items()
        ]
        investment, cost = self.investment, _number(self.cost, "The cost")
        check_year([(run.scenario, count) for run, count in days], investment, cost)
        return days, investment, cost


def study_key(investment: Investment) -> str:
    return f"invest:{hashlib.sha256(investment.model_dump_json().encode()).hexdigest()[:32]}"


def year_so_far(question: YearQuestion) -> Year | None:
    """None until every day has its saving. The investment is left out until every day has its value."""
    days, investment, cost = question.checked()
    if not all(run.answered for run, _ in days):
        return None
    saved = [investment and result_of(run, study_key(investment)) for run, _ in days]
    gains = [Gain.model_validate(result) if result else None for result in saved]
    solved = [
        YearDay(title_of(run), run.scenario, count, saving_gain(run.scenario, run.saving), gain)
        for (run, count), gain in zip(days, gains, strict=True)
    ]
    return Year(solved) if None in gains else Year(solved, investment, cost)


def saved_year(query: Mapping[str, Any]) -> Year:
    if (year := year_so_far(YearQuestion.from_query(query))) is None:
        raise InputError("Not every day of this year is finished. Try again when its page shows the figures.")
    return year


def _number(text: str, what: str) -> float | None:
    try:
        value = float(text) if text else None
    except ValueError:
        value = float("nan")
    if value is not None and not isfinite(value):
        raise InputError(f'{what} must be a number, not "{text[:40]}".')
    return value
