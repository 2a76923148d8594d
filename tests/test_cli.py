"""The command line, from arguments to exit status."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

from htgs import solver
from htgs.errors import InputError
from htgs.files import disk
from tests.cli_support import run_cli
from tests.files.workbooks import FORMAT_1
from tests.support import SMALL, read_json

EXPECTED = read_json(SMALL / "expected.json")
PAYS = SMALL / "storage_pays.json"


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def written(name, data):
    Path(name).write_text(data if isinstance(data, str) else json.dumps(data), encoding="utf-8")
    return name


@pytest.mark.parametrize("name", [name for name in EXPECTED if "cost" in EXPECTED[name]])
def test_a_small_day_costs_what_was_worked_out_on_paper(name):
    solved = run_cli("solve", SMALL / f"{name}.json", "--out", "result.json")
    result, cost = read_json("result.json"), EXPECTED[name]["cost"]
    assert (solved.status, result["status"]) == (0, "feasible")
    assert result["total_cost"] == pytest.approx(cost, abs=0.01)
    assert result["lower_bound"] <= cost + 0.01
    assert f"The schedule costs {cost:,}" in solved.out
    assert run_cli("check", SMALL / f"{name}.json", "result.json").status == 0


@pytest.mark.parametrize("name", [name for name in EXPECTED if "exit" in EXPECTED[name]])
@pytest.mark.parametrize("command", ["solve", "savings"])
def test_a_small_day_that_fails_says_why_and_shows_no_cost(command, name):
    outcome, statuses = run_cli(command, SMALL / f"{name}.json", "--quiet"), EXPECTED[name]["exit"]
    assert outcome.status in (statuses if isinstance(statuses, list) else [statuses])
    assert [word for word in EXPECTED[name]["names"] if word not in outcome.err] == []
    assert outcome.out == ""


@pytest.mark.parametrize("name", [name for name in EXPECTED if "saving" in EXPECTED[name]])
def test_a_small_day_s_saving(name):
    outcome = run_cli("savings", SMALL / f"{name}.json", "--out", "saving.json")
    saving = read_json("saving.json")
    assert (outcome.status, list(saving)) == (0, ["saving", "saving_low", "saving_high", "with", "without"])
    assert saving["saving"] == pytest.approx(EXPECTED[name]["saving"], abs=0.01)
    assert "Lake saved" in outcome.out
    assert run_cli("check", SMALL / f"{name}.json", "saving.json").status == 0


def test_a_day_that_needs_its_storage_is_a_finding_and_not_a_failure():
    outcome = run_cli("savings", written("tight.json", read_json(PAYS) | {"load_mw": [100, 550]}), "--out", "out.json")
    assert (outcome.status, read_json("out.json")["saving"]) == (0, None)
    assert "cannot be served without Lake: 50 MW short of supply in hour 2" in outcome.out


def test_an_infeasible_result_is_written_and_does_not_pass_the_check():
    day = SMALL / "short_of_reserve.json"
    assert run_cli("solve", day, "--out", "result.json").status == 3
    result = read_json("result.json")
    assert (result["status"], result["total_cost"], result["shortfalls"][0]["hour"]) == ("infeasible", None, 18)
    assert run_cli("check", day, "result.json").status == 3


def test_check_names_a_broken_rule():
    result = read_json(FORMAT_1 / "result.json")
    result["thermal"]["台中 1"]["mw"][0] = 1110
    outcome = run_cli("check", FORMAT_1 / "scenario.json", written("result.json", result))
    assert outcome.status == 1
    assert "Hour 1, 台中 1: output of 1,110.000 MW is over 1,100.000" in outcome.err


def test_a_result_of_format_1_still_passes_the_check():
    assert run_cli("check", FORMAT_1 / "scenario.json", FORMAT_1 / "result.json").status == 0


def test_another_program_s_own_keys_do_not_stop_the_check():
    result = read_json(FORMAT_1 / "result.json") | {"method": {"name": "MILP"}, "convergence": [3, 2], "nodes": 7}
    assert run_cli("check", FORMAT_1 / "scenario.json", written("result.json", result)).status == 0


def test_progress_goes_to_standard_error_unless_quiet():
    assert "%" in run_cli("solve", PAYS).err
    assert run_cli("solve", PAYS, "--quiet").err == ""


@pytest.mark.parametrize("command", ["solve", "savings"])
def test_every_setting_reaches_the_solver(command, monkeypatch):
    run_cli("solve", PAYS, "--out", "earlier.json")
    calls, solve = [], solver.solve
    monkeypatch.setattr(solver, "solve", lambda *given, **named: calls.append(given) or solve(*given, **named))
    numbers = {"seed": 3, "seconds": 90, "population": 8, "generations": 2, "crossover_rate": 0.5, "mutation_rate": 0}
    chosen = numbers | {"k": 7, "method": "paper", "order": "storage_first"}
    flags = [part for key, value in chosen.items() for part in (f"--{key.replace('_', '-')}", value)]
    profile = written("hydro.json", [-100, 74])
    assert run_cli(command, PAYS, *flags, "--hydro-profile", profile, "--start", "earlier.json").status == 0
    _, settings, _, start = calls[0]
    assert settings.model_dump(exclude_defaults=True) == chosen | {"hydro_profile_mw": [-100, 74]}
    assert start.total_cost == read_json("earlier.json")["total_cost"]


def test_a_load_file_is_laid_over_the_fleet():
    load = ["--load", written("load.csv", "Hour,North MW,South MW\n1,10,99\n2,20,99\n3,5,99\n"), "--column", "North MW"]
    assert run_cli("solve", SMALL / "names_are_text.json", *load, "--peak", 40, "--out", "out.json").status == 0
    assert read_json("out.json")["total_cost"] == pytest.approx(20 * (20 + 40 + 10))
    assert run_cli("check", SMALL / "names_are_text.json", "out.json", *load, "--peak", 40).status == 0


def test_convert_goes_both_ways():
    assert run_cli("convert", PAYS, "day.XLSX").status == run_cli("convert", "day.XLSX", "day.json").status == 0
    assert read_json("day.json") == read_json(PAYS)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["solve", "absent.json"], "absent.json: cannot be read: there is no such file"),
        (["solve", "."], "it is a folder"),
        (["solve", PAYS, "--method", "best"], "'best' is not one of"),
        (["solve", PAYS, "--seed", "-1"], "--seed: must be at least 0"),
        (["solve", PAYS, "--seconds", "nan"], "--seconds: must be a finite number"),
        (["solve", PAYS, "--crossover-rate", "80"], "--crossover-rate: must be at most 1"),
        (["solve", PAYS, "--order", "storage_first"], "settings of --method paper"),
        (["solve", PAYS, "--day", "2024-01-01"], "give it with --load"),
        (["solve", PAYS, "--load", "absent.csv"], "absent.csv: cannot be read"),
        (["solve", PAYS, "--out", "result.pdf"], "end its name in .json, .xlsx, .csv or .html"),
        (["solve", PAYS, "--out", "absent/result.json"], "its folder does not exist"),
        (["solve", PAYS, "--start", PAYS], "is not a result"),
        (["check", PAYS, SMALL / "expected.json"], "expected.json: is not a result"),
        (["convert", PAYS, "day.csv"], "end its name in .json or .xlsx"),
        (["convert", PAYS], "Missing argument"),
        (["salve"], "No such command"),
    ],
)
def test_a_mistake_is_put_in_words(arguments, message, tmp_path):
    outcome = run_cli(*arguments)
    assert (outcome.status, outcome.out, list(tmp_path.iterdir())) == (2, "", [])
    assert message in outcome.err


def test_the_scenario_is_never_written_over():
    day = written("day.json", read_json(PAYS))
    assert run_cli("solve", day, "--out", "./day.json").status == 2
    assert read_json(day) == read_json(PAYS)


def test_a_failed_write_leaves_the_earlier_file(tmp_path, monkeypatch):
    def fill_the_disk(path, content):
        path.write_text("half")
        raise OSError(28, "No space left on device")

    written("out.json", "earlier")
    monkeypatch.setattr(Path, "write_bytes", fill_the_disk)
    with pytest.raises(InputError, match="no space left on device"):
        disk.write_bytes("out.json", b"later")
    assert {file.name: file.read_text() for file in tmp_path.iterdir()} == {"out.json": "earlier"}


def test_a_name_cannot_steer_the_terminal():
    outcome = run_cli("check", written("day.json", {"name": "\x1b[2J[red]", "load_mw": [1]}))
    assert outcome.out.startswith("\\x1b[2J[red]")


def test_solve_starts_without_the_heavy_libraries_and_prints_in_any_locale():
    day = written("day.json", read_json(PAYS) | {"name": "台電"})
    code = f"""
import atexit, sys
from htgs.cli import main
heavy = {{"dash", "pandas", "plotly", "openpyxl", "sqlalchemy"}}
atexit.register(lambda: print("loaded:", *heavy & sys.modules.keys()))
main(["solve", {day!r}, "--out", "result.json"])
"""
    plain = os.environ | {"PYTHONIOENCODING": "ascii"}
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, timeout=300, env=plain)
    assert done.returncode == 0, done.stderr
    assert done.stdout.startswith("\\u53f0\\u96fb")
    assert "thousand m3" in done.stdout
    assert done.stdout.endswith("loaded:\n")
