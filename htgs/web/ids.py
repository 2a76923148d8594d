"""Ids of the components that more than one part of the dashboard reads or writes."""

URL = "url"
PAGE = "page"
COLOUR_SCHEME = "colour-scheme"
WINDOW_SIZE = "window-size"  # changes when the window is resized enough for charts to need a new layout

SCENARIO = "plan-scenario"  # before the sliders
ADJUSTMENTS = "plan-adjustments"
RUN = "plan-run"  # the id of the run whose results are shown
OWN_ADDRESS = "plan-address"  # the plan page sets this with the address, so that its inputs are not drawn again
NEW_SYSTEM = "plan-new-system"  # a scenario made from nothing, which the plan page opens and perhaps runs
STUDY_ADDRESS = "study-address"  # a study's page sets this, and its address follows without the page being drawn again
