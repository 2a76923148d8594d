"""The pieces that every page is built from."""

from htgs.web.components.charts import chart_card, chart_theme
from htgs.web.components.layout import card, data_table, fold, icon, link_button, page_heading, tile, tiles
from htgs.web.components.share import share_box
from htgs.web.components.states import (
    empty_state,
    failed_state,
    fault_list,
    infeasible_state,
    notice,
    progress_state,
)
from htgs.web.components.terms import explained, term

__all__ = [
    "card",
    "chart_card",
    "chart_theme",
    "data_table",
    "empty_state",
    "explained",
    "failed_state",
    "fault_list",
    "fold",
    "icon",
    "infeasible_state",
    "link_button",
    "notice",
    "page_heading",
    "progress_state",
    "share_box",
    "term",
    "tile",
    "tiles",
]
