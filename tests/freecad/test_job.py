"""The process that the workbench starts, given jobs with no FreeCAD."""

import json

import ifcopenshell
import ifcopenshell.validate
import numpy as np
from ifcopenshell.util.element import get_aggregate
from manifold3d import Manifold

from ifc_bridge import api
from ifc_bridge.freecad import job
from ifc_bridge.freecad.model import model_ifc
from ifc_bridge.freecad.workbench import FORMAT

GUID = "0QstkEhRzF7AwJ5N_Cy0z$"


def item(key, ifc_class="IfcColumn", x=0, **more):
    mesh = Manifold.cube((300, 300, 3000)).translate((x, 0, 0)).to_mesh()
    meshes = [[np.array(mesh.vert_properties).tolist(), np.array(mesh.tri_verts).tolist()]]
    plain = {"guid": "", "attributes": {}, "material": [["H-25", 0]], "sets": {}, "storey": ["L", "Level", 0.0]}
    return {"object": key.split()[0], "key": key, "name": key, "class": ifc_class, "meshes": meshes} | plain | more


def status_of(folder, items, **more):
    asked = {"format": FORMAT, "verb": "analyze", "name": "n", "seed": "s", "folder": str(folder), "project": ""}
    asked |= {"codes": [], "language": "es", "outputs": "json", "items": items}
    (folder / "job.json").write_text(json.dumps(asked | more))
    return job.main(folder)


def test_whatever_freecad_allows_gives_a_valid_file():
    items = [
        item("A", guid=GUID, attributes={"PredefinedType": "COLUMN", "LongName": "no column has one"}),
        item("Pasted", guid=GUID, attributes={"PredefinedType": "JOIST"}),
        item("Abstract", "IfcBuildingElement", guid="not a guid"),
        item("Unknown", "IfcGirder", material=[["Revoque", 20], ["H-25", 200]]),
        item(
            "Room",
            "IfcSpace",
            material=[],
            sets={"Own": {"Area": ["IfcAreaMeasure", 2.0], "Odd": ["Ifc?Measure", 1.0]}},
        ),
    ]
    text, owners = model_ifc("ñandú", "seed", items)
    file, log = ifcopenshell.file.from_string(text), ifcopenshell.validate.json_logger()
    ifcopenshell.validate.validate(file, log)
    assert log.statements == []
    found = {name: file.by_guid(guid) for guid, name in owners.items()}
    assert [own.is_a() for own in found.values()] == ["IfcColumn"] * 2 + ["IfcBuildingElementProxy"] * 2 + ["IfcSpace"]
    assert (found["A"].GlobalId, found["A"].PredefinedType, found["Pasted"].PredefinedType) == (GUID, "COLUMN", None)
    assert get_aggregate(found["Room"]).Name == "Level"


def test_an_object_of_several_elements_takes_the_worst(tmp_path):
    items = [
        item("Copy 1"),
        item("Copy 2", x=2000, material=[["Madera", 0]]),
        item("Copy 3", x=4000),
        item("C", x=6000),
    ]
    assert status_of(tmp_path, items, verb="design", codes=["cirsoc-201-05"], outputs="json,ifc") == 0
    objects = json.loads((tmp_path / "answer.json").read_text())["objects"]
    assert {name: own["values"]["Status"] for name, own in objects.items()} == {"Copy": "not-checked", "C": "pass"}
    assert "madera" in objects["Copy"]["values"]["Reason"]


def test_a_workbench_of_another_version_is_told_to_install_again(tmp_path, capsys):
    assert status_of(tmp_path, [item("A")], format=0) == 2
    assert "`ifc-bridge freecad` again" in capsys.readouterr().err


def test_the_users_own_model_is_not_replaced(tmp_path):
    (tmp_path / "model.ifc").write_text("theirs")
    assert status_of(tmp_path, [item("A")]) == 2
    assert (tmp_path / "model.ifc").read_text() == "theirs"


def test_a_defect_exits_with_3_and_no_answer(tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(api, "analyze", lambda *_, **__: 1 / 0)
    assert status_of(tmp_path, [item("A")]) == 3
    assert "ZeroDivisionError" in capsys.readouterr().err
    assert not (tmp_path / "answer.json").exists()
