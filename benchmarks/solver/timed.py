"""One solve in a process of its own, timed from the launch, as a user of the command line would feel it.

Times are the process's CPU seconds. With one thread they equal the clock's on an idle machine, and stay near that on a
busy one.
"""

import json
import os
import re
import subprocess
import sys
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path
from tempfile import TemporaryDirectory
from time import process_time
from typing import Any

from htgs.scenario import Scenario, parse_scenario
from htgs.solver import solve
from htgs.solver.settings import Progress, Settings

ONE_THREAD = os.environ | {"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1"}


@dataclass(frozen=True)
class Answer:
    seconds: float
    cost: float  # inf where none was found
    gap: float
    bound: float
    peak_mb: float


@dataclass(frozen=True)
class Timed:
    first: Answer  # for hybrid, the GA's: it is what `--method ga` gives
    last: Answer
    goal_seconds: float | None  # when the search first held a cost at or under the goal
    refereed: bool | None  # None without a referee


def timed_solve(
    scenario: Scenario, settings: Settings, referee: Path | None = None, goal: float = 0, *, race: bool = False
) -> Timed:
    """`referee` takes a scenario file and a result file, and exits with 0 if every rule is kept.

    A race ends at its goal.
    """
    with TemporaryDirectory() as folder:
        files = Path(folder, "scenario.json"), Path(folder, "result.json")
        files[0].write_text(json.dumps(scenario.to_dict()), encoding="utf-8")
        command = [
            sys.executable,
            "-m",
            __name__,
            *map(str, files),
            settings.model_dump_json(),
            str(goal),
            "race" * race,
        ]
        figures = json.loads(subprocess.run(command, env=ONE_THREAD, stdout=subprocess.PIPE, check=True).stdout)
        verdict = subprocess.run([sys.executable, referee, *files], capture_output=True) if referee else None
    first, last = (Answer(**figures["answers"][index]) for index in (0, -1))
    return Timed(first, last, figures["goal_seconds"], verdict.returncode == 0 if verdict else None)


def _child(scenario_file: str, result_file: str, settings_json: str, goal: str, race: str) -> None:
    import_module("htgs.cli.app")  # the command line's own start-up counts
    figures: dict[str, Any] = {"answers": [], "goal_seconds": None}

    def keep(schedule: Any) -> None:
        known = {key: getattr(schedule, key, None) for key in ("total_cost", "gap", "lower_bound")}
        cost, gap, bound = (float("inf") if value is None else value for value in known.values())
        figures["answers"].append(vars(Answer(process_time(), cost, gap, bound, peak_mb())))

    def heard(progress: Progress) -> None:
        if progress.schedule:
            keep(progress.schedule)
        if figures["goal_seconds"] is None and progress.best_cost is not None and progress.best_cost <= float(goal):
            figures["goal_seconds"] = process_time()
            if race:
                keep(None)
                print(json.dumps(figures), flush=True)
                os._exit(0)

    scenario = parse_scenario(json.loads(Path(scenario_file).read_bytes()))
    schedule = solve(scenario, Settings.model_validate_json(settings_json), heard)
    Path(result_file).write_text(json.dumps(schedule.to_dict()), encoding="utf-8")
    keep(schedule)
    print(json.dumps(figures))


def peak_mb(status: str | None = None) -> float:
    """From Linux's own record, since `ru_maxrss` starts at the size of the parent."""
    (kilobytes,) = re.findall(r"VmHWM:\s*(\d+)", status or Path("/proc/self/status").read_text(encoding="utf-8"))
    return int(kilobytes) / 1024


if __name__ == "__main__":
    _child(*sys.argv[1:])
