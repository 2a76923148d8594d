"""The pieces that every page is built from."""

from htgs.web.components.charts import chart_card, chart_theme
from htgs.web.components.layout import (
    card,
    chips,
    data_table,
    fold,
    icon,
    link_button,
    local_time,
    page_heading,
    reload_button,
    tile,
    tiles,
)
from htgs.web.components.poll import poller, polling
from htgs.web.components.share import share_box
from htgs.web.components.states import (
    bullet_list,
    empty_state,
    failed_state,
    fault_list,
    infeasible_state,
    notice,
    progress_state,
)
from htgs.web.components.terms import explained, term
from htgs.web.components.upload import upload_box, uploaded_bytes

__all__ = [
    "bullet_list",
    "card",
    "chart_card",
    "chart_theme",
    "chips",
    "data_table",
    "empty_state",
    "explained",
    "failed_state",
    "fault_list",
    "fold",
    "icon",
    "infeasible_state",
    "link_button",
    "local_time",
    "notice",
    "page_heading",
    "poller",
    "polling",
    "progress_state",
    "reload_button",
    "share_box",
    "term",
    "tile",
    "tiles",
    "upload_box",
    "uploaded_bytes",
]
