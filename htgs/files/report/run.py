"""The report of one run."""

from dataclasses import replace
from math import ceil

from htgs.charts.run import Chart, run_charts
from htgs.charts.saving import saving_charts
from htgs.charts.thermal import thermal_heatmap
from htgs.files import facts
from htgs.files.report.page import THEME, render
from htgs.studies.measures import ComparedRun
from htgs.text import money, number

_UNITS_ON_A_PAGE = 60


def run_report(run: ComparedRun) -> bytes:
    drawn = run_charts(run.scenario, run.schedule, theme=THEME).items()
    # How the search went is of no use in a meeting, nor is a chart of plants that the day does not have.
    charts = {key: chart for key, chart in drawn if key != "convergence" and chart.figure.data}
    # The heatmap takes a page, so the two charts of water come before it and share one.
    charts = {key: charts[key] for key in ("system", "hydro", "reservoirs") if key in charts} | charts
    return render(
        "run.html",
        title=run.label,
        run=run,
        findings=facts.findings(run),
        tiles=_tiles(run),
        groups=facts.schedule_facts(run),
        charts=[
            page for key, chart in charts.items() for page in (_paged(run, chart) if key == "thermal" else [chart])
        ],
        saving_findings=facts.saving_findings(run),
        saving_subject=facts.saving_subject(run),
        saving_groups=facts.saving_facts(run),
        saving_charts=saving_charts(run.scenario, run.saving, THEME).values() if run.saving else [],
        about=facts.about(run),
    )


def _tiles(run: ComparedRun) -> dict[str, str]:
    if (summary := run.summary) is None:
        return {}
    sums = {
        "Total cost": summary.total_cost,
        "Cost per MWh of load": summary.cost_per_mwh,
        "Of which priced shortage": summary.shortage_cost or None,
        f"Saved by {facts.saving_subject(run)}": run.saving.saving
        if run.saving and facts.saving_subject(run)
        else None,
    }
    tiles = {label: money(value, run.scenario.currency) for label, value in sums.items() if value is not None}
    tiles["Peak load"] = f"{number(summary.peak_load_mw)} MW"
    return tiles | ({"CO₂": f"{number(summary.co2_t)} t"} if summary.co2_t else {})


def _paged(run: ComparedRun, whole: Chart) -> list[Chart]:
    """A printer would cut a tall heatmap through a row, and leave the later pages with no hours."""
    kinds = list(dict.fromkeys(unit.kind for unit in run.scenario.thermal))
    units = sorted(run.scenario.thermal, key=lambda unit: kinds.index(unit.kind))
    if (pages := ceil(len(units) / _UNITS_ON_A_PAGE)) <= 1:
        return [whole]
    size = ceil(len(units) / pages)
    parts = (run.scenario.model_copy(update={"thermal": units[at : at + size]}) for at in range(0, len(units), size))
    return [
        replace(whole, title=f"{whole.title}, {page} of {pages}", figure=thermal_heatmap(part, run.schedule, THEME))
        for page, part in enumerate(parts, 1)
    ]
