import json
import zlib
from base64 import b64decode

import numpy as np
import pytest

import ifc_bridge
from design.model.graph import Frames, Graph
from design.model.structure import Member
from ifc_bridge.documents.figures.sights import block
from ifc_bridge.documents.viewer import geometry
from ifc_bridge.documents.viewer.packing import packed
from ifc_bridge.exchange.bodies import Body
from sample_models.authoring import Building
from tests.helpers import CODE, ONLY_GIVEN, portal, saved


def unpacked(own):
    planes = np.frombuffer(zlib.decompress(b64decode(own["bytes"])), "u1").reshape(4, -1).astype(np.int64)
    steps = 256 ** np.arange(4) @ planes
    return np.where(steps % 2, -(steps + 1) // 2, steps // 2).reshape(own["columns"], -1).cumsum(1).T * own["grain"]


def test_a_point_too_far_for_the_grain_does_not_wrap_round():
    points = np.array([[0, -1.2345, 3], [6e6, 2, -6e6], [-6e6, 0, 6e6]])
    assert unpacked(packed(points[:1], 1e-4)) == pytest.approx(points[:1], abs=1e-9)
    assert unpacked(packed(points, 1e-4)) == pytest.approx(points, abs=0.01)


def test_a_box_of_loose_triangles_has_twelve_edges():
    corners = block(np.array([[0, 0, 0], [1, 2, 3.0]])).reshape(-1, 3)
    box = Body(None, corners, np.arange(36).reshape(-1, 3))
    solids = geometry.solids([box, box])
    ends = unpacked(solids["points"])[unpacked(solids["edges"])]
    assert sorted(np.linalg.norm(ends[:, 1] - ends[:, 0], axis=1)) == pytest.approx([1] * 8 + [2] * 8 + [3] * 8)


def test_supports_and_hinges_are_told_apart():
    points = np.column_stack([np.arange(5.0), np.zeros((5, 2))])
    fixed = np.array([[1] * 6, [1, 1, 1, 0, 0, 1], [1, 1, 0, 0, 0, 0], [0, 0, 1, 0, 0, 0], [0] * 6], dtype=bool)
    springs = np.zeros((5, 6))
    springs[2, 2] = 1e6
    frames = Frames.between(points, [[0, 1], [1, 2], [2, 3], [3, 4]], [0, 0, 1], np.ones(6))
    frames.releases[3, 10] = frames.releases[0, 3] = True  # a twist that is free is no hinge
    beam = Member("V", "beam", None, None, points[0], np.eye(3), 4, np.arange(4))
    marks = geometry.graph_of(Graph(points, fixed, frames, springs=springs), [[beam]])["marks"]
    kinds = [geometry.FIXED, geometry.PINNED, geometry.SPRINGS, geometry.PARTLY_HELD, geometry.HINGE]
    assert unpacked(marks["kinds"]).ravel().tolist() == kinds
    assert unpacked(marks["points"])[:, 0] == pytest.approx([0, 1, 2, 3, 3.8])


def test_the_file_is_written_on_request_and_replaced_like_any_other(tmp_path):
    model, path = saved(tmp_path, portal()), tmp_path / "model-results" / "explorer.json"
    results = ifc_bridge.design(model, code=CODE, lang="en", outputs="explorer")
    data = json.loads(path.read_bytes())
    assert results.files == ["results.json", "explorer.json"] and data["verdict"] == results.verdict == "incomplete"
    sections = {own["heading"]: own["html"] for own in data["summary"]}
    assert "INCOMPLETE" in sections[""] and "wind" in sections["What was not checked"].lower()
    assert sections["What was assumed"].count("<li>") > 1
    modes = [own for own in data["shapes"] if own["name"].startswith("Mode")]
    assert modes[0]["name"] == f"Mode 1: T = {results.modes[0].period:.3f} s"
    assert np.linalg.norm(unpacked(modes[0]["moves"]), axis=1).max() == pytest.approx(1, abs=1e-3)
    ifc_bridge.analyze(model, outputs="json")
    assert not path.exists()


def test_a_model_of_which_nothing_is_solved_still_has_its_table(tmp_path):
    building = Building()
    building.beam("V1", (0, 0), (5, 0), 3, 0.2, 0.4)
    ifc_bridge.analyze(saved(tmp_path, building, ONLY_GIVEN), lang="en", outputs="explorer")
    data = json.loads((tmp_path / "model-results" / "explorer.json").read_bytes())
    assert [own["label"] for own in data["legend"]] == ["not analysed"]
    assert (len(data["elements"]), data["graph"], data["shapes"]) == (1, None, [])
