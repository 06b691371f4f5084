"""Members of 13 to 15 cm, as flats in Montevideo have them."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

import ifc_bridge
from design.codes import EHE_08
from design.concrete.column.stability import column_demand
from design.concrete.slab.integrity import NAME as THROUGH
from ifc_bridge.designing import job_of
from sample_models.authoring import Building, rectangle
from sample_models.exporting import guid_of
from tests.design.concrete.slab.slab_models import FIRST_ORDER, dead, failing, slabs_of, stair, worst
from tests.design.foundations.grounds import GIVEN, PILES, on_piles, post, pushed
from tests.helpers import analysed, frame, load, named, saved, solved, table

SLAB = guid_of("L1")


def test_edge_beams_too_thin_for_torsion_shed_it_and_keep_their_cover(tmp_path):
    building = Building()
    for number, y in enumerate((0, 4)):
        for x in (0, 4.5):
            building.column(f"C{number}{x}", x, y, 0, 3.4, 0.8, 0.13)
        building.beam(f"V{number}", (0.4, y), (4.1, y), 3.4, 0.13, 0.55)
    building.column("C", 2.25, 2, 0, 2.85, 0.3, 0.3)
    building.slab("L1", rectangle(-0.4, 0.065, 4.9, 3.935), 3, 0.15)
    results = ifc_bridge.design(saved(tmp_path, building, dead(6)), code="ehe-08", outputs="json")
    assert [(own.status, own.reason) for own in results.elements if own.role == "beam"] == [("pass", None)] * 2


def test_two_bars_pass_along_a_blade_column_wherever_the_mat_lies(tmp_path):
    for shift in (0.0, 0.05, 0.1):
        building = Building()
        building.column("C1", 0, shift, 0, 2.85, 1.0, 0.13)
        building.slab("L1", rectangle(-1.6, -1.2, 1.6, 1.2), 3, 0.15)
        checks = slabs_of(tmp_path, building, dead(1), "ehe-08")[1][SLAB].checks
        assert worst(checks, THROUGH).status == worst(checks, "clear spacing").status == "pass"


def test_a_wall_that_stands_clear_of_a_flight_anchors_none_of_its_bars(tmp_path):
    building = stair()
    building.wall("M3", (1.3, 1.375), (3.3, 1.375), 0, 3.2, 0.15)
    outcomes = slabs_of(tmp_path, building, FIRST_ORDER + load("IfcStairFlight", area="3 kN/m2"))[1]
    assert not any(failing(outcome.checks) for outcome in outcomes.values())


def test_a_columns_length_starts_at_the_top_of_its_cap(tmp_path):
    building = on_piles([(-0.6, 0), (0.6, 0)], rectangle(-1.05, -0.45, 1.05, 0.45))
    run = solved(tmp_path, building, GIVEN + pushed(300))
    demand = column_demand(job_of(run, run.findings.ultimate_for()), run.structure.members[guid_of("C")])
    assert [bow.column.L for bow in demand.bows.values()] == approx([1.5, 1.5], abs=0.01)


@pytest.mark.parametrize(("control", "status"), [("true", "pass"), ("false", "fail")])
def test_two_centimetres_of_cover_need_intense_control(tmp_path, control, status):
    project = GIVEN + f'[materials]\ncover = "20 mm"\n[detailing]\nintense_control = {control}\n'
    (column,) = ifc_bridge.design(saved(tmp_path, post(), project), code="ehe-08", outputs="json").elements
    assert column.status == status


def test_an_upstands_stirrups_go_down_past_the_bars_of_its_slab(tmp_path):
    building = Building()
    for y in (0, 3):
        for x in (0, 4):
            building.column(f"C{x}{y}", x, y, 0, 3.4, 0.3, 0.3)
        building.beam(f"V{y}", (0.15, y), (3.85, y), 3.4, 0.13, 0.55)
    building.slab("L1", rectangle(0.15, 0.065, 3.85, 2.935), 3, 0.15)
    run = solved(tmp_path, building, dead(2), designing=True)
    stirrups = [own for own in run.designs[guid_of("V0")].bars if own.use == "stirrup"]
    lowest = min(own.corners[:, 2].min() + own.offsets[:, 2].min() for own in stirrups) + run.origin[2]
    assert lowest < 2.85 + 0.05


def test_a_column_that_leans_on_stiff_ones_keeps_its_own_length(tmp_path):
    building = frame(xs=(0, 6), ys=(0, 6), levels=(0, 4), column=0.25, slab=0.2)
    building.column("B", 3, 3, 0, 3.8, 0.12, 0.12)
    run = solved(tmp_path, building, GIVEN + table("support", "IfcColumn", kind="pinned"))
    job = replace(job_of(run, run.findings.ultimate_for()), code=EHE_08)
    leaning, stiff = (
        max(bow.column.k for bow in column_demand(job, run.structure.members[guid_of(name)]).bows.values())
        for name in ("B", "C1-00")
    )
    assert leaning < 1.5 and stiff > 1.8  # a portal on pins has about 2


def test_a_piles_shear_is_no_more_than_at_its_head(tmp_path):
    building = on_piles([(-0.6, 0), (0.6, 0)], rectangle(-1.05, -0.45, 1.05, 0.45))
    results = analysed(tmp_path, building, GIVEN + PILES + pushed(300, 40))
    shears = [np.abs([named(results, pile).forces["Dead"][way] for way in ("Vy", "Vz")]).max() for pile in ("P1", "P2")]
    assert sum(shears) == approx(40e3, rel=0.02)


def test_a_precast_beam_that_lies_on_a_slab_is_not_cast_with_it(tmp_path):
    building = Building()
    for y in (0, 3):
        building.wall(f"W{y}", (0, y), (2, y), 0, 2.8, 0.3)
    building.slab("L", rectangle(0, -0.15, 2, 3.15), 3, 0.2)
    building.beam("P", (1, -0.15), (1, 3.15), 3.25, 0.25, 0.25)
    run = solved(tmp_path, building, GIVEN + table("precast", "Name=P"))
    assert run.structure.members[guid_of("P")].section.h == approx(0.25)
