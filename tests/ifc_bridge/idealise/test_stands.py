"""Stepped rakers, precast steps, short posts and skew ends."""

import math

import numpy as np
import pytest
from pytest import approx

from sample_models import grandstand, pool_roof
from sample_models.authoring import Building, centred
from tests.helpers import ONLY_GIVEN, load, solved, table

STEPS = "IfcBeam, Name=/Grada.*/"


def element(run, name):
    return next(piece for piece in run.pieces if piece.part.name == name).element


@pytest.fixture(scope="module")
def stand(tmp_path_factory):
    building = grandstand.grandstand(2)
    building.items = [item for item in building.items if item.storey != "Cubierta"]
    project = ONLY_GIVEN + table("precast", STEPS) + table("joint", STEPS, kind="pinned")
    top_row = load('IfcBeam, Name=\\"Grada 1-5\\"', line="10 kN/m")
    return solved(tmp_path_factory.mktemp("stand"), building, project + top_row)


def test_a_raker_is_its_waist_weighs_its_teeth_and_takes_each_row_where_it_lies(stand):
    piece = next(piece for piece in stand.pieces if piece.part.name == "Viga inclinada 1")
    assert (piece.element.section.b, piece.element.section.h) == approx((0.3, 0.45), abs=1e-3)
    assert not piece.caveats and piece.volume > 0.3 * 0.45 * math.hypot(3.415, 1.655) + 0.2
    rows = stand.structure.graph.points[[joint.node for joint in piece.element.joints[1:-1]], 0]
    assert np.diff(rows) == approx([0.8] * 3)


def test_a_tread_shares_its_load_by_the_lever_rule(stand):
    # The load is 0.455 m from its own web, and the rib in front is 0.8 m away.
    case = [case.name for case in stand.solution.cases].index("L")
    for name, share in (("Grada 1-5", 0.345 / 0.8), ("Grada 1-4", 0.455 / 0.8), ("Grada 1-3", 0)):
        step = element(stand, name)
        forces = stand.solution.along(step, np.array([step.length / 2]))[case, 0]
        assert forces[[0, 4]] == approx([0, share * 10e3 * 5**2 / 8], rel=0.01, abs=1)
    reactions = stand.solution.reactions[case]
    x = stand.structure.graph.points[:, 0] + stand.origin[0]
    z = stand.structure.graph.points[:, 2]
    moment = reactions[:, 2] @ x - reactions[:, 0] @ z - reactions[:, 4].sum()
    assert moment / reactions[:, 2].sum() == approx(0.35 + 0.505, abs=0.005)


def test_the_rows_of_a_cast_stand_do_not_fuse_its_raker_into_one_joint(tmp_path):
    building = Building()
    building.storeys = {"Planta baja": 0.0}
    pool_roof.stand(building, (0, 4))
    for y in (0, 4):
        building.column(f"A{y}", 0, y, -2, 1.6, 0.5, 0.4)
    run = solved(tmp_path, building, ONLY_GIVEN)
    nodes = [joint.node for joint in element(run, "Viga inclinada 2").joints]
    assert run.structure.graph.points[nodes, 0] + run.origin[0] == approx([0, 1.12, 1.92, 2.4], abs=0.01)


def test_the_short_posts_of_a_truss_are_members(tmp_path):
    building = Building()
    building.storeys = dict(grandstand.STOREYS)
    building.column("C", 0, 0, 0, 6.6, 0.7, 0.3)
    grandstand.truss(building, 1, 0.0)
    run = solved(tmp_path, building, ONLY_GIVEN + '[steel]\ntrusses = "rigid"\n')
    assert element(run, "Montante 1-10").length < 0.25 and all(piece.analysed for piece in run.pieces)


def test_a_column_cut_to_a_narrower_sloping_beam_has_no_concrete_beside_it(tmp_path):
    building, normal = Building(), np.array([-0.5, 0, math.sqrt(0.75)])
    along, top = np.cross([0, 1, 0], normal), np.array([0, 0, 3.0])
    building.column("C", 0, 0, 0, 4, 0.4, 0.5, cuts=[(top, normal)])
    ends = (list(top + 0.2 * normal + way * along) for way in (-1, 1))
    building.member("IfcBeam", "V", *ends, centred(0.3, 0.4))
    run = solved(tmp_path, building, ONLY_GIVEN)
    points = np.array([[-0.15, 0.0, 3.05], [-0.15, 0.2, 3.05], [-0.15, 0.2, 2.8]]) - run.origin
    inside = np.any([prism.contains(points) for prism in element(run, "C").solids], axis=0)
    assert inside.tolist() == [True, False, True] and not any(piece.caveats for piece in run.pieces)


def test_a_point_load_on_a_tread_keeps_both_its_steps_from_a_pass(tmp_path):
    building = grandstand.grandstand(2)
    building.items = [item for item in building.items if item.storey != "Cubierta"]
    project = ONLY_GIVEN + table("precast", STEPS) + table("joint", STEPS, kind="pinned")
    run = solved(tmp_path, building, project + load('IfcBeam, Name=\\"Grada 1-3\\"', point="25 kN", at="0.8 m"))
    assert {piece.part.name for piece in run.pieces if piece.caveats} == {"Grada 1-2", "Grada 1-3"}


def test_a_beam_that_tapers_to_its_supports_is_not_taken_as_whole(tmp_path):
    building = Building()
    for x in (0, 6):
        building.column(f"C{x}", x, 0, 0, 3.6, 0.4, 0.4)
    outline = [(0.2, 3.48), (0.88, 2.9), (5.12, 2.9), (5.8, 3.48), (5.8, 3.6), (0.2, 3.6)]
    building.profile("IfcBeam", "V", outline, -0.15, 0.15)
    assert [piece.part.name for piece in solved(tmp_path, building, ONLY_GIVEN).pieces if piece.caveats] == ["V"]
