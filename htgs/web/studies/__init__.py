"""What takes several schedules: the comparison, the week, the year, the review and the saving."""

from dash import Dash

from htgs.web.studies import compare, picker, review, sensitivity, study_files, surprise, waiting, week, year
from htgs.web.studies.compare import compare_page
from htgs.web.studies.review import review_page
from htgs.web.studies.saving import saving_panel
from htgs.web.studies.surprise import surprise_card
from htgs.web.studies.week import week_page
from htgs.web.studies.year import year_page

__all__ = ["compare_page", "register", "review_page", "saving_panel", "surprise_card", "week_page", "year_page"]


def register(app: Dash) -> None:
    for part in (compare, picker, waiting, week, sensitivity, surprise, year, review, study_files):
        part.register(app)
