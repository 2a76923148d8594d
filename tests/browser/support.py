"""A real `htgs serve` process, and a Chromium to visit it with."""

import json
import os
import re
import shutil
import socket
import subprocess
import sys
import urllib.request
from contextlib import suppress
from importlib.resources import files
from pathlib import Path

import psutil
import pytest
from dash.testing.browser import Browser
from dash.testing.wait import until
from selenium.common.exceptions import (
    ElementClickInterceptedException,
    ElementNotInteractableException,
    NoSuchElementException,
    StaleElementReferenceException,
)
from selenium.webdriver.chrome.options import Options
from selenium.webdriver.support.wait import WebDriverWait

from tests.support import ROOT

TIMEOUT_S = 120
SETTINGS = ("DATABASE_URL", "REDIS_URL", "PORT")
REDRAWN = (
    ElementClickInterceptedException,
    ElementNotInteractableException,
    NoSuchElementException,
    StaleElementReferenceException,
)


def free_port():
    with socket.socket() as listener:
        listener.bind(("127.0.0.1", 0))
        return listener.getsockname()[1]


class Server:
    """`command` replaces `htgs serve`; it finds its port in $PORT. The example is solved only if `env` asks."""

    def __init__(self, folder, env=None, command=None, cwd=ROOT):
        self.port = free_port()
        self.url = f"http://127.0.0.1:{self.port}"
        self.data_dir = Path(folder) / "data"
        self.log = Path(folder) / "server.log"
        self.command = command or [Path(sys.executable).with_name("htgs"), "serve", "--port", str(self.port)]
        inherited = {key: value for key, value in os.environ.items() if key not in SETTINGS and key[:5] != "HTGS_"}
        own = {"HTGS_DATA_DIR": str(self.data_dir), "HTGS_EXAMPLE": "0", "PORT": str(self.port)}
        self.env = inherited | own | (env or {})
        self.cwd, self.process = cwd, None

    def start(self):
        with self.log.open("ab") as log:
            self.process = subprocess.Popen(self.command, cwd=self.cwd, env=self.env, stdout=log, stderr=log)
        until(self._answers, TIMEOUT_S)
        return self

    def _answers(self):
        assert self.process.poll() is None, self.log.read_text()
        with suppress(OSError), urllib.request.urlopen(f"{self.url}/healthz", timeout=5):
            return True
        return False

    def kill(self):
        """As a power cut would: the server and its solves, with no chance to tidy up."""
        if self.process is None or self.process.poll() is not None:
            return
        server = psutil.Process(self.process.pid)
        for process in [server, *server.children(recursive=True)]:
            with suppress(psutil.NoSuchProcess):
                process.kill()
        self.process.wait()


class Page(Browser):
    """Dash's test browser, with steps that wait out a redraw."""

    def until(self, condition, message=""):
        wait = WebDriverWait(self.driver, self.wait_timeout, poll_frequency=0.1, ignored_exceptions=REDRAWN)
        return wait.until(lambda _: condition(), message)

    def visit(self, url):
        self.driver.get(url)
        self.until(lambda: self.find_element("main h1, main h2, form"), f"{url} drew nothing")

    def text(self, css):
        return self.until(lambda: self.find_element(css).text, f"{css} has no text")

    def wait_for_contains_text(self, selector, text, timeout=None):
        self.until(lambda: text in self.find_element(selector).text, f"{selector} never held {text!r}")

    def click(self, css):
        def clicked():
            element = self.find_element(css)
            self.driver.execute_script("arguments[0].scrollIntoView({block: 'center'})", element)
            return element.is_enabled() and not element.click()

        self.until(clicked, f"{css} could not be clicked")

    def upload(self, path, css="#scenario-upload"):
        self.until(lambda: not self.find_element(f"{css} input[type=file]").send_keys(str(path)))

    @property
    def run_id(self):
        found = re.search(r"/s/([\w-]+)$", self.driver.current_url)
        return found and found[1]

    def run(self):
        """Presses Run on inputs that differ from the results shown, and returns the new run's id."""
        before = self.run_id
        self.click("#run")
        return self.until(lambda: self.run_id != before and self.run_id, "the address never named a new run")

    def resize(self, width, height=1000):
        metrics = {"width": width, "height": height, "deviceScaleFactor": 1, "mobile": False}
        self.driver.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", metrics)

    def console_errors(self):
        return [entry["message"] for entry in self.get_logs()]

    def accessibility_faults(self):
        """What axe-core finds serious or critical. Text that is still fading would fail on its contrast."""
        fading = "return document.getAnimations().some(animation => animation.transitionProperty === 'opacity')"
        self.until(lambda: not self.driver.execute_script(fading))
        self.driver.execute_script(files("axe_playwright_python").joinpath("axe.min.js").read_text(encoding="utf-8"))
        found = self.driver.execute_async_script("axe.run().then(result => arguments[0](result.violations))")
        return [
            f"{rule['id']}: {json.dumps([node['html'][:200] for node in rule['nodes'][:3]])}"
            for rule in found
            if rule["impact"] in ("serious", "critical")
        ]

    def forget(self):
        """Becomes a browser that has never seen the dashboard, but for its cache."""
        self.driver.execute_script("try { localStorage.clear(); sessionStorage.clear() } catch {}")
        self.driver.get("about:blank")
        self.driver.execute_cdp_cmd("Network.clearBrowserCookies", {})
        self.resize(1440)
        self.get_logs()
        for download in Path(self.download_path).iterdir():
            download.unlink()


def open_browser(download_path):
    chromium = shutil.which("chromium") or shutil.which("google-chrome")
    driver = shutil.which("chromedriver")
    if not (chromium and driver):
        (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)("Chromium or chromedriver is not installed")
    os.environ.update(SE_CHROMEDRIVER=driver, SE_OFFLINE="true", SE_AVOID_STATS="true")
    options = Options()
    options.binary_location = chromium
    for flag in ("background-networking", "component-update", "sync", "default-apps"):
        options.add_argument(f"--disable-{flag}")
    options.add_argument("--window-size=1440,1100")
    page = Page(
        "chrome",
        headless=True,
        options=[options],
        download_path=str(download_path),
        percy_run=False,
        wait_timeout=TIMEOUT_S,
    )
    page.driver.implicitly_wait(0)
    page.driver.set_script_timeout(TIMEOUT_S)
    page.resize(1440)
    return page
