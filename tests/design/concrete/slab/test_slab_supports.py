"""What a slab needs at its supports, beyond bending and punching."""

import numpy as np
import pytest
from pytest import approx

from design.concrete.slab.demand import slab_demand
from design.concrete.slab.integrity import NAME
from design.concrete.slab.whole import SlabVerifier
from sample_models.authoring import Building, rectangle
from sample_models.exporting import guid_of
from tests.design.concrete.slab.slab_models import FIRST_ORDER, dead, failing, flat_slab, slabs_of, steps_of, worst
from tests.helpers import load

SLAB = guid_of("L1")


def on_one_column(outline, holes=()):
    building = Building()
    building.column("C1", 0, 0, 0, 3, 0.4, 0.4)
    building.slab("L1", outline, 3, 0.22, holes)
    return building


def test_narrow_slab_on_a_column_fails_in_one_way_shear(tmp_path):
    checks = slabs_of(tmp_path, on_one_column(rectangle(-1.2, -0.45, 1.2, 0.45)), dead(110))[1][SLAB].checks
    at_d, at_face = (1.4 * 115.5e3 * free for free in (0.81, 1.0))
    assert failing(checks) == {"shear"}
    assert at_d < worst(checks, "shear").demand < at_face


def test_shear_is_not_averaged_across_a_brick_wall(tmp_path):
    building, brick = Building(), {"material": "Ladrillo", "properties": {"Pset_WallCommon": {"LoadBearing": True}}}
    for y in (0, 1.6, 3.2):
        building.wall(f"M{y}", (0, y), (2, y), 0, 2.85, 0.12, **brick)
    building.slab("L1", rectangle(0, -0.06, 2, 3.26), 3, 0.15)
    check = worst(slabs_of(tmp_path, building, dead(50))[1][SLAB].checks, "shear")
    assert check.demand == approx(1.4 * 53.75e3 * (5 / 8 * 1.6 - 0.06 - 0.125), rel=0.08)


def test_post_beside_a_wall_shears_the_slab_on_the_usual_mesh(tmp_path):
    building = Building()
    building.wall("M1", (0, 0), (4, 0), 0, 2.8, 0.3)
    building.slab("L1", rectangle(0, -0.15, 4, 1.5), 3, 0.2)
    building.column("P", 2, 0.6, 3, 4, 0.2, 0.2)
    project = FIRST_ORDER + load("IfcColumn, Name=P", case="D", kind="dead", line="100 kN/m")
    check = worst(slabs_of(tmp_path, building, project)[1][SLAB].checks, "shear")
    # At 45° it bears on 0.2 + 2 × 0.55 m of the wall. A mesh of 0.125 m gives 118 kN/m.
    assert 1 <= check.demand / (1.4 * 111e3 / 1.3) < 1.2
    assert check.status == "fail"


def test_long_opening_shades_the_perimeter(tmp_path):
    building = on_one_column(rectangle(-5, -1, 5, 1), [rectangle(0.6, -0.3, 4.5, 0.3)])
    steps = steps_of(worst(slabs_of(tmp_path, building, dead(0.1))[1][SLAB].checks, "punching"))
    assert steps["u"] <= 3.5 * (0.4 + steps["d"]) + 0.025


@pytest.mark.parametrize("code", ["cirsoc-201-05", "ehe-08"])
def test_balcony_fails_on_a_hook_under_the_least_length_and_its_cure_passes(tmp_path, code):
    def balcony(wall):
        building = Building()
        building.wall("M1", (0, 0), (2, 0), 0, 2.85, wall)
        building.slab("L1", rectangle(0, -wall / 2, 2, 1.27), 3, 0.15)
        return slabs_of(tmp_path, building, dead(3), code)[1][SLAB]

    outcome = balcony(0.14)
    assert [check.name for check in outcome.checks if check.status == "fail"] == ["hooks in a narrow support"]
    assert not failing(balcony(0.14 + int(outcome.cure.split()[-3]) / 100).checks)


@pytest.mark.parametrize("code", ["cirsoc-201-05", "ehe-08"])
def test_span_between_narrow_walls_carries_the_whole_free_moment(tmp_path, code):
    building = Building()
    for y in (0, 3.5):
        building.wall(f"M{y}", (0, y), (2, y), 0, 2.85, 0.15)
    building.slab("L1", rectangle(0, -0.075, 2, 3.575), 3, 0.15)
    checks = slabs_of(tmp_path, building, dead(5), code)[1][SLAB].checks
    assert not failing(checks)
    free = {"ehe-08": 1.35}.get(code, 1.4) * 8.75e3 * 3.35**2 / 8
    assert 0.99 < worst(checks, "flexure with an edge simply supported").demand / free < 1.2


@pytest.mark.parametrize("code", ["cirsoc-201-05", "ehe-08"])
def test_two_bottom_bars_pass_through_each_column(tmp_path, code):
    job, outcomes = slabs_of(tmp_path, flat_slab(1, span=3, column=0.25), dead(1), code)
    slab, bars = job.structure.plates[SLAB], outcomes[SLAB].bars
    assert not failing(outcomes[SLAB].checks)
    corner = np.min([joint.prism.box.mean(axis=0) for joint in job.structure.members.values()], axis=0)
    for way in (0, 1):
        lines = [
            own.corners[np.linalg.norm(np.diff(own.corners, axis=0), axis=1).argmax(), 1 - way]
            + own.offsets[:, 1 - way]
            for own in bars
            if own.label.startswith("bottom")
            and np.ptp(own.corners[:, way]) > 0.5
            and own.corners[:, way].min() + own.offsets[0, way] < corner[way]
        ]
        assert np.count_nonzero(np.abs(np.concatenate(lines) - corner[1 - way]) < 0.125 - 0.04) >= 2
    without = [own for own in bars if "through" not in own.label]
    assert NAME in failing(SlabVerifier.of(job, slab_demand(job, slab), without).checks([]))
