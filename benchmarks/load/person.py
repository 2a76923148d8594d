"""What a manager does on the dashboard's pages."""

import json
import secrets
from contextlib import suppress
from typing import Any

import requests

from benchmarks.load.services import wait_for
from benchmarks.load.site import PASSWORD, USER_HEADER
from benchmarks.load.tab import Tab, Unavailable
from htgs.scenario import Scenario
from htgs.scenario.adjust import Adjustments
from htgs.store.runs import RUN_ID
from htgs.web import ids
from htgs.web.plan.actions import RUN_ASKED

POLL_EVERY_S = 0.16  # a timer of 300 ms is then due every second time


class Person(Tab):
    def __init__(self, url: str) -> None:
        super().__init__(url, PASSWORD, {USER_HEADER: f"{secrets.token_hex(4)}@grid.example"})

    def run(self, scenario: Scenario, **settings: Any) -> str | None:
        """Presses Run. Returns the id in the address bar, or None if the page refused."""
        self.change(ids.SCENARIO, data=scenario.to_dict())
        for key, value in settings.items():
            self.enter({"setting": key}, value=value)
        return self.press_run()

    def press_run(self) -> str | None:
        self.change(RUN_ASKED, data=(self.props[RUN_ASKED].get("data") or 0) + 1)  # as the button's script does
        return None if self.refusal else self.props[ids.URL]["pathname"].removeprefix("/s/")

    def estimate(self, adjustments: Adjustments) -> str:
        """Moves the inputs, and returns the words beside Run."""
        self.change(ids.ADJUSTMENTS, data=adjustments.to_dict())
        self.change("estimate-asked", data=1)
        self.enter("cost-estimate", children=self.props["estimate-answered"]["data"].get("view"))
        return self.text("cost-estimate")

    @property
    def at_rest(self) -> bool:
        """The page has stopped asking after its run."""
        return bool(self.props['{"name":"run","poll":"timer"}'].get("disabled"))

    @property
    def refusal(self) -> str:
        return self.text("plan-problem")

    @property
    def status(self) -> str:
        return self.text("results-status")

    @property
    def figures(self) -> tuple[str, str]:
        return self.text("total-cost"), self.text("storage-saving")

    def wait(self, *outcomes: str) -> str:
        """Watches the page until it has its first "answer", is "finished" or offers "retry", whichever is named."""

        def reached() -> str | None:
            with suppress(requests.ConnectionError, requests.Timeout, Unavailable):  # the page's timer goes on too
                self.poll()
            if "answer" in outcomes and self.figures[0]:
                return "answer"
            if "finished" in outcomes and all(self.figures) and self.at_rest:
                return "finished"
            return "retry" if "retry" in outcomes and "retry" in self.props else None

        return wait_for(reached, f"the page to show {' or '.join(outcomes)}", POLL_EVERY_S)

    def listed_runs(self) -> set[str]:
        self.open("/runs")
        return set(RUN_ID.findall(json.dumps(self.props[ids.PAGE])))
