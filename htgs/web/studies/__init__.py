"""What takes several schedules: the comparison, the working week, and the saving from pumped storage."""

from dash import Dash

from htgs.web.studies import compare, picker, sweeps, waiting, week
from htgs.web.studies.compare import compare_page
from htgs.web.studies.saving import saving_panel
from htgs.web.studies.week import week_page

__all__ = ["compare_page", "register", "saving_panel", "week_page"]


def register(app: Dash) -> None:
    for part in (compare, picker, waiting, week, sweeps):
        part.register(app)
