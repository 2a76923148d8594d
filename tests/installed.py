"""Checks an install outside the checkout: `python -m tests.installed PATH/TO/htgs` must open on the solved example."""

import sys
from tempfile import TemporaryDirectory

from tests.browser.steps import drawn
from tests.browser.support import Server, open_browser


def check(command):
    with TemporaryDirectory() as folder, open_browser(folder) as page:
        server = Server(folder, {"HTGS_EXAMPLE": "1"}, [command, "serve"], cwd=folder)
        try:
            page.visit(server.start().url)
            cost, saving = page.text("#total-cost"), page.text("#storage-saving")
            assert cost.startswith("NT$") and saving.startswith("NT$"), (cost, saving)
            assert drawn(page, "thermal-heatmap")
            assert page.console_errors() == []
        finally:
            server.kill()
    print(f"It opens on a day that costs {cost}, where storage saves {saving}.")


if __name__ == "__main__":
    check(sys.argv[1])
