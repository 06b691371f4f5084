"""The shortcuts for round members, against booleans on their meshes."""

from dataclasses import replace

import numpy as np
import shapely
from pytest import approx

from design.model.materials import Material
from design.model.profiles import outline_of, section_from
from design.model.structure import Member
from ifc_bridge.idealise.directions import member_axes
from ifc_bridge.idealise.rounds import gap_bounds, overlaps
from ifc_bridge.idealise.solids import mesh_of, swept
from tests.helpers import analysed, named, portal


def tubes_round_a_point(seed, count=60):
    random, found = np.random.default_rng(seed), []
    for direction in random.normal(size=(count, 3)):
        x, diameter = direction / np.linalg.norm(direction), random.uniform(0.03, 0.16)
        start = x * random.uniform(-0.05, 0.15) + random.normal(size=3) * 0.02
        section = section_from(outline_of("pipe", diameter, diameter, 0.004, 0.004))
        found.append(Member("", "brace", Material("steel", 2e11, 0.3, 77e3), section, start, member_axes(x), 1.0))
    return found


def test_the_bounds_hold_the_gap_and_mostly_settle_it():
    first, second = tubes_round_a_point(1), tubes_round_a_point(2)
    least, most = gap_bounds(first, second)
    gaps = np.array([swept(a.prism).min_gap(swept(b.prism), 1.0) for a, b in zip(first, second, strict=True)])
    assert (gaps > 0.05).sum() > 10 and (gaps == 0).sum() > 10
    assert (least < gaps + 5e-4).all() and (gaps < most + 5e-4).all()
    assert np.median(most - least) < 1e-3


def test_an_overlap_covers_the_same_length_of_each():
    first, second, compared = tubes_round_a_point(3), tubes_round_a_point(4), 0
    for a, b, region in zip(first, second, overlaps(first, second, 0.025), strict=True):
        filled = [shapely.Polygon(m.section.rings[0]) for m in (a, b)]
        solids = [swept(replace(m.prism, outline=o), 0.025) for m, o in zip((a, b), filled, strict=True)]
        exact = mesh_of(solids[0] ^ solids[1])[0]
        assert len(exact) or not len(region)
        for x in (a.axes[0], b.axes[0]) if len(region) > 6 else ():
            assert np.percentile(region @ x, [0, 100]) == approx(np.percentile(exact @ x, [0, 100]), abs=0.025)
            compared += 1
    assert compared > 40


def test_a_tube_that_is_drawn_twice_still_counts_once(tmp_path):
    building = portal()
    for name in "AB":
        building.member("IfcBeam", name, (0.15, 0, 1), (5.85, 0, 1), 0.1143, wall=0.004, material="S275")
    results = analysed(tmp_path, building, compact=True, turn=20)
    assert sorted(named(results, name).analysed for name in "AB") == [False, True]
    assert {named(results, name).section for name in "AB"} == {"pipe 114.3x4 mm"}
