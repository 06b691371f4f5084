"""A real `ifc-bridge serve`, in a process of its own, on a free port of loopback."""

import os
import re
import subprocess
import sys
import time
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import httpx

from tests.helpers import CODE, ROOT

PATIENCE = 600  # seconds; only so that a hang ends


def until(condition):
    """The first true value of `condition()`."""
    deadline = time.monotonic() + PATIENCE
    while not (value := condition()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.05)
    return value


def client_of(url):
    # There is no TLS here, and loading the certificates takes longer than most tests.
    return httpx.Client(base_url=url, timeout=PATIENCE, trust_env=False, verify=False)


@dataclass
class Server:
    url: str
    data: Path
    log: Path
    process: subprocess.Popen
    client: httpx.Client

    def post(self, model, files=(), headers=None, **fields):
        """`model` is a path, or a name and bytes."""
        model = (model.name, model.read_bytes()) if isinstance(model, Path) else model
        fields = {"mode": "design", "code": CODE, "outputs": "json"} | fields
        return self.client.post("/api/jobs", files=[("model", model), *files], data=fields, headers=headers)

    def submit(self, *arguments, **fields):
        answer = self.post(*arguments, **fields)
        assert answer.status_code == 202, answer.text
        return answer.json()["id"]

    def job(self, job):
        return self.client.get(f"/api/jobs/{job}").raise_for_status().json()

    def ended(self, job):
        until(lambda: self.job(job)["state"] in ("done", "failed"))
        return self.job(job)


@contextmanager
def serving(folder, *flags, tokens=None):
    """Its data are in `folder`/data, so that a second server on that folder goes on with the first one's jobs."""
    folder.mkdir(parents=True, exist_ok=True)
    command = [sys.executable, "-m", "ifc_bridge", "serve", "--port", "0", "--data", str(folder / "data")]
    if tokens:
        (folder / "tokens.txt").write_text("\n".join(tokens), encoding="ascii")
        command += ["--tokens", str(folder / "tokens.txt")]
    log, environment = folder / "server.log", os.environ | {"OPENBLAS_NUM_THREADS": "1"}
    with (
        log.open("ab") as errors,
        subprocess.Popen(
            [*command, *map(str, flags)], cwd=ROOT, env=environment, stdout=subprocess.PIPE, stderr=errors
        ) as process,
    ):
        try:
            url = re.search(r"http://[\d.:]+", process.stdout.readline().decode())
            assert url, log.read_text(encoding="utf-8")
            with client_of(url[0]) as client:
                yield Server(url[0], folder / "data", log, process, client)
        finally:
            process.terminate()
