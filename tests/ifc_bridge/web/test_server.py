"""A real server with real jobs, on loopback."""

import http.client
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from threading import Barrier

import pytest

from ifc_bridge import cli
from sample_models.authoring import Building
from tests.helpers import ROOT, frame
from tests.processes import is_gone, jobs_of
from tests.service_stand import code_of, stored
from tests.serving import PATIENCE, serving, until

MULTIPART = {"Content-Type": "multipart/form-data; boundary=cut"}
HEAD = b'--cut\r\nContent-Disposition: form-data; name="model"; filename="Secret.ifc"\r\n\r\n'
TOKEN = "Secret-token-0123456789"


def column(folder, name="C1"):
    building = Building()
    building.column(name, 0, 0, 0, 3, 0.3, 0.3)
    return building.write(folder / f"{name}.ifc")


def caught(server):
    """The process of the job that runs, held still so that it cannot end by itself."""
    # For an instant it is still a copy of its guard, which runs with -I.
    (process,) = until(lambda: [own for own in jobs_of(server.process.pid) if "-I" not in own.cmdline()])
    process.suspend()
    return process


def begun(server, headers):
    connection = http.client.HTTPConnection(server.url.removeprefix("http://"), timeout=PATIENCE)
    connection.putrequest("POST", "/api/jobs")
    for name, value in (MULTIPART | headers).items():
        connection.putheader(name, value)
    connection.endheaders()
    return closing(connection)


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    with serving(tmp_path_factory.mktemp("server"), "--workers", 2, "--upload-limit", 1, "--memory-limit", 300) as own:
        yield own


def test_twenty_uploads_at_once_all_finish_while_three_bad_ones_fail_alone(server, tmp_path):
    models = [column(tmp_path, f"Secret Ñ{number}") for number in range(20)]
    fine_mesh = [("project", ("Secret.toml", b'[analysis]\nmesh_size = "0.1 m"'))]
    uploads = [
        (frame(xs=(0, 15), ys=(0, 15)).write(tmp_path / "Secret large.ifc"), fine_mesh),
        (("Secret cut.ifc", models[0].read_bytes()[:-500]), []),
        (("Secret huge.ifc", bytes(3_000_000)), []),
        *((model, []) for model in models),
    ]
    together = Barrier(len(uploads))

    def send(upload):
        together.wait()
        return server.post(*upload, mode="check")

    with ThreadPoolExecutor(len(uploads)) as pool:
        greedy, corrupt, oversized, *good = pool.map(send, uploads)
    assert code_of(oversized) == (413, "too-large") and "1 MB" in oversized.text
    greedy, corrupt, *good = (server.ended(answer.json()["id"]) for answer in (greedy, corrupt, *good))
    assert (greedy["state"], greedy["code"]) == ("failed", "memory") and "300 MB" in greedy["error"]
    assert (corrupt["state"], corrupt["verdict"], corrupt["files"]) == ("failed", None, [])
    assert corrupt["error"].startswith("Secret cut.ifc: the file is cut short")
    for job, model in zip(good, models, strict=True):
        answer = server.client.get(f"/api/jobs/{job['id']}/files/results.json")
        assert (job["state"], job["verdict"]) == ("done", answer.json()["verdict"])
        assert [element["name"] for element in answer.json()["elements"]] == [model.stem]
        assert server.data.parent.name not in answer.text
    server.client.get(f"/Secret?token={TOKEN}", headers={"Authorization": f"Bearer {TOKEN}"})
    server.client.get(f"/api/jobs/{good[0]['id']}/files/Secret")
    server.client.post("/api/jobs", content=b"Secret", headers=MULTIPART)
    log = server.log.read_text(encoding="utf-8")
    assert f"job {greedy['id']}: memory" in log
    assert "Secret" not in log and "Traceback" not in log


def test_the_limit_is_answered_before_the_upload_ends_with_or_without_a_length(server):
    before = stored(server)
    with begun(server, {"Content-Length": str(10**12)}) as connection:
        assert connection.getresponse().status == 413
    with begun(server, {"Transfer-Encoding": "chunked"}) as connection:
        for piece in (HEAD, bytes(1_000_000)):
            connection.send(b"%x\r\n%s\r\n" % (len(piece), piece))
        assert connection.getresponse().status == 413
    assert stored(server) == before


def test_an_abandoned_upload_is_removed(server):
    before = stored(server)
    with begun(server, {"Content-Length": "900000"}) as connection:
        connection.send(HEAD + bytes(1000))
        until(lambda: stored(server) - before)
    until(lambda: stored(server) == before)
    assert server.client.get("/api/health").json() == {"status": "ok"}


def test_deleting_a_job_stops_its_process(server, tmp_path):
    job = server.submit(column(tmp_path))
    process = caught(server)
    assert server.client.delete(f"/api/jobs/{job}").status_code == 204
    assert is_gone(process)
    assert job not in stored(server)
    assert f"job {job}: cancelled" in server.log.read_text(encoding="utf-8")


def test_a_second_server_is_refused_the_folder_and_the_port(server, tmp_path, capsys):
    port = server.url.rpartition(":")[2]
    assert cli.main(["serve", "--data", str(server.data), "--port", port]) == 2
    assert "another `ifc-bridge serve` uses this folder" in capsys.readouterr().err
    assert cli.main(["serve", "--data", str(tmp_path), "--port", port]) == 2
    assert "give another --port" in capsys.readouterr().err


def test_killing_the_server_mid_job_loses_nothing(tmp_path):
    small = column(tmp_path)
    with serving(tmp_path, "--workers", 1) as first:
        done = first.ended(first.submit(small))
        results = first.client.get(f"/api/jobs/{done['id']}/files/results.json").content
        running = first.submit(small)
        process = caught(first)
        queued = first.submit(small)
        with begun(first, {"Content-Length": "900000"}) as connection:
            connection.send(HEAD + bytes(1000))
            until(lambda: len(stored(first)) == 4)
            assert [first.job(job)["state"] for job in (running, queued)] == ["running", "queued"]
            first.process.kill()
        first.process.wait()
        until(lambda: is_gone(process))
    with serving(tmp_path) as second:
        assert second.job(done["id"]) == done
        assert second.client.get(f"/api/jobs/{done['id']}/files/results.json").content == results
        assert [second.ended(job)["state"] for job in (running, queued)] == ["done", "done"]
        assert stored(second) == {done["id"], running, queued}
        assert f"job {running}: was interrupted" in second.log.read_text(encoding="utf-8")
    assert second.process.returncode == 0 or sys.platform == "win32"  # there, terminate() is a kill


def test_help_loads_none_of_the_service():
    script = "import sys; from ifc_bridge import cli; cli._parser().format_help(); print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", script], cwd=ROOT, capture_output=True, text=True, check=True)
    assert not {"fastapi", "starlette", "uvicorn", "sqlite3", "ifc_bridge.web.server"} & set(loaded.stdout.split())
