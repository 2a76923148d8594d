"""What takes several schedules: the comparison, the week, the year, the review and the saving."""

from dash import ClientsideFunction, Dash, Input

from htgs.web import ids
from htgs.web.studies import compare, picker, review, sensitivity, surprise, week, week_ahead, year
from htgs.web.studies.compare import compare_page
from htgs.web.studies.review import review_page
from htgs.web.studies.saving import saving_panel
from htgs.web.studies.surprise import surprise_card
from htgs.web.studies.week import week_page
from htgs.web.studies.year import year_page


def register(app: Dash) -> None:
    for part in (compare, picker, week, week_ahead, sensitivity, surprise, year, review):
        part.register(app)
    app.clientside_callback(ClientsideFunction("studies", "showAddress"), Input(ids.STUDY_ADDRESS, "data"))
