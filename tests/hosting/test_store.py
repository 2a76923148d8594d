"""Saved runs, on real SQLite and PostgreSQL."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from datetime import UTC, datetime
from importlib.metadata import version

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext

from htgs.errors import InputError
from htgs.scenario.adjust import Adjustments
from htgs.schedule import Schedule
from htgs.solver.settings import Settings
from htgs.store import Database, NotOwner, Question, Refusal, Store, StoreUnavailable, UnknownRun, records
from htgs.store.tables import metadata
from tests.hosting.support import ANN, BOB, answer, question
from tests.support import example


def test_the_migrations_build_the_tables_that_the_code_uses(database):
    with database.reading() as connection:
        assert compare_metadata(MigrationContext.configure(connection), metadata) == []


def test_servers_that_start_together_share_one_layout_and_one_key(database_url):
    def start(_):
        database = Database(database_url)
        database.migrate()
        return database.secret_key()

    with ThreadPoolExecutor(4) as threads:
        assert len(set(threads.map(start, range(4)))) == 1


def test_a_run_comes_back_as_it_went_in(store, database_url):
    base = example("taipower_summer").model_copy(update={"name": "明湖 '); DROP TABLE runs; -- \0 %s :x"})
    asked = Question(base, Adjustments(sliders={"load": 4}, units_out=[base.thermal[0].name]), Settings(seed=7))
    run_id = store.add(ANN, asked)
    answer(store, run_id, cost=0.1 + 0.2, saving=1e-300)

    run = Store(Database(database_url)).get(run_id)
    assert (run.base, run.adjustments, run.settings) == (base, asked.adjustments, asked.settings)
    assert run.scenario == asked.scenario != base
    assert (run.schedule.total_cost, run.saving.saving, run.saving.with_storage) == (0.1 + 0.2, 1e-300, run.schedule)
    assert (run.name, run.version, run.complete) == (base.name.replace("\0", ""), version("htgs"), True)
    assert abs((datetime.now(UTC) - run.created_at).total_seconds()) < 3600


def test_figures_never_change(store):
    run_id = store.add(ANN, question())
    answer(store, run_id)
    first = store.get(run_id)
    answer(store, run_id, cost=1, saving=2)
    store.save_better(run_id, Schedule(total_cost=1), None)
    store.ask_anew(run_id, question(seed=5))
    assert store.get(run_id) == first


def test_a_run_with_storage_is_answered_only_with_its_saving(store):
    served, unserved, plain = (store.add(ANN, asked) for asked in (question(), question(), question(pumped_storage=[])))
    for run_id, status in ((served, "feasible"), (unserved, "infeasible"), (plain, "feasible")):
        store.save_schedule(store.get(run_id), Schedule(status=status))
    assert [store.get(run_id).answered for run_id in (served, unserved, plain)] == [False, True, True]


def test_only_the_owner_changes_a_run(store):
    run_id, nobodys = store.add(ANN, question()), store.add(None, question())
    for target, who in ((run_id, BOB), (run_id, None), (nobodys, None), (nobodys, ANN)):
        for change, words in ((store.rename, ["x"]), (store.set_note, ["x"]), (store.delete, [])):
            with pytest.raises(NotOwner):
                change(target, who, *words)
    store.rename(run_id, ANN, "  Hot \n Monday ")
    store.set_note(run_id, ANN, "For the board\nTuesday \ud800")
    run = store.get(run_id)
    assert (run.name, run.note, run.scenario.name) == ("Hot Monday", "For the board\nTuesday", "Storage pays")
    store.delete(run_id, ANN)
    with pytest.raises(UnknownRun):
        store.get(run_id)


def test_a_bad_name_is_refused_and_the_old_one_stays(store):
    run_id = store.add(ANN, question())
    for name, cause in (("  ", "needs a name"), (None, "needs a name"), ("x" * 201, "at most 200"), ([], "text")):
        with pytest.raises(Refusal, match=cause):
            store.rename(run_id, ANN, name)
    assert store.get(run_id).name == "Storage pays"


def test_whatever_is_not_an_id_is_an_unknown_run(store):
    run_id = store.add(ANN, question())
    for wrong in (None, 7, [run_id], {}, "", "%", "\0", run_id[:-1], f"{run_id}\n", "0" * 32):
        with pytest.raises(UnknownRun):
            store.get(wrong)


def test_a_list_holds_its_owners_runs_and_finds_them_by_any_word(store):
    hot = store.add(ANN, replace(question(name="Émile 100%"), adjustments=Adjustments(sliders={"load": 4})))
    noted = store.add(ANN, question())
    store.add(BOB, question())
    store.add(None, question())
    store.set_note(noted, ANN, "For the director")
    answer(store, noted)

    def found(search):
        return [entry.id for entry in store.entries(ANN, search)]

    assert found("") == [noted, hot]
    assert found("éMILE +4%") == found("%") == [hot]
    assert found("director") == [noted]
    assert found("_") == store.entries(None) == []
    newest = store.entries(ANN, limit=1)
    assert [(entry.total_cost, entry.saving, entry.state) for entry in newest] == [(9300.1, 700.2, "feasible")]


def test_an_answer_is_reused_for_the_same_figures_and_settings_only(store, monkeypatch):
    first = store.add(ANN, question())
    assert not store.reuse_answer(store.add(BOB, question()))
    answer(store, first)
    renamed = store.add(BOB, question(name="Another name"))
    assert store.reuse_answer(renamed)
    started = replace(question(), starts={"with": Schedule()})
    for other in (question(seed=1), question(load_mw=[100, 301]), started):
        assert not store.reuse_answer(store.add(BOB, other))
    monkeypatch.setattr(records, "VERSION", "99")
    assert not store.reuse_answer(store.add(BOB, question()))
    store.delete(first, ANN)
    assert store.get(renamed).saving.saving == 700.2


def test_a_failed_transaction_leaves_nothing(store):
    with pytest.raises(ZeroDivisionError), store.database.writing():
        store.add(ANN, question())
        raise ZeroDivisionError
    assert store.entries(ANN) == []


def test_a_database_from_a_later_version_is_left_alone(database):
    with database.writing() as connection:
        connection.exec_driver_sql("UPDATE alembic_version SET version_num = '999'")
    with pytest.raises(Refusal, match="newer htgs"):
        database.migrate()


def test_a_full_sqlite_file_refuses_new_runs_and_keeps_the_old(host):
    saved = host.store.add(ANN, question())
    with pytest.raises(StoreUnavailable, match="disk"), host.database.writing() as connection:
        connection.exec_driver_sql("PRAGMA max_page_count = 1")
        host.store.add(ANN, question(notes="x" * 20_000))
    assert [entry.id for entry in host.store.entries(ANN)] == [saved]


def test_a_database_that_never_answers_is_given_up_on(postgres, monkeypatch):
    store = Store(Database(postgres.new_database()))
    store.database.migrate()
    run_id = store.add(ANN, question())
    with monkeypatch.context() as patch, postgres.frozen(), pytest.raises(StoreUnavailable, match="not answering"):
        patch.setattr("htgs.store.postgres._ANSWER_S", 0.1)
        patch.setattr("htgs.store.postgres._CONNECT_S", 2)
        store.get(run_id)
    assert store.get(run_id).name == "Storage pays"


def test_many_threads_share_a_few_connections(postgres):
    database = Database(postgres.new_database(), connections=2)

    def backend(_):
        with database.reading() as connection:
            return connection.exec_driver_sql("SELECT pg_backend_pid(), pg_sleep(0.01)").scalar()

    with ThreadPoolExecutor(16) as threads:
        assert len(set(threads.map(backend, range(32)))) <= 2
    database.disconnect()


def test_a_damaged_file_is_named_and_not_overwritten(tmp_path):
    (file := tmp_path / "runs.db").write_text("Minutes of the meeting. " * 100)
    with pytest.raises(StoreUnavailable, match="damaged"):
        Database(f"sqlite:///{file}").migrate()
    assert file.read_text().startswith("Minutes")


@pytest.mark.parametrize(
    "url", ["mysql://ann:hunter2@db/x", "hunter2", "postgres://ann:hunter2@db:port/x", "sqlite://"]
)
def test_a_bad_address_is_refused_without_being_repeated(url):
    with pytest.raises(InputError, match="DATABASE_URL") as refused:
        Database(url)
    assert "hunter2" not in str(refused.value)
