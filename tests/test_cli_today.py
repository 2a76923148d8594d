"""The small days of a grid of today, through the command line. Each answer was worked out on paper."""

import pytest

from tests.cli_support import run_cli
from tests.support import ROOT, read_json

DAYS = ROOT / "tests" / "data" / "small_today"
EXPECTED = read_json(DAYS / "expected.json")
SAVINGS = [(name, (), case["saving"]) for name, case in EXPECTED.items() if "saving" in case]
SAVINGS += [(name, (of,), worth) for name, case in EXPECTED.items() for of, worth in case.get("saving_of", {}).items()]
SAVINGS += [("battery_shifts", ("battery", "Battery"), 1000)]


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("name", [name for name in EXPECTED if "cost" in EXPECTED[name]])
def test_a_day_costs_what_it_should_and_passes_the_check(name):
    assert run_cli("solve", DAYS / f"{name}.json", "--out", "result.json").status == 0
    assert read_json("result.json")["total_cost"] == pytest.approx(EXPECTED[name]["cost"], abs=0.01)
    assert run_cli("check", DAYS / f"{name}.json", "result.json").status == 0


@pytest.mark.parametrize("name", [name for name in EXPECTED if "exit" in EXPECTED[name]])
def test_a_day_that_is_refused_names_what_is_to_blame(name):
    outcome = run_cli("solve", DAYS / f"{name}.json", "--quiet")
    assert (outcome.status, outcome.out) == (EXPECTED[name]["exit"], "")
    assert [word for word in EXPECTED[name]["names"] if word not in outcome.err] == []


@pytest.mark.parametrize(("name", "of", "worth"), SAVINGS)
def test_a_saving_is_what_it_should_be_and_is_proven(name, of, worth):
    flags = [word for each in of for word in ("--of", each)]
    assert run_cli("savings", DAYS / f"{name}.json", *flags, "--out", "saving.json").status == 0
    saving = read_json("saving.json")
    assert saving["saving"] == pytest.approx(worth, abs=0.01)
    assert 0.95 * worth <= saving["saving_low"] <= saving["saving"] <= saving["saving_high"] <= 1.05 * worth


def test_shortage_is_the_first_thing_said():
    lines = run_cli("solve", DAYS / "load_is_shed.json").out.splitlines()
    assert lines[1].startswith("60 MWh of load go unserved in hour 2; that is priced at 60,000")


def test_a_saving_says_how_much_of_it_is_shortage():
    said = run_cli("savings", DAYS / "needed_storage_is_priced.json", "--out", "saving.json").out
    assert read_json("saving.json")["shortage"] == pytest.approx(60_000)
    assert "60,000 for 60 MWh of load that would have been lacking; other costs are 1,720 higher" in said


def test_a_limit_says_what_one_more_tonne_is_worth():
    assert "Allowing one tonne more would save 16.67" in run_cli("solve", DAYS / "co2_cap.json").out


@pytest.mark.parametrize("suffix", [".xlsx", ".csv", ".html"])
def test_the_saving_of_a_battery_is_written_in_every_form(suffix, tmp_path):
    outcome = run_cli("savings", DAYS / "battery_shifts.json", "--of", "battery", "--out", f"saving{suffix}")
    assert "Cost without Battery" in outcome.out and "pump" not in outcome.out.lower()
    assert (tmp_path / f"saving{suffix}").stat().st_size
    if suffix == ".html":
        report = (tmp_path / "saving.html").read_text(encoding="utf-8")
        assert "The saving from Battery" in report and "pumped storage" not in report


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (("savings", "--of", "Batery"), "did you mean battery?"),
        (("solve", "--of", "Battery"), "an option of htgs savings"),
        (("solve", "--gap", "-1"), "--gap: must be at least 0"),
        (("solve", "--gap", "1", "--method", "ga"), "--method hybrid"),
    ],
)
def test_a_mistaken_option_is_refused(arguments, words):
    outcome = run_cli(arguments[0], DAYS / "battery_shifts.json", *arguments[1:])
    assert outcome.status == 2 and words.lower() in outcome.err.lower()
