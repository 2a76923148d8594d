"""`paper`, `ga` and `exact` side by side on every case: cost, bound and speed."""

from dataclasses import dataclass
from pathlib import Path
from statistics import geometric_mean, median

from benchmarks.solver.cases import Case
from benchmarks.solver.table import header, percent, row, verdicts
from benchmarks.solver.timed import Timed, timed_solve
from htgs.solver.settings import Settings

SEEDS = 5
_RACED = "taipower_", "recorded_", "kazarlis_100"
_OUTSIDE_SECONDS = {"kazarlis_100": 3, "": 9}  # an outside HiGHS model's quickest times to 0.1%, on another machine
_SAME_COST = 1e-6


@dataclass(frozen=True)
class Race:
    case: Case
    paper: Timed
    ga: list[Timed]  # by seed
    exact: Timed

    @property
    def runs(self) -> list[Timed]:
        return [self.paper, *self.ga, self.exact]

    @property
    def ga_excess(self) -> list[float]:
        return [self.case.excess(run.schedule) for run in self.ga]

    @property
    def ga_seconds(self) -> float:
        return median(run.seconds for run in self.ga)

    @property
    def exact_seconds(self) -> float:
        """To reach the median cost of `ga`; its whole time if it never did."""
        goal = self.case.best * (1 + median(self.ga_excess) + _SAME_COST)
        return min((seconds for seconds, cost in self.exact.timeline if cost <= goal), default=self.exact.seconds)

    @property
    def ga_gap(self) -> float:
        return median(float("inf") if run.schedule.gap is None else run.schedule.gap for run in self.ga)

    def cells(self) -> list[str]:
        paper, exact = (percent(self.case.excess(run.schedule)) for run in (self.paper, self.exact))
        never = "> " * (self.exact_seconds == self.exact.seconds)
        ga = [percent(share) for share in (median(self.ga_excess), max(self.ga_excess), self.ga_gap)]
        seconds = f"{self.paper.seconds:.0f}", f"{self.ga_seconds:.1f}", f"{never}{self.exact_seconds:.1f}"
        return [self.case.name, paper, *ga[:2], exact, ga[2], *seconds]


def run_races(cases: list[Case], exact_seconds: float, referee: Path | None) -> list[Race]:
    costs = "`paper` %", "`ga` median %", "`ga` worst %", "`exact` %", "`ga` over its bound %"
    header("Case", *costs, "`paper` s", "`ga` s", "`exact` s to `ga`'s cost")
    races = []
    for case in cases:
        every = [Settings(seed=seed) for seed in range(SEEDS)]
        every = [Settings(method="paper"), *every, Settings(method="exact", seconds=exact_seconds)]
        paper, *ga, exact = (timed_solve(case.scenario, settings, referee) for settings in every)
        races.append(Race(case, paper, ga, exact))
        row(*races[-1].cells())
    return races


def judge(races: list[Race]) -> bool:
    runs = [run for race in races for run in race.runs]
    sound = sum(run.schedule.feasible and run.refereed is not False for run in runs)
    checker = "the audit" if runs[0].refereed is None else "the audit and the outside referee"
    bounded = sum(_bounds_hold(race) for race in races)
    targets = [
        *_cost_targets(races),
        (f"Every run passes {checker}", f"{sound} of {len(runs)}", sound == len(runs)),
        ("No bound lies above a known cost", f"{bounded} of {len(races)} cases", bounded == len(races)),
        *_speed_targets([race for race in races if race.case.name.startswith(_RACED)]),
    ]
    for race in races:
        if race.case.name == "taipower_summer":
            targets.append(("Bound within 0.5% on taipower_summer", f"{percent(race.ga_gap)}%", race.ga_gap <= 5e-3))
    return verdicts(targets)


def _cost_targets(races: list[Race]) -> list[tuple[str, str, bool]]:
    targets = []
    for prefix, label, allowed in (
        ("kazarlis_10 ", "kazarlis_10", 1e-8),
        ("four_reservoirs", "four_reservoirs", 1e-4),
        ("rts_gmlc", "rts_gmlc", 5e-3),
        ("", "the rest", 1e-3),
    ):
        if group := [race for race in races if f"{race.case.name} ".startswith(prefix)]:
            middle, worst = (max(pick(race.ga_excess) for race in group) for pick in (median, max))
            target = f"`ga` on {label}: median within {round(allowed, 6):.2%}, worst seed within twice that"
            targets.append((target, f"{percent(middle)}%, {percent(worst)}%", middle <= allowed >= worst / 2))
            races = [race for race in races if race not in group]
    return targets


def _speed_targets(races: list[Race]) -> list[tuple[str, str, bool]]:
    if not races:
        return []
    own = geometric_mean(race.exact_seconds / race.ga_seconds for race in races)
    outside = geometric_mean(_OUTSIDE_SECONDS.get(r.case.name, _OUTSIDE_SECONDS[""]) / r.ga_seconds for r in races)
    return [
        ("`ga` twice as fast as `exact` to the same cost", f"{own:.1f} times", own >= 2),
        ("`ga` twice as fast as the outside model to 0.1%", f"{outside:.1f} times", outside >= 2),
    ]


def _bounds_hold(race: Race) -> bool:
    schedules = [run.schedule for run in race.runs if run.schedule.feasible]
    cheapest = min(race.case.best, *(schedule.total_cost or 0 for schedule in schedules))
    return all((schedule.lower_bound or 0) <= cheapest * (1 + 1e-8) for schedule in schedules)
