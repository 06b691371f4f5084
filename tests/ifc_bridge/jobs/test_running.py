"""A job in its own process. A hang is a suspended process, which like the geometry kernel runs none of its threads."""

import json
import signal
import subprocess
import sys
import threading
from dataclasses import replace
from pathlib import Path

import psutil
import pytest

import ifc_bridge
from ifc_bridge import pipeline
from ifc_bridge.jobs import STAGES, Limits, Outcome, Task, child, run
from ifc_bridge.jobs.parcel import parcel_of
from tests.helpers import CODE, ROOT, portal, saved
from tests.processes import is_gone, jobs_of, until

PRICES = "Description;Unit;Price;Measure\nConcrete;m3;100;concrete\n"


@pytest.fixture
def task(tmp_path):
    model = saved(tmp_path / "private", portal())
    return Task(mode="design", model=model, output=tmp_path / "out", codes=[CODE], outputs="json")


def meddled(task, meddle, limits=None, cancel=None):
    """The outcome, where `meddle` is given the job's process as soon as there is one."""
    seen = []

    def watch():
        seen.extend(until(jobs_of))
        meddle(seen[0])

    thread = threading.Thread(target=watch)
    thread.start()
    outcome = run(task, limits, cancel=cancel)
    thread.join()
    assert until(lambda: is_gone(seen[0]))
    assert outcome.verdict is None and not task.output.exists()
    return outcome


@pytest.fixture
def within(monkeypatch):
    """Runs a job's own half in this process, which spares its start."""

    def supervise(folder, order, *_):
        (folder / "order.json").write_text(json.dumps(order))
        with monkeypatch.context() as patch:
            patch.chdir(folder)
            child.main(folder)
        outcome = Outcome.model_validate_json((folder / "outcome.json").read_bytes())
        return outcome, {name: (folder / "out" / name).read_bytes() for name in outcome.files}

    monkeypatch.setattr("ifc_bridge.jobs.running.supervise", supervise)


def results_in(folder):
    return json.loads((folder / "results.json").read_bytes())


def test_a_job_gives_what_the_plain_call_gives_and_tells_its_stages(task):
    stages = []
    outcome = run(task, progress=lambda stage, done, total: stages.append(stage))
    plain = ifc_bridge.design(task.model, code=CODE, outputs="json")
    assert results_in(task.output) | {"timings": 0} == json.loads(plain.model_dump_json()) | {"timings": 0}
    assert (outcome.verdict, outcome.error, outcome.summary.statuses) == (plain.verdict, None, {"pass": 3})
    assert outcome.summary.utilisation == max(element.utilisation for element in plain.elements)
    assert tuple(dict.fromkeys(stages)) == STAGES


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no signals to send")
def test_a_crash_fails_the_job_and_is_named(task):
    outcome = meddled(task, lambda job: job.send_signal(signal.SIGSEGV))
    assert outcome.failure == "crash" and "SIGSEGV" in outcome.error and "SIGSEGV" in outcome.error_es


def test_a_hang_ends_at_the_time_limit(task):
    outcome = meddled(task, psutil.Process.suspend, Limits(seconds=1.5))
    assert outcome.failure == "time" and "time limit of 1.5 s" in outcome.error


def test_too_much_memory_ends_the_job(task):
    outcome = run(task, Limits(memory=30_000_000))
    assert (outcome.failure, jobs_of()) == ("memory", []) and "30 MB" in outcome.error


def test_cancelling_stops_even_a_job_that_hangs(task):
    cancel = threading.Event()
    assert meddled(task, lambda job: (job.suspend(), cancel.set()), cancel=cancel).failure == "cancelled"


def test_a_hanging_job_and_its_copies_go_with_a_killed_owner(task):
    script = (
        "import sys, pathlib; from ifc_bridge.jobs import *; model, output = map(pathlib.Path, sys.argv[1:]);"
        "run(Task(mode='design', model=model, output=output))"
    )
    with subprocess.Popen([sys.executable, "-c", script, task.model, task.output], cwd=ROOT) as owner:
        (job,) = until(lambda: jobs_of(owner.pid))
        job.suspend()
        scratch = Path(job.cmdline()[-1])
        assert (scratch / "in" / "model.ifc").is_file()
        owner.kill()
    assert until(lambda: is_gone(job) and not scratch.exists())


def test_wrong_input_is_told_without_its_folder(task, within, tmp_path):
    task.model.write_text("no model")
    (tmp_path / "taken").touch()
    errors = [
        run(own).error
        for own in (task, replace(task, more=[tmp_path / "lost.ifc"]), replace(task, output=tmp_path / "taken" / "out"))
    ]
    assert [error.split(";")[0] for error in errors] == [
        "model.ifc: this is not an IFC file",
        "lost.ifc: there is no such file",
        "taken: this is a file, not a folder",
    ]


def test_our_defect_says_so_and_keeps_its_traceback_apart(task, within, monkeypatch):
    monkeypatch.setattr(pipeline, "analyse", lambda run: {}["the client's name"])
    outcome = run(task)
    assert outcome.failure == "defect" and "defect of the program" in outcome.error
    assert "Traceback" in outcome.details and "client" in outcome.details
    assert outcome.trace.startswith("KeyError at") and "client" not in outcome.error + outcome.trace


@pytest.mark.parametrize("name", ["prices.csv", "../private/prices.csv", "{folder}/prices.csv"])
def test_an_untrusted_project_file_names_no_file(task, within, name):
    folder = task.model.parent
    (folder / "prices.csv").write_text(PRICES)
    (project := folder / "model.toml").write_text(f"[budget]\nprices = '{name.format(folder=folder)}'\n")
    outcome = run(replace(task, project=project))
    assert outcome.failure == "input" and outcome.error.startswith("model.toml: budget, prices:")
    assert str(folder) not in outcome.error


def test_only_a_trusted_task_takes_what_lies_beside_it(task, within, tmp_path):
    (tmp_path / "prices.csv").write_text(PRICES)
    task.model.with_suffix(".toml").write_text("[budget]\nprices = '..\\prices.csv'\n")
    concrete = 2 * 0.3 * 0.3 * 3.25 + 5.7 * 0.3 * 0.5
    assert run(replace(task, trusted=True)).summary.cost == pytest.approx(100 * concrete)
    assert run(replace(task, trusted=True)).verdict and results_in(task.output)["changes"] is not None
    assert run(task).summary.cost is None and results_in(task.output)["changes"] is None
    assert run(replace(task, prices=tmp_path / "prices.csv")).summary.cost == pytest.approx(100 * concrete)


def test_a_price_list_that_the_ifc_names_is_not_read(task, within, tmp_path):
    import ifcopenshell

    (tmp_path / "prices.csv").write_text(PRICES)
    run(replace(task, outputs="ifc"))
    file = ifcopenshell.open(str(task.output / "designed.ifc"))
    (stored,) = (own for own in file.by_type("IfcPropertySingleValue") if own.Name == "Project")
    stored.NominalValue = file.createIfcText(json.dumps({"budget": {"prices": str(tmp_path / "prices.csv")}}))
    file.write(str(task.model))
    outcome = run(task)
    assert outcome.verdict and outcome.summary.cost is None


def test_files_of_one_name_stay_apart_and_one_given_twice_is_refused(task, within, tmp_path):
    other = saved(tmp_path / "architect", portal())
    assert list(parcel_of(replace(task, more=[other])).files.values()) == [task.model.resolve(), other.resolve()]
    assert "given twice" in run(replace(task, more=[other.parent / ".." / "private" / "model.ifc"])).error
