"""Workbooks and CSV of a run and of a comparison, and the text of their reports."""

import csv
import io
from dataclasses import replace

import pytest

from htgs.errors import InputError
from htgs.files.csv_text import csv_bytes
from htgs.files.exports import export_comparison, export_run
from htgs.files.facts import findings, schedule_facts
from htgs.files.names import download_name
from htgs.files.scenarios import read_scenario_upload
from htgs.studies.measures import ComparedRun
from tests import worked_today
from tests.files import solved
from tests.files.solved import FORMULA, SCRIPT
from tests.files.workbooks import opened, values


def csv_rows(content):
    assert content.startswith(b"\xef\xbb\xbf")
    return list(csv.reader(io.StringIO(content.decode("utf-8-sig"), newline="")))


def figures(sheet):
    return {row[1]: row[2] for row in values(sheet)}


def records(sheet):
    header, *rows = values(sheet)
    return [dict(zip(header, row, strict=True)) for row in rows]


def cell_types(book):
    return {cell.data_type for sheet in book for row in sheet.iter_rows() for cell in row}


@pytest.fixture(scope="module")
def results():
    return opened(export_run(solved.run(), ".xlsx"))


def test_a_results_workbook_has_every_part(results):
    parts = ["Summary", "System", "Thermal", "Hydro", "Reservoirs", "Prices", "Saving", "Saving by hour"]
    assert results.sheetnames[:9] == [*parts, "Input scenario"]
    assert figures(results["Summary"])["Total cost"] == pytest.approx(9300)
    assert [row["Lake volume (1000 m³)"] for row in records(results["Reservoirs"])] == pytest.approx([360, 0])
    assert records(results["Prices"])[1]["Marginal price (NT$/MWh)"] == pytest.approx(50)


def test_the_thermal_sheet_is_figure_13_with_names_as_text(results):
    _, coal, oil, spare = values(results["Thermal"])
    assert coal[:4] == [FORMULA, "Coal", pytest.approx(200), pytest.approx(200)]
    assert oil[:4] == [SCRIPT, "Oil", pytest.approx(0, abs=1e-6), pytest.approx(26)]
    assert spare[2:4] == ["U", "U"]
    assert cell_types(results) == {"s", "n"}


def test_the_saving_s_lines_add_up(results):
    lines = [row["Value"] for row in records(results["Saving"]) if row["Part"] == "Where it comes from"]
    assert lines == pytest.approx([-2000, 3700])
    assert figures(results["Saving"])["Saving"] == pytest.approx(1700)


def test_a_results_workbook_is_a_scenario_too():
    got = read_scenario_upload(export_run(solved.run(), ".xlsx"), "results.xlsx")
    assert got.scenario == solved.run().scenario
    assert "results workbook" in got.notices[0]


def test_a_day_that_cannot_be_served_has_shortfalls_and_no_cost():
    book = opened(export_run(solved.unserved(), ".xlsx"))
    assert "Total cost" not in figures(book["Summary"])
    assert values(book["Shortfalls"])[1][:3] == [2, "Supply", pytest.approx(126)]
    assert csv_rows(export_run(solved.unserved(), ".csv"))[1][-1] == "Hour 2 is 126 MW short of supply."
    report = export_run(solved.unserved(), ".html").decode()
    assert "Hour 2 is 126 MW short of supply." in report
    assert "Total cost" not in report


@pytest.mark.parametrize("suffix", [".xlsx", ".csv", ".html"])
def test_a_schedule_that_fails_the_audit_is_not_written_up(suffix):
    other_day = replace(solved.run(), scenario=solved.run(FORMULA, (100, 310)).scenario)
    with pytest.raises(InputError, match="Hour 2: supply is 300"):
        export_run(other_day, suffix)


def test_the_margin_is_rounded_up():
    schedule = solved.run().schedule.model_copy(update={"lower_bound": 9299})
    assert "at most 0.02% above the cheapest possible" in findings(replace(solved.run(), schedule=schedule))[0]


def test_a_run_as_csv():
    header, _, peak = csv_rows(export_run(solved.run(), ".csv"))
    hour = dict(zip(header, peak, strict=True))
    assert (hour["Hour"], hour["Load (MW)"]) == ("2", "300")
    assert float(hour[f"Unit {FORMULA} (MW)"]) == pytest.approx(200)


def test_csv_keeps_text_as_text_and_numbers_as_numbers():
    row = ["=1+1", " @x", "-a", 'say "台中",\nok', -1.5, 0.1 + 0.2, -0.0, None, float("nan")]
    assert csv_rows(csv_bytes([row])) == [
        ["'=1+1", "' @x", "'-a", 'say "台中",\nok', "-1.5", "0.30000000000000004", "0", "", ""]
    ]


def test_a_comparison_workbook():
    book = opened(export_comparison(solved.comparison(), ".xlsx"))
    total = records(book["Comparison"])[0]
    assert (total["Figure"], total["Monday (NT$)"], total["Blackout (NT$)"]) == (
        "Total cost",
        pytest.approx(9300),
        "Not served",
    )
    assert total[f"{FORMULA} less Monday"] == pytest.approx(500)
    assert total["Longer less Monday"] == "not comparable"
    coal = [row for row in records(book["Thermal"]) if row["Unit"] == FORMULA]
    assert [(row["Run"], row["Hour 3 (MW)"] is None) for row in coal] == [
        ("Monday", True),
        (FORMULA, True),
        ("Longer", False),
    ]
    assert {"Summary", "Prices", "Saving", "Shortfalls", "Thermal inputs"} <= set(book.sheetnames)
    assert cell_types(book) == {"s", "n"}


def test_a_comparison_as_csv():
    header, total, *_ = csv_rows(export_comparison(solved.comparison(), ".csv"))
    assert float(total[header.index(f"'{FORMULA} less Monday")]) == pytest.approx(500)


@pytest.mark.parametrize(
    ("title", "name"),
    [
        ("台電 Monday", "台電 Monday.csv"),
        ('../a:b\r\n"c"', "a b c.csv"),
        ("CON", "_CON.csv"),
        ("\u202e..", "htgs.csv"),
        ("x" * 200, "x" * 60 + ".csv"),
    ],
)
def test_a_download_s_name_is_safe_everywhere(title, name):
    assert download_name(title, ".csv") == name


@pytest.fixture(scope="module")
def today():
    return ComparedRun("Today", worked_today.scenario(), worked_today.schedule())


def test_a_workbook_holds_every_table_of_today_and_its_costs_add_up(today):
    book = opened(export_run(today, ".xlsx"))

    def columns(title):
        return {heading: list(cells) for heading, *cells in zip(*book[title].values, strict=True)}

    assert book["Summary"]["B3"].value.startswith("3 MWh of load go unserved in hour 3")
    assert columns("Energy storage")["Battery output (MW)"] == [-20, 16, 0, 0]
    assert columns("Reservoirs")["Battery level (MWh)"] == [26, 10, 10, 10]
    assert columns("Trade")["Link bought (MW)"] == [30, 0, 0, -10]
    assert columns("Fuel and limits")["Gas burnt (GJ)"] == worked_today.GAS_GJ
    assert columns("Prices")["Gas supply shadow price ($/GJ)"] == [2.5] * 4
    assert columns("Thermal")["Hour 3 (MW)"] == ["U", "U"]
    _, *parts, total = map(sum, columns("Costs").values())
    assert sum(parts) == total == worked_today.COST
    assert read_scenario_upload(export_run(today, ".xlsx"), "run.xlsx").scenario == today.scenario


def test_the_facts_of_today_add_up_and_every_file_names_its_shortage(today):
    cost = {fact.label: fact.value for fact in schedule_facts(today)["Cost"]}
    total = cost.pop("Total cost")
    assert sum(cost.values()) - cost["Cost per MWh of load"] == pytest.approx(total)
    assert "Unserved load (MW)" in export_run(today, ".csv").decode()
    assert '<p class="lead">3 MWh of load go unserved' in export_run(today, ".html").decode()
