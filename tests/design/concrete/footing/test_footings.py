"""The concrete of footings, caps and rafts, on a model's own forces."""

import math
from dataclasses import replace
from itertools import product

import pytest
from pytest import approx

import ifc_bridge
from design.codes import CONCRETE_CODES
from design.concrete.footing.reinforce import findings_of
from design.concrete.obstacles import clashes
from ifc_bridge.designing import job_of
from sample_models.authoring import Building, rectangle
from tests.design.foundations import grounds
from tests.design.foundations.grounds import CALM, GIVEN, PILES, SOIL, on_pad, on_piles, on_raft, pad, pushed, step_of
from tests.helpers import check_of, designed, frame, load, named, saved, solved, table

N = 1.4 * (600 + 6) * 1e3  # at the foot of the column


def strip():
    building = Building()
    building.wall("W", (0, 0), (6, 0), 0, 3, 0.2)
    pad(building, "F", 3, 0, 6.4, 1.2, 0.4)
    return building


def piled_raft():
    places = list(product((-0.5, 2.5, 5.5, 8.5), (-0.5, 2, 4.5)))
    return on_piles(places, rectangle(-1, -1, 9, 5), 0.5, frame((0, 4, 8), column=0.35))


KINDS = {
    "pad": (on_pad, GIVEN + SOIL + pushed(600, 20)),
    "stepped": (grounds.stepped, GIVEN + SOIL + pushed(700)),
    "combined": (grounds.combined, GIVEN + SOIL + pushed(600, select="IfcColumn")),
    "strapped": (grounds.strapped, CALM + SOIL),
    "strip": (strip, GIVEN + SOIL + load("IfcWall", "D", "dead", area="50 kN/m2")),
    "raft": (lambda: on_raft(holes=[rectangle(1.2, 1.2, 2.8, 2.8)]), CALM + SOIL),
    "ribbed raft": (grounds.ribbed, CALM + SOIL),
    "one pile": (lambda: on_piles([(0, 0)], rectangle(-0.45, -0.45, 0.45, 0.45), 0.7), GIVEN + PILES + pushed(400)),
    "two piles": (grounds.two_piles, GIVEN + PILES + pushed(800)),
    "three piles": (grounds.three_piles, GIVEN + PILES + pushed(900)),
    "core": (grounds.piled_core, GIVEN + PILES + load("IfcWall", "D", "dead", area="80 kN/m2")),
    "piled raft": (piled_raft, CALM + PILES),
}


@pytest.mark.parametrize("code", CONCRETE_CODES)
@pytest.mark.parametrize("kind", KINDS)
def test_each_kind_passes_with_bars_under_each_code(tmp_path, kind, code):
    building, project = KINDS[kind]
    results = ifc_bridge.design(saved(tmp_path, building(), project), code=code, outputs="json")
    founding = [element for element in results.elements if element.role in ("footing", "raft", "pile")]
    assert [(element.name, element.reason) for element in founding if element.status != "pass"] == []
    assert all(20 < element.steel_mass / element.volume < 200 for element in founding)
    assert "starters" in named(results, "F").reinforcement


def test_a_pads_forces_are_those_of_statics(tmp_path):
    found, q = named(designed(tmp_path, on_pad(), GIVEN + SOIL + pushed(600)), "F"), N / 4
    assert check_of(found, "flexure, bottom x").demand == approx(q * 2 * 0.8**2 / 2, rel=0.01)
    shear, punching = check_of(found, "shear"), check_of(found, "punching")
    assert shear.demand == approx(q * 2 * (0.8 - step_of(shear, "d")), rel=0.01)
    d = step_of(punching, "d")
    assert punching.demand == approx((N - q * (0.4 + d) ** 2) / (4 * (0.4 + d) * d), rel=0.01)
    assert punching.capacity == approx(0.75 * math.sqrt(25) / 3 * 1e6, rel=0.001)


def test_tie_beams_cast_in_a_pad_take_nothing_from_its_punching(tmp_path):
    building = on_pad()
    for name, (x, y) in {"A": (4, 0), "B": (0, 4)}.items():
        building.column(name, x, y, 0, 1.5, 0.4, 0.4)
        pad(building, f"F{name}", x, y, 2, 2, 0.5)
        building.beam(f"T{name}", (x / 20, y / 20), (0.95 * x, 0.95 * y), 0.4, 0.3, 0.4)
    project = GIVEN + SOIL + "springs = true\n" + pushed(600, select="IfcColumn")
    punching = check_of(named(designed(tmp_path, building, project), "F"), "punching")
    assert step_of(punching, "V") > 0.78 * N


def test_a_thin_pad_fails_in_punching_with_the_depth_that_passes(tmp_path):
    project = GIVEN + SOIL.replace("200", "400") + pushed(1200)
    found = named(designed(tmp_path, on_pad(h=0.35), project), "F")
    assert check_of(found, "punching").status == "fail" and not found.steel_mass
    depth = int(found.reason.split("a depth of ")[1].split()[0]) / 100
    assert named(designed(tmp_path, on_pad(h=depth), project), "F").status == "pass"
    assert named(designed(tmp_path, on_pad(h=depth - 0.05), project), "F").status == "fail"


@pytest.mark.parametrize(
    ("building", "load", "piles", "arm"),
    [(grounds.two_piles, 800, 2, 0.6 - 0.1 + 0.05), (grounds.three_piles, 1100, 3, None)],
)
def test_a_caps_tie_is_that_of_its_truss(tmp_path, building, load, piles, arm):
    found = named(designed(tmp_path, building(), GIVEN + PILES + pushed(load)), "F")
    tie, R = check_of(found, "bottom tie"), 1.4 * (load + 6 + 25 * found.volume) * 1e3 / piles
    # On three piles, each side takes 1/√3 of a strut's thrust; the quarter point and the tolerance nearly cancel.
    expected = R * (arm or (0.6928 - 0.05) / math.sqrt(3)) / (0.85 * step_of(tie, "d"))
    assert tie.demand == approx(expected, rel=0.02 if arm else 0.05)


@pytest.mark.parametrize("kind", ["pad", "combined", "two piles"])
def test_the_verifier_fails_thinner_bars(tmp_path, kind):
    building, project = KINDS[kind]
    run = solved(tmp_path, building(), project, designing=True)
    (outcome,) = (own for name, own in run.designs.items() if run.structure.elements[name].role == "footing")
    job, thinner = job_of(run, run.findings.ultimate_for()), [replace(s, diameter=s.diameter / 2) for s in outcome.bars]
    failed = {
        own.check.name.split(",")[0] for own in findings_of(job, outcome.demand, thinner) if own.check.status == "fail"
    }
    assert "minimum steel" in failed and failed & {"flexure", "bottom tie"}
    if kind != "two piles":
        assert not clashes([bars for own in run.designs.values() for bars in own.bars], 0.003)


@pytest.mark.parametrize("kind", ["pad", "combined", "three piles"])
def test_turning_the_model_changes_nothing(tmp_path, kind):
    building, project = KINDS[kind]
    project = project.replace(pushed(600, 20), pushed(600))
    exports = ({}, {"turn": 37, "offset": (500, -200, 30), "unit": "mm"})
    first, second = (named(designed(tmp_path, building(), project, **export), "F") for export in exports)
    assert second.utilisation == approx(first.utilisation, rel=0.02)
    assert second.steel_mass == approx(first.steel_mass, rel=0.05)


def test_a_cover_under_the_codes_fails(tmp_path):
    found = named(designed(tmp_path, on_pad(), GIVEN + SOIL + '[foundations]\ncover = "25 mm"\n' + pushed(600)), "F")
    assert check_of(found, "least cover").status == "fail"


def test_a_raft_needs_its_soil(tmp_path):
    found = named(designed(tmp_path, on_raft(), CALM), "F")
    assert found.status == "not-checked" and "stiffness" in found.reason


def test_columns_over_the_piles_do_not_hide_the_shear_of_one_between_them(tmp_path):
    building = grounds.post()
    for name, x in (("A", -2.5), ("B", 2.5)):
        building.column(name, x, 0, 0, 1.5, 0.4, 0.4)
    on_piles([(-2.5, 0), (2.5, 0)], rectangle(-3.1, -0.5, 3.1, 0.5), 0.8, building)
    assert check_of(named(designed(tmp_path, building, GIVEN + PILES + pushed(650)), "F"), "shear").status == "fail"


def test_masonry_neither_spares_a_column_its_punching_nor_stiffens_a_strip(tmp_path):
    building = Building()
    building.wall("W", (0, 0), (1.6, 0), 0, 1.5, 0.2)
    building.wall("M", (1.6, 0), (7.4, 0), 0, 1.5, 0.2, material="Ladrillo")
    building.column("C", 4.5, 0, 0, 1.5, 0.3, 0.3)
    pad(building, "F", 3.7, 0, 7.4, 1.2, 0.3)
    found = named(
        designed(tmp_path, building, GIVEN + SOIL + table("element", "IfcWall", role="wall") + pushed(300)), "F"
    )
    assert check_of(found, "punching").demand > 0 and check_of(found, "flexure, bottom x").demand > 20e3


def test_a_strip_spans_under_a_doorway(tmp_path):
    building = Building()
    building.wall("W", (0, 0), (9, 0), 0, 4, 0.25, holes=[rectangle(2, -0.1, 7, 2.2)])
    building.beam("T", (0, 0), (9, 0), 4.3, 0.25, 0.3)
    pad(building, "F", 4.5, 0, 9, 1.2, 0.35)
    found = named(designed(tmp_path, building, GIVEN + SOIL + load("IfcBeam", "D", "dead", line="60 kN/m")), "F")
    assert "top x" in found.reinforcement and check_of(found, "flexure, top x").demand > 30e3


def test_a_pulled_pile_hangs_from_the_top_of_a_deep_cap(tmp_path):
    lift = table("load", "Name=C", case="W", kind="wind", point="250 kN", at="1.5 m", direction=[0, 0, 1])
    building = on_piles([(-0.6, 0), (0.6, 0)], rectangle(-1.05, -0.45, 1.05, 0.45), 1.5)
    found = named(designed(tmp_path, building, GIVEN + PILES + 'tension = "300 kN"\n' + pushed(10) + lift), "F")
    assert found.status == "pass" and 0.05 < check_of(found, "bars of a pulled pile").demand < 0.15
