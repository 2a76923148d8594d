"""One solve in a process of its own, timed from the launch, as a user of the command line would feel it."""

import json
import os
import re
import subprocess
import sys
import time
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path
from tempfile import TemporaryDirectory

from htgs.scenario import Scenario, parse_scenario
from htgs.schedule import Schedule
from htgs.solver.incumbents import Incumbents
from htgs.solver.run import Run
from htgs.solver.settings import Progress, Settings

Timeline = list[tuple[float, float]]  # seconds, and the cost in hand by then


@dataclass(frozen=True)
class Timed:
    schedule: Schedule
    seconds: float
    peak_mb: float
    timeline: Timeline
    refereed: bool | None  # None without a referee


def timed_solve(scenario: Scenario, settings: Settings, referee: Path | None = None) -> Timed:
    """`referee` is a script that takes a scenario file and a result file, and exits with 0 if every rule is kept."""
    with TemporaryDirectory() as folder:
        files = Path(folder, "scenario.json"), Path(folder, "result.json")
        files[0].write_text(json.dumps(scenario.to_dict()), encoding="utf-8")
        command = [sys.executable, "-m", __name__, *map(str, files), settings.model_dump_json(), str(time.time())]
        one_thread = os.environ | {"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1"}
        figures = json.loads(subprocess.run(command, env=one_thread, stdout=subprocess.PIPE, check=True).stdout)
        verdict = subprocess.run([sys.executable, referee, *files], capture_output=True) if referee else None
        refereed = verdict.returncode == 0 if verdict else None
        return Timed(Schedule.model_validate_json(files[1].read_bytes()), **figures, refereed=refereed)


def _child(scenario_file: str, result_file: str, settings_json: str, launched: str) -> None:
    import_module("htgs.cli.app")  # the command line's own start-up counts
    timeline: Timeline = []

    def heard(progress: Progress) -> None:
        if progress.best_cost is not None:
            timeline.append((time.time() - float(launched), progress.best_cost))

    scenario = parse_scenario(json.loads(Path(scenario_file).read_bytes()))
    start_up = time.time() - float(launched)
    run = Run(scenario, Settings.model_validate_json(settings_json), heard)
    schedule = run.solve()
    Path(result_file).write_text(json.dumps(schedule.to_dict()), encoding="utf-8")
    seconds, peak_mb = time.time() - float(launched), _peak_mb()
    if run.settings.method == "exact":
        timeline = [(start_up + seconds, cost) for seconds, cost in _audited_answers(run)]
    elif run.settings.method == "paper":
        timeline = []
    if schedule.total_cost is not None:
        timeline.append((seconds, schedule.total_cost))
    print(json.dumps({"seconds": seconds, "peak_mb": peak_mb, "timeline": timeline}))


def _peak_mb() -> float:
    """From Linux's own record, since `ru_maxrss` starts at the size of the parent."""
    (kilobytes,) = re.findall(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text(encoding="utf-8"))
    return int(kilobytes) / 1024


def _audited_answers(run: Run) -> Timeline:
    """When `exact` would have had each schedule in hand, had it stopped there and dispatched that one alone."""
    timeline = []
    for answer in run.exact.answers if run.exact else []:
        incumbents, began = Incumbents(run.system), time.monotonic()
        incumbents.dispatch(answer.found.commitment, answer.found.outputs)
        if incumbents.best_cost is not None:
            timeline.append((answer.seconds + time.monotonic() - began, incumbents.best_cost))
    return timeline


if __name__ == "__main__":
    _child(*sys.argv[1:])
