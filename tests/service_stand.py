"""The service in the test's own process, with jobs that end when the test says so."""

import json
import socket
import threading
from contextlib import ExitStack, closing, contextmanager
from dataclasses import replace

import pytest

from ifc_bridge import jobs
from ifc_bridge.jobs.failures import failed
from ifc_bridge.web.data import DataFolder
from ifc_bridge.web.server import http_server
from ifc_bridge.web.service import Rules, Service
from ifc_bridge.web.store import Store
from ifc_bridge.web.tokens import Tokens
from tests.serving import Server, client_of

RULES = Rules(workers=2, limits=jobs.Limits(), upload_limit=2_000_000, queue_limit=5, keep_seconds=86400)
MODEL = ("model.ifc", b"ISO-10303-21;")
RESULTS = {
    "results.json": json.dumps({"verdict": "fail"}),
    "report.html": "<script>document.title = 'drawn'</script>",
    "drawings/1.dxf": "0",
}


class Runs:
    """Stands for `jobs.run`. While `go` is clear, every job stays in its stage "design"."""

    def __init__(self):
        self.tasks, self.go = [], threading.Event()
        self.go.set()

    def __call__(self, task, limits, *, progress, cancel, cluster):
        progress("design", 3, 7)
        self.tasks.append(task)
        while not self.go.wait(0.01):
            if cancel.is_set():
                return failed("cancelled")
        for name, text in RESULTS.items():
            (task.output / name).parent.mkdir(parents=True, exist_ok=True)
            (task.output / name).write_text(text)
        return jobs.Outcome(verdict="fail", files=list(RESULTS))


@pytest.fixture
def runs(monkeypatch):
    monkeypatch.setattr(jobs, "run", Runs())
    return jobs.run


@pytest.fixture
def stand(tmp_path, runs):
    with standing(tmp_path) as server:
        yield server


@contextmanager
def standing(folder, tokens=(), cluster=None, **rules):
    """A `Server` with no process, and with its `service`."""
    with ExitStack() as stack:
        data = DataFolder(folder / "data")
        stack.callback(data.release)
        service = Service(data, stack.enter_context(closing(Store(data.database))), replace(RULES, **rules), cluster)
        service.start()
        stack.callback(service.stop)
        listener = stack.enter_context(socket.create_server(("127.0.0.1", 0)))
        http, url = http_server(service, Tokens(tokens)), f"http://127.0.0.1:{listener.getsockname()[1]}"
        thread = threading.Thread(target=http.run, args=([listener],), daemon=True)
        thread.start()
        stack.callback(thread.join)
        stack.callback(setattr, http, "should_exit", True)
        server = Server(url, data.path, None, None, stack.enter_context(client_of(url)))
        server.service = service
        yield server


def stored(server):
    """The names of the folders of jobs."""
    return {path.name for path in (server.data / "ifc-bridge-jobs").iterdir()}


def code_of(answer):
    return answer.status_code, answer.json()["code"]
