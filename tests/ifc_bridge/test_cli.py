import json
import shutil
import subprocess
import sys

import pytest

import ifc_bridge
from ifc_bridge import pipeline
from ifc_bridge.cli import main
from sample_models.authoring import Building
from sample_models.small_building import small_building
from tests.helpers import CODE, ROOT, load, portal, saved

NO_LATERAL = '[wind]\ncode = "none"\n[earthquake]\ncode = "none"\n'
SHEET = f'check = "shear"\ncode = "{CODE}"\nb = "20 cm"\nh = "50 cm"\nd = "46 cm"\nfc = "25 MPa"\nfyt = "420 MPa"\n'


def command(capsys, *arguments):
    status = main([str(argument) for argument in arguments])
    return status, *capsys.readouterr()


def refusal(capsys, *arguments):
    status, out, error = command(capsys, *arguments)
    assert (status, out, error.count("\n")) == (2, "", 1)
    return error


@pytest.mark.parametrize(
    ("project", "status", "verdict"),
    [(NO_LATERAL, 0, "pass"), ("", 1, "incomplete"), (NO_LATERAL + load("IfcBeam", line="400 kN/m"), 1, "fail")],
)
def test_exit_status_follows_the_verdict(tmp_path, capsys, project, status, verdict):
    found, out, _ = command(capsys, "design", saved(tmp_path, portal(), project), "--code", CODE)
    assert (found, out.split()[1]) == (status, verdict)
    assert "designed.ifc" in out


def test_analyze_needs_no_code_and_passes_nothing(tmp_path, capsys):
    assert command(capsys, "analyze", saved(tmp_path, portal()), "-o", tmp_path / "out")[0] == 0
    results = json.loads((tmp_path / "out/results.json").read_text(encoding="utf-8"))
    assert {element["status"] for element in results["elements"]} == {"not-checked"}


def test_bad_models_get_one_message_and_no_output(tmp_path, capsys):
    whole = saved(tmp_path, portal()).read_text()
    (tmp_path / "letter.ifc").write_text("Dear engineer")
    (tmp_path / "cut.ifc").write_text(whole[: len(whole) // 2])
    Building().write(tmp_path / "empty.ifc")
    for name, cause in (
        ("gone", "no such file"),
        ("letter", "not an IFC"),
        ("cut", "cut short"),
        ("empty", "no structure"),
    ):
        error = refusal(capsys, "design", tmp_path / f"{name}.ifc", "--code", CODE)
        assert f"{name}.ifc" in error
        assert cause in error
    assert not list(tmp_path.glob("*-results"))


def test_a_code_is_never_guessed(tmp_path, capsys):
    model = saved(tmp_path, portal())
    assert CODE in refusal(capsys, "design", model)
    assert CODE in refusal(capsys, "design", model, "--code", "cirsoc")


@pytest.mark.parametrize(
    ("project", "message"),
    [
        ('[materials]\ncovr = "25 mm"', "did you mean 'cover'"),
        ("[materials]\nfc = 25", "materials, fc: 25 has no unit"),
        ("[materials]\nfc = 25 MPa", "line 2"),
        (load("IfcBeam", case="SW", kind="dead", line="1 kN/m"), "self weight"),
        (load("IfcBeam", line="1 kN/m") + load("IfcBeam", kind="dead", line="1 kN/m"), "both live and dead"),
        (load("IfcSlab", area="1 kN/m2"), "load no. 1, select: 'IfcSlab' selects no"),
        (load("((", line="1 kN/m"), "is not a selector"),
        (load("IfcBeam", area="1 kN/m2"), "`line` loads go on beams"),
    ],
)
def test_bad_project_file_names_the_place(tmp_path, capsys, project, message):
    error = refusal(capsys, "analyze", saved(tmp_path, portal(), project))
    assert "model.toml" in error
    assert message in error


def test_our_own_defect_is_told_apart(tmp_path, capsys, monkeypatch):
    monkeypatch.setattr(pipeline, "analyse", lambda *_: 1 / 0)
    assert command(capsys, "analyze", saved(tmp_path, portal()))[0] == 3
    assert not (tmp_path / "model-results").exists()


def test_init_writes_a_project_file_that_changes_nothing_and_overwrites_none(tmp_path, capsys):
    model = portal().write(tmp_path / "model.ifc")
    before = ifc_bridge.analyze(model)
    assert command(capsys, "init", model)[0] == 0
    assert "2 IfcColumn" in (tmp_path / "model.toml").read_text(encoding="utf-8")
    assert ifc_bridge.analyze(model).elements == before.elements
    assert "--force" in refusal(capsys, "init", model)


def test_a_bad_sheet_does_not_stop_the_others(tmp_path, capsys):
    for name, force in (("a", "100"), ("b", '"100 kN"'), ("c", '"900 kN"')):
        (tmp_path / name).write_text(f"{SHEET}V = {force}")
    status, out, _ = command(capsys, "calc", tmp_path / "a", tmp_path / "b", tmp_path / "c", "--json")
    lines = [json.loads(line) for line in out.splitlines()]
    assert (status, [line.get("status") for line in lines]) == (2, [None, "pass", "fail"])
    assert "V: 100 has no unit" in lines[0]["error"]
    status, out, _ = command(capsys, "calc", tmp_path / "b")
    assert status == 0
    assert "76.67 kN" in out  # √25 × 200 × 460 / 6


def test_calc_does_not_load_the_ifc_library(tmp_path):
    (tmp_path / "sheet").write_text(f'{SHEET}V = "100 kN"')
    script = (
        "import sys; from ifc_bridge.cli import main; sys.exit(main(sys.argv[1:]) or 'ifcopenshell' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", script, "calc", tmp_path / "sheet"], cwd=ROOT).returncode == 0


def test_sample_is_what_its_script_writes_and_nothing_in_it_fails(tmp_path):
    sample = ROOT / "sample_models/small_building.ifc"
    model = small_building().write(tmp_path / sample.name, unit="mm")
    assert model.read_text() == sample.read_text()
    shutil.copy(sample.with_suffix(".toml"), tmp_path)
    results = ifc_bridge.design(model, outputs="json")
    assert results.verdict != "fail"
    assert all(element.steel_mass > 0 for element in results.elements if element.status != "excluded")
