"""Files as people really have them."""

import zipfile

import ifcopenshell
import pytest

import ifc_bridge
from ifc_bridge import InputError
from ifc_bridge.read import file, parts
from tests.helpers import CODE, case_of, portal, saved

NAME, ESCAPED = "Viga ñ°", "Viga \\X2\\00F100B0\\X0\\"
FORMS = {
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-8": lambda text: text.encode(),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16 big-endian": lambda text: b"\xfe\xff" + text.encode("utf-16-be"),
    "latin-1": lambda text: text.encode("latin-1"),
    "crlf": lambda text: text.replace("\n", "\r\n").encode("cp1252"),
}
PROJECT = '# Diseño\n[[load]]\ncase = "Ñ"\nkind = "live"\nselect = "IfcBeam, Name=\\"Viga ñ°\\""\nline = "1,5 tf/m"\n'


@pytest.fixture
def clean(tmp_path):
    building = portal()
    building.items[2].name = NAME
    path = saved(tmp_path, building, PROJECT, schema="IFC4X3_ADD2")
    assert ESCAPED in path.read_text()
    return path


def essence(results):
    return results.model_dump(exclude={"timings", "files", "changes"})


@pytest.mark.parametrize("form", FORMS)
def test_encodings_of_model_and_project_file(tmp_path, clean, form):
    folder = tmp_path / "Obra Ñandú 2"
    folder.mkdir()
    text = clean.read_text().replace(ESCAPED, NAME).replace("IFC4X3_ADD2", "IFC4X3_RC4")
    (folder / "Mi casa.IFC").write_bytes(FORMS[form](text))
    (folder / "Mi casa.toml").write_bytes(FORMS[form](PROJECT))
    results = ifc_bridge.design(folder / "Mi casa.IFC", code=CODE)
    assert essence(results) == essence(ifc_bridge.design(clean, code=CODE, outputs="json"))
    assert case_of(results, "Ñ").applied[2] == pytest.approx(-1.5 * 9806.65 * 6)
    for name in ("designed.ifc", "analysis.ifc"):
        assert ifcopenshell.open(folder / "Mi casa-results" / name).by_type("IfcBeam")[0].Name == NAME


def test_zip_and_its_limit(tmp_path, clean, monkeypatch):
    with zipfile.ZipFile(tmp_path / "model.ifczip", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.write(clean, "carpeta/MODELO.IFC")
    zipped = ifc_bridge.analyze(tmp_path / "model.ifczip", outputs="json")
    assert essence(zipped) == essence(ifc_bridge.analyze(clean, outputs="json"))
    monkeypatch.setattr(file, "LARGEST_FILE", clean.stat().st_size - 1)
    for path in (clean, tmp_path / "model.ifczip"):
        with pytest.raises(InputError, match="over the limit"):
            ifc_bridge.analyze(path)


def test_limit_of_elements(clean, monkeypatch):
    monkeypatch.setattr(parts, "MOST_ELEMENTS", 2)
    with pytest.raises(InputError, match="3 elements, over the limit of 2"):
        ifc_bridge.analyze(clean)


def test_repeated_global_ids_stay_apart(clean):
    model = ifcopenshell.open(clean)
    first, second = model.by_type("IfcColumn")
    clean.write_text(clean.read_text().replace(second.GlobalId, first.GlobalId))
    results = ifc_bridge.analyze(clean)
    assert {e.id for e in results.elements if e.role == "column"} == {first.GlobalId, f"{first.GlobalId}-2"}
    written = ifcopenshell.open(clean.parent / "model-results/analysis.ifc").by_type("IfcRoot")
    assert len({entity.GlobalId for entity in written}) == len(written)
