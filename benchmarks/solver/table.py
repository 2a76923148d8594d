"""Markdown tables, printed a row at a time, and the verdict on each target."""

Target = tuple[str, str, bool]  # the target, what was measured, and whether that meets it

printed: list[str] = []  # for the manual


def _say(lines: str) -> None:
    printed.append(lines)
    print(lines, flush=True)


def header(*titles: str) -> None:
    _say(f"\n| {' | '.join(titles)} |\n| --- |{' ---: |' * (len(titles) - 1)}")


def row(*cells: str) -> None:
    _say(f"| {' | '.join(cells)} |")


def percent(share: float) -> str:
    return "none found" if share == float("inf") else f"{round(100 * share, 3) + 0.0:.3f}".replace("-", "−")


def verdicts(targets: list[Target]) -> bool:
    header("Target", "Measured", "Met")
    for target, measured, met in targets:
        row(target, measured, "yes" if met else "**no**")
    return all(met for _, _, met in targets)
