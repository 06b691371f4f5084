"""The IFC coloured by utilisation, as two other programs draw it, and the way back."""

import re
from itertools import cycle

import ifcopenshell
import ifcopenshell.geom
import ifcopenshell.validate
import numpy as np
import pytest
from ifcopenshell.util.element import get_layers
from pytest import approx

import ifc_bridge
from ifc_bridge.palette import EXCLUDED, FAILS, SHADES, UNCHECKED, shade_of
from ifc_bridge.read.parts import FAMILIES
from ifc_bridge.write.author import Author
from ifc_bridge.write.colours import colour, parts_of
from ifc_bridge.write.purge import purged
from sample_models.authoring import rectangle
from tests.helpers import CODE, ONLY_GIVEN, SHARED, frame, load, named, needs_shared, portal, saved
from tests.web_ifc import drawn_by_web_ifc

GREEN = (0.0, 1.0, 0.0)
CASES = [
    ("IFC2X3", "mapped"), ("IFC4", "mapped"), ("IFC4X3", "mapped"), ("IFC2X3", "clipped"), ("IFC4", "brep"),
    ("IFC4", "mesh"), ("IFC4X3", "parts"), ("IFC4", "extrusion"),
]  # fmt: skip


def paint_green(file, items):
    new = file.create_entity
    look = new("IfcSurfaceStyleRendering", new("IfcColourRgb", None, *GREEN), ReflectanceMethod="NOTDEFINED")
    style = new("IfcSurfaceStyle", "Theirs", "BOTH", [look])
    for item in items:
        new(
            "IfcStyledItem",
            item,
            [new("IfcPresentationStyleAssignment", [style]) if file.schema == "IFC2X3" else style],
        )


def solids_of(file):
    items = (item for shape in file.by_type("IfcShapeRepresentation") for item in shape.Items)
    return list(dict.fromkeys(item for item in items if not item.is_a("IfcMappedItem")))


def exported(folder, schema, body, styled=True):
    """Equal elements share their geometry, and so does a piece of furniture with the columns."""
    building = frame(slab=None)
    building.slab("L1", rectangle(0, 0, 5, 4), 3, 0.15, [rectangle(1, 1, 2, 2)])
    file = ifcopenshell.open(saved(folder, building, schema=schema, body=body, compact=True))
    column = file.by_type("IfcColumn")[0]
    column = (parts_of(column) or [column])[0]
    shape = column.Representation
    if schema == "IFC2X3":  # where a shape has one product
        drawn = file.create_entity("IfcShapeRepresentation", *shape.Representations[0])
        shape = file.create_entity("IfcProductDefinitionShape", None, None, [drawn])
    placement = file.create_entity("IfcLocalPlacement", *column.ObjectPlacement)
    owner = {"OwnerHistory": column.OwnerHistory, "ObjectPlacement": placement}
    file.create_entity("IfcFurnishingElement", ifcopenshell.guid.new(), Representation=shape, **owner)
    if styled:
        paint_green(file, solids_of(file))
        file.create_entity("IfcPresentationLayerAssignment", "Structure", None, solids_of(file))
    return file


def coloured(source, path):
    """The file with every shade in turn on its elements, and the shade of each thing that has a body."""
    file = ifcopenshell.file.from_string(source.to_string())
    shades = dict(zip((own for kind in FAMILIES for own in file.by_type(kind)), cycle(SHADES), strict=False))
    colour(Author(file), shades)
    file.write(str(path))
    return ifcopenshell.open(path), {own.id(): shade for e, shade in shades.items() for own in (e, *parts_of(e))}


def by_the_kernel(file):
    found = {}
    for shape in ifcopenshell.geom.iterate(ifcopenshell.geom.settings(), file):
        looks = (shape.geometry.materials[index] for index in set(shape.geometry.material_ids))
        found[shape.id] = [(*look.diffuse.components, 1 - np.nan_to_num(look.transparency)) for look in looks]
    return found


def by_web_ifc(path):
    return {number: [body.colour for body in bodies] for number, bodies in drawn_by_web_ifc(path).items()}


def assert_drawn(found, shades, least):
    assert len(found.keys() & shades.keys()) >= least
    for number in found.keys() & shades.keys():
        assert found[number] == [approx((*shades[number].rgb, shades[number].opacity), abs=1e-3)] * len(found[number])


def records(file):
    return sorted(map(str, file))


@pytest.mark.parametrize("styled", [True, False], ids=["styled", "bare"])
@pytest.mark.parametrize(("schema", "body"), CASES)
def test_each_element_has_its_own_colour_and_the_original_comes_back(tmp_path, schema, body, styled):
    source = exported(tmp_path, schema, body, styled)
    file, shades = coloured(source, tmp_path / "coloured.ifc")
    drawn, (furniture,) = by_the_kernel(file), file.by_type("IfcFurnishingElement")
    assert_drawn(drawn, shades, 9)
    assert drawn[furniture.id()] == by_the_kernel(source)[furniture.id()]
    log = ifcopenshell.validate.json_logger()
    ifcopenshell.validate.validate(file, log)
    assert [entry["message"] for entry in log.statements] == []
    assert records(purged(file)) == records(source)


@pytest.mark.parametrize(("schema", "body"), CASES)
def test_web_ifc_draws_the_same_colours(tmp_path, schema, body):
    file, shades = coloured(exported(tmp_path, schema, body), tmp_path / "coloured.ifc")
    drawn = by_web_ifc(tmp_path / "coloured.ifc")
    assert_drawn(drawn, shades, 9)
    assert drawn[file.by_type("IfcFurnishingElement")[0].id()] == [(*GREEN, 1)]


@pytest.mark.parametrize(
    ("body", "kind"), [("brep", "IfcFace"), ("clipped", "IfcExtrudedAreaSolid"), ("mapped", "IfcMappedItem")]
)
def test_a_style_on_a_face_an_operand_or_a_mapped_item_gives_way(tmp_path, body, kind):
    source = exported(tmp_path, "IFC4", body, styled=False)
    paint_green(source, source.by_type(kind))
    file, shades = coloured(source, tmp_path / "coloured.ifc")
    assert_drawn(by_the_kernel(file), shades, 9)
    styles = (s for n in shades for own in file.traverse(file.by_id(n).Representation) for s in styles_of(own))
    assert all(style.Name.startswith("ifc-bridge") for style in styles)
    assert records(purged(file)) == records(source)


def styles_of(entity):
    return [style for styled in getattr(entity, "StyledByItem", ()) for style in styled.Styles]


def test_solids_that_serve_one_element_and_have_no_style_are_not_touched(tmp_path):
    source = ifcopenshell.open(saved(tmp_path, frame()))
    file, _ = coloured(source, tmp_path / "coloured.ifc")
    added = {entity.is_a() for entity in file if entity.id() > source.get_max_id()}
    assert set(records(source)) < set(records(file))
    assert added == {"IfcStyledItem", "IfcSurfaceStyle", "IfcSurfaceStyleRendering", "IfcColourRgb"}


def test_copies_stay_on_their_layers(tmp_path):
    file, shades = coloured(exported(tmp_path, "IFC4", "extrusion"), tmp_path / "coloured.ifc")
    assert {tuple(own.Name for own in get_layers(file, file.by_id(number))) for number in shades} == {("Structure",)}


def test_a_solid_that_was_edited_since_keeps_its_new_size(tmp_path):
    file, _ = coloured(exported(tmp_path, "IFC4", "extrusion"), tmp_path / "coloured.ifc")
    column = file.by_type("IfcColumn")[1]
    column.Representation.Representations[0].Items[0].Depth = 2.5
    (solid,) = (kept := purged(file)).by_id(column.id()).Representation.Representations[0].Items
    assert (solid.Depth, styles_of(solid)) == (2.5, [])
    assert "ifc-bridge:" not in kept.to_string()


def test_a_solid_that_was_styled_since_keeps_that_style_alone(tmp_path):
    file, _ = coloured(exported(tmp_path, "IFC4", "extrusion"), tmp_path / "coloured.ifc")
    column = file.by_type("IfcColumn")[1]
    (styled,) = column.Representation.Representations[0].Items[0].StyledByItem
    styled.Styles = [file.create_entity("IfcSurfaceStyle", "New", "BOTH", file.by_type("IfcSurfaceStyleRendering")[:1])]
    kept = purged(file)
    (solid,) = kept.by_id(column.id()).Representation.Representations[0].Items
    assert [style.Name for style in styles_of(solid)] == ["New"]


def test_a_file_that_was_numbered_anew_loses_our_colours_and_no_shape(tmp_path):
    file, shades = coloured(exported(tmp_path, "IFC4", "mapped"), tmp_path / "coloured.ifc")
    text = re.sub(r"#(\d+)", lambda found: f"#{int(found[1]) + 1}", file.to_string())
    kept, settings = purged(ifcopenshell.file.from_string(text)), ifcopenshell.geom.settings()
    assert "ifc-bridge:" not in kept.to_string()
    for number in shades:
        before, after = (
            ifcopenshell.geom.create_shape(settings, e) for e in (file.by_id(number), kept.by_id(number + 1))
        )
        assert after.geometry.verts == before.geometry.verts


def test_a_later_run_leaves_no_stale_colour(tmp_path):
    model = saved(tmp_path, portal(beam=(0.3, 0.25)), ONLY_GIVEN + load("IfcBeam", line="2 kN/m"), body="mapped")
    source = ifcopenshell.open(model)
    paint_green(source, solids_of(source))
    source.write(str(model))
    (heavy := tmp_path / "heavy.toml").write_text(ONLY_GIVEN + load("IfcBeam", line="10 kN/m"))
    for name, status, options in (
        ("first", "pass", {"colour": True}),
        ("second", "fail", {"colour": True, "project": heavy, "ignore_stored": True}),
        ("third", "fail", {}),
    ):
        beam = named(ifc_bridge.design(model, code=CODE, output=tmp_path / name, outputs="ifc", **options), "V1")
        file = ifcopenshell.open(model := tmp_path / name / "designed.ifc")
        shape = ifcopenshell.geom.create_shape(ifcopenshell.geom.settings(), file.by_guid(beam.guid))
        expected = shade_of(beam.status, beam.utilisation).rgb if options else GREEN
        assert beam.status == status
        assert [look.diffuse.components for look in shape.geometry.materials] == [approx(expected, abs=1e-3)]
        assert records(purged(file)) == records(source)


@needs_shared
@pytest.mark.parametrize("name", ["revit-rc-one-bay", "archicad-2-storey-ja", "revit-steel-3-storey-dtv"])
def test_real_exports(tmp_path, name):
    source = ifcopenshell.open(SHARED / f"ifc/{name}.ifc")
    file, shades = coloured(source, tmp_path / "coloured.ifc")
    assert_drawn(by_the_kernel(file), shades, 8)
    assert records(purged(file)) == records(source)
    assert_drawn(by_web_ifc(tmp_path / "coloured.ifc"), shades, 8)


# Machado, Oliveira and Fernandes (2009), at full severity, on linear RGB.
EYES = {
    "normal": np.eye(3),
    "protan": [[0.152286, 1.052583, -0.204868], [0.114503, 0.786281, 0.099216], [-0.003882, -0.048116, 1.051998]],
    "deutan": [[0.367322, 0.860646, -0.227968], [0.280085, 0.672501, 0.047413], [-0.011820, 0.042940, 0.968881]],
    "tritan": [[1.255528, -0.076749, -0.178779], [-0.078411, 0.930809, 0.147602], [0.004733, 0.691367, 0.303900]],
}


def cielab(shade, eye):
    rgb = np.array(shade.rgb)
    linear = np.clip(EYES[eye] @ np.where(rgb <= 0.04045, rgb / 12.92, ((rgb + 0.055) / 1.055) ** 2.4), 0, 1)
    to_xyz = np.array([[0.4124, 0.3576, 0.1805], [0.2126, 0.7152, 0.0722], [0.0193, 0.1192, 0.9505]])
    x, y, z = np.cbrt(to_xyz @ linear / to_xyz.sum(axis=1))
    return np.array([116 * y - 16, 500 * (x - y), 200 * (y - z)])


@pytest.mark.parametrize("eye", EYES)
def test_what_needs_attention_stands_apart_for_every_eye(eye):
    """A difference of 2.3 is just noticeable."""
    for shade, least in ((FAILS, 25), (UNCHECKED, 25), (EXCLUDED, 20)):
        gaps = [np.linalg.norm(cielab(shade, eye) - cielab(other, eye)) for other in SHADES if other != shade]
        assert min(gaps) > least
    assert np.diff([cielab(shade_of("pass", ratio), eye)[0] for ratio in (0.5, 0.75, 0.9, 1.0)]).max() < -10


def test_the_status_comes_before_the_utilisation():
    assert [shade_of(status, 0.1) for status in ("fail", "not-checked", "excluded")] == [FAILS, UNCHECKED, EXCLUDED]
