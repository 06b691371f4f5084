"""The batch's own logic. But for the first test, a stand-in takes the place of the jobs, which have their own."""

import _thread
import csv
import io
import os
import shutil
import signal
from html.parser import HTMLParser
from urllib.parse import unquote

import pytest

from ifc_bridge.batching import pool
from ifc_bridge.batching.finding import find_models
from ifc_bridge.cli import main
from ifc_bridge.jobs import Outcome, Summary
from ifc_bridge.jobs.failures import failed
from tests.helpers import CODE, portal, saved
from tests.processes import PATIENCE

NO_LATERAL = '[wind]\ncode = "none"\n[earthquake]\ncode = "none"\n'
PRICES = "Description;Unit;Price;Measure\nConcrete;m3;100;concrete\n"


def batch(*arguments):
    return main(["batch", *map(str, arguments)])


def table(folder, delimiter=";"):
    text = (folder / "batch-results" / "summary.csv").read_bytes().decode()
    assert text[0] == "\ufeff"
    return [list(row) for row in csv.reader(io.StringIO(text[1:]), delimiter=delimiter)]


def files(folder, **contents):
    for name, content in contents.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(content, encoding="utf-8")


def models(folder, *names):
    files(folder, **dict.fromkeys(names, "pass"))


@pytest.fixture
def ran(monkeypatch):
    """The names of the models that were run. A model's text is its verdict or failure, and then its worst element."""
    names = []

    def run(task, limits, progress, cancel, cluster):
        names.append(task.model.name)
        word, _, element = task.model.read_text(encoding="utf-8").partition(" ")
        if word == "interrupt":
            _thread.interrupt_main()
            assert cancel.wait(PATIENCE)
            return failed("cancelled")
        if word == "edit":
            word = "pass"
            task.model.write_text("fail")
        if word not in ("pass", "fail", "incomplete"):
            return failed(word, "why", details="Traceback" * (word == "defect"))
        files(task.output, **{"results.json": word})
        summary = Summary(statuses={"pass": 1}, utilisation=1.001, role="beam", element=element, currency=element)
        return Outcome(verdict=word, summary=summary, files=["results.json"])

    monkeypatch.setattr(pool, "run", run)
    return names


def test_a_bad_file_fails_alone_and_a_second_run_does_only_that(tmp_path, capsys):
    saved(tmp_path / "north", portal(), NO_LATERAL)
    files(tmp_path, **{"south/model.ifc": "ISO-10303-21;"})
    call = tmp_path, "--mode", "design", "--code", CODE, "--outputs", "ifc"
    assert batch(*call) == 2
    head, north, south = table(tmp_path)
    assert north[:5] == ["north/model.ifc", "cumple", "3", "0", "0"] and north[head.index("Hormigón (m³)")] == "1,44"
    assert south[:2] == ["south/model.ifc", "error"] and "cut short" in south[head.index("Observaciones")]
    assert (tmp_path / "batch-results" / north[-1] / "designed.ifc").is_file()
    shutil.rmtree(tmp_path / "south")
    assert batch(*call) == 0
    assert table(tmp_path) == [head, north]
    out = capsys.readouterr().out
    assert "1 pass; 1 unchanged and skipped" in out and "results of ifc-bridge: 3" in out


CHANGES = {
    "model": lambda folder: files(folder, **{"a.ifc": "fail"}),
    "project": lambda folder: files(folder, **{"a.toml": "[budget]\nprices = 'p.csv'\nbar_waste = 0.1"}),
    "no project": lambda folder: (folder / "a.toml").unlink(),
    "prices": lambda folder: files(folder, **{"p.csv": PRICES.replace("100", "200")}),
    "results lost": lambda folder: (folder / "batch-results/a-results/results.json").unlink(),
    "results replaced": lambda folder: files(folder, **{"batch-results/a-results/results.json": "fail"}),
    "record damaged": lambda folder: files(folder, **{"batch-results/a-results/.batch.json": "{"}),
}


@pytest.mark.parametrize("change", CHANGES)
def test_a_change_runs_its_model_again_and_no_other(tmp_path, ran, change):
    models(tmp_path, "a.ifc", "b.ifc")
    files(tmp_path, **{"a.toml": "[budget]\nprices = 'p.csv'", "p.csv": PRICES})
    batch(tmp_path)
    before = (tmp_path / "a.ifc").stat()
    CHANGES[change](tmp_path)
    os.utime(tmp_path / "a.ifc", ns=(before.st_atime_ns, before.st_mtime_ns))
    batch(tmp_path)
    assert ran[2:] == ["a.ifc"]


@pytest.mark.parametrize(
    "option",
    ["--mode design", f"--code {CODE}", "--outputs json", "--lang en", "--units kgf", "--ignore-stored", "--colour",
     "--from physical", "--bars existing", "--project all.toml", "--again"],
)  # fmt: skip
def test_another_option_runs_all_again(tmp_path, ran, option, monkeypatch):
    monkeypatch.chdir(tmp_path)
    files(tmp_path, **{"a.ifc": "pass", "all.toml": ""})
    batch(".")
    batch(".", "--workers", "3", "--time-limit", "9")
    assert len(ran) == 1
    batch(".", *option.split())
    assert len(ran) == 2


def test_another_program_runs_all_again(tmp_path, ran, monkeypatch):
    files(tmp_path, **{"a.ifc": "pass", "source/shear.py": "k = 1"})
    monkeypatch.setattr("design.__path__", [str(tmp_path / "source")])
    batch(tmp_path)
    files(tmp_path, **{"source/shear.py": "k = 2"})
    batch(tmp_path)
    assert len(ran) == 2


def test_a_model_that_was_saved_during_its_run_is_not_taken_for_done(tmp_path, ran):
    for _ in range(2):
        files(tmp_path, **{"a.ifc": "edit"})
        batch(tmp_path)
    assert len(ran) == 2


def test_an_error_never_shows_the_earlier_verdict(tmp_path, ran):
    for word in ("pass", "time"):
        files(tmp_path, **{"a.ifc": word})
        batch(tmp_path, "--lang", "en")
    row = table(tmp_path, ",")[1]
    assert row[1] == "error" and row[-3].endswith("of an earlier run.") and row[-1] == ""


@pytest.mark.parametrize(
    ("word", "status"),
    [
        ("pass", 0),
        ("incomplete", 1),
        ("fail", 1),
        ("time", 1),
        ("memory", 1),
        ("input", 2),
        ("crash", 3),
        ("defect", 3),
    ],
)
def test_the_exit_status_is_the_highest_of_the_models(tmp_path, ran, word, status, capsys):
    files(tmp_path, **{"a.ifc": word, "b.ifc": "pass"})
    assert batch(tmp_path) == status
    assert "Traceback" not in capsys.readouterr().out
    assert (tmp_path / "batch-results" / "defects.txt").exists() == (word == "defect")


def test_ctrl_c_leaves_what_is_done_and_the_same_command_goes_on(tmp_path, ran, request):
    # A shell starts its background jobs deaf to Ctrl-C.
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    request.addfinalizer(lambda: signal.signal(signal.SIGINT, before))
    files(tmp_path, **{"a.ifc": "pass", "b.ifc": "interrupt", "c.ifc": "pass"})
    assert batch(tmp_path, "--workers", "1") == 130
    assert [row[1] for row in table(tmp_path)[1:]] == ["cumple", "sin calcular", "sin calcular"]
    models(tmp_path, "b.ifc")
    assert batch(tmp_path, "--workers", "1") == 0
    assert ran == ["a.ifc", "b.ifc", "b.ifc", "c.ifc"]


def test_names_stay_text(tmp_path, ran):
    name, element = "=1+1 & #ñ;@x,-y.ifc", '=HYPERLINK("x")\n<script>alert(1)</script>'
    files(tmp_path, **{name: f"pass {element}"})
    batch(tmp_path)
    head, row = table(tmp_path)
    assert len(row) == len(head) and row[0] == "'=1+1 & #ñ;'@x,'-y.ifc" and row[head.index("Relación")] == "1,01"
    assert not any(cell.startswith(tuple("=+-@")) for cell in row)
    page, tags, texts = HTMLParser(), [], []
    page.handle_starttag, page.handle_data = lambda *tag: tags.append(tag), texts.append
    page.feed((tmp_path / "batch-results" / "summary.html").read_text(encoding="utf-8"))
    assert name in texts and any("<script>" in text for text in texts) and "script" not in dict(tags)
    assert (tmp_path / "batch-results" / unquote(dict(dict(tags)["a"])["href"])).is_file()


def test_each_model_has_a_folder_of_its_own_and_our_results_are_no_models(tmp_path):
    models(tmp_path, "a/m.ifc", "b/m.ifc", "b/m.IFCZIP", "b/rebar.ifc", "b/._m.ifc", ".git/m.ifc", "b/notes.txt")
    files(tmp_path, **{"a/m-results/designed.ifc": "StructuralDesign_Result", "a/m-results/rebar.ifc": "ifc-bridge"})
    files(tmp_path, **{"a/m-results/results.json": "{}", "b/designed.ifc": "StructuralDesign_Result"})
    entries, ours = find_models([tmp_path, tmp_path / "b" / ".." / "a" / "m.ifc", tmp_path / "a/m-results/rebar.ifc"])
    assert {entry.name: entry.folder for entry in entries} == {
        "a/m.ifc": "a/m-results",
        "a/m-results/rebar.ifc": "a/m-results/rebar-results",
        "b/designed.ifc": "b/designed-results",
        "b/m.ifc": "b/m-results",
        "b/m.IFCZIP": "b/m-results-2",
        "b/rebar.ifc": "b/rebar-results",
    }
    assert [path.name for path in ours] == ["designed.ifc"]
    entries, _ = find_models([tmp_path / "a" / "m.ifc", tmp_path / "b" / "m.ifc"])
    assert [entry.name for entry in entries] == ["a/m.ifc", "b/m.ifc"]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("lost", "no such file or folder"),
        ("empty", "holds no .ifc file"),
        (". --code aci", "'aci' is not available"),
        (". --outputs pdf", "'pdf' is not available"),
        (". --project bad.toml", "bad.toml: "),
        (". --workers 0", "not a whole number above 0"),
        (". --memory-limit 4GB", "without a unit"),
        (". --mode design --bars existing", "for --mode check"),
        (". -o a.ifc", "cannot be written"),
        (". -o empty", "did not write this file"),
    ],
)
def test_a_wrong_call_gets_one_message_and_runs_nothing(tmp_path, ran, monkeypatch, capsys, arguments, words):
    monkeypatch.chdir(tmp_path)
    files(tmp_path, **{"a.ifc": "pass", "bad.toml": "[sol]", "empty/summary.csv": "mine"})
    before = set(tmp_path.rglob("*"))
    assert batch(*arguments.split()) == 2
    out, error = capsys.readouterr()
    assert words in error and (out, error.count("\n"), ran, set(tmp_path.rglob("*"))) == ("", 1, [], before)
