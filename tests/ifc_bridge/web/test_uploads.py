"""What an upload may hold, and where it lands."""

import asyncio
import errno
import io
import zipfile
from pathlib import Path, PureWindowsPath

import pytest
from starlette.requests import Request

from ifc_bridge.web import uploads
from ifc_bridge.web.data import JobFolder, safe_name
from ifc_bridge.web.problems import Refusal
from tests.service_stand import MODEL, RESULTS, code_of, runs, stand, stored
from tests.serving import until

__all__ = ["runs", "stand"]
MULTIPART = {"Content-Type": "multipart/form-data; boundary=cut"}
HEAD = b'--cut\r\nContent-Disposition: form-data; name="model"; filename="a.ifc"\r\n\r\n'


def project(text):
    return [("project", ("obra.toml", text.encode()))]


@pytest.mark.parametrize(
    ("given", "kept"),
    [
        ("Edificio Ñandú (rev. 3).IFC", "Edificio Ñandú (rev. 3).IFC"),
        ("N\u0303andu\u0301.ifczip", "Ñandú.ifczip"),
        ("../../up.ifc", "up.ifc"),
        ("C:\\Users\\ana\\casa.ifc", "casa.ifc"),
        ("C:casa.ifc", "C_casa.ifc"),
        ("..", "file.ifc"),
        ("folder/", "file.ifc"),
        ("nul.ifc", "_nul.ifc"),
        ("COM1 .x.ifc", "_COM1 .x.ifc"),
        ("a\x00b\r\n\u202e.ifc. ", "a_b___.ifc"),
        ("<script>.ifc", "_script_.ifc"),
        ("model.toml", "model.toml.ifc"),
        ("x" + "ñ" * 300 + ".ifc", "x" + "ñ" * 49 + ".ifc"),
    ],
)
def test_a_name_is_kept_as_far_as_it_is_one_plain_name(given, kept):
    assert safe_name(given, uploads.MODEL_SUFFIXES) == kept
    assert PureWindowsPath(kept).name == kept


def test_every_file_and_option_reaches_the_job_within_its_own_folder(stand, runs):
    files = [("more", ("../casa.ifc", b"bars")), ("more", ("casa.ifc", b"rooms")), ("prices", ("mine.csv", b"1;2"))]
    files += project('[budget]\nprices = "../lists/2025.csv"')
    options = {"lang": "en", "units": "kgf", "bars": "existing", "physical": "true", "ignore_stored": ""}
    job = stand.submit(("casa.ifc", b"frame"), files, mode="check", code=["cbh-87", "aisc-360-16"], **options)
    assert stand.ended(job)["inputs"]["more"] == ["casa.ifc", "casa.ifc"]
    (task,) = runs.tasks
    paths = [task.model, *task.more, task.prices]
    assert [path.read_bytes() for path in paths] == [b"frame", b"bars", b"rooms", b"1;2"]
    assert all(path.resolve().parents[1].name == job for path in (*paths, task.project))
    assert (task.mode, task.codes, task.lang, task.units) == ("check", ["cbh-87", "aisc-360-16"], "en", "kgf")
    assert (task.bars, task.physical, task.ignore_stored, task.trusted) == ("existing", True, False, False)


@pytest.mark.parametrize(
    ("files", "fields", "words"),
    [
        ([], {"mode": "analyze"}, "use check or design"),
        ([], {"code": "aci-999"}, "use one of: "),
        ([], {"outputs": "movie"}, "outputs: 'movie' is not available"),
        ([], {"bars": "existing"}, "this is for a check"),
        ([], {"output": "elsewhere"}, "'output' is not known"),
        ([], {"project": "obra.toml"}, "must be a file"),
        ([("model", MODEL)], {}, "given too often"),
        ([("more", ("copy.ifc", MODEL[1]))], {}, "copy.ifc: this file is given twice"),
        (project("[materials"), {}, "obra.toml: not valid TOML"),
        (project("[materials]\nfc = 25"), {}, "obra.toml: materials"),
        (project("x = " + "9" * 5000), {}, "obra.toml: "),
        (project("a" + ' . "b".c' * 20 + " = 1"), {}, "over 16 parts"),
        (project('[budget]\nprices = "../../ifc-bridge.sqlite"'), {}, "cannot name a file on the server"),
        (project('budget.prices = "list.csv"'), {}, "cannot name a file on the server"),
    ],
)
def test_wrong_input_is_refused_at_once_and_leaves_nothing(stand, files, fields, words):
    answer = stand.post(MODEL, files, **fields)
    assert code_of(answer) == (400, "input")
    assert words in answer.json()["error"]
    assert stand.data.parent.name not in answer.text
    assert not stored(stand)


@pytest.mark.parametrize(
    ("content", "headers", "words"),
    [
        (b"{}", {"Content-Type": "application/json"}, "holds no file"),
        (b"--cut\r\nno header\r\n\r\n", MULTIPART, "malformed"),
        (HEAD + b"ISO-10303", MULTIPART, "cut short"),
        (HEAD.replace(b"a.ifc", b"") + b"\r\n--cut--\r\n", MULTIPART, "model: this is missing"),
    ],
)
def test_a_broken_request_is_refused_and_leaves_nothing(stand, content, headers, words):
    answer = stand.client.post("/api/jobs", content=content, headers=headers)
    assert code_of(answer) == (400, "input")
    assert words in answer.json()["error"]
    assert not stored(stand)


def test_a_name_in_the_ansi_code_page_is_read(stand):
    content = HEAD.replace(b"a.ifc", "año.ifc".encode("cp1252")) + b"x\r\n--cut--\r\n"
    job = stand.client.post("/api/jobs", content=content, headers=MULTIPART).json()["id"]
    assert stand.job(job)["name"] == "año.ifc"


def test_a_project_file_has_a_limit_of_its_own(stand):
    assert code_of(stand.post(MODEL, project("#" * 1_000_001))) == (413, "too-large")
    assert code_of(stand.client.post("/api/form/project", content=b"#" * 1_000_001)) == (413, "too-large")


def test_an_upload_is_on_the_disk_as_it_arrives_and_ends_when_it_stalls(tmp_path, monkeypatch):
    pieces = [HEAD, b"x" * 100_000]

    async def receive():
        if not pieces:
            assert (tmp_path / "model-0/a.ifc").stat().st_size > 90_000
            await asyncio.Event().wait()
        return {"type": "http.request", "body": pieces.pop(0), "more_body": True}

    monkeypatch.setattr(uploads, "SILENCE_SECONDS", 0.01)
    request = Request({"type": "http", "headers": [(b"content-type", MULTIPART["Content-Type"].encode())]}, receive)
    with pytest.raises(Refusal, match="nothing arrived"):
        asyncio.run(uploads.Upload(JobFolder(tmp_path)).receive(request, 10**6))


def test_a_full_disk_is_told_before_an_upload_and_during_one(stand, monkeypatch):
    class Full(io.BytesIO):
        def write(self, data):
            raise OSError(errno.ENOSPC, "No space left on device")

    real = Path.open
    with monkeypatch.context() as patch:
        patch.setattr(stand.service.data, "free_bytes", lambda: 1000)
        assert code_of(stand.post(MODEL)) == (507, "disk-full")
    with monkeypatch.context() as patch:
        patch.setattr(Path, "open", lambda path, mode="r", **more: Full() if mode == "xb" else real(path, mode, **more))
        assert code_of(stand.post(MODEL)) == (507, "disk-full")
    assert not stored(stand)
    assert stand.ended(stand.submit(MODEL))["state"] == "done"


def test_only_the_listed_files_are_served(stand, runs):
    runs.go.clear()
    job = stand.submit(MODEL, project(""))
    assert code_of(stand.client.get(f"/api/jobs/{job}/files/results.json")) == (404, "missing")
    runs.go.set()
    assert {file["name"]: file["size"] for file in stand.ended(job)["files"]} == {n: len(t) for n, t in RESULTS.items()}
    assert stand.client.get(f"/api/jobs/{job}/files/drawings/1.dxf").text == "0"
    for name in (
        "%2e%2e/model-0/model.ifc",
        "..%5Cproject%5Cobra.toml",
        "drawings",
        "%00",
        stand.data / "ifc-bridge.sqlite",
    ):
        assert code_of(stand.client.get(f"/api/jobs/{job}/files/{name}")) == (404, "missing")
    for path in ("/api/jobs/%2e%2e", f"/api/jobs/{job.upper()}x/files.zip", "/static/%2e%2e/app.py"):
        assert code_of(stand.client.get(path)) == (404, "missing")
    with zipfile.ZipFile(io.BytesIO(stand.client.get(f"/api/jobs/{job}/files.zip").content)) as archive:
        assert {name: archive.read(name).decode() for name in archive.namelist()} == RESULTS


def test_a_job_runs_again_on_its_own_copy_of_the_models(stand, runs):
    first = stand.ended(stand.submit(MODEL, [("more", ("bars.ifc", b"bars"))]))["id"]
    assert code_of(stand.client.post(f"/api/jobs/{first}/again", files=[("model", MODEL)])) == (400, "input")
    second = stand.client.post(f"/api/jobs/{first}/again", files=project("# new"), data={"mode": "check"}).json()["id"]
    stand.client.delete(f"/api/jobs/{first}")
    task = until(lambda: runs.tasks[1:])[0]
    assert [path.read_bytes() for path in (task.model, *task.more)] == [MODEL[1], b"bars"]
    assert stand.client.get(f"/api/jobs/{second}/project").text == "# new"
