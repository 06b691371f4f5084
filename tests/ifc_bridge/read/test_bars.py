"""Each way of drawing a bar gives back the corners, radius and diameter that it was drawn from."""

import math

import ifcopenshell
import numpy as np
import pytest
from pytest import approx

from ifc_bridge.read.bars.entities import bar_entities, read_bars
from tests.drafting import Bar, Draft, along, hoop
from tests.helpers import SHARED, needs_shared, portal

SHAPES = {
    "straight": Bar("", 0.016, [(0, 0, 0), (3, 1, 0.5)]),
    "hooked": Bar("", 0.012, [(0, 0, 0.2), (0, 0, 0), (4, 0, 0), (4, 0, 0.2)], 0.042),
    "turned back": Bar("", 0.02, [(0.2, 0, 0.14), (0, 0, 0.14), (0, 0, 0), (3, 0, 0)], 0.07),
    "bent up": Bar("", 0.016, [(0, 0, 0.4), (1, 0, 0.4), (1.4, 0, 0), (4, 0, 0)], 0.08),
    "stirrup": hoop("", 0.008, (0, 0, 0), (0, 0.12, 0), (0, 0, 0.22), [(0, 0, 0)]),
}
# How far a corner may be off, in diameters.
STYLES = {"arcs": 1e-3, "composite": 1e-3, "facets": 0.05, "tube": 0.25, "kernel": 0.25}


@pytest.fixture
def draft(tmp_path):
    return Draft(portal().write(tmp_path / "model.ifc"))


def read(file):
    return read_bars(file, bar_entities(file), np.zeros(3))


def corners_like(found, bar):
    return min((found.corners, found.corners[::-1]), key=lambda own: np.linalg.norm(own[0] - bar.corners[0]))


@pytest.mark.parametrize("style", STYLES)
@pytest.mark.parametrize("shape", SHAPES)
def test_a_shape_comes_back(draft, shape, style):
    draft.add([bar := SHAPES[shape]], style)
    (found,) = read(draft.file).sets
    assert found.diameter == approx(bar.diameter, rel=0.01)
    assert corners_like(found, bar) == approx(np.array(bar.corners), abs=STYLES[style] * bar.diameter)
    assert found.radius == approx(bar.radius, rel=STYLES[style])
    assert found.is_closed == (shape == "stirrup")


@pytest.mark.parametrize("style", ["sharp", "extruded", "tube"])
def test_a_straight_bar_in_a_mapped_set(draft, style):
    draft.add([Bar("", 0.012, [(0, 0, 0), (2, 0, 0)], offsets=along(1, [0.1, 0.2, 0.4]))], style, mapped=True)
    (found,) = read(draft.file).sets
    assert found.boxes.reshape(3, 6) == approx(np.array([(0, y, 0, 2, y, 0) for y in (0.1, 0.2, 0.4)]), abs=1e-5)


def test_a_mitred_tube_has_sharp_corners(draft):
    draft.add([bar := Bar("", 0.012, SHAPES["hooked"].corners)], "tube")
    (found,) = read(draft.file).sets
    assert corners_like(found, bar) == approx(np.array(bar.corners), abs=0.003)


def test_a_mesh_is_its_wires(draft):
    wires = [Bar("", 0.006, [(0, y, 0), (2, y, 0)]) for y in (0, 0.15, 0.3)]
    draft.entity("IfcReinforcingMesh", "Q188", [draft._sharp(wire) for wire in wires])
    assert sum(own.count * own.length for own in read(draft.file).sets) == approx(6)


@pytest.mark.parametrize(("turns", "pitch"), [(1.25, 0.008), (10, 0.08)])
def test_rings_and_spirals_keep_their_length(draft, turns, pitch):
    angles = np.linspace(0, 2 * math.pi * turns, int(36 * turns) + 1)
    points = np.column_stack([0.2 * np.cos(angles), 0.2 * np.sin(angles), pitch * angles / (2 * math.pi)])
    draft.add([Bar("", 0.008, points)], "sharp")
    (found,) = read(draft.file).sets
    assert (found.turns, found.length) == approx((turns, turns * math.hypot(0.4 * math.pi, pitch)), rel=0.01)


def test_the_steel_is_read_from_its_name(draft):
    draft.add([Bar(name, 0.01, [(0, 0, 0), (1, 0, 0)]) for name in ("ADN 420", "B500S", "AL-220", "")])
    found = [(own.fy, own.is_plain) for own in read(draft.file).sets]
    assert found == [(420e6, False), (500e6, False), (None, True), (None, False)]


@pytest.mark.parametrize("fault", ["box", "hollow", "broken", "no body", "endless", "no radius", "no length"])
def test_what_is_no_bar_is_reported(draft, fault):
    (entity,) = draft.add([SHAPES["hooked"]], "composite", mapped=True)
    shape = entity.Representation.Representations[0].Items[0].MappingSource.MappedRepresentation
    solid = shape.Items[0]
    if fault == "box":
        shape.Items = [draft.file.by_type("IfcExtrudedAreaSolid")[0]]
    elif fault == "hollow":
        solid.InnerRadius = solid.Radius / 2
    elif fault == "broken":
        solid.Directrix.Segments = solid.Directrix.Segments[::4]
    elif fault == "no body":
        entity.Representation = None
    elif fault == "endless":
        shape.Items = entity.Representation.Representations[0].Items
    elif fault == "no radius":
        solid.Radius = 0.0
    else:
        shape.Items = [draft._sharp(Bar("", 0.01, [(1, 1, 1)] * 2))]
    found = read(draft.file)
    assert (found.sets, [guid for guid, _ in found.unreadable]) == ([], [entity.GlobalId])


@needs_shared
@pytest.mark.parametrize(
    ("name", "count", "diameters"),
    [
        ("revit-rc-house-rebar-pt", 1843, {6.3, 10}),
        ("allplan-crane-footing-rebar", 130, {10, 12, 14, 18}),
        ("spec-reinforcing-assembly", 34, {12}),
        ("tekla-single-rebar", 1, {1}),
    ],
)
def test_real_exports(name, count, diameters):
    """The counts are those of the survey that comes with the files."""
    found = read(ifcopenshell.open(SHARED / "ifc" / f"{name}.ifc"))
    assert (sum(own.count for own in found.sets), found.unreadable) == (count, [])
    assert {round(1000 * own.diameter, 1) for own in found.sets} == diameters
