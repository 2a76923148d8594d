"""Backups, moving between databases, and what version 1 wrote."""

import gzip
import json
import shutil
import sqlite3

import pytest
from sqlalchemy import MetaData

from htgs.audit import audit
from htgs.errors import InputError
from htgs.files.results import read_result
from htgs.files.scenarios import read_scenario_file
from htgs.scenario.adjust import Adjustments
from htgs.store import Database
from htgs.store.backup import Restored, restore_backup, write_backup
from htgs.studies.saving import StorageSaving
from htgs.studies.sensitivity import plan_sensitivity
from tests.cli_support import run_cli
from tests.hosting.support import ANN, QUICK, answer, question, work_off
from tests.support import ROOT, read_json, small

VERSION_1 = ROOT / "tests" / "data" / "version_1"


@pytest.fixture
def backup(host, tmp_path):
    for seed in range(3):
        answer(host.store, host.store.add(ANN, question(seed)))
    write_backup(host.database, tmp_path / "runs.gz")
    return tmp_path / "runs.gz"


def test_the_commands_move_runs_from_sqlite_to_postgresql(make_host, postgres, tmp_path, monkeypatch):
    laptop = make_host()
    solved = laptop.jobs.submit(ANN, question().base, settings=QUICK)
    work_off(laptop)
    laptop.jobs.start_sensitivity(ANN, solved, "storage_units:Lake")
    laptop.store.ask_study(solved, "review:1", {"mw": [1.5]})
    laptop.store.save_study(solved, "review:1", {"cost": 2})
    laptop.store.set_note(solved, ANN, "明湖")
    unfinished = laptop.jobs.submit(ANN, question(load_mw=[100, 250]).base, settings=QUICK)
    file, url = tmp_path / "runs.gz", postgres.new_database()
    monkeypatch.setenv("HTGS_DATA_DIR", str(tmp_path))
    monkeypatch.delenv("DATABASE_URL", raising=False)
    assert run_cli("backup", file).out.endswith(": 2.\n")
    monkeypatch.setenv("DATABASE_URL", url)
    assert run_cli("restore", file).out == "Runs restored: 2. Already there: 0.\n"

    server = make_host(DATABASE_URL=url)
    assert server.store.get(solved) == laptop.store.get(solved)
    assert server.store.sensitivities(solved) == laptop.store.sensitivities(solved) != {}
    assert server.store.studies(solved) == {"review:1": ({"mw": [1.5]}, {"cost": 2})}
    assert server.jobs.status(unfinished).can_retry
    server.jobs.retry(ANN, unfinished)
    work_off(server)
    assert server.store.get(unfinished).complete


def test_restoring_adds_what_is_missing_and_changes_nothing_else(host, backup):
    gone, renamed, _ = (entry.id for entry in host.store.entries(ANN))
    host.store.delete(gone, ANN)
    host.store.rename(renamed, ANN, "Newer name")
    assert restore_backup(host.database, backup) == Restored(added=1, already_there=2)
    assert host.store.get(gone).complete and host.store.get(renamed).name == "Newer name"


def with_last_run(content, **changes):
    *lines, last = gzip.decompress(content).splitlines()
    line = json.loads(last)
    return gzip.compress(b"\n".join([*lines, json.dumps(line | {"run": line["run"] | changes}).encode()]))


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda content: content[:-9], "cut short"),
        (lambda content: content[:-8] + bytes(8), "damaged"),
        (lambda content: with_last_run(content, schedule="{"), "damaged"),
        (lambda content: with_last_run(content, name=None), "damaged"),
        (lambda content: with_last_run(content, total_cost="dear"), "damaged"),
        (lambda content: b"", "not a file from htgs backup"),
        (gzip.decompress, "not a file from htgs backup"),
        (lambda content: gzip.compress(b'{"kind": "htgs backup", "format": 3}'), "newer htgs"),
    ],
)
def test_a_spoilt_backup_restores_nothing(backup, make_host, tmp_path, spoil, cause):
    backup.write_bytes(spoil(backup.read_bytes()))
    empty = make_host(HTGS_DATA_DIR=str(tmp_path / "empty"))
    with pytest.raises(InputError, match=cause):
        restore_backup(empty.database, backup)
    assert empty.store.entries(ANN) == []


def test_a_backup_replaces_only_a_backup(host, backup, tmp_path):
    assert write_backup(host.database, backup) == 3
    for path, cause in (
        (host.settings.sqlite_file, "not a backup"),
        (tmp_path / "no" / "runs.gz", "cannot be written"),
    ):
        with pytest.raises(InputError, match=cause):
            write_backup(host.database, path)
    assert len(host.store.entries(ANN)) == 3


def assert_holds_the_version_1_runs(store):
    expected = read_json(VERSION_1 / "expected.json")
    for run_id, figures in expected.items():
        run = store.get(run_id)
        assert figures == {
            "name": run.name,
            "total_cost": run.schedule.total_cost,
            "saving": run.saving and run.saving.saving,
            "sweeps": {
                key: [point.cost for point in sensitivity.points]
                for key, sensitivity in store.sensitivities(run_id).items()
            },
        }
        assert not run.schedule.feasible or audit(run.scenario, run.schedule).passed
    assert {entry.id for entry in store.entries(ANN)} == expected.keys()


def test_a_version_1_database_opens(make_host, tmp_path):
    shutil.copy(VERSION_1 / "runs.db", tmp_path)
    assert_holds_the_version_1_runs(make_host().store)


@pytest.mark.parametrize("last_version", ["1", "2"])
def test_jobs_that_waited_or_ran_in_an_older_database_end_in_results(make_host, database_url, last_version):
    old, source = Database(database_url), sqlite3.connect(f"file:{VERSION_1 / 'runs.db'}?immutable=1", uri=True)
    old.migrate("1")
    source.row_factory = sqlite3.Row
    runs = [dict(row) | {"complete": True} for row in source.execute("SELECT * FROM runs WHERE name = 'Storage pays'")]
    source.close()
    unanswered = dict.fromkeys(("status", "total_cost", "saved_cost", "schedule", "saving", "fingerprint"))
    swept, unsolved = runs[0], runs[1] | unanswered | {"complete": False}
    plan = plan_sensitivity(small("storage_pays"), Adjustments(), "load", known_saving(swept))
    common = {"owner": ANN, "turn": 1, "queued_at": 0, "alive_at": 0, "attempts": 1}
    jobs = [{"run_id": unsolved["id"], "sweep": None, "position": 0, "state": "running"}]
    jobs += [
        {"run_id": swept["id"], "sweep": "load", "position": at, "state": "waiting"}
        for at in range(len(plan.scenarios))
    ]
    with old.writing() as connection:
        tables = MetaData()
        tables.reflect(connection)
        connection.execute(tables.tables["runs"].insert(), [swept, unsolved])
        connection.execute(
            tables.tables["jobs"].insert(), [common | job | {"id": str(n)} for n, job in enumerate(jobs)]
        )
    old.migrate(last_version)
    old.disconnect()

    host = make_host(DATABASE_URL=database_url)
    work_off(host)
    assert host.store.get(unsolved["id"]).saving.saving == pytest.approx(1700)
    assert host.store.get(unsolved["id"]).settings.method == "exact"
    costs = read_json(VERSION_1 / "expected.json")[swept["id"]]["sweeps"]["load"]
    assert [point.cost for point in host.store.sensitivity(swept["id"], "load").points] == pytest.approx(costs)


def known_saving(row):
    return StorageSaving.from_dict(json.loads(row["saving"]) | {"with": json.loads(row["schedule"])})


def test_a_version_1_backup_restores(store):
    restore_backup(store.database, VERSION_1 / "backup.jsonl.gz")
    assert_holds_the_version_1_runs(store)


@pytest.mark.parametrize("name", ["scenario.json", "scenario.xlsx"])
def test_version_1_files_open(name):
    scenario, result = read_scenario_file(VERSION_1 / name).scenario, read_result(VERSION_1 / "result.json")
    report = audit(scenario, result)
    assert report.passed and report.total_cost == pytest.approx(result.total_cost)
