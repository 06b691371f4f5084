"""The engine's real errors, so that rewording one cannot leave it in English unnoticed."""

import zipfile

import pytest

import ifc_bridge
from ifc_bridge.web.refusals import explained
from sample_models.authoring import Building
from tests.helpers import CODE, portal, saved, table


def told(model, *more, code=CODE):
    with pytest.raises(ifc_bridge.InputError) as refusal:
        ifc_bridge.check(model, *more, code=code, outputs="json")
    assert "--" not in explained(str(refusal.value), "en").replace(str(model), "")
    return explained(str(refusal.value), "es")


@pytest.mark.parametrize(
    ("spoil", "words"),
    [
        (lambda text: "", "el archivo está vacío"),
        (lambda text: "<ifcXML/>", "no se lee ifcXML"),
        (lambda text: "Estimado cliente", "no es un archivo IFC"),
        (lambda text: text[: len(text) // 2], "el archivo está incompleto"),
        (lambda text: text.replace("#1=", "#99999="), "el archivo está dañado"),
        (lambda text: text.replace("'IFC4'", "'IFC9'"), "no se lee el esquema IFC9"),
    ],
)
def test_files(tmp_path, spoil, words):
    model = saved(tmp_path, portal())
    model.write_text(spoil(model.read_text()))
    assert told(model).startswith(f"{model}: {words}.")


def test_models_and_their_settings(tmp_path):
    model = saved(tmp_path, portal())
    assert "no se indicó ninguna norma" in told(model, code=())
    assert "la estructura es de hormigón" in told(model, code="aisc-360-16")
    assert "está repetido" in told(model, model)
    with zipfile.ZipFile(tmp_path / "two.zip", "w") as archive:
        for name in ("a.ifc", "b.ifc"):
            archive.write(model, name)
    assert "contiene 2 archivos IFC" in told(tmp_path / "two.zip")
    assert "no selecciona ningún" in told(saved(tmp_path, portal(), table("support", "IfcWall", kind="fixed")))
    assert "no tiene estructura" in told(saved(tmp_path, Building()))


def test_an_error_that_is_not_known_stays_whole():
    assert explained("a.ifc: something {new}; do this", "es") == "a.ifc: something {new}; do this"
