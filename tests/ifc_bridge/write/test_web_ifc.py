"""web-ifc draws our bars at the right size and place."""

import math
from dataclasses import replace

import ifcopenshell
import numpy as np
import pytest
from ifcopenshell.util.element import get_pset
from pytest import approx
from scipy.spatial import KDTree

from design.model.bars import BarSet
from ifc_bridge import delivery
from ifc_bridge.write.designed import designed_ifc
from ifc_bridge.write.rebar import rebar_ifc
from sample_models.authoring import Building
from tests.helpers import designed, load, solved
from tests.web_ifc import drawn_by_web_ifc

EXPORTS = [("IFC2X3", "mm"), ("IFC4", "m")]
PLACE = {"turn": 90, "offset": (1000, 2000, 50)}
RING, SIDES = 0.16, 12


def line(start, end):
    return np.linspace(start, end, 2 + round(math.dist(start, end) / 2e-4))


def arc(centre, radius, start, end):
    """In the xz plane, between angles in degrees."""
    angles = np.radians(np.linspace(start, end, 5000))
    return centre + radius * np.column_stack([np.cos(angles), 0 * angles, np.sin(angles)])


def bar(label, use, diameter, corners, radius, pieces, length):
    """Three of them 0.2 m apart, with the centre line and the length of the first as geometry gives them."""
    corners, offsets = np.array([(x, 0, z) for x, z in corners]), np.outer([0, 0.2, 0.4], [0, 1, 0])
    return BarSet("", use, label, label, diameter, corners, radius, offsets), np.vstack(pieces), length


STEPS, LEG = np.radians(np.arange(15, 405, 360 / SIDES)), 0.1 / math.sqrt(2)
HOOK = 0.02 * math.tan(math.radians(67.5))  # from the corner of a bend of 135° to where it starts
SLANT = HOOK / math.sqrt(2)
BARS = [
    bar("straight", "main", 0.016, [(0, 1), (3, 2)], 0.0, [line((0, 0, 1), (3, 0, 2))], math.sqrt(10)),
    bar(
        "hooked", "main", 0.02, [(0, 0.3), (0, 0), (2, 0), (2, 0.3)], 0.07,
        [
            line((0, 0, 0.3), (0, 0, 0.07)), arc((0.07, 0, 0.07), 0.07, 180, 270), line((0.07, 0, 0), (1.93, 0, 0)),
            arc((1.93, 0, 0.07), 0.07, 270, 360), line((2, 0, 0.07), (2, 0, 0.3)),
        ],
        2.6 - 4 * 0.07 + math.pi * 0.07,
    ),
    bar(
        "stirrup", "stirrup", 0.008,
        [(LEG, 0.4 - LEG), (0, 0.4), (0, 0), (0.3, 0), (0.3, 0.4), (0.3 - LEG, 0.4 - LEG)], 0.02,
        [
            line((LEG, 0, 0.4 - LEG), (SLANT, 0, 0.4 - SLANT)), arc((0.02, 0, 0.4 - HOOK), 0.02, 45, 180),
            line((0, 0, 0.4 - HOOK), (0, 0, 0.02)), arc((0.02, 0, 0.02), 0.02, 180, 270),
            line((0.02, 0, 0), (0.28, 0, 0)), arc((0.28, 0, 0.02), 0.02, 270, 360),
            line((0.3, 0, 0.02), (0.3, 0, 0.4 - HOOK)), arc((0.28, 0, 0.4 - HOOK), 0.02, 0, 135),
            line((0.3 - SLANT, 0, 0.4 - SLANT), (0.3 - LEG, 0, 0.4 - LEG)),
        ],
        1.3 - 4 * HOOK - 4 * 0.02 + 0.02 * math.radians(450),
    ),
    bar(
        "ring", "tie", 0.01,
        [(RING, 0), *(RING / math.cos(math.pi / SIDES) * np.column_stack([np.cos(STEPS), np.sin(STEPS)])),
         (RING * math.cos(math.pi / 6), RING / 2)],
        RING, [arc((0, 0, 0), RING, 0, 390)], RING * math.radians(390),
    ),
]  # fmt: skip


def portal():
    """With a round column, which takes rings."""
    building = Building()
    building.column("C1", 0, 0, 0, 3.25, 0.4)
    building.column("C2", 6, 0, 0, 3.25, 0.3, 0.3)
    building.beam("V1", (0.1, 0), (5.85, 0), 3.25, 0.25, 0.5)
    return building


def in_the_building(points):
    x, y, z = (points - PLACE["offset"]).T
    return np.column_stack([y, -x, z])


def skin_of(body):
    a, b, c = body.points[body.triangles.T]
    return np.linalg.norm(np.cross(b - a, c - a), axis=1).sum() / 2


@pytest.mark.parametrize(("schema", "unit"), EXPORTS)
@pytest.mark.parametrize("write", [designed_ifc, rebar_ifc])
def test_each_shape_is_a_tube_round_its_centre_line(tmp_path, schema, unit, write):
    run = solved(tmp_path, portal(), schema=schema, unit=unit, **PLACE)
    design = delivery.design_to_write(run, delivery.results_of(run))
    turn = np.array([[0, 1, 0], [-1, 0, 0], [0, 0, 1]])
    host, start = design.results.elements[0].id, np.array(PLACE["offset"]) - run.origin
    bars = [replace(own, host=host, corners=own.corners @ turn + start, offsets=own.offsets @ turn) for own, *_ in BARS]
    (path := tmp_path / "bars.ifc").write_text(write(run.intake.file, replace(design, bars=bars)))
    file, drawn = ifcopenshell.open(path), drawn_by_web_ifc(path)
    for own, centre_line, length in BARS:
        (entity,) = (entity for entity in file.by_type("IfcReinforcingBar") if own.label in entity.Name)
        bodies = sorted(drawn[entity.id()], key=lambda body: in_the_building(body.points)[:, 1].mean())
        for body, offset in zip(bodies, own.offsets, strict=True):
            points = in_the_building(body.points) - offset
            ends, radius = centre_line[[0, -1]], own.diameter / 2
            skin = points[KDTree(ends).query(points)[0] > 1e-4]  # but for the middle of each end's cap
            assert np.abs(KDTree(centre_line).query(skin)[0] - radius).max() < 5e-5, own.label
            assert KDTree(points).query(ends)[0].max() < radius + 5e-5, own.label
            assert skin_of(body) == approx(2 * math.pi * radius * (length + radius), rel=0.005), own.label


@pytest.mark.parametrize(("schema", "unit"), EXPORTS)
def test_the_bars_of_a_design_weigh_what_is_reported_and_lie_in_their_concrete(tmp_path, schema, unit):
    project = '[materials]\ncover = "30 mm"\n' + load("IfcBeam", line="10 kN/m")
    results = designed(tmp_path, portal(), project, "ifc", schema=schema, unit=unit, **PLACE)
    for name in ("designed.ifc", "rebar.ifc"):
        file, drawn = (read(tmp_path / "model-results" / name) for read in (ifcopenshell.open, drawn_by_web_ifc))
        mass, shapes, metres = 0.0, set(), {"mm": 0.001, "m": 1}[unit]
        for entity in file.by_type("IfcReinforcingBar"):
            values, bodies = get_pset(entity, "StructuralDesign_Bar"), drawn[entity.id()]
            assert len(bodies) == values["Count"]
            shapes.add(values["Shape"])
            mass += 7850 * entity.NominalDiameter * metres / 4 * len(bodies) * skin_of(bodies[-1])
            x, y, z = in_the_building(np.vstack([body.points[::7] for body in bodies])).T
            in_beam = (x > 0) & (x < 6) & (abs(y) < 0.125 - 0.029) & (abs(z - 3) < 0.25 - 0.029)
            in_columns = (np.hypot(x, y) < 0.2 - 0.029) | (np.maximum(abs(x - 6), abs(y)) < 0.15 - 0.029)
            assert (in_beam | (in_columns & (z < 3.25 - 0.029))).all(), entity.Name
        assert {"ring", "stirrup"} < shapes
        assert mass == approx(sum(element.steel_mass for element in results.elements), rel=0.015)
