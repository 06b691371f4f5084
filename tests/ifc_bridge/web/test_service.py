"""The queue, the database and the data folder."""

import sqlite3
from contextlib import closing
from datetime import datetime, timedelta
from types import SimpleNamespace

import pytest

from design.model.errors import InputError
from ifc_bridge import jobs
from ifc_bridge.jobs.failures import failed
from ifc_bridge.web import service as serving
from ifc_bridge.web.data import DataFolder
from ifc_bridge.web.store import MIGRATIONS, Order, Store
from ifc_bridge.write import folder as writing
from tests.service_stand import MODEL, code_of, runs, stand, standing, stored
from tests.serving import until

__all__ = ["runs", "stand"]
# As the first release left it. Each later version adds its own, and all must go on loading.
RELEASED = {
    1: """
        CREATE TABLE jobs (number INTEGER PRIMARY KEY AUTOINCREMENT, id TEXT NOT NULL UNIQUE, owner TEXT NOT NULL,
            request TEXT NOT NULL, state TEXT NOT NULL DEFAULT 'queued', starts INTEGER NOT NULL DEFAULT 0,
            created REAL NOT NULL, finished REAL, verdict TEXT, code TEXT, error TEXT, error_es TEXT);
        INSERT INTO jobs VALUES (1, 'a', '', '{"model": "casa.ifc"}', 'done', 1, 10, 20, 'fail', NULL, NULL, NULL);
        PRAGMA application_id = 1768317794; PRAGMA user_version = 1;
    """,
}


def execute(path, script):
    with closing(sqlite3.connect(path)) as database:
        database.executescript(script)


def states(server, ids):
    return [server.job(job)["state"] for job in ids]


def test_jobs_wait_in_order_and_a_full_queue_refuses(tmp_path, runs):
    runs.go.clear()
    with standing(tmp_path, workers=1, queue_limit=2) as server:
        ids = [server.submit(MODEL)]
        until(lambda: runs.tasks)
        ids += [server.submit(MODEL), server.submit(MODEL)]
        refused = server.post(MODEL)
        assert code_of(refused) == (429, "queue-full") and refused.headers["retry-after"]
        assert [server.job(job)["ahead"] for job in ids] == [None, 0, 1]
        assert server.job(ids[0])["progress"] == {"stage": "design", "done": 3, "total": 7}
        runs.go.set()
        assert [server.ended(job)["verdict"] for job in ids] == ["fail"] * 3
        assert [task.output.parent.name for task in runs.tasks] == ids
        assert [job["id"] for job in server.client.get("/api/jobs").json()["jobs"]] == ids[::-1]
        assert stored(server) == set(ids)


def test_an_upload_under_way_holds_a_place_and_is_no_orphan(tmp_path, runs):
    with standing(tmp_path, queue_limit=1) as server:
        with server.service.admitting(0) as job:
            server.service.data.job(job).path.mkdir()
            server.service.sweep()
            assert code_of(server.post(MODEL)) == (429, "queue-full")
            assert stored(server) == {job}
        assert not stored(server)
        server.submit(MODEL)


def test_cancelling_keeps_a_job_and_deleting_removes_it_whatever_its_state(stand, runs):
    runs.go.clear()
    ids = [stand.submit(MODEL) for _ in range(4)]
    until(lambda: len(runs.tasks) == 2)
    for job in (ids[2], ids[0]):
        assert stand.client.post(f"/api/jobs/{job}/cancel").status_code == 204
        assert stand.job(job)["code"] == "cancelled"
    assert "cancelado" in stand.client.get(f"/api/jobs/{ids[0]}?lang=es").json()["error"]
    for job in ids[::-1]:
        assert stand.client.delete(f"/api/jobs/{job}").status_code == 204
        assert code_of(stand.client.get(f"/api/jobs/{job}")) == (404, "missing")
    assert ids[2] not in [task.output.parent.name for task in runs.tasks]
    assert not stored(stand) and not stand.service.running
    assert MODEL[0].encode() not in stand.service.data.database.read_bytes()


def test_an_orderly_stop_never_counts_against_a_job(tmp_path, runs):
    runs.go.clear()
    for start in range(serving.MOST_STARTS + 1):
        with standing(tmp_path) as server:
            if not start:
                job = server.submit(MODEL)
            until(lambda start=start: len(runs.tasks) > start)
    runs.go.set()
    with standing(tmp_path) as server:
        assert server.ended(job)["state"] == "done"


def test_a_process_that_ends_with_the_whole_system_is_no_crash_of_its_job(tmp_path, runs, monkeypatch):
    with standing(tmp_path) as server, monkeypatch.context() as patch:
        patch.setattr(serving, "RETRY_SECONDS", 0.01)
        patch.setattr(jobs, "run", lambda *_, **__: failed("crash", "SIGSEGV"))
        assert server.ended(server.submit(MODEL))["code"] == "crash"
        patch.setattr(jobs, "run", lambda *_, **__: server.service.expect_stop() or failed("crash", "SIGTERM"))
        job = server.submit(MODEL)
        until(lambda: not server.service.is_alive() and not server.service.running)
        assert server.client.get("/api/health").is_error
    with standing(tmp_path) as server:
        assert server.ended(job)["state"] == "done"


def test_a_job_that_the_server_keeps_dying_under_runs_alone_and_then_fails(tmp_path, runs):
    runs.go.clear()
    with standing(tmp_path) as server:
        killer, *others = (server.submit(MODEL) for _ in range(3))
    database = server.data / "ifc-bridge.sqlite"
    execute(database, "UPDATE jobs SET state = 'running', starts = 2 WHERE number < 3")
    runs.tasks.clear()
    with standing(tmp_path) as server:
        until(lambda: runs.tasks)
        assert states(server, [killer, *others]) == ["running", "queued", "queued"]
    execute(database, "UPDATE jobs SET state = 'running', starts = 3 WHERE number = 1")
    runs.go.set()
    with standing(tmp_path) as server:
        assert [server.ended(job)["code"] for job in (killer, *others)] == ["interrupted", None, None]


def test_old_jobs_and_orphans_go_and_nothing_else_does(tmp_path, runs):
    with standing(tmp_path) as server:
        old, recent = (server.ended(server.submit(MODEL)) for _ in range(2))
    finished, expires = (datetime.fromisoformat(old[key]) for key in ("finished", "expires"))
    assert expires - finished == timedelta(days=1)
    execute(server.data / "ifc-bridge.sqlite", "UPDATE jobs SET finished = finished - 86401 WHERE number = 1")
    ours = "ifc-bridge-jobs"
    theirs = ["thesis.docx", f"jobs/{'a' * 32}/x", f"{'b' * 32}/x", f"{ours}/notes/x", f"{ours}/{'c' * 32}"]
    for name in (*theirs, f"{ours}/{'d' * 32}/model-0/half.ifc"):
        (server.data / name).parent.mkdir(parents=True, exist_ok=True)
        (server.data / name).write_text("x")
    with standing(tmp_path) as server:
        assert server.client.get("/api/jobs").json()["jobs"] == [recent | {"files": []}]
        assert stored(server) == {recent["id"], "notes", "c" * 32}
        assert all((server.data / name).exists() for name in theirs)


def test_a_lost_database_does_not_make_orphans_of_all_jobs(tmp_path, runs):
    with standing(tmp_path) as server:
        job = server.submit(MODEL)
    (server.data / "ifc-bridge.sqlite").unlink()
    with pytest.raises(InputError, match="restore it from a backup"), standing(tmp_path):
        pass
    assert stored(server) == {job}


def test_jobs_expire_while_the_server_runs_but_not_before_they_end(tmp_path, runs, monkeypatch):
    monkeypatch.setattr(serving, "RETRY_SECONDS", 0.01)
    runs.go.clear()
    with standing(tmp_path, keep_seconds=1e-6) as server:
        job = server.submit(MODEL)
        until(lambda: runs.tasks)
        server.service.sweep()
        assert server.job(job)["expires"] is None
        runs.go.set()
        until(lambda: not stored(server))
        assert code_of(server.client.get(f"/api/jobs/{job}")) == (404, "missing")


def test_a_defect_in_running_one_job_fails_that_job_alone(stand, runs, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(jobs, "run", lambda *_, **__: 1 / 0)
        assert stand.ended(stand.submit(MODEL))["code"] == "defect"
    assert stand.ended(stand.submit(MODEL))["state"] == "done"


def test_a_job_waits_for_a_cluster_that_is_away_but_not_for_ever(tmp_path, runs, monkeypatch):
    away, failures = SimpleNamespace(slots=lambda: 0), [failed("cluster", "no answer")] * 3
    monkeypatch.setattr(serving, "RETRY_SECONDS", 0.01)
    monkeypatch.setattr(jobs, "run", lambda *task, **more: failures.pop() if failures else runs(*task, **more))
    with standing(tmp_path, cluster=away, workers=None) as server:
        assert server.ended(server.submit(MODEL))["state"] == "done" and not failures
    monkeypatch.setattr(jobs, "run", lambda *_, **__: failed("cluster", "no answer"))
    with standing(tmp_path, cluster=away, limits=jobs.Limits(seconds=0.01)) as server:
        assert server.ended(server.submit(MODEL))["code"] == "cluster"


def test_results_that_cannot_be_written_are_told_in_the_services_words(stand, monkeypatch):
    def run(task, *_, **__):
        task.output.touch()  # no folder can be made here
        folder = writing.OutputFolder(task.output.parent, task.model, [])
        folder.path = task.output
        with pytest.raises(InputError) as raised:
            folder.replace_with({"results.json": "{}"})
        return failed("input", raised.value)

    monkeypatch.setattr(jobs, "run", run)
    job = stand.ended(stand.submit(MODEL))
    assert job["code"] == "machine" and "disk" in job["error"] and "-o" not in job["error"]


def test_a_full_database_refuses_uploads_and_holds_an_outcome_until_there_is_room(stand, monkeypatch):
    monkeypatch.setattr(serving, "RETRY_SECONDS", 0.01)
    store, tries = stand.service.store, []
    store._run("PRAGMA max_page_count = 1")  # SQLite takes it as the present size
    real, error = store.fail, "long " * 5000
    monkeypatch.setattr(store, "fail", lambda *values: (tries.append(values), real(*values)))
    monkeypatch.setattr(jobs, "run", lambda *_, **__: failed("input", error))
    job = stand.submit(MODEL)
    until(lambda: len(tries) > 1)
    refused = until(lambda: (answer := stand.post(MODEL, code=["cbh-87 " * 28] * 10)).is_error and answer)
    assert code_of(refused) == (507, "disk-full")
    store._run("PRAGMA max_page_count = 100000")
    assert stand.ended(job)["error"] == error


@pytest.mark.parametrize("version", range(1, len(MIGRATIONS) + 1))
def test_a_database_of_each_version_is_brought_up_to_date_with_its_jobs(tmp_path, version):
    execute(tmp_path / "db", RELEASED[version])
    with closing(Store(tmp_path / "db", [*MIGRATIONS, "CREATE TABLE later (x)"])) as store:
        assert (store.get("a", "").order, store.get("a", "").verdict) == (Order(model="casa.ifc"), "fail")
    execute(tmp_path / "db", "SELECT x FROM later")
    with pytest.raises(InputError, match=r"a newer ifc-bridge wrote this.*upgrade ifc-bridge"):
        Store(tmp_path / "db")


def test_a_migration_that_fails_changes_nothing(tmp_path):
    execute(tmp_path / "db", RELEASED[1])
    with pytest.raises(InputError, match="cannot be used"):
        Store(tmp_path / "db", [*MIGRATIONS, "DELETE FROM jobs", "no SQL"])
    with closing(Store(tmp_path / "db")) as store:
        assert store.ids() == {"a"}


def test_a_file_that_is_not_our_database_is_refused_and_left_as_it_is(tmp_path):
    execute(tmp_path / "theirs", "CREATE TABLE jobs (x)")
    (tmp_path / "text").write_text("no database " * 100)
    for name, words in (("theirs", "did not write this file"), ("text", "restore it from a backup")):
        before = (tmp_path / name).read_bytes()
        with pytest.raises(InputError, match=words):
            Store(tmp_path / name)
        assert (tmp_path / name).read_bytes() == before
    with pytest.raises(InputError, match="give another folder with --data"):
        DataFolder(tmp_path / "text")
