"""A real Dask cluster on loopback: a scheduler and two workers, each a process with a folder of its own."""

import json
import os
import shutil
import socket
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from dataclasses import replace
from types import SimpleNamespace

import pytest

from ifc_bridge import InputError
from ifc_bridge.cli import main
from ifc_bridge.jobs import Cluster, Limits, Task, run
from tests.helpers import CODE, ROOT, portal, saved
from tests.processes import is_gone, jobs_of, until
from tests.serving import serving

LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
PRICED = "[budget]\nprices = '../prices.csv'\n"


@pytest.fixture(scope="module")
def dask(tmp_path_factory):
    pytest.importorskip("distributed", reason="Dask, the extra `cluster`, is not installed")
    with ExitStack() as stack:

        def start(*arguments):
            folder = tmp_path_factory.mktemp("dask")
            variables = os.environ | {"PYTHONPATH": str(ROOT), "DASK_TEMPORARY_DIRECTORY": str(folder)}
            command = [sys.executable, "-m", "dask", *arguments, *LOOPBACK]
            log = stack.enter_context((folder / "log").open("w"))
            process = stack.enter_context(subprocess.Popen(command, cwd=folder, env=variables, stderr=log))
            stack.callback(process.kill)
            return process

        card = tmp_path_factory.mktemp("dask") / "scheduler.json"
        start("scheduler", "--port", "0", "--scheduler-file", str(card))
        until(lambda: card.exists() and card.read_text().endswith("}"))
        address = json.loads(card.read_text())["address"]
        cluster, workers = stack.enter_context(Cluster(address, timeout=60)), []

        def two_workers():
            workers[:] = [own for own in workers if own.poll() is None]
            workers.extend(start("worker", address, "--nthreads", "1", "--no-nanny") for _ in range(2 - len(workers)))
            until(lambda: cluster.slots() == 2)
            return workers

        yield SimpleNamespace(address=address, cluster=cluster, two_workers=two_workers)


@pytest.fixture
def task(tmp_path):
    return Task(mode="design", model=saved(tmp_path, portal()), output=tmp_path / "out", codes=[CODE], outputs="json")


def busy(workers):
    return until(lambda: [(worker, job) for worker in workers for job in jobs_of(worker.pid)])[0]


def results_in(folder):
    return json.loads((folder / "results.json").read_bytes()) | {"timings": None}


def test_the_service_runs_its_jobs_on_the_cluster(dask, task, tmp_path):
    workers = dask.two_workers()
    with serving(tmp_path, "--scheduler", dask.address) as server:
        job = server.submit(task.model)
        busy(workers)
        assert not jobs_of(server.process.pid)
        assert server.ended(job)["state"] == "done"
        elements = server.client.get(f"/api/jobs/{job}/files/results.json").json()["elements"]
    assert sorted(element["name"] for element in elements if element["checks"]) == ["C1", "C2", "V1"]


def test_limits_and_cancelling_hold_on_a_worker(dask, task):
    workers, cancel = dask.two_workers(), threading.Event()
    assert run(task, Limits(memory=30_000_000), cluster=dask.cluster).failure == "memory"
    assert run(task, Limits(seconds=0.01), cluster=dask.cluster).failure == "time"
    with ThreadPoolExecutor() as threads:
        outcome = threads.submit(run, task, cancel=cancel, cluster=dask.cluster)
        _, job = busy(workers)
        job.suspend()
        cancel.set()
    assert outcome.result().failure == "cancelled" and until(lambda: is_gone(job)) and not task.output.exists()


def test_another_version_is_refused_on_connecting_and_by_each_worker(dask, task, monkeypatch):
    dask.two_workers()
    monkeypatch.setattr(dask.cluster, "_program", "ifc-bridge 0.0.1")
    outcome = run(task, cluster=dask.cluster)
    assert outcome.failure == "cluster" and "the sender has ifc-bridge 0.0.1" in outcome.error
    monkeypatch.setattr("ifc_bridge.jobs.program.version", lambda name: "0.0.1")
    with pytest.raises(InputError, match=r"the sender has ifc-bridge 0\.0\.1"):
        Cluster(dask.address)


def test_two_workers_give_what_the_local_pool_gives_also_when_one_is_killed(dask, tmp_path):
    workers, models = dask.two_workers(), tmp_path / "models"
    saved(models / "a", portal(), PRICED)
    saved(models / "b", portal(span=12, beam=(0.12, 0.2)))
    (models / "prices.csv").write_text("Description;Unit;Price;Measure\nConcrete;m3;100;concrete\n")
    batch = ["batch", str(models), "--mode", "design", "--code", CODE, "--outputs", "json", "-o"]
    assert main([*batch, str(tmp_path / "here")]) == main(
        [*batch, str(tmp_path / "there"), "--scheduler", dask.address]
    )
    expected = {name: results_in(tmp_path / "here" / name / "model-results") for name in "ab"}
    assert expected["a"]["budget"]["total"] > 0 and expected["b"]["verdict"] == "fail"
    assert {name: results_in(tmp_path / "there" / name / "model-results") for name in "ab"} == expected

    task = Task(mode="design", model=models / "a" / "model.ifc", output=tmp_path / "again", codes=[CODE])
    stages = []
    with ThreadPoolExecutor() as threads:
        own = replace(task, outputs="json", trusted=True)
        outcome = threads.submit(run, own, progress=lambda stage, *_: stages.append(stage), cluster=dask.cluster)
        worker, job = busy(workers)
        job.suspend()
        shutil.rmtree(models)  # so the other worker has only what was sent
        worker.kill()
        worker.wait()
    assert outcome.result().error is None and results_in(task.output) == expected["a"]
    assert is_gone(job) and {"read", "design"} <= set(stages)


def test_a_scheduler_that_does_not_answer_is_a_clear_error():
    pytest.importorskip("distributed", reason="Dask, the extra `cluster`, is not installed")
    with socket.socket() as own:
        own.bind(("127.0.0.1", 0))
        with pytest.raises(InputError, match="no Dask scheduler answers there"):
            Cluster(f"tcp://127.0.0.1:{own.getsockname()[1]}", timeout=0.2)


@pytest.mark.parametrize("address", ["", "tcp://", "127.0.0.1:port", "127.0.0.1:99999"])
def test_what_is_no_address_is_refused(address):
    with pytest.raises(InputError, match="give a host and a port"):
        Cluster(address)


def test_without_dask_the_error_names_the_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(InputError, match=r"ifc-bridge\[cluster\]"):
        Cluster("tcp://127.0.0.1:0")
