"""Ribs that stand on a raft, and caps under a column on a party line."""

import pytest
from pytest import approx

from sample_models.authoring import Building, rectangle
from sample_models.exporting import guid_of
from tests.design.foundations.grounds import GIVEN, PILES, SOIL, on_piles, pad, piled_core, post, pushed, step_of
from tests.helpers import check_of, designed, named, solved, table


def test_a_rib_drawn_on_its_raft_is_as_deep_as_both_and_its_tips_are_free(tmp_path):
    building = post()
    building.slab("F", rectangle(-2, -1, 2, 1), 0, 0.25, kind="BASESLAB")
    for name, start, end in (("R1", -2, -0.2), ("R2", 0.2, 2)):
        building.beam(name, (start, 0), (end, 0), 0.35, 0.4, 0.35)
    rib = named(
        designed(tmp_path, building, GIVEN + SOIL + pushed(500) + table("element", "Name=F", role="raft")), "R2"
    )
    assert (rib.section, rib.status) == ("400x600 mm", "pass")
    # It takes most of the moment of half the base, about the column's face.
    assert 0.7 < check_of(rib, "flexure, bottom").demand / (1.4 * 506e3 / 4 * 1.8**2 / 2) < 1.05


def on_a_party_line(depth):
    """The column is flush with the edge, 0.75 m from two piles. A strap runs to an inner cap."""
    building = Building()
    building.column("C", 0, depth / 2, 0, 1.5, 0.6, depth)
    on_piles([(-0.6, 0.95), (0.6, 0.95)], rectangle(-1.05, 0, 1.05, 1.4), building=building)
    building.beam("S", (0, 1.4), (0, 4), 0, 0.4, 0.8)
    pad(building, "G", 0, 4.5, 2.1, 1, 0.9)
    building.column("D", 0, 4.5, 0, 1.5, 0.4, 0.4)
    for x in (-0.6, 0.6):
        building.member("IfcPile", f"Q{x}", (x, 4.5, -6.9), (x, 4.5, -0.9), 0.4)
    return building


@pytest.mark.parametrize(("depth", "status"), [(0.4, "pass"), (0.14, "fail")])
def test_a_column_beyond_the_piles_hangs_from_a_top_tie(tmp_path, depth, status):
    cap = named(designed(tmp_path, on_a_party_line(depth), GIVEN + PILES + pushed(400, select="IfcColumn")), "F")
    tie, N = check_of(cap, "top tie"), 1.4 * (400e3 + 25e3 * 0.6 * depth * 1.5)
    assert tie.demand == approx(N * (0.95 - depth / 2 + 0.05) / (0.85 * step_of(tie, "d")), rel=0.01)
    assert cap.status == tie.status == status, cap.reason + cap.reinforcement
    assert check_of(cap, "flexure, top y").demand > 0


def test_a_buried_base_adds_to_a_weak_layer_only_what_it_adds_to_the_ground(tmp_path):
    building = post()
    pad(building, "F", 0, 0, 4, 4, 0.6)
    soil = SOIL + 'level = "2.4 m"\n[[soil.layer]]\ndepth = "4 m"\nallowable = "40 kPa"\n'
    footing = named(designed(tmp_path, building, GIVEN + soil + pushed(500)), "F")
    check, added = check_of(footing, "stress on a lower layer"), 506e3 / 16 + (25e3 - 18e3) * 0.6
    # Four corners of 2 by 2 m at 1 m give 4 × 0.2325 of the pressure (Fadum). The ground alone presses 72 kPa there.
    assert check.demand == approx(4 * 0.2325 * added, rel=0.03)
    assert check.status == "pass"


def test_the_hoops_of_a_large_cap_are_made_of_stock_lengths(tmp_path):
    run = solved(tmp_path, piled_core(), GIVEN + PILES, designing=True)
    hoops = [bars for bars in run.designs[guid_of("F")].bars if bars.label == "hoops"]
    assert max(bars.length for bars in hoops) <= 12
    assert 4 * 3.9 < sum(bars.length for bars in hoops) < 4 * 3.9 + 2
