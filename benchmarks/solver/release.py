"""`ga` beside that of an earlier commit, through each one's own command line: cost, time and memory."""

import json
import subprocess
import sys
from compileall import compile_dir
from concurrent.futures import Executor
from pathlib import Path
from statistics import geometric_mean, median
from tempfile import TemporaryDirectory

from benchmarks.solver.cases import ROOT, Case
from benchmarks.solver.costs import SEEDS
from benchmarks.solver.table import header, percent, row, verdicts
from benchmarks.solver.timed import ONE_THREAD, peak_mb

_MEASURED = """import atexit, runpy, time
atexit.register(lambda: print(open("/proc/self/status").read(), time.process_time()))
runpy.run_module("htgs", run_name="__main__")"""


def compare_with(commit: str, cases: list[Case], pool: Executor) -> bool:
    with TemporaryDirectory() as folder:
        archive = subprocess.run(["git", "archive", commit], cwd=ROOT, stdout=subprocess.PIPE, check=True).stdout
        subprocess.run(["tar", "-x", "-C", folder], input=archive, check=True)
        compile_dir(folder, quiet=1)
        trees = Path(folder), ROOT
        solves = [[[pool.submit(_solve, tree, c, seed) for seed in range(SEEDS)] for tree in trees] for c in cases]
        header(f"Against {commit}", "Cost %", "Time, times", "Memory, times")
        changes = []
        for case, both in zip(cases, solves, strict=True):
            old, new = ([median(each) for each in zip(*(s.result() for s in own), strict=True)] for own in both)
            changes.append([now / then for then, now in zip(old, new, strict=True)])
            row(case.name, percent(changes[-1][0] - 1), *(f"{times:.2f}" for times in changes[-1][1:]))
    cost, time, memory = zip(*changes, strict=True)
    return verdicts(
        [
            ("No median cost is 0.02% higher", f"at most {percent(max(cost) - 1)}%", max(cost) <= 1.0002),
            (
                "At most 1.1 times the time",
                f"mean {geometric_mean(time):.2f}, at most {max(time):.2f}",
                max(time) <= 1.1,
            ),
            ("At most 1.1 times the memory", f"at most {max(memory):.2f}", max(memory) <= 1.1),
        ]
    )


def _solve(tree: Path, case: Case, seed: int) -> tuple[float, float, float]:
    with TemporaryDirectory() as folder:
        scenario, result = Path(folder, "scenario.json"), Path(folder, "result.json")
        scenario.write_text(json.dumps(case.scenario.to_dict()), encoding="utf-8")
        options = "--method", "ga", "--seed", str(seed), "--quiet", "--out", str(result)
        command = [sys.executable, "-c", _MEASURED, "solve", str(scenario), *options]
        said = subprocess.run(command, cwd=tree, env=ONE_THREAD, capture_output=True, text=True, check=True).stdout
        return json.loads(result.read_bytes())["total_cost"], float(said.split()[-1]), peak_mb(said)
