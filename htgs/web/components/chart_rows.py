"""Several charts as cards, one or two to a row."""

from dash import html
from dash.development.base_component import Component

from htgs.charts.run import Chart
from htgs.charts.theme import Theme
from htgs.web.components.charts import chart_card

# These follow assets/components.css. The first is a little low, since a chart bears more room better than less.
_TWO_COLUMNS_FROM_PX = 840
_BETWEEN_CHARTS_PX = 50


def paired_theme(full: Theme) -> Theme:
    """The theme for a card that shares its row."""
    return full if full.width_px < _TWO_COLUMNS_FROM_PX else Theme((full.width_px - _BETWEEN_CHARTS_PX) // 2)


def chart_cards(charts: dict[str, Chart], id_pattern: str) -> list[Component]:
    """A chart's key fills the braces of `id_pattern`."""
    return [
        chart_card(chart.title, chart.figure, name=id_pattern.format(key.replace("_", "-")), note=chart.caption)
        for key, chart in charts.items()
    ]


def paired_cards(charts: dict[str, Chart], id_pattern: str, full: Theme) -> Component:
    """Two to a row where there is room. A chart left over fills its row, so its legend need not be squeezed."""
    if len(charts) % 2 and not full.narrow:
        next(reversed(charts.values())).figure.update_layout(legend_x=0)
    return html.Div(chart_cards(charts, id_pattern), className="two-to-a-row")
