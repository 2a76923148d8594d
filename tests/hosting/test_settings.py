"""The settings, and what is said at start-up."""

import os
import runpy
import socket
import stat

import pytest

from htgs.errors import InputError
from htgs.web.hosting import commands
from htgs.web.hosting.settings import HostSettings
from tests.cli_support import run_cli
from tests.support import ROOT


def test_every_bad_setting_is_named_and_no_secret_is_repeated():
    bad = {"PORT": "eighty", "HTGS_SOLVES": "0", "HTGS_PATH_PREFIX": "/a b", "REDIS_URL": "amqp://:hunter2@x"}
    with pytest.raises(InputError) as refused:
        HostSettings.from_environment(bad | {"HTGS_QUEUE": ""})
    assert {fault.field for fault in refused.value.faults} == bad.keys()
    assert "hunter2" not in str(refused.value)


def test_by_default_no_more_solves_run_than_there_are_cores():
    assert 1 <= HostSettings.from_environment({}).solves <= os.cpu_count()


@pytest.mark.parametrize(
    ("address", "environment", "warned"),
    [
        ("127.0.0.1", {}, None),
        ("::1", {}, None),
        ("0.0.0.0", {}, "HTGS_PASSWORD"),
        ("127.0.0.1", {"HTGS_PROXIES": "1"}, "HTGS_PASSWORD"),
        ("0.0.0.0", {"HTGS_PASSWORD": "x"}, None),
        ("0.0.0.0", {"HTGS_PASSWORD": "x", "DYNO": "web.1"}, "wipes its disk"),
        ("0.0.0.0", {"HTGS_PASSWORD": "x", "DYNO": "web.1", "DATABASE_URL": "postgres://db/x"}, None),
        ("127.0.0.1", {"HTGS_USER_HEADER": "X-User", "HTGS_PROXIES": "1"}, None),
        ("0.0.0.0", {"HTGS_USER_HEADER": "X-User"}, "only the proxy"),
        ("127.0.0.1", {"WEB_CONCURRENCY": "17"}, "HTGS_CONNECTIONS"),
        ("127.0.0.1", {"REDIS_URL": "redis://cache"}, "DATABASE_URL"),
        ("127.0.0.1", {"HTGS_SECRET_KEY": "short"}, "HTGS_SECRET_KEY"),
    ],
)
def test_start_up_warns_of_what_is_unsafe(address, environment, warned, caplog, monkeypatch):
    monkeypatch.setattr(commands.logs, "keep_private", lambda settings: None)
    commands.announce(HostSettings.from_environment(environment), [address])
    assert [warned in message for message in caplog.messages] == ([True] if warned else [])


def test_the_runs_and_the_job_cache_are_for_this_user_alone(host):
    assert stat.S_IMODE(host.settings.sqlite_file.stat().st_mode) == 0o600
    assert stat.S_IMODE((host.settings.data_dir / "jobs").stat().st_mode) == 0o700


def test_mistakes_at_the_command_line_are_sentences(tmp_path, monkeypatch):
    for name in ("DATABASE_URL", "REDIS_URL"):
        monkeypatch.delenv(name, raising=False)
    (tmp_path / "file").touch()
    monkeypatch.setenv("HTGS_DATA_DIR", str(tmp_path / "file"))
    with socket.create_server(("127.0.0.1", 0)) as taken:
        outcomes = {"Cannot listen": run_cli("serve", "--port", taken.getsockname()[1])}
    outcomes |= {"needs REDIS_URL": run_cli("worker"), "HTGS_DATA_DIR": run_cli("migrate")}
    outcomes["no saved runs"] = run_cli("backup", tmp_path / "backup.gz")
    for words, outcome in outcomes.items():
        assert outcome.status == 2 and words in outcome.err


def test_a_bad_setting_stops_the_web_server_with_a_sentence(monkeypatch):
    monkeypatch.setenv("HTGS_SOLVES", "many")
    with pytest.raises(SystemExit, match="HTGS_SOLVES: should be a valid integer"):
        runpy.run_path(str(ROOT / "app.py"))


def test_the_manual_has_every_setting():
    manual = (ROOT / "docs" / "hosting.md").read_text(encoding="utf-8")
    names = [field.alias for field in HostSettings.model_fields.values() if field.alias]
    assert [name for name in names if f"| `{name}` |" not in manual] == []
