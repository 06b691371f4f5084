"""The files of schemas/ are current, well formed, and true of what a run writes."""

import csv
import uuid

import ifcopenshell
import ifcopenshell.validate
import pytest
from ifcopenshell.util.element import get_pset

import ifc_bridge
from ifc_bridge.cli import main
from ifc_bridge.published.properties import INPUT, STRUCTURAL, SUBCLASSES
from ifc_bridge.read.inputs import KEYS
from ifc_bridge.read.parts import FAMILIES
from ifc_bridge.schemas import SCHEMAS
from sample_models.authoring import rectangle
from tests.helpers import CODE, ONLY_GIVEN, ROOT, SHARED, designed, frame, needs_shared, portal

FOLDER = ROOT / "schemas"


@pytest.mark.parametrize("name", SCHEMAS)
def test_published_files_are_current(capsysbinary, tmp_path, name):
    assert main(["schema", name]) == main(["schema", name.split(".")[0], "-o", str(tmp_path / name)]) == 0
    assert capsysbinary.readouterr().out == (tmp_path / name).read_bytes() == (FOLDER / name).read_bytes()


def test_the_catalogue_names_what_is_read():
    assert [own.name for own in INPUT.properties] == list(KEYS)
    schema = ifcopenshell.schema_by_name("IFC4")
    below = {own.name() for name in FAMILIES for own in schema.declaration_by_name(name).subtypes()}
    assert (set(STRUCTURAL), set(SUBCLASSES)) == (set(FAMILIES), below)


def test_shared_parameters_have_revits_format_and_guids_that_never_change():
    raw = (FOLDER / "revit-parameters.txt").read_bytes()
    lines = raw.decode("utf-16").split("\r\n")
    assert raw.startswith(b"\xff\xfe#\x00") and lines[-1] == ""
    rows = list(csv.reader((line for line in lines[:-1] if not line.startswith("#")), delimiter="\t"))
    heads = {row[0][1:]: row[1:] for row in rows if row[0].startswith("*")}
    table = {kind: [dict(zip(head, r[1:], strict=True)) for r in rows if r[0] == kind] for kind, head in heads.items()}
    assert table["META"] == [{"VERSION": "2", "MINVERSION": "1"}]
    assert {own["GROUP"] for own in table["PARAM"]} == {own["ID"] for own in table["GROUP"]}
    guids = {own["NAME"]: str(uuid.UUID(own["GUID"])) for own in table["PARAM"]}
    assert len(set(guids.values())) == len(table["PARAM"])
    # Users' projects hold these.
    assert guids["StructuralDesign_Input.Role"] == "41358953-9b6c-516c-94b2-3ea419f4b47f"
    assert guids["StructuralDesign_Result.Status"] == "3be5ac6a-42bb-5d56-b108-c433ee51c1d1"
    mapped = [
        line.split("\t")[-1] for line in (FOLDER / "revit-mapping.txt").read_text().splitlines() if line[:1] == "\t"
    ]
    assert sorted(mapped) == sorted(name for name in guids if name.startswith(INPUT.name))


def unmet(name, file):
    """By ifctester alone: the number of each specification that fails."""
    ids = pytest.importorskip("ifctester", reason="the extra `ids` is not installed").open(FOLDER / name, validate=True)
    ids.validate(file)
    return [own.name for own in ids.specifications if not own.status], [
        len(own.applicable_entities) for own in ids.specifications
    ]


@pytest.fixture(scope="module", params=[("IFC2X3", "mm"), ("IFC4", "m")], ids=str)
def output(request, tmp_path_factory):
    """With a slab, a proposed footing, steel, and elements of every status."""
    folder, building = tmp_path_factory.mktemp("output"), frame(xs=(0, 3), ys=(0, 3))
    building.wall("M", (0.5, 1.5), (2.5, 1.5), 3, 4, 0.12, material="Ladrillo")
    building.column("A", 6, 0, 0, 2, 0.1, material="F-24")
    building.column("in the air", 9, 9, 5, 6, 0.3, 0.3)
    project = ONLY_GIVEN + '[soil]\nallowable = "200 kPa"\n[codes]\nsteel = "aisc-360-16"\n'
    results = designed(folder, building, project, "ifc", **dict(zip(("schema", "unit"), request.param, strict=True)))
    assert {own.status for own in results.elements} >= {"pass", "not-checked", "excluded"}
    return folder / "model-results/designed.ifc"


def test_real_outputs_keep_the_promises(output, tmp_path):
    ifc_bridge.check(output, output=tmp_path, outputs="ifc")
    for path in (output, tmp_path / "checked.ifc"):
        failed, applicable = unmet("output.ids", ifcopenshell.open(path))
        assert failed == [] and all(applicable)


@pytest.mark.parametrize(
    ("name", "value", "broken"),
    [
        ("Status", ("IfcLabel", "ok"), "has a status"),
        ("Utilisation", ("IfcReal", 1.2), "no more than its capacity"),
        ("GoverningCheck", None, "names its check"),
        ("Reason", ("IfcText", ""), "says why"),
        ("Count", ("IfcInteger", 0), "our bars"),
        ("HostGlobalId", None, "our bars"),
        ("Format", ("IfcInteger", 2), "how it was run"),
    ],
)
def test_a_broken_output_does_not(output, name, value, broken):
    file = ifcopenshell.open(output)
    for single in file.by_type("IfcPropertySingleValue"):
        if single.Name == name:
            single.NominalValue = value and file.create_entity(*value)
    (failed,) = unmet("output.ids", file)[0]
    assert broken in failed


def test_templates_are_valid_and_describe_all_that_is_written(output):
    library, log = ifcopenshell.open(FOLDER / "property-sets.ifc"), ifcopenshell.validate.json_logger()
    ifcopenshell.validate.validate(library, log)
    assert [entry["message"] for entry in log.statements] == []
    templates = library.by_type("IfcPropertySetTemplate")
    types = {(own.Name, p.Name): p.PrimaryMeasureType for own in templates for p in own.HasPropertyTemplates}
    file = ifcopenshell.open(output)
    for pset in (own for own in file.by_type("IfcPropertySetDefinition") if own.Name.startswith("StructuralDesign_")):
        for own in getattr(pset, "HasProperties", None) or pset.Quantities:
            measure = types[pset.Name, own.Name]
            if own.is_a("IfcPropertySingleValue") and own.Name not in ("MyMin", "MyMax"):  # a slab's is per width
                assert own.NominalValue.is_a() == measure


def test_a_model_is_told_what_it_lacks(tmp_path):
    def lacks(building):
        return unmet("model.ids", ifcopenshell.open(building.write(tmp_path / "model.ifc")))[0]

    building = portal()
    building.items[0].properties[INPUT.name] = {"Support": "Pinned ", "Role": ""}
    building.slab("L", rectangle(0, 0, 6, 1), 3.4, 0.15, properties={"Pset_SlabCommon": {"LoadBearing": True}})
    assert lacks(building) == []
    building.wall("M", (1, 0), (2, 0), 0, 2, 0.2, material=None, properties={INPUT.name: {"Release": "hinge"}})
    assert [name.split()[-1] for name in lacks(building)] == ["material", "bears", "words"]
    building.items.clear()
    assert lacks(building) == ["There is a structure"]


@needs_shared
@pytest.mark.parametrize("name", ["revit-rc-one-bay", "freecad-rc-frame"])
def test_the_output_of_real_exports_keeps_the_promises(tmp_path, name):
    results = ifc_bridge.design(SHARED / f"ifc/{name}.ifc", code=CODE, output=tmp_path, outputs="ifc")
    file = ifcopenshell.open(tmp_path / "designed.ifc")
    assert unmet("output.ids", file)[0] == []
    assert all(
        get_pset(file.by_guid(own.guid), "StructuralDesign_Result", "Tag") == own.tag for own in results.elements
    )
