from dataclasses import replace

import numpy as np
import pytest

from design.codes import CONCRETE_CODES
from design.concrete.cover import cover_checks
from design.concrete.obstacles import Placed, clashes
from design.concrete.wall import design as walls
from design.concrete.wall.bars import Drawing
from design.concrete.wall.demands import Demands
from design.concrete.wall.layout import Layout
from design.concrete.wall.panel import HORIZONTAL, VERTICAL, panels_of
from design.concrete.wall.verify import WallVerifier
from design.model.checks import overall
from ifc_bridge import designing
from sample_models.authoring import Building, rectangle
from tests.helpers import ONLY_GIVEN, TEXTBOOK, load, solved, table


def job_of(folder, building, project=""):
    """Analysed, with nothing designed yet."""
    jobs = []
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(designing, "design_building", lambda job, advance: jobs.append(job) or {})
        solved(folder, building, project, designing=True)
    return jobs[0]


def walls_of(job):
    return [plate for plate in job.structure.plates.values() if plate.role == "wall"]


def design(job, code=None):
    job, outcomes = replace(job, code=CONCRETE_CODES.get(code, job.code), placed=Placed()), {}
    for group in walls.groups(job, walls_of(job)):
        outcomes |= (own := group())
        job.placed.add(bar_set for outcome in own.values() for bar_set in outcome.bars)
    walls.finish(job, outcomes)
    for name, outcome in outcomes.items():
        outcome.checks += cover_checks(job.structure.plates[name], outcome.bars, job.concrete, job.code)
    return list(outcomes.values())


def demands_of(job):
    return Demands(panels_of(job, walls_of(job))[0])


def wanting(checks):
    return {check.name for check in checks if check.status != "pass"}


def check_of(outcome, name):
    return next(check for check in outcome.checks if check.name == name)


def steel(outcomes):
    return sum(bar_set.mass for outcome in outcomes for bar_set in outcome.bars)


def ring(building, name, x, y, low, high, t, holes=()):
    building.wall(f"{name}S", (-t / 2, 0), (x + t / 2, 0), low, high, t, holes)
    building.wall(f"{name}N", (-t / 2, y), (x + t / 2, y), low, high, t)
    building.wall(f"{name}W", (0, t / 2), (0, y - t / 2), low, high, t)
    building.wall(f"{name}E", (x, t / 2), (x, y - t / 2), low, high, t)


def retaining(folder, thickness=0.25, K=0.5, angle=0.0, project=""):
    building, cos, sin = Building(), float(np.cos(angle)), float(np.sin(angle))
    building.wall("R", (0, 0), (6 * cos, 6 * sin), 0, 3, thickness)
    earth = table("earth", "IfcWall", level="3 m", unit_weight="18 kN/m3", K=K, direction=[-sin, cos, 0])
    return job_of(folder, building, project + earth)


@pytest.fixture(scope="module")
def cantilever(tmp_path_factory):
    return retaining(tmp_path_factory.mktemp("cantilever"))


@pytest.fixture(scope="module")
def core(tmp_path_factory):
    building = Building()
    for storey in (0, 1):
        ring(building, f"K{storey}", 3, 3, 2.8 * storey, 2.8 * storey + 2.65, 0.2, [rectangle(1, 0, 1.9, 2.1)])
        building.slab(f"L{storey}", rectangle(-1, -1, 4, 4), 2.8 * storey + 2.8, 0.15)
    wind = load("IfcWall, Name=K1W", "W", "wind", area="15 kN/m2", direction=[1, 0, 0])
    return job_of(tmp_path_factory.mktemp("core"), building, wind)


@pytest.mark.parametrize("code", CONCRETE_CODES)
def test_a_retaining_wall_has_the_moment_of_a_cantilever_and_needs_a_footing(cantilever, code):
    (outcome,) = design(cantilever, code)
    assert wanting(outcome.checks) == {"overturning and sliding"}
    # 1.6 K γ H³/6, and a little for twisting and for the wall's bow.
    assert 1 <= check_of(outcome, "vertical bending").demand / (1.6 * 0.5 * 18e3 * 27 / 6) < 1.12


def test_steel_follows_the_load_and_neither_the_mesh_nor_the_bearing(cantilever, tmp_path):
    usual = steel(design(cantilever))
    assert steel(design(retaining(tmp_path / "light", K=0.25))) < usual
    assert steel(design(retaining(tmp_path / "turned", angle=2.2))) == pytest.approx(usual, rel=0.01)
    finer = retaining(tmp_path / "fine", project='[analysis]\nmesh_size = "25 cm"\n')
    assert steel(design(finer)) == pytest.approx(usual, rel=0.1)


def test_a_wall_too_thin_fails_and_the_thickness_that_it_names_passes(tmp_path):
    (outcome,) = design(retaining(tmp_path / "thin", 0.15, K=1.0))
    assert "shear out of plane" in wanting(outcome.checks)
    thickness = int(outcome.cure.split()[-2]) / 100
    assert wanting(design(retaining(tmp_path / "cured", thickness, K=1.0))[0].checks) == {"overturning and sliding"}


@pytest.mark.parametrize(
    ("spoil", "name"),
    [
        (lambda s: replace(s, diameter=0.008) if s.label == "vertical" else s, "vertical bending"),
        (lambda s: replace(s, offsets=s.offsets[::3]) if s.label == "horizontal" else s, "minimum horizontal steel"),
        (lambda s: replace(s, offsets=s.offsets + np.array([0, 0, 0.3])), "vertical bending"),
    ],
)
def test_spoiled_bars_fail(cantilever, spoil, name):
    bars = [spoil(bar_set) for bar_set in design(cantilever)[0].bars]
    assert name in wanting(WallVerifier(demands_of(cantilever), bars).checks(0))


def test_cuts_balance_the_loads_of_a_shear_wall(tmp_path):
    building = Building()
    building.wall("M", (0, 0), (2, 0), 0, 4, 0.2)
    push = load("IfcWall", "W", "wind", area="20 kN/m2", direction=[1, 0, 0])
    demands = demands_of(job_of(tmp_path, building, TEXTBOOK + ONLY_GIVEN + push))
    foot = min((s.at, n) for n, s in enumerate(demands.sections) if s.direction == VERTICAL)[1]
    N, V, M = np.abs(demands.section_forces[:, foot]).max(axis=0)
    assert pytest.approx((1.4 * 25e3 * 1.6, 1.6 * 160e3), rel=0.08) == (N, V)
    assert pytest.approx(1.6 * 160e3 * 2, rel=0.01) == M


def test_a_wall_between_columns_is_a_deep_beam(tmp_path):
    building = Building()
    for x in (0, 6):
        building.column(f"C{x}", x, 0, 0, 5.5, 0.4, 0.4)
    building.wall("D", (0.2, 0), (5.8, 0), 3, 5.5, 0.2)
    (outcome,) = design(job_of(tmp_path, building, load("IfcWall", area="40 kN/m2")))
    assert not wanting(outcome.checks)
    half = (1.6 * 40e3 + 1.2 * 5e3) * 2.5 * 5.6 / 2
    assert check_of(outcome, "lintel or deep beam: shear").demand == pytest.approx(half, rel=0.1)


@pytest.mark.parametrize("code", ["cirsoc-201-05", "ehe-08"])
def test_a_core_with_doors_passes_and_can_be_built(core, code):
    outcomes = design(core, code)
    bars = [bar_set for outcome in outcomes for bar_set in outcome.bars]
    assert not wanting(check for outcome in outcomes for check in outcome.checks)
    assert sum(clashes(bars, 0.003).values()) <= 0.02 * sum(bar_set.count for bar_set in bars)
    assert sum(any(check.name == "bars round openings" for check in o.checks) for o in outcomes) == 2


def test_a_storey_whose_laps_are_cut_off_fails(core):
    panel = next(panel for panel in panels_of(core, walls_of(core)) if panel.openings)
    bars = [bar_set for outcome in walls.design_panel(panel).values() for bar_set in outcome.bars]
    cut = [
        replace(s, corners=np.minimum(s.corners, [np.inf, np.inf, 2.85])) if s.corners[:, 2].min() < 2.4 else s
        for s in bars
    ]
    found = WallVerifier(Demands(panel), cut).findings
    assert "vertical bending" in wanting(f.check for f in found if abs(f.spot[1] - panel.joints[0]) < 0.1)


def test_a_thin_gable_has_one_mat_and_a_thick_one_two(tmp_path):
    building, slope = Building(), [(0, 2), (2.5, 3.01), (-0.1, 3.01), (-0.1, 2)]
    for y, thickness in ((0, 0.12), (3, 0.2)):
        building.wall(f"G{y}", (0, y), (4, y), 0, 3, thickness, [slope, rectangle(2, 0.8, 3, 1.8)])
    outcomes = design(job_of(tmp_path, building))
    assert not wanting(check for outcome in outcomes for check in outcome.checks)
    assert sorted("central" in outcome.summary[0] for outcome in outcomes) == [False, True]


def test_a_tank_is_tight_and_holds_what_its_faces_enclose(tmp_path):
    building = Building()
    for x in (0, 4):
        for y in (0, 3):
            building.column(f"C{x}{y}", x, y, 0, 2, 0.4, 0.4)
    building.slab("TF", rectangle(-0.2, -0.2, 4.2, 3.2), 2.25, 0.25)
    ring(building, "T", 4, 3, 2.25, 4.5, 0.2)
    asked = '[walls]\nfreeboard = "30 cm"\ncapacity = "20 m3"\n'
    job = job_of(tmp_path, building, asked + table("tank", "IfcElement, Name=/T.*/", level="4.25 m"))
    for outcome in design(job):
        assert wanting(outcome.checks) == {"freeboard"}
        assert check_of(outcome, "freeboard").capacity == pytest.approx(0.25, abs=1e-3)
        assert check_of(outcome, "tank capacity").capacity == pytest.approx(3.8 * 2.8 * 2, rel=1e-3)
        assert check_of(outcome, "water-tight cracks").capacity == pytest.approx(0.1e-3, rel=0.01)
    assert demands_of(job).ultimate[HORIZONTAL].N.min() < -5e3


def test_a_slab_that_rests_only_on_a_wall_does_not_brace_it(tmp_path):
    building = Building()
    building.wall("M", (0, 0), (2, 0), 0, 4, 0.15)
    building.slab("L", rectangle(0, -0.4, 2, 0.4), 4.2, 0.2)
    job = job_of(tmp_path, building, ONLY_GIVEN + load("IfcSlab", "D2", "dead", area="200 kN/m2"))
    # 250 kN/m, on a cantilever whose 0.75 Pc is 153 kN/m.
    assert demands_of(job).buckling_lengths == pytest.approx(8, rel=0.03)
    assert "buckling" in wanting(design(job)[0].checks)


def test_parallel_walls_sway_together_and_a_core_does_not(core, tmp_path):
    building = Building()
    for y in (0, 2):
        building.wall(f"M{y}", (0, y), (2, y), 0, 3, 0.15)
    building.slab("L", rectangle(0, -0.075, 2, 2.075), 3.2, 0.2)
    assert demands_of(job_of(tmp_path, building)).buckling_lengths == pytest.approx(6, rel=0.03)
    assert demands_of(core).buckling_lengths.max() < 2.85


def test_a_column_wider_than_its_wall_crushes_it(tmp_path):
    building = Building()
    building.wall("M", (0, 0), (3, 0), 0, 1.5, 0.2)
    building.column("C", 1.5, 0, 1.5, 2.5, 0.2, 0.8)
    job = job_of(tmp_path, building, ONLY_GIVEN + load("IfcColumn", "D2", "dead", line="600 kN/m"))
    for code, stress in (("cirsoc-201-05", 0.65 * 0.85 * 25e6), ("ehe-08", 25e6 / 1.5)):
        (outcome,) = design(job, code)
        bearing = check_of(outcome, "bearing")
        assert (bearing.demand, bearing.capacity) == pytest.approx((1.4 * 604e3, stress * 0.2 * 0.2), rel=0.01)
        assert wanting(outcome.checks) == {"bearing"}


@pytest.mark.parametrize("material", ["H-25", "F-24"])
def test_a_beam_bears_on_a_lintel_or_needs_fixings(tmp_path, material):
    building = Building()
    building.wall("M", (0, 0), (4, 0), 0, 3, 0.2, [rectangle(0.8, 0, 3.2, 2.2)])
    building.column("C", 1.4, 3, 0, 3, 0.3, 0.3)
    building.beam("V", (1.4, 0.1), (1.4, 2.85), 3, 0.2, 0.3, material=material)
    job = job_of(tmp_path, building, ONLY_GIVEN + load("IfcBeam", line="20 kN/m"))
    assert any(s.direction == HORIZONTAL and abs(s.at - job_x(job, 1.4)) < 0.02 for s in demands_of(job).sections)
    (outcome,) = design(job)
    if material == "F-24":
        assert wanting(outcome.checks) == {"fixings"}
    else:  # between the shares of a propped cantilever's two ends
        assert 3 / 8 < check_of(outcome, "bearing").demand / ((1.6 * 20e3 + 1.2 * 1.5e3) * 2.75) < 5 / 8


def job_x(job, x):
    return demands_of(job).panel.frame.local(np.array([x, 0, 0]))[0]


@pytest.fixture(scope="module")
def squat(tmp_path_factory):
    building = Building()
    building.wall("M", (0, 0), (4, 0), 0, 1.5, 0.2)
    push = load("IfcWall", "W", "wind", area="110 kN/m2", direction=[1, 0, 0.5])
    return job_of(tmp_path_factory.mktemp("squat"), building, ONLY_GIVEN + push)


@pytest.mark.parametrize(("code", "stress"), [("cirsoc-201-05", 0.75 * 420e6), ("ehe-08", 420e6 / 1.15)])
def test_a_lifted_wall_has_the_bars_that_keep_it_from_sliding(squat, code, stress):
    (outcome,) = design(squat, code)
    assert not wanting(outcome.checks)
    sliding, pull = check_of(outcome, "sliding at a joint"), 1.6 * 110e3 * 6 * 0.447 - 0.9 * 30e3
    area = sum(s.count * np.pi * s.diameter**2 / 4 for s in outcome.bars if s.label == "vertical")
    assert sliding.capacity == pytest.approx(0.6 * (area * stress - pull), rel=0.02)
    assert sliding.demand == pytest.approx(1.6 * 110e3 * 6 * 0.894, rel=0.02)


def test_bars_that_work_as_stirrups_are_not_counted_again_for_bending(squat):
    demands = demands_of(squat)
    foot = min((s.at, n) for n, s in enumerate(demands.sections) if s.direction == VERTICAL)[1]
    V, Vc = np.abs(demands.section_forces[:, foot, 1]).max(), 0.75 * 5e6 / 6 * 0.2 * 3.2
    assert (V - Vc) / 3.2 < demands.ultimate[HORIZONTAL].stirrups.max() < V / 3.2


@pytest.mark.parametrize(("weight", "status"), [(10, "pass"), (60, "not-checked")])
def test_a_tanks_corner_without_ties_passes_only_while_its_diagonal_is_whole(tmp_path, weight, status):
    building = Building()
    building.slab("TF", rectangle(-0.1, -0.1, 3.1, 3.1), 0, 0.3)
    ring(building, "T", 3, 3, 0, 2.5, 0.2)
    water = table("tank", "IfcElement", level="2.5 m", unit_weight=f"{weight} kN/m3")
    demands = demands_of(job_of(tmp_path, building, water))
    knees = WallVerifier(demands, Drawing(Layout(demands.panel)).bars).knees
    assert overall(finding.check for own in knees for finding in own.findings([])) == status


def test_a_tanks_shear_is_that_at_the_face_of_its_floor(tmp_path):
    building = Building()
    building.slab("TF", rectangle(-0.1, -0.1, 7.1, 2.1), 0, 0.3)
    ring(building, "T", 7, 2, 0, 1.5, 0.2)
    demands = demands_of(job_of(tmp_path, building, table("tank", "IfcElement", level="1.5 m", unit_weight="10 kN/m3")))
    # The middle of a long wall is a cantilever.
    assert demands.ultimate[VERTICAL].V.max() == pytest.approx(1.4 * 10e3 * 1.5**2 / 2, rel=0.08)
