"""Loads whose way to the supports is easily lost: torque, end moments, notches, flanges, ledges and corbels."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from design.concrete.beam import design as beams
from design.concrete.beam.demand import beam_demand
from design.concrete.beam.torque import cracking_limited
from design.model.checks import overall
from sample_models.authoring import Building, rectangle
from sample_models.exporting import guid_of
from tests.design.concrete.beam.test_beam_shapes import (
    LEDGES,
    TEE,
    WHOLE_TORQUE,
    between_columns,
    job_for,
    outcomes_of,
    wanting,
)
from tests.helpers import check_of, frame, load, table

FIRST_ORDER = "[analysis]\nsecond_order = false\n"
THIN = {"anchorage in a thin support"}
BOTH = ("cirsoc-201-05", "ehe-08")


def demand_of(job, name):
    return beam_demand(job, job.structure.members[guid_of(name)])


def outcome_of(job, name, code=BOTH[0]):
    return outcomes_of(job, code)[guid_of(name)]


def on_thin_walls(span=4.0, wall=0.12):
    building = Building()
    for y in (0, span):
        building.wall(f"M{y}", (0, y), (3, y), 0, 3, wall)
    building.beam("V", (1.5, wall / 2), (1.5, span - wall / 2), 3, 0.25, 0.6)
    return building


def test_narrow_canopy_under_a_step_keeps_its_torque(tmp_path):
    """(1.2 × 4.5 + 1.6 × 10) × 1.25 × 2.475 = 66 kN at 1.36 m is 90 kN·m, of which the floor takes a part."""
    building = frame(xs=(0, 6), column=0.4, slab=None)
    building.slab("L", rectangle(-0.125, -0.125, 6.125, 4.125), 3, 0.15)
    building.slab("K", rectangle(1.65, -2.6, 2.9, -0.125), 2.68, 0.18)
    job = job_for(tmp_path, building, load("IfcSlab, Name=K", area="10 kN/m2") + FIRST_ORDER)
    own = demand_of(job, "X1-00")
    assert cracking_limited(job, own.beam, own.spans, own.at, own.forces, own.torque).max() > 25e3
    assert check_of(outcome_of(job, "X1-00"), "torsion struts").status == "fail"


def test_torque_that_a_beam_cannot_take_goes_to_the_slab(tmp_path):
    """It keeps at least its cracking torque of 11.6.2.2, 0.75 × √25/3 × (0.25 × 0.5)²/1.5 = 13.02 kN·m."""
    building = frame(xs=(0, 6), ys=(0, 7), column=0.5, slab=None)
    building.slab("L", rectangle(-0.125, -0.125, 6.125, 7.125), 3, 0.15)
    project = load("IfcSlab", area="10 kN/m2") + FIRST_ORDER
    whole, cracked = (job_for(tmp_path, building, project + more) for more in (WHOLE_TORQUE, ""))
    assert check_of(outcome_of(whole, "X1-00"), "torsion struts").status == "fail"
    assert overall(outcome_of(cracked, "X1-00").checks) == "pass"
    assert 13.02e3 <= demand_of(cracked, "X1-00").torque.max() < 0.6 * demand_of(whole, "X1-00").torque.max()
    listed = [[ids for text, ids in job.notes.assumptions.items() if "crack in" in text] for job in (whole, cracked)]
    assert not listed[0]
    assert guid_of("X1-00") in listed[1][0]
    slab = whole.structure.nodes_of(whole.structure.plates[guid_of("L")])
    before, after = (-job.solution.displacements[0, slab, 2].min() for job in (whole, cracked))
    assert after > 1.1 * before


def test_canopy_keeps_its_beam_stiff_and_twisted(tmp_path):
    """(1.2 × 3.75 + 1.6 × 20) × 2 × 1.125 = 82 kN·m/m, over half of the 5.5 m between the columns."""
    building = frame(xs=(0, 6), ys=(0,), column=0.5, slab=None)
    building.slab("K", rectangle(0.3, -2.125, 5.7, -0.125), 3, 0.15)
    job = job_for(tmp_path, building, load("IfcSlab", area="20 kN/m2") + FIRST_ORDER)
    assert not any("crack in" in text for text in job.notes.assumptions)
    assert demand_of(job, "X1-00").torque.max() > 100e3
    assert check_of(outcome_of(job, "X1-00"), "torsion struts").status == "fail"


def test_flat_beam_takes_no_more_shear_than_its_column_gives(tmp_path):
    building = frame(xs=(0, 6), ys=(0, 6), beam=(0.3, 0.3), slab=0.3)
    job = job_for(tmp_path, building, load("IfcSlab", area="5 kN/m2") + FIRST_ORDER)
    column = job.combined.member_forces(job.structure.members[guid_of("C1-00")], np.array([2.5]))[..., 0].max()
    own = demand_of(job, "X1-00")
    assert 0.1 * column < np.abs(own.forces[..., 2]).max() < 0.7 * column
    assert own.flange_width.max() <= 0.3 + 1e-6


def test_thin_wall_fails_its_beam_and_names_a_width_that_passes(tmp_path):
    """150 mm of bar, and the cover."""
    project = load("IfcBeam", line="10 kN/m") + FIRST_ORDER
    for code in BOTH:
        outcome = outcome_of(job_for(tmp_path, on_thin_walls(), project), "V", code)
        assert check_of(outcome, *THIN).status == "fail"
        assert "a support 18 cm wide" in outcome.cure
        assert overall(outcome_of(job_for(tmp_path, on_thin_walls(wall=0.18), project), "V", code).checks) == "pass"


def test_back_span_over_a_thin_wall_holds_its_cantilever(tmp_path):
    """(1.2 × 2.5 + 1.6 × 25) × 1.74²/2 = 65 kN·m, of which the wall takes little."""
    building = on_thin_walls()
    building.beam("K", (1.5, 4.06), (1.5, 5.8), 3, 0.25, 0.4)
    job = job_for(tmp_path, building, load("IfcBeam, Name=K", line="25 kN/m") + FIRST_ORDER)
    assert demand_of(job, "V").forces[..., 4].min() == approx(-65e3, rel=0.1)
    for code in BOTH:
        assert wanting(outcomes_of(job, code)) == THIN


@pytest.mark.parametrize(("overhang", "gaps"), [(0.06, THIN), (1.8, THIN | {"end moment"})])
def test_end_is_not_just_pinned_under_a_balcony(tmp_path, overhang, gaps):
    building = on_thin_walls()
    building.slab("L", rectangle(0, -0.06, 3, 4 + overhang), 3, 0.14)
    job = job_for(tmp_path, building, load("IfcSlab", area="5 kN/m2") + FIRST_ORDER)
    assert wanting(outcomes_of(job)) == gaps


def test_bottom_bars_hold_the_last_strut_within_a_thin_wall(tmp_path):
    """Half of 169 kN, on hooks that have 0.10 m of the 0.24 × 420/√25 × Ø that they need."""
    outcome = outcome_of(job_for(tmp_path, on_thin_walls(3.5), load("IfcBeam", line="60 kN/m") + FIRST_ORDER), "V")
    hooked = [own for own in outcome.bars if own.label.startswith("bottom") and own.shape != "straight"]
    held = sum(own.count * np.pi * own.diameter**2 / 4 * 420e6 * 0.10 / (20.2 * own.diameter) for own in hooked)
    assert wanting({"": outcome}) == THIN
    assert 0.9 * held >= 169e3 / 2


@pytest.mark.parametrize(("girder", "passes"), [(0.6, True), (0.2, False)])
def test_beam_that_is_deeper_than_its_girder_is_checked_at_the_notch(tmp_path, girder, passes):
    """Its 195 kN go through 20 × 16 cm in the shallow girder, which carry 0.75 × 5/6 × √25 × 0.032 = 100 kN."""
    building = frame(xs=(0, 3), column=0.5, beam=(0.6, girder), slab=None)
    building.beam("V", (1.5, 0.3), (1.5, 3.7), 3, 0.25, 0.7)
    job = job_for(tmp_path, building, load("IfcBeam, Name=V", line="70 kN/m") + FIRST_ORDER)
    assert (demand_of(job, "V").hung[:, [0, -1]].max(axis=0) > 195e3 / 0.6).all()
    for code in BOTH:
        outcome = outcome_of(job, "V", code)
        assert (check_of(outcome, "notched end, shear").status == "pass") == passes
        assert (overall(outcome.checks) == "pass") == passes


def test_cantilever_with_a_beam_at_its_tip_is_not_redistributed(tmp_path):
    building = frame(column=0.4, slab=None)
    for y in (0, 4):
        building.beam(f"K{y}", (5.2, y), (7, y), 3, 0.25, 0.5)
    building.beam("edge", (7.1, -0.125), (7.1, 4.125), 3, 0.2, 0.5)
    job = job_for(tmp_path, building, load("IfcBeam", line="10 kN/m") + "[beams]\nredistribution = 0.15\n")
    for code in BOTH:
        outcomes = outcomes_of(job, code)
        assert not wanting(outcomes)
        assert "redistribution" not in {check.name for check in outcomes[guid_of("K0")].checks}


def test_flange_counts_only_as_far_as_its_shear_reaches(tmp_path):
    """Each side passes 0.75 × √25/6 × 0.15 = 94 kN/m, of the V/z by which the chord grows."""
    project = load("IfcBeam", line="60 kN/m") + table("joint", "IfcBeam", kind="pinned")
    demand = demand_of(job_for(tmp_path, between_columns(TEE), project), "V")
    flow = (1.6 * 60e3 + 1.2 * 25e3 * 0.228) * 2.3 / (0.9 * 0.58)
    assert demand.flange_width.max() == approx(0.24 / (1 - 2 * 93.75e3 / flow), rel=0.03)


def test_heavy_beam_on_a_ledge_is_not_passed(tmp_path):
    building = Building()
    for y in (0, 4):
        for x in (0, 5):
            building.column(f"C{x}{y}", x, y, 0, 3.5, 0.5, 0.5)
        building.member("IfcBeam", f"G{y}", (0.25, y, 3), (4.75, y, 3), LEDGES)
    building.beam("V", (2.5, 0.14), (2.5, 3.86), 3.3, 0.2, 0.45)
    job = job_for(tmp_path, building, load("IfcBeam, Name=V", line="15 kN/m"))
    assert wanting({"": outcome_of(job, "G0", "ehe-08")}) == {"point load on a ledge"}


@pytest.mark.parametrize(
    ("x", "side", "gaps"), [(0.55, 0.2, set()), (0.7, 0.1, {"corbel bearing", "corbel tie, outer end"})]
)
def test_post_on_a_corbel(tmp_path, x, side, gaps):
    """A post of 10 cm bears 0.75 × 0.85 × 0.75 × 25 × 0.01 = 120 kN, and brings 1.6 × 100 × 1.3 = 208."""
    building = Building()
    building.column("C", 0, 0, 0, 3.5, 0.6, 0.6)
    building.beam("K", (0.3, 0), (0.77, 0), 3, 0.4, 0.6)
    building.column("P", x, 0, 3, 4, side, side)
    job = job_for(tmp_path, building, load("IfcColumn, Name=P", line="100 kN/m") + FIRST_ORDER)
    outcome = outcome_of(job, "K")
    assert check_of(outcome, "corbel bearing").demand == approx(208e3, rel=0.02)
    assert {name for name in wanting({"": outcome}) if name.startswith("corbel")} == gaps


@pytest.mark.parametrize(("kind", "status"), [("concrete", "pass"), ("steel", "not-checked")])
def test_stub_is_part_of_a_joint_only_within_concrete(tmp_path, kind, status):
    building = frame(ys=(0,), column=0.5, slab=None)
    job = job_for(tmp_path, building, load("IfcBeam", line="20 kN/m"))
    beam = job.structure.members[guid_of("X1-00")]
    # The first 20 cm of a loaded beam, within a column that is moved over them.
    column = job.structure.members[guid_of("C1-00")]
    column.origin = column.origin + np.array([0.3, 0, 0])
    column.__dict__.pop("prism", None)
    column.material = replace(column.material, kind=kind)
    beam.length, beam.joints = 0.2, beam.joints[:1]
    assert overall(beams.within_joints(job, beam.id, {beam.id})[beam.id].checks) == status


def test_small_canopy_is_carried_by_torsion_under_the_spanish_codes(tmp_path):
    """About 2.6 kN·m at each end, under ACI's 0.75 × √25/12 × 0.15²/1.6 = 4.4 kN·m."""
    building = frame(ys=(0,), column=0.4, beam=(0.3, 0.5), slab=None)
    building.slab("K", rectangle(0.3, 0.15, 4.7, 0.7), 3, 0.12)
    job = job_for(tmp_path, building, FIRST_ORDER)
    for code in BOTH:
        checks = outcome_of(job, "X1-00", code).checks
        assert overall(checks) == "pass"
        assert ("torsion struts" in {check.name for check in checks}) == (code == "ehe-08")
