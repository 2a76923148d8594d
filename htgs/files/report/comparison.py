"""The report of a comparison."""

from htgs.charts.comparison import comparison_charts, contrast_charts
from htgs.files import facts
from htgs.files.report.page import THEME, render
from htgs.studies.comparison import Comparison


def comparison_report(comparison: Comparison) -> bytes:
    baseline = comparison.runs[comparison.baseline]
    return render(
        "comparison.html",
        title=facts.comparison_title(comparison),
        comparison=comparison,
        baseline=baseline,
        charts=comparison_charts(comparison, THEME).values(),
        contrasts=[(each, contrast_charts(comparison, each.index, THEME).values()) for each in comparison.contrasts],
        about={run.label: " ".join([*facts.findings(run)[:2], *facts.about(run).values()]) for run in comparison.runs},
    )
