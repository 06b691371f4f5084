"""Punching on the model's own forces."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from design.codes import CONCRETE_CODES
from design.concrete.slab.demand import slab_demand
from design.concrete.slab.whole import SlabVerifier
from sample_models.authoring import Building, rectangle
from sample_models.exporting import guid_of
from tests.design.concrete.slab.slab_models import (
    FIRST_ORDER,
    dead,
    failing,
    flat_slab,
    mushroom,
    slabs_of,
    steps_of,
    worst,
)
from tests.helpers import frame, load

SLAB = guid_of("L1")
LINK_ANCHORAGE = "anchorage of punching links"


def test_mushroom_by_statics(tmp_path):
    check = worst(slabs_of(tmp_path, mushroom(), dead(4))[1][SLAB].checks, "punching")
    V, d = 1.4 * (5.5e3 + 4e3) * 16, steps_of(check)["d"]
    assert d == approx(0.22 - 0.02 - 0.012, abs=0.006)
    assert (check.demand, check.capacity) == approx((V / (4 * (0.4 + d) * d), 0.75 * 5e6 / 3), rel=0.005)


def test_eccentric_load_adds_its_moment(tmp_path):
    building = Building()
    building.column("C1", 0, 0, 0, 3, 0.4, 0.4)
    building.slab("L1", rectangle(-1.6, -2, 2.4, 2), 3, 0.22)
    check = worst(slabs_of(tmp_path, building, dead(1))[1][SLAB].checks, "punching")
    V, d = 1.4 * 6.5e3 * 16, steps_of(check)["d"]
    b = 0.4 + d
    Jc = d * b**3 / 6 + b * d**3 / 6 + d * b**3 / 2
    assert check.demand == approx(V / (4 * b * d) + 0.4 * V * 0.4 * (b / 2) / Jc, rel=0.005)


def test_opening_shades_the_perimeter(tmp_path):
    checks = slabs_of(tmp_path, mushroom(holes=[rectangle(0.6, -0.3, 1.0, 0.3)]), dead(2))[1][SLAB].checks
    steps = steps_of(worst(checks, "punching"))
    # The tangents have a slope of a half, and so cut half of one side.
    assert steps["u"] == approx(3.5 * (0.4 + steps["d"]), abs=0.025)
    assert worst(checks, "trimming bars").status == "pass"


def test_edges_and_corners_shorten_the_perimeter_and_the_heads_carry_the_floor(tmp_path):
    job, outcomes = slabs_of(tmp_path, flat_slab(span=4), dead(2))
    verifier = SlabVerifier.of(job, slab_demand(job, job.structure.plates[SLAB]), outcomes[SLAB].bars)
    assert sum(own.head.V.max() for own in verifier.punching) == approx(1.4 * 7.5e3 * 8.4**2, rel=0.005)
    assert sorted(own.case.location for own in verifier.punching) == ["corner"] * 4 + ["edge"] * 4 + ["interior"]
    for own in verifier.punching:
        lengths = {"interior": 1.6 + 4 * own.d, "edge": 1.2 + 2 * own.d, "corner": 0.8 + own.d}
        assert own.case.u == approx(lengths[own.case.location], abs=0.03)
        if own.case.location == "edge":  # the slab hangs on the inner side
            inward = (4.0 - job.structure.plates[SLAB].prism.world(own.head.centre)[:2]) / 4
            along = own.head.moments[0] @ own.head.turn @ job.structure.plates[SLAB].axes[:2, :2]
            assert along @ inward > 0


def test_column_that_stands_on_the_slab_punches_it(tmp_path):
    building = frame(xs=(0, 4), ys=(0, 4), slab=0.25)
    building.column("P", 2, 2, 3, 4, 0.25, 0.25)
    project = FIRST_ORDER + load("IfcColumn, Name=P", case="D", kind="dead", line="150 kN/m")
    check = worst(slabs_of(tmp_path, building, project)[1][SLAB].checks, "punching")
    assert steps_of(check)["V"] == approx(
        -1.4 * (150e3 * 1.125 + 25e3 * 0.25**2), rel=0.01
    )  # loaded from the mid-plane up


def test_each_end_of_a_wall_is_a_head(tmp_path):
    building = Building()
    building.wall("M1", (-1, 0), (1, 0), 0, 2.8, 0.2)
    building.slab("L1", rectangle(-2.5, -1.5, 2.5, 1.5), 3, 0.2)
    job, outcomes = slabs_of(tmp_path, building, dead(3))
    forces = [head.V.max() for head in slab_demand(job, job.structure.plates[SLAB]).heads]
    # More than the slab beyond the end, and the two together about as much as all of it at most.
    assert len(forces) == 2
    assert all(1.4 * 8e3 * 1.5 * 3 < force < 1.1 * 1.4 * 8e3 * 7.5 for force in forces)
    assert worst(outcomes[SLAB].checks, "punching").status == "pass"


@pytest.mark.parametrize("code", CONCRETE_CODES)
def test_links_carry_what_the_concrete_cannot(tmp_path, code):
    kPa = {"ehe-08": 21, "cbh-87": 18}.get(code, 22)
    outcome = slabs_of(tmp_path, mushroom(), dead(kPa), code)[1][SLAB]
    assert failing(outcome.checks) == set()
    assert worst(outcome.checks, "punching outside the links").utilisation > 0.7


def within(links, low, high):
    """Those so far from the mushroom's column."""
    places = links.corners[1:3, :2].mean(axis=0) + links.offsets[:, :2] - 2  # the model starts at its corner
    distances = np.linalg.norm(np.maximum(np.abs(places) - 0.2, 0), axis=1)
    return replace(links, offsets=links.offsets[(distances > low) & (distances < high)])


@pytest.fixture(scope="module")
def with_links(tmp_path_factory):
    job, outcomes = slabs_of(tmp_path_factory.mktemp("links"), mushroom(), dead(23))
    bars = outcomes[SLAB].bars
    return SlabVerifier.of(job, slab_demand(job, job.structure.plates[SLAB]), bars), bars


@pytest.mark.parametrize(
    ("change", "name"),
    [
        (lambda links: replace(links, offsets=links.offsets[:0]), "punching"),
        (lambda links: replace(links, diameter=0.004), "punching"),
        (lambda links: within(links, 0.0, 0.2), "punching outside the links"),
        (lambda links: within(links, 0.1, 9.0), "first punching link"),
        (lambda links: replace(links, offsets=links.offsets + np.array([0.03, 0.03, 0])), LINK_ANCHORAGE),
        (lambda links: replace(links, diameter=0.016), "depth for punching links"),
    ],
)
def test_spoiled_links_fail(with_links, change, name):
    verifier, bars = with_links
    assert failing(verifier.checks(bars)) == set()
    assert name in failing(verifier.checks([change(own) if own.use == "stirrup" else own for own in bars]))


def test_slab_too_thin_for_links_fails_and_its_cure_passes(tmp_path):
    outcome = slabs_of(tmp_path, mushroom(side=3, column=0.25, thickness=0.15), dead(22))[1][SLAB]
    assert "punching" in failing(outcome.checks)
    thickness = int(outcome.cure.split()[-3]) / 100
    lighter = dead(round(22 - 25 * (thickness - 0.15), 2))  # the same forces
    assert failing(slabs_of(tmp_path, mushroom(3, 0.25, thickness), lighter)[1][SLAB].checks) == set()
