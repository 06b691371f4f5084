"""Beams whose bars have little concrete to end in."""

import numpy as np
import shapely
from pytest import approx

from design.concrete.beam.demand import beam_demand
from design.concrete.beam.section import Cuts
from design.model.bars import BarSet
from ifc_bridge.designing import job_of
from sample_models.authoring import Building
from sample_models.exporting import guid_of
from tests.helpers import ONLY_GIVEN, designed, named, portal, solved


def test_bars_that_draw_in_to_half_the_width_still_have_a_lever_arm_in_plan(tmp_path):
    run = solved(tmp_path, portal(beam=(0.3, 0.5)), ONLY_GIVEN)
    job, beam = job_of(run, run.findings.ultimate_for()), run.structure.members[guid_of("V1")]
    line = np.array([beam.point(-0.1), beam.point(beam.length + 0.1)])
    places = np.array([[0, y, z] for y in (-0.11, -0.04) for z in (-0.2, 0.2)]) @ beam.axes
    cuts = Cuts(job, beam_demand(job, beam), [BarSet(beam.id, "main", "", "straight", 0.012, line, 0.0, places)])
    near_the_middle = cuts.layer(0, 1)
    assert near_the_middle.drawn == approx(2 * np.pi * 0.006**2) and near_the_middle.d == approx(0.15 - 0.04)


def test_an_arch_is_anchored_through_the_wedge_that_lies_on_its_column(tmp_path):
    building, xs = Building(), np.linspace(0, 8, 33)
    top = [(x, 3 + np.sqrt(12**2 - (x - 4) ** 2) - np.sqrt(12**2 - 4**2)) for x in xs]
    band = shapely.Polygon([(x, z - 0.42) for x, z in top] + top[::-1])
    for name, x in (("C1", 0), ("C2", 8)):
        building.column(name, x, 0, 0, 3, 0.5, 0.4)
        band -= shapely.box(x - 0.25, 0, x + 0.25, 3)
    building.profile("IfcBeam", "A", shapely.get_coordinates(band)[:-1].tolist(), -0.2, 0.2)
    assert named(designed(tmp_path, building, ONLY_GIVEN), "A").status == "pass"
