"""Unbraced lengths, sway and buckling."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from design.codes import EHE_08
from design.concrete.column.stability import column_demand
from design.concrete.column.stacks import design_stack
from ifc_bridge.designing import job_of
from sample_models.authoring import Building
from sample_models.exporting import guid_of
from tests.helpers import ONLY_GIVEN, check_of, designed, frame, load, named, solved, table


def demand_of(folder, building, project, name="C1-00"):
    """With no bars drawn."""
    run = solved(folder, building, project)
    job = job_of(run, run.findings.ultimate_for())
    return job, column_demand(job, run.structure.members[guid_of(name)])


def test_slender_column_buckles_at_the_codes_critical_load(tmp_path):
    building = Building()
    building.column("C1", 0, 0, 0, 3.5, 0.3, 0.3)
    project = ONLY_GIVEN + load("IfcColumn", case="D", kind="dead", line="120 kN/m")
    column = named(designed(tmp_path, building, project), "C1")
    Pc = np.pi**2 * 0.4 * 4700e6 * 5 * 0.3**4 / 12 / ((1 + 1) * (2 * 3.5) ** 2)
    assert check_of(column, "buckling").capacity == approx(0.75 * Pc, rel=0.001)
    assert column.status == "fail"


def test_round_column_gets_six_bars_or_more_in_rings(tmp_path):
    building = Building()
    building.column("C1", 0, 0, 0, 2.5, 0.4)
    bars = solved(tmp_path, building, designing=True).designs[guid_of("C1")].bars
    assert sum(own.count for own in bars if own.use == "main") >= 6
    assert {own.shape for own in bars if own.use == "tie"} == {"ring"}


@pytest.mark.parametrize("end", [0.6, 3.85], ids=["bracket", "tie to another column"])
def test_beam_that_leads_nowhere_does_not_brace_a_column(tmp_path, end):
    building = frame(xs=(0, 4, 8), ys=(0, 4), levels=(0, 7))
    project = load("IfcSlab", area="10 kN/m2")
    alone = check_of(demand_of(tmp_path, building, project)[1], "buckling")
    building.beam("stub", (0.15, 0), (end, 0), 3.5, 0.2, 0.3)
    job, demand = demand_of(tmp_path, building, project)
    column = demand.column
    held = [bool(job.floors.restraining(column, joint, np.array([1.0, 0, 0]))) for joint in column.joints]
    assert held == [False, False, True]
    assert check_of(demand, "buckling").capacity == approx(alone.capacity, rel=0.02)


def test_storey_that_twists_round_its_core_sways(tmp_path):
    building = frame(xs=(0, 8), ys=(0, 8), levels=(0, 4), column=0.22, beam=None, slab=0.25)
    building.wall("M1", (3, 4), (5, 4), 0, 3.75, 0.12)
    building.wall("M2", (4, 3), (4, 5), 0, 3.75, 0.12)
    project = "[analysis]\nsecond_order = false\n" + table("support", "IfcColumn", kind="pinned")
    _, demand = demand_of(tmp_path, building, project + load("IfcSlab", area="12 kN/m2"))
    assert check_of(demand, "sway").status == "not-checked"


def test_column_is_no_stronger_than_a_weak_floor_that_it_passes_through(tmp_path):
    def status(beam):
        project = table("material", "IfcColumn", fc="60 MPa") + table("material", "IfcBeam", fc=beam)
        project += load("IfcColumn, Name=/C2.*/", case="D", kind="dead", line="900 kN/m")
        building = frame(levels=(0, 2.5, 5), column=0.4, beam=(0.3, 0.6), slab=None)
        job, demand = demand_of(tmp_path, building, project)
        return design_stack(job, [demand])[demand.column.id].verifier.checks()[0].status

    # 1.4 × 2250 kN is over the 0.52 × (0.85 × 20 × 0.96 + 420 × 0.04) × 0.16 = 2756 kN of H-20 with 4 % of steel.
    assert (status("45 MPa"), status("20 MPa")) == ("pass", "fail")


def test_effective_length_comes_from_the_joints(tmp_path):
    building = frame(xs=(0, 6), ys=(0, 6), levels=(0, 6.5), column=0.3, beam=(0.3, 0.5), slab=None)
    _, column = demand_of(tmp_path, building, ONLY_GIVEN + load("IfcBeam", line="10 kN/m"))
    steps = {step.symbol: step.value for step in check_of(column, "buckling").steps}
    # ψ = (0.70 × 0.3⁴/6)/(0.35 × 0.3 × 0.5³/6) = 0.432 at the top, and 1 at a fixed foot; the chart gives k = 0.72.
    assert [steps["psi_A"], steps["psi_B"]] == approx([1.0, 0.432], rel=0.01)
    assert steps["k"] == approx(0.72, abs=0.015)


def test_spanish_codes_add_the_eccentricity_of_the_sway_length(tmp_path):
    building = frame(levels=(0, 3.5), beam=(0.3, 0.5), slab=None)
    project = ONLY_GIVEN + table("support", "IfcColumn", kind="pinned")
    job, demand = demand_of(tmp_path, building, project + load("IfcColumn", case="D", kind="dead", line="80 kN/m"))
    (variants,) = column_demand(replace(job, code=EHE_08), demand.column).bowed.values()
    N, My, _ = variants[0, variants[0, :, 0].argmax()]
    # Pinned feet give k over 2, so 43.5.1 adds at least 1.36 (0.0018 + 0.0035)/50 × 1.4 × (2 × 3)²/0.0866 = 84 mm.
    assert 0.02 + 0.084 < abs(My) / N < 0.16
