"""Which runs an address compares, and how far they have got."""

from dataclasses import dataclass
from typing import Any, Self

from htgs.store import Run
from htgs.studies.comparison import MOST_RUNS, Comparison, compare
from htgs.studies.week_findings import as_days_in_a_row
from htgs.web.links import compare_href
from htgs.web.saved import as_compared, existing
from htgs.web.sent import fields


@dataclass(frozen=True)
class Selection:
    run_ids: list[str]
    baseline: str | None = None  # the first, unless it is another of them
    week: bool = False  # they follow each other, so their sum means something

    @classmethod
    def from_query(cls, query: Any) -> Self:
        """One run past the most is kept, to tell that there were too many."""
        query = fields(query)
        given = (part.strip() for part in str(query.get("runs", "")).split(","))
        run_ids = list(dict.fromkeys(filter(None, given)))[: MOST_RUNS + 1]
        return cls(run_ids, str(query.get("baseline", "")) or None, bool(query.get("week")))

    def to_query(self) -> dict[str, str]:
        return {"runs": ",".join(self.run_ids), "baseline": self.baseline or "", "week": "1" * self.week}

    @property
    def href(self) -> str:
        named = self.baseline in self.run_ids[0 if self.week else 1 :]
        return compare_href(self.run_ids) + f"&baseline={self.baseline}" * named + "&week=1" * self.week

    def runs(self) -> list[Run]:
        return existing(self.run_ids[:MOST_RUNS])

    def compared(self, runs: list[Run]) -> Comparison:
        """Of those of `runs` that have a schedule. Raises InputError if they are too few."""
        solved = [run for run in runs if run.schedule]
        baseline = next((place for place, run in enumerate(solved) if run.id == self.baseline), None)
        if baseline is None:  # a week's dearest day is the one to explain, so it is not the baseline
            costs = _costs(solved)
            baseline = min(costs, key=costs.__getitem__) if self.week and len(costs) > 2 and not dearest(solved) else 0
        comparison = compare([as_compared(run) for run in solved], baseline)
        return as_days_in_a_row(comparison) if self.week else comparison


def dearest(runs: list[Run]) -> int:
    """Its place, among those that are served."""
    costs = _costs(runs)
    return max(costs, key=costs.__getitem__, default=0)


def _costs(runs: list[Run]) -> dict[int, float]:
    costs = (run.schedule.total_cost if run.schedule else None for run in runs)
    return {place: cost for place, cost in enumerate(costs) if cost is not None}
