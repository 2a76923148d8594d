"""The pieces that every page is built from."""

from htgs.web.components.chart_rows import chart_cards, paired_cards, paired_theme
from htgs.web.components.charts import chart_card, chart_theme
from htgs.web.components.layout import (
    aria_label,
    attributes,
    card,
    chips,
    colour_dot,
    data_table,
    fold,
    icon,
    jumps_to,
    link_button,
    local_time,
    page_heading,
    reload_button,
    run_dot,
    section_heading,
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
    notice,
    progress_state,
)
from htgs.web.components.terms import explained, term
from htgs.web.components.upload import upload_box, uploaded_bytes
