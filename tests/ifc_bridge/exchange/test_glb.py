"""model.glb, as trimesh reads it."""

import io
import json
import struct

import numpy as np
import pytest
import trimesh
from pytest import approx

from ifc_bridge.exchange.bodies import Body
from ifc_bridge.exchange.glb import glb
from ifc_bridge.palette import shade_of
from tests.helpers import ONLY_GIVEN, designed, frame, named

OFFSET = np.array([6_400_000.0, 5_200_000.0, 3_600.0])
ODD_NAME = 'X"</script>\x07ñ'


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    """A column too thin, a beam of timber, a partition, and the rest passing; turned, and far from the origin."""
    folder, building = tmp_path_factory.mktemp("glb"), frame(slab=None)
    building.wall("M", (1, 0), (4, 0), 3, 4, 0.12, material="Ladrillo")
    building.beam(ODD_NAME, (2.5, 0.125), (2.5, 3.875), 3, 0.1, 0.2, material="Madera")
    building.column("P", 8, 0, 0, 3, 0.12, 0.12)
    results = designed(folder, building, ONLY_GIVEN, "glb", unit="mm", turn=90, offset=OFFSET)
    assert {element.status for element in results.elements} == {"pass", "fail", "not-checked", "excluded"}
    data = (folder / "model-results/model.glb").read_bytes()
    return results, document_of(data), scene_of(data), data


def document_of(data):
    assert struct.unpack("<4sII", data[:12]) == (b"glTF", 2, len(data))
    return json.loads(data[20 : 20 + struct.unpack("<I", data[12:16])[0]])


def scene_of(data):
    return trimesh.load(io.BytesIO(data), file_type="glb", process=False)


def array_of(data, index):
    """trimesh does not follow the indices of lines."""
    document = document_of(data)
    accessor, start = document["accessors"][index], 28 + struct.unpack("<I", data[12:16])[0]
    start += document["bufferViews"][accessor["bufferView"]].get("byteOffset", 0) + accessor["byteOffset"]
    kind, width = {5123: "<u2", 5126: "<f4"}[accessor["componentType"]], {"SCALAR": 1, "VEC3": 3}[accessor["type"]]
    return np.frombuffer(data, kind, accessor["count"] * width, start).reshape(-1, width)


def node_of(document, name):
    (node,) = (node for node in document["nodes"] if node["name"] == name)
    return node


def in_the_building(document, points):
    """From Y up to the IFC's axes, and then off the site's placement."""
    x, up, south = np.transpose(points)
    east, north, z = (np.column_stack([x, -south, up]) + document["scenes"][0]["extras"]["origin"] - OFFSET).T
    return np.column_stack([north, -east, z])


def test_each_element_is_a_node_with_its_results_and_its_colour(run):
    results, document, scene, _ = run
    assert len(node_of(document, "elements")["children"]) == len(results.elements)
    for element in results.elements:
        facts = node_of(document, element.id)["extras"]
        for key in ("guid", "name", "status", "storey", "role", "ifc_class"):
            assert facts[key] == getattr(element, key)
        assert facts["utilisation"] == approx(element.utilisation, abs=1e-3)
        shade = shade_of(element.status, element.utilisation)
        material = scene.geometry[scene.graph[element.id][1]].visual.material
        linear = material.baseColorFactor / 255
        assert linear == approx([*np.array(shade.rgb) ** 2.2, shade.opacity], abs=0.012)
        assert (material.alphaMode == "BLEND") == (element.status == "excluded")
    assert named(results, ODD_NAME).status == "not-checked"


def test_it_is_in_metres_with_y_up_near_the_origin_and_can_be_put_back(run):
    results, document, scene, _ = run
    assert np.abs(scene.bounds).max() < 10
    matrix, name = scene.graph[named(results, "X1-01").id]
    beam = scene.geometry[name].copy().apply_transform(matrix)
    points = in_the_building(document, beam.vertices)
    assert np.array([points.min(axis=0), points.max(axis=0)]) == approx(
        np.array([[0.15, 3.875, 2.5], [4.85, 4.125, 3]]), abs=2e-4
    )
    assert beam.volume == approx(4.7 * 0.25 * 0.5, rel=1e-3)  # positive, so that it faces outward


def test_bars_are_lines_inside_their_host_and_as_long_as_they_weigh(run):
    results, document, _, data = run
    beam = named(results, "Y1-00")
    node = node_of(document, f"{beam.id} bars")
    assert node["extras"] == {"host": beam.id}
    assert document["nodes"].index(node) in node_of(document, "bars")["children"]
    mesh = document["meshes"][node["mesh"]]
    (primitive,) = mesh["primitives"]
    assert primitive["mode"] == 1
    points = array_of(data, primitive["attributes"]["POSITION"]) + node["translation"]
    lines = in_the_building(document, points)[array_of(data, primitive["indices"]).reshape(-1, 2)]
    assert (lines.min(axis=(0, 1)) > [-0.125 + 0.02, -0.15, 2.5 + 0.02]).all()
    assert (lines.max(axis=(0, 1)) < [0.125 - 0.02, 4.15, 3 - 0.02]).all()
    _, diameters, counts, each = zip(*mesh["extras"]["sets"], strict=True)
    areas = np.repeat(np.pi / 4 * np.square(diameters), np.multiply(counts, each))
    # A chord is a little shorter than its bend.
    assert 7850 * areas @ np.linalg.norm(lines[:, 1] - lines[:, 0], axis=1) == approx(beam.steel_mass, rel=0.02)


def test_equal_shapes_are_stored_once(run):
    results, document, *_ = run
    meshes = (document["meshes"][node_of(document, e.id)["mesh"]] for e in results.elements if e.name[0] == "C")
    assert len({mesh["primitives"][0]["attributes"]["POSITION"] for mesh in meshes}) == 1


def test_a_mesh_too_large_for_short_indices_is_whole(run):
    ball = trimesh.creation.icosphere(7)
    data = glb([Body(run[0].elements[0], np.array(ball.vertices), np.array(ball.faces))], np.zeros(3), "", "pass")
    (read,) = scene_of(data).geometry.values()
    assert len(ball.vertices) > 2**16
    assert read.volume == approx(4 / 3 * np.pi, rel=1e-3)


def test_an_element_with_no_shape_keeps_its_node(run):
    element = run[0].elements[0]
    document = document_of(glb([Body(element, np.zeros((0, 3)), np.zeros((0, 3), int))], np.zeros(3), "", "pass"))
    assert node_of(document, element.id)["extras"]["status"] == element.status
    # glTF allows no empty list, and no empty buffer.
    assert document.keys() == {"asset", "scene", "scenes", "nodes"}
    assert "children" not in node_of(document, "bars")
