"""One progress bar for a study that takes several solves."""

from htgs.solver.settings import OnProgress, Progress


def part_of(progress: OnProgress | None, begin: float, end: float, title: str) -> OnProgress | None:
    """A listener for one solve, which fills the study's bar from `begin` to `end`."""
    if progress is None:
        return None

    def report(step: Progress) -> None:
        stage = f"{title}: {step.stage[:1].lower()}{step.stage[1:]}"
        progress(Progress(stage, begin + (end - begin) * step.fraction, step.best_cost))

    return report
