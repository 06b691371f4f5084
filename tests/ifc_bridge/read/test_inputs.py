"""StructuralDesign_Input, as Revit exports it through our mapping, survives the round trip."""

import ifcopenshell
import pytest
from ifcopenshell.util.element import get_type
from pytest import approx

import ifc_bridge
from ifc_bridge import InputError, pipeline
from tests.helpers import CODE, ONLY_GIVEN, ROOT, SHARED, TEXTBOOK, named, needs_shared, portal, said, saved

NAME = "StructuralDesign_Input"


def mapping(kind):
    """The properties of the instance or the type block, split as Revit's exporter splits them."""
    rows = [
        [cell for cell in line.split("\t") if cell]
        for line in (ROOT / "schemas/revit-mapping.txt").read_text().splitlines()
    ]
    found, is_inside = {}, False
    for row in (row for row in rows if row and row[0][0] != "#"):
        if row[0] == "PropertySet:":
            is_inside = row[1:3] == [NAME, kind]
        elif is_inside:
            found[row[0]] = f"Ifc{row[1]}"
    return found


def rooted(file, ifc_class, **attributes):
    history = next(iter(file.by_type("IfcOwnerHistory")), None)
    return file.create_entity(ifc_class, ifcopenshell.guid.new(), history, **attributes)


def export(file, owner, name=NAME, **values):
    """Every mapped property. Those not given are empty, in each of the ways in which exporters say so."""
    properties, is_type = [], owner.is_a("IfcTypeObject")
    for number, (key, measure) in enumerate(mapping("T" if is_type else "I").items()):
        empty = False if measure == "IfcBoolean" else ["", None, " "][number % 3]
        value = values.get(key, empty)
        properties.append(
            file.create_entity(
                "IfcPropertySingleValue", key, None, None if value is None else file.create_entity(measure, value)
            )
        )
    pset = rooted(file, "IfcPropertySet", Name=name, HasProperties=properties)
    if is_type:
        owner.HasPropertySets = [*(owner.HasPropertySets or ()), pset]
    else:
        rooted(file, "IfcRelDefinesByProperties", RelatedObjects=[owner], RelatingPropertyDefinition=pset)
    return pset


def typed_portal(folder, schema="IFC4"):
    path = saved(folder, portal(), TEXTBOOK + ONLY_GIVEN, schema=schema, unit="mm")
    file = ifcopenshell.open(path)
    (beam,), kind = file.by_type("IfcBeam"), rooted(file, "IfcBeamType", Name="30x50", PredefinedType="BEAM")
    rooted(file, "IfcRelDefinesByType", RelatedObjects=[beam], RelatingType=kind)
    return path, file, beam, kind


def inputs_in(path):
    psets = (own for own in ifcopenshell.open(path).by_type("IfcPropertySet") if own.Name.startswith(NAME))
    return sorted((own.GlobalId, own.Name, [str(p) for p in own.HasProperties]) for own in psets)


@pytest.mark.parametrize("schema", ["IFC2X3", "IFC4"])
def test_inputs_of_occurrences_and_types_act_and_come_back_untouched(tmp_path, schema):
    path, file, beam, kind = typed_portal(tmp_path, schema)
    export(file, kind, LiveLoad="3 kN/m", Release="Both", Fc="30 MPa")
    export(file, beam, LiveLoad="10 kN/m")
    export(file, file.by_type("IfcColumn")[0])
    file.write(path)
    submitted = inputs_in(path)
    for verb, name in (
        (ifc_bridge.design, "designed.ifc"),
        (ifc_bridge.design, "designed.ifc"),
        (ifc_bridge.check, "checked.ifc"),
    ):
        results = verb(path, code=CODE, output=(out := path.parent / "next"), outputs="ifc")
        found, path = named(results, "V1"), out / name
        assert found.forces["L"]["My"] == approx((0, 10e3 * 6**2 / 8), abs=1)
        assert (found.inputs, found.strength) == ({"LiveLoad": "10 kN/m", "Release": "Both", "Fc": "30 MPa"}, 30e6)
        assert named(results, "C1").inputs == {}
        assert inputs_in(path) == submitted


def test_sets_that_revit_splits_renames_or_makes_from_a_schedule_are_all_read(tmp_path):
    path, file, beam, kind = typed_portal(tmp_path)
    export(file, beam, LiveLoad="10 kN/m")
    export(file, beam, f"{NAME}(Type)", DeadLoad="2 kN/m")
    for single in export(file, beam, Section="30x60 cm", LiveLoad="10 kN/m").HasProperties:
        single.Name = f"{NAME}.{single.Name}"
    chosen = file.create_entity("IfcPropertyEnumeratedValue", "Release", None, [file.create_entity("IfcLabel", "both")])
    cover = file.create_entity("IfcPropertySingleValue", "Cover", None, file.create_entity("IfcLengthMeasure", 35.0))
    kind.HasPropertySets = [rooted(file, "IfcPropertySet", Name=NAME, HasProperties=[chosen, cover])]
    file.write(path)
    assert named(ifc_bridge.analyze(path, outputs="json"), "V1").inputs == {
        "LiveLoad": "10 kN/m", "DeadLoad": "2 kN/m", "Section": "30x60 cm", "Release": "both", "Cover": "0.035 m",
    }  # fmt: skip
    export(file, beam, LiveLoad="5 kN/m")
    file.write(path)
    with pytest.raises(InputError, match=r"of V1 .*LiveLoad is given twice"):
        ifc_bridge.analyze(path, outputs="json")


def test_an_export_that_forgets_the_mapping_is_noticed(tmp_path):
    path, file, beam, _ = typed_portal(tmp_path)
    export(file, beam, LiveLoad="10 kN/m")
    file.write(path)
    ifc_bridge.analyze(path, outputs="json")
    results = ifc_bridge.analyze(typed_portal(tmp_path)[0], outputs="json")
    assert [(own.kind, own.before, own.after) for own in results.changes.elements] == [
        ("inputs", "LiveLoad = 10 kN/m", "")
    ]
    assert said(results.warnings, "now have none")


@needs_shared
@pytest.mark.parametrize("name", ["revit-rc-one-bay", "revit-steel-3-storey-dtv"])  # IFC2X3 and IFC4
def test_inputs_added_to_revits_own_exports(tmp_path, name):
    file = ifcopenshell.open(SHARED / f"ifc/{name}.ifc")
    columns = file.by_type("IfcColumn")
    for kind in {get_type(column) for column in columns}:
        export(file, kind, Fy="300 MPa")
    export(file, columns[0], Fy="350 MPa")
    file.write(tmp_path / "model.ifc")
    run = pipeline.prepare(pipeline.Request(tmp_path / "model.ifc"), designing=False)
    found = {piece.part.guid: piece.material.fy for piece in run.pieces}
    assert [found[column.GlobalId] for column in columns] == [350e6] + [300e6] * (len(columns) - 1)
