"""Charts as cards, alone or two to a row, and the dot that ties a run's name to its lines."""

from collections.abc import Iterable

from dash import html
from dash.development.base_component import Component

from htgs.charts.run import Chart
from htgs.charts.theme import DARK_COLOURS, Theme
from htgs.web.components import chart_card

# These follow assets/studies.css.
_TWO_COLUMNS_FROM_PX = 976
_CARD_EDGES_PX = 34
_GAP_PX = 16


def paired_theme(full: Theme) -> Theme:
    """The theme for a card in `two_to_a_row`."""
    if full.width_px + _CARD_EDGES_PX < _TWO_COLUMNS_FROM_PX:
        return full
    return Theme((full.width_px - _CARD_EDGES_PX - _GAP_PX) // 2)


def as_cards(charts: dict[str, Chart], prefix: str) -> list[Component]:
    return [
        chart_card(chart.title, chart.figure, name=f"{prefix}-{key.replace('_', '-')}", note=chart.caption)
        for key, chart in charts.items()
    ]


def two_to_a_row(cards: Iterable[Component]) -> Component:
    """A card left over at the end fills its row."""
    return html.Div(list(cards), className="two-to-a-row")


def run_dot(place: int) -> Component:
    colour = Theme().series(place)
    return html.Span(className="run-dot", style={"--light": colour, "--dark": DARK_COLOURS[colour]})
