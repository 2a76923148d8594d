"""The benchmark's findings as Markdown."""

import statistics
from collections.abc import Iterable, Sequence

from benchmarks.load import estimates, listing, sizing
from benchmarks.load.crowd import MOST_SLOWDOWN, Outcome, percentile_95
from benchmarks.load.trial import Fault, Survival

TEAMS = (10, 100, 1000)

Trials = dict[str, dict[Fault, Survival | None]]  # by size; None where the fault was not survived


def load_section(outcome: Outcome, lists: listing.Listing) -> str:
    idle, loaded = percentile_95(outcome.idle_s), percentile_95(outcome.loaded_s)
    medians = f"{statistics.median(outcome.idle_s):.2f} s, {statistics.median(outcome.loaded_s):.2f} s"
    mix = (
        f"The runs fell due within {outcome.due_in_s:.0f} s, and the last ended after {outcome.seconds:.0f} s. "
        f"{outcome.full_days} were the Taipower day, {outcome.storage_days} a two-hour day with storage, and "
        f"{outcome.runs - outcome.full_days - outcome.storage_days} that day without it. "
        f"The cores were {outcome.busy_share:.0%} busy."
    )
    table = _table(
        (f"{outcome.people} people, {outcome.runs:,} runs", "Measured", "Target"),
        [
            ("Finished", f"{outcome.finished:,}", f"{outcome.runs:,}"),
            ("Hung, refused or failed", outcome.runs - outcome.finished, 0),
            ("Lost", outcome.lost, 0),
            ("Shown to the wrong person", outcome.misdirected, 0),
            ("Requests that the server refused", outcome.failures, 0),
            (
                "From Run to the finished page: median, 95th percentile, longest",
                ", ".join(f"{of(outcome.waits_s):.1f} s" for of in (statistics.median, percentile_95, max)),
                "",
            ),
            ("Most solves seen at once", outcome.most_solves, f"at most {outcome.cores}"),
            (f"A saved run's page, idle and under load ({len(outcome.loaded_s)} openings): median", medians, ""),
            (
                "The same, 95th percentile",
                f"{idle:.2f} s, {loaded:.2f} s: {loaded / idle:.1f} times",
                f"at most {MOST_SLOWDOWN} times",
            ),
            (
                f"My runs with {listing.FEW} runs and with {listing.MANY:,}: median",
                f"{lists.few_s:.3f} s, {lists.many_s:.3f} s: {lists.many_s / lists.few_s:.1f} times",
                f"at most {listing.MOST_SLOWDOWN} times",
            ),
        ],
    )
    return f"{mix}\n\n{table}"


def faults_section(trials: Trials) -> str:
    faults = dict.fromkeys(fault for tried in trials.values() for fault in tried)
    rows = [
        (_name(fault), *(_ending(tried[fault]) if fault in tried else "" for tried in trials.values()))
        for fault in faults
    ]
    legend = 'Time from the fault to the finished run. With "Retry", the page first showed a message with that button.'
    return f"{legend}\n\n{_table(('Fault during a solve', *trials), rows)}"


def estimates_section(tried: list[estimates.Tried]) -> str:
    heading = ("What-if", "Estimate's error", "Its time", "Run's first answer", "Whole run", "Share of the run's time")
    rows = [
        (
            one.what_if,
            f"{one.error:+.2%}",
            *(f"{seconds:.1f} s" for seconds in (one.estimate_s, one.first_answer_s, one.run_s)),
            f"{one.estimate_s / one.run_s:.0%}",
        )
        for one in tried
    ]
    targets = ("Target", f"±{estimates.MOST_ERROR:.1%}", "", "", "", f"{estimates.MOST_SHARE_OF_TIME:.0%}")
    return _table(heading, [*rows, targets])


def sizing_section(cost: sizing.Cost) -> str:
    measured = [
        ("Processor time of a run, with its saving, its proof and its page", f"{cost.run_cpu_s:.1f} s"),
        ("Wait from Run to the first answer; to the end", f"{cost.answer_wait_s:.1f} s; {cost.run_wait_s:.1f} s"),
        ("Processor time to open a saved run", f"{cost.opening_cpu_s:.2f} s"),
        ("Memory of a solve; of the server without solves", f"{cost.solve_mb:.0f} MB; {cost.server_mb:.0f} MB"),
        ("Stored for a run", f"{cost.stored_mb * 1000:.0f} kB"),
    ]
    assumed = (
        f"Assumed: in the busiest hour each manager makes {sizing.RUNS_IN_BUSIEST_HOUR} such runs and opens "
        f"{sizing.OPENINGS_IN_BUSIEST_HOUR}, and keeps {sizing.RUNS_A_YEAR:,} a year. Cores are at most "
        f"{sizing.BUSY_SHARE:.0%} busy, and a server has up to {sizing.MOST_CORES_A_SERVER}. "
        "The system's and PostgreSQL's own needs come on top."
    )
    heading = ("Managers", "Busy cores", "Cores to have", "Size", "Memory in all", "Stored in a year")
    teams = _table(heading, [(f"{managers:,}", *_needs(sizing.needs(managers, cost))) for managers in TEAMS])
    return "\n\n".join((_table(("A default run of the Taipower day", "Measured"), measured), assumed, teams))


def _needs(needs: sizing.Needs) -> tuple[object, ...]:
    size = "one server" if needs.servers == 1 else f"many servers ({needs.servers})"
    memory, stored = f"{needs.memory_gb:.1f} GB", f"{needs.stored_gb_a_year:,.1f} GB"
    return f"{needs.busy_cores:.1f}", needs.cores, size, memory, stored


def _name(fault: Fault) -> str:
    return fault.__name__.replace("_", " ").capitalize().replace("celery", "Celery")


def _ending(survival: Survival | None) -> str:
    if survival is None:
        return "NOT SURVIVED"
    return f"{survival.seconds:.0f} s{', Retry' if survival.message else ''}"


def _table(heading: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    return "\n".join(f"| {' | '.join(map(str, row))} |" for row in (heading, ["---"] * len(heading), *rows))
