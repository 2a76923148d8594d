"""Excerpts of other tools' own files, which are kept outside the project."""

import json

import pytest

from htgs.files.scenarios import read_scenario_file
from htgs.scenario import per_hour
from tests.cli_support import run_cli
from tests.fleet.support import hourly_cost
from tests.support import ROOT

FOLDER = ROOT.parent / "shared" / "fleet_files"
EXPECTED = json.loads((FOLDER / "expected.json").read_text(encoding="utf-8")) if FOLDER.exists() else {}


def cheapest_start(unit):
    tiers = [(unit.cold_after_h, unit.cold_start_cost), (unit.warm_after_h, unit.warm_start_cost), (0, unit.start_cost)]
    return next(cost for after, cost in tiers if after is not None and after <= unit.min_down_h)


@pytest.mark.skipif(not EXPECTED, reason="../shared/fleet_files is absent")
@pytest.mark.parametrize("case", EXPECTED or [None])
def test_each_excerpt_gives_what_is_expected(case, tmp_path):
    expected = EXPECTED[case]
    files = [FOLDER / name for name in expected["files"]]
    outcome = run_cli("read-fleet", *files, *expected["options"], "--out", tmp_path / "day.json")
    assert outcome.status == 0, outcome.err
    day = read_scenario_file(tmp_path / "day.json").scenario
    assert {table: len(getattr(day, table)) for table in expected["counts"]} == expected["counts"]
    assert [name for name in expected["left_out"] if name not in outcome.err] == []
    assert day.load_mw == pytest.approx(expected.get("load_mw", [0] * 24), abs=1e-3)
    for table in ("thermal", "energy_storage", "prescheduled"):
        rows = {row.name: row for row in getattr(day, table)}
        for name, values in expected.get(table, {}).items():
            row, found = rows[name], dict(rows[name])
            if table == "thermal":
                found |= {f"cost_at_{end}": hourly_cost(day, row, found[f"{end}_mw"]) for end in ("min", "max")}
                found["start_cost_after_min_down"] = cheapest_start(row)
                assert (row.ramp_up_mw is None) == (values["ramp_up_mw"] is None)
            elif table == "prescheduled":
                found["mw"] = per_hour(row.mw, day.hours)
            for key, value in values.items():
                if value is not None and key not in ("row", "stored_mwh"):
                    assert found[key] == pytest.approx(value, abs=1e-3), (name, key)
