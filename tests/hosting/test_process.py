"""One solve in a process of its own: its limits, and each way that it can end."""

import multiprocessing
import subprocess
import sys
from functools import partial

import psutil
import pytest

from benchmarks.load.services import wait_for
from benchmarks.load.site import is_alive
from htgs import solver
from htgs.errors import InputError
from htgs.solver.settings import Settings
from htgs.web.jobs import process
from htgs.web.jobs.process import Limits, SolveFailed, SolverCrashed, SolverDied, run_apart
from tests.hosting.bad_solves import hang, throw
from tests.support import SMALL, read_json, small

ROOMY = Limits(seconds=600, megabytes=2000)


def test_a_search_is_told_to_stop_before_the_time_limit():
    assert Limits(10, 1).applied_to(Settings()).seconds == 8
    assert Limits(10, 1).applied_to(Settings(seconds=3)).seconds == 3
    assert Limits(10, 1).applied_to(Settings(method="exact", seconds=9000)).seconds == 8
    assert ROOMY.applied_to(Settings(method="exact")).seconds == 60


def test_a_solve_that_will_not_stop_is_killed():
    with pytest.raises(SolveFailed, match=r"limit of 0\.3 seconds"):
        run_apart(hang, Limits(0.3, 2000), lambda _: None)


def test_no_process_is_left_when_the_watcher_gives_up():
    seen = []

    def give_up(progress):
        if progress:
            seen.append(psutil.Process(int(progress.stage)))
            raise KeyError

    with pytest.raises(KeyError):
        run_apart(hang, ROOMY, give_up)
    wait_for(lambda: not is_alive(seen[0]), "the process to end")


@pytest.mark.parametrize(
    ("error", "heard", "words"),
    [
        (InputError("Too few hours."), SolveFailed, "Too few hours"),
        (MemoryError(), SolveFailed, "2,000 MB"),
        (ZeroDivisionError(), SolverCrashed, "ZeroDivisionError"),
        (SystemExit(), SolverDied, None),
    ],
)
def test_each_way_for_a_solve_to_fail_is_told_apart(error, heard, words):
    with pytest.raises(heard, match=words):
        run_apart(partial(throw, error), ROOMY, lambda _: None)


def test_a_solve_also_runs_in_a_fresh_python_as_on_macos_and_windows(monkeypatch):
    monkeypatch.setattr(process, "_context", partial(multiprocessing.get_context, "spawn"))
    schedule = run_apart(partial(solver.solve, small("storage_pays")), ROOMY, lambda _: None)
    assert schedule.total_cost == pytest.approx(read_json(SMALL / "expected.json")["storage_pays"]["cost"])


def test_a_solver_does_without_the_store_and_the_pages():
    script = f"import sys, {process.__name__}; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout.split()
    assert "htgs.solver" in loaded and {"sqlalchemy", "dash", "pandas"}.isdisjoint(loaded)
