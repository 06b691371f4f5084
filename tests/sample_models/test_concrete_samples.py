"""The water tower and the apartment building. The published totals are those of the tower's report, §4.7."""

import numpy as np
import pytest
import shapely
from pytest import approx

import ifc_bridge
from ifc_bridge import pipeline
from ifc_bridge.idealise.solids import solid_of
from sample_models.apartments import apartments
from sample_models.water_tower import water_tower
from tests.helpers import ROOT, case_of

SAMPLES = ROOT / "sample_models"
SCRIPTS = {"water_tower": water_tower, "apartments": apartments}


@pytest.fixture(scope="module")
def tower(tmp_path_factory):
    return ifc_bridge.design(SAMPLES / "water_tower.ifc", output=tmp_path_factory.mktemp("tower"), outputs="json")


@pytest.mark.parametrize("name", SCRIPTS)
def test_the_file_is_what_its_script_writes(tmp_path, name):
    written = SCRIPTS[name]().write(tmp_path / "model.ifc", unit="mm", compact=True)
    assert written.read_text().splitlines() == (SAMPLES / f"{name}.ifc").read_text().splitlines()


@pytest.mark.parametrize("name", SCRIPTS)
def test_no_solids_overlap_and_all_that_bears_is_analysed(name):
    pieces = pipeline.prepare(pipeline.Request(SAMPLES / f"{name}.ifc"), designing=True).pieces
    drawn = {piece.part: solid_of(piece.part.meshes)[0] for piece in pieces}  # a stair's piece is its waist, carried on
    names, solids = [part.name for part in drawn], list(drawn.values())
    boxes = np.array([solid.bounding_box() for solid in solids]).reshape(-1, 2, 3)
    plans = shapely.box(*boxes[..., :2].reshape(-1, 4).T)
    for i, j in shapely.STRtree(plans).query(plans).T:
        if i < j and (np.minimum(boxes[i, 1], boxes[j, 1]) - np.maximum(boxes[i, 0], boxes[j, 0]) > 1e-4).all():
            assert (solids[i] ^ solids[j]).volume() < 1e-5, (names[i], names[j])
    assert [piece.label for piece in pieces if not piece.excluded and (piece.caveats or not piece.analysed)] == []


def test_the_towers_totals_are_the_published_ones(tower):
    assert sum(element.volume for element in tower.elements) == approx(176.76, rel=0.03)
    assert sum(element.steel_mass for element in tower.elements) == approx(20431, rel=0.2)


def test_all_of_the_tower_has_a_verdict_and_its_frame_and_tank_pass(tower):
    assert {element.status for element in tower.elements} == {"pass", "fail"}
    failed = {check.name for element in tower.elements for check in element.checks if check.status == "fail"}
    assert failed == {"sloshing", "stress on a lower layer"}


def test_still_water_pushes_the_tower_no_way(tower):
    x, y, down = case_of(tower, "F").applied
    assert np.hypot(x, y) < 1e-4 * -down
    assert -down == approx(10e3 * 2.4 * 9.8 * 7.8, rel=0.02)  # to the walls' mid-planes
