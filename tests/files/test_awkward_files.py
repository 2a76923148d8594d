"""One small file for each kind of fault that once gave a wrong figure or a needless refusal."""

import json

import pytest

from htgs import Settings, solve
from htgs.files.scenarios import read_scenario_file
from tests.cli_support import run_cli
from tests.support import ROOT, read_json

FOLDER = ROOT / "tests" / "data" / "awkward"
EXPECTED = read_json(FOLDER / "expected.json")
ASKED_OR_REFUSED = ("energy_without_unit.csv", "key_with_another_meaning.json")


@pytest.mark.parametrize("name", [name for name in EXPECTED if "cost" in EXPECTED[name]])
def test_a_workbook_gives_its_cost(name):
    schedule = solve(read_scenario_file(FOLDER / name).scenario, Settings(method="exact"))
    assert schedule.total_cost == pytest.approx(EXPECTED[name]["cost"])


@pytest.mark.parametrize("name", [name for name in EXPECTED if name.endswith(".csv") and name not in ASKED_OR_REFUSED])
def test_a_load_file_gives_its_load(name):
    outcome = run_cli("read-load", FOLDER / name, *EXPECTED[name].get("options", []))
    assert json.loads(outcome.out) == pytest.approx(EXPECTED[name]["load_mw"])


@pytest.mark.parametrize("name", ASKED_OR_REFUSED)
def test_a_doubt_is_named(name):
    expected, outcome = EXPECTED[name], run_cli("read-load" if name.endswith(".csv") else "check", FOLDER / name)
    assert outcome.status == 2
    assert all(words in outcome.err for words in expected.get("names") or expected["or_names"])
    assert not any(words in outcome.err for words in expected.get("never", []))
