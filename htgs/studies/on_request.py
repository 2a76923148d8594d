"""The studies that can be asked of a finished run, each as one job."""

from collections.abc import Callable
from typing import Any

from htgs.scenario import Scenario
from htgs.schedule import Schedule
from htgs.solver.settings import OnProgress, Settings

Document = dict[str, Any]  # as JSON holds it
Study = Callable[[Scenario, Schedule, Document, Settings, OnProgress | None], Document]

# By the part of a study's key before any colon. Each takes the run's scenario and schedule, and what was asked.
STUDIES: dict[str, Study] = {}
