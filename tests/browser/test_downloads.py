"""Files out of the dashboard, and reports opened from the disk."""

import base64
import re
import urllib.request
from pathlib import Path
from urllib.error import HTTPError

import pytest

from htgs.files.exports import export_comparison, export_run
from htgs.files.scenarios import read_scenario_file
from tests.browser.steps import from_the_menu
from tests.cli_support import run_cli
from tests.files import solved
from tests.files.workbooks import opened, saved, values

DRAWN = "return [...document.querySelectorAll('.chart')].map(chart => Boolean(chart.querySelector('.main-svg')))"


def downloaded(page, name):
    file = Path(page.download_path) / name
    page.until(lambda: file.exists() and file.stat().st_size, f"{name} never arrived")
    return file


def refusal(url):
    with pytest.raises(HTTPError) as raised:
        urllib.request.urlopen(url, timeout=120)
    return raised.value.code


def test_a_workbook_goes_in_and_files_come_out(page, server, tmp_path):
    monday = solved.run("台電/Monday").scenario
    book = opened(export_run(solved.run("台電/Monday"), ".xlsx"))
    book["Input load"]["G1"], book["Input load"]["G2"] = "Weather", "hot"
    (tmp_path / "day.xlsx").write_bytes(saved(book))
    page.visit(server.url)
    page.upload(tmp_path / "day.xlsx")
    page.wait_for_contains_text("main", 'The column "Weather" (sheet "Input load", cell G1) is not understood')
    page.click("#download-workbook")
    assert read_scenario_file(downloaded(page, "台電 Monday.xlsx")).scenario == monday

    first = page.run()
    page.wait_for_contains_text("#storage-saving", "1,700")
    for file in ("results.xlsx", "result.json", "scenario.json"):
        from_the_menu(page, file)
    assert "Saving" in opened(downloaded(page, "台電 Monday results.xlsx").read_bytes()).sheetnames
    checked = run_cli("check", *(downloaded(page, f"台電 Monday {what}.json") for what in ("scenario", "result")))
    assert "keeps every rule, and costs NT$9,300" in checked.out

    book["Input scenario"]["A2"], book["Input load"]["B3"] = "Tuesday", 310
    (tmp_path / "next.xlsx").write_bytes(saved(book))
    page.upload(tmp_path / "next.xlsx")
    page.wait_for_contains_text("#scenario-name", "Tuesday")
    second = page.run()
    page.wait_for_contains_text("#storage-saving", "1,700")
    page.visit(f"{server.url}/compare?runs={first},{second}&baseline={second}")
    page.click("button.downloads")
    page.until(lambda: page.find_element("[role=menu]").value_of_css_property("opacity") == "1")
    assert page.accessibility_faults() == []
    page.click("a[role=menuitem][href*='comparison.xlsx']")
    book = opened(downloaded(page, "Tuesday and 台電 Monday comparison.xlsx").read_bytes())
    assert values(book["Comparison"])[1][3:6] == pytest.approx([9300, 9800, -500])
    assert page.console_errors() == []

    addresses = [f"{first}/secrets.txt", "unknown/report.html", f"comparison.csv?runs={first},unknown"]
    assert [refusal(f"{server.url}/download/{address}") for address in addresses] == [404, 404, 404]
    assert refusal(f"{server.url}/download/comparison.csv?runs={first}") == 400


@pytest.mark.parametrize(
    ("report", "words"),
    [
        (lambda: export_run(solved.run(solved.SCRIPT), ".html"), ["costs NT$9,300", "Lake saved NT$1,700"]),
        (lambda: export_comparison(solved.comparison(), ".html"), ["+NT$500", "Blackout cannot be served"]),
    ],
    ids=["run", "comparison"],
)
def test_a_report_draws_by_itself_and_prints(page, tmp_path, report, words):
    (tmp_path / "report.html").write_bytes(report())
    page.visit((tmp_path / "report.html").as_uri())
    page.until(lambda: all(page.driver.execute_script(DRAWN)))
    assert len(page.driver.execute_script(DRAWN)) >= 5
    assert [each for each in (*words, solved.SCRIPT) if each not in page.text("main")] == []
    assert page.find_elements("main img") == []
    assert page.driver.execute_script("return performance.getEntriesByType('resource')") == []
    assert page.console_errors() == []
    assert page.accessibility_faults() == []
    pdf = base64.b64decode(page.driver.execute_cdp_cmd("Page.printToPDF", {})["data"])
    assert 2 <= len(re.findall(rb"/Type /Page\b", pdf)) <= 8
