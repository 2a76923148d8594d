"""Each thing that can go wrong, done to a site in the middle of a solve and then put right."""

from benchmarks.load.services import wait_for
from benchmarks.load.site import is_alive
from benchmarks.load.trial import Fault, Trial
from htgs.files.examples import read_example
from htgs.solver.settings import Settings
from htgs.store.queue import MOST_ATTEMPTS
from htgs.web.jobs.service import Jobs


def killed_solve(trial: Trial) -> None:
    trial.kill_solver()


def solve_killed_at_every_try(trial: Trial) -> None:
    for _ in range(MOST_ATTEMPTS - 1):
        trial.kill_solver()
        trial.catch_solver()
    trial.kill_solver()
    trial.wait_for_message()
    trial.person.click("retry")


def dropped_polls(trial: Trial) -> None:
    """The background callback is never asked after again, and the page is silent until the run is over."""
    assert trial.person.background, "Run started no background callback"
    trial.person.background.clear()
    trial.release_solver()
    wait_for(lambda: trial.site.store.state(trial.run_id).complete, "the run to finish unwatched")


def killed_web_workers(trial: Trial) -> None:
    workers = trial.site.web_workers()
    orphans = [process for worker in workers for process in worker.children(recursive=True)]
    for worker in workers:
        worker.kill()
    trial.release_solver()
    wait_for(lambda: not any(map(is_alive, orphans)), "the dead workers' processes to end")


def one_celery_worker_killed(trial: Trial) -> None:
    trial.site.end(trial.site.role_of(trial.solver), gently=False)


def every_celery_worker_killed(trial: Trial) -> None:
    for role in trial.site.workers:
        trial.site.end(role, gently=False)
    trial.wait_for_message()
    trial.site.start()


def restart(trial: Trial) -> None:
    for role in trial.site.roles:
        trial.site.end(role, gently=True)
    trial.site.start()


def three_deploys(trial: Trial) -> None:
    """The server that holds the solve is stopped in order and started again, as often as a crash may happen."""
    for deploy in range(MOST_ATTEMPTS):
        if deploy:
            trial.catch_solver()
        trial.site.end(trial.site.role_of(trial.solver), gently=True)
        assert [job.crashes for job in trial.queue.rows(str(trial.run_id))] == [0], "a deploy counted as a crash"
        trial.site.launch()
    trial.site.start()


def every_core_on_endless_studies(trial: Trial) -> None:
    """They are another person's, and take the cores before this one's next run is asked for."""
    trial.release_solver()
    trial.person.wait("finished")
    jobs, endless = Jobs(trial.site.store, trial.queue), Settings(method="paper", generations=20_000, population=1000)
    days = jobs.submit_week("another", [read_example()] * (trial.site.most_solves + 1), settings=endless)
    try:
        wait_for(lambda: len(trial.site.solver_ids()) == trial.site.most_solves, "the cores to fill")
        trial.run_id = trial.run_anew()
        trial.person.wait("finished")
        assert all(jobs.status(day).active for day in days), "a study was lost"
    finally:
        for day in days:
            jobs.cancel("another", day)


def power_cut(trial: Trial) -> None:
    trial.site.cut_power()
    trial.site.start()


def full_disk(trial: Trial) -> None:
    with trial.site.full_disk():
        trial.release_solver()
        trial.wait_for_message()
        assert trial.run_anew() is None and "disk" in trial.person.refusal, "a new run was not refused in words"


def database_away(trial: Trial) -> None:
    assert trial.site.postgres
    with trial.site.postgres.away():
        _solve_without_database(trial)


def database_frozen(trial: Trial) -> None:
    assert trial.site.postgres
    with trial.site.postgres.frozen():
        _solve_without_database(trial)


def _solve_without_database(trial: Trial) -> None:
    trial.release_solver()
    trial.wait_for_message()
    assert trial.site.health() == 503, "the health check saw nothing wrong"
    trial.wait_for_solver_to_idle()  # it then has an answer that it cannot store


def redis_away(trial: Trial) -> None:
    """The run under way needs no Redis. One that is asked for meanwhile has its message lost."""
    assert trial.site.redis
    with trial.site.redis.away():
        trial.release_solver()
        trial.person.wait("finished")
        assert trial.site.health() == 503, "the health check saw nothing wrong"
        trial.run_id = trial.run_anew()
        assert "queue" in trial.person.status, "the new run did not wait in the queue"


_ANYWHERE = [
    killed_solve,
    solve_killed_at_every_try,
    dropped_polls,
    restart,
    three_deploys,
    power_cut,
    every_core_on_endless_studies,
]
ON_A_LAPTOP: list[Fault] = [*_ANYWHERE, full_disk]
ON_ONE_SERVER: list[Fault] = [*ON_A_LAPTOP, killed_web_workers]
ON_MANY_SERVERS: list[Fault] = [
    *_ANYWHERE,
    killed_web_workers,
    one_celery_worker_killed,
    every_celery_worker_killed,
    database_away,
    database_frozen,
    redis_away,
]
