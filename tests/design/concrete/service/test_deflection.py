"""The model's deflections against the sheet, closed forms, and spans that can be read off the drawing."""

from functools import partial

import numpy as np
import pytest
from pytest import approx

from design.concrete.job import Outcome
from design.concrete.service import serviceability
from design.concrete.service.limits import crack_limit
from design.model.bars import BarSet
from ifc_bridge import InputError, calc
from ifc_bridge.designing import job_of
from sample_models.authoring import Building, rectangle
from tests.design.concrete.beam.test_beam_shapes import curved
from tests.helpers import CODE, ONLY_GIVEN, TEXTBOOK, frame, load, portal, solved, table

PARTITIONS = '[service]\npartitions = "all"\ntotal_limit = 250\n'


def bars_of(element, bottom=0.016, top=0.016):
    """Three bars at each face of a beam, or a mat at 0.15 m on each face of a slab; 40 mm to their centres."""
    make = partial(BarSet, element.id, "main", "", "straight")
    if element.role == "beam":
        ends, across = np.array([element.point(0), element.point(element.length)]), np.array([-0.06, 0, 0.06])
        runs, h = [(ends, np.outer(across, element.axes[1]))], element.section.h
    else:
        low, high = np.reshape(element.outline.bounds, (2, 2))
        runs, h = [], element.thickness
        for k in range(2):
            ends = element.prism.world(np.array([low, np.where(np.arange(2) == k, high, low)]))
            runs.append((ends, np.outer(np.arange(0.075, (high - low)[1 - k], 0.15), element.axes[1 - k])))
    faces = [(bar, sign * (h / 2 - 0.04) * element.axes[2]) for bar, sign in ((bottom, -1), (top, 1)) if bar]
    return [make(bar, ends + lift, offsets=offsets) for ends, offsets in runs for bar, lift in faces]


def verified(folder, building, project, turn=0.0, **sizes):
    run = solved(folder, building, project, turn=turn)
    job = job_of(run, run.findings.ultimate_for("concrete"))
    bent = {name: e for name, e in run.structure.elements.items() if e.role in ("beam", "slab", "stair")}
    outcomes = {name: Outcome(bars=bars_of(element, **sizes)) for name, element in bent.items()}
    serviceability.verify(job, outcomes)
    return {piece.part.name: outcomes[piece.id] for piece in run.pieces if piece.id in outcomes}


def check(outcome, kind="total"):
    return next(check for check in outcome.checks if check.name == f"{kind} deflection")


def step(outcome, symbol, kind="total"):
    return next(step.value for step in check(outcome, kind).steps if step.symbol == symbol)


def sheet(own, dead, **keys):
    loads = [{"w": f"{own} kN/m", "month": 1}, {"w": f"{dead} kN/m", "month": 3}]
    return calc({"check": "deflection", "code": CODE, "fc": "25 MPa", "partitions_month": 3, "loads": loads} | keys)


def test_simple_beam_agrees_with_the_sheet_and_its_cure_passes(tmp_path):
    def outcome(h):
        building = portal(beam=(0.2, h), column=(0.2, 0.2))
        soft = table("material", "IfcColumn", E="1 GPa")  # so that they hardly clamp it
        project = ONLY_GIVEN + TEXTBOOK + PARTITIONS + soft + load("IfcBeam", "G", "dead", line="12 kN/m")
        return verified(tmp_path / str(h), building, project)["V1"]

    found = outcome(0.4)
    # The columns leave an end moment of w L²/12 × 178/(178 + 2 EI/L), which is under 4 % of w L²/12.
    expected = sheet(2, 11.6, span="6 m", b="20 cm", h="40 cm", d="36 cm", bars="3Ø16", bars2="3Ø16")
    assert step(found, "Ie") == approx(expected.values["Ie"].value, rel=0.02)
    for kind in ("total", "active"):
        assert check(found, kind).demand == approx(expected.values[f"delta_{kind}"].value, rel=0.06)
        assert check(found, kind).status == "fail"
    depth = int(found.cure.split()[-2]) / 100
    assert depth <= 0.6
    assert {check.status for check in outcome(depth).checks} == {"pass"}


def cantilever(stiff):
    building = Building()
    building.column("C", 0, 0, 0, 3, 0.4, 0.4)
    building.beam("V", (0, 0), (2.5, 0), 3, 0.2, 0.4)
    rigid = table("material", "IfcColumn", E="300 GPa") * stiff
    return building, ONLY_GIVEN + TEXTBOOK + PARTITIONS + rigid + load("IfcBeam", "G", "dead", line="12 kN/m")


def test_cantilever_agrees_with_the_sheet_and_adds_its_root_rotation(tmp_path):
    keys = {"b": "20 cm", "h": "40 cm", "d": "36 cm", "bars": "3Ø16", "bars2": "3Ø16", "support": "cantilever"}
    expected = sheet(2, 12, span="2.5 m", **keys).values["delta_inst"].value
    for stiff, E in ((True, 300e9), (False, 23.5e9)):
        found = verified(tmp_path / str(E), *cantilever(stiff))["V"]
        turn = 14e3 * 2.5**2 / 2 * 2.8 / (E * 0.4**4 / 12)
        assert step(found, "L") == approx(2.5)
        assert step(found, "delta_inst") == approx(expected + 2.5 * turn, rel=0.05)


def on_walls(lx, ly, sides, h=0.15):
    building, corners = Building(), [(0, 0), (lx, 0), (lx, ly), (0, ly), (0, 0)]
    for side in sides:
        building.wall(f"T{side}", corners[side], corners[side + 1], 0, 3 - h, 0.1)
    building.slab("L", rectangle(-0.05, -0.05, lx + 0.05, ly + 0.05), 3, h)
    return building, ONLY_GIVEN + TEXTBOOK + PARTITIONS + table("material", "IfcWall", E="0.2 GPa")


def test_cracked_one_way_plate_agrees_with_the_sheet(tmp_path):
    building, project = on_walls(4, 2, (1, 3))
    found = verified(tmp_path, building, project + load("IfcSlab", "G", "dead", area="5 kPa"), bottom=0.012, top=0)["L"]
    assert step(found, "L") == approx(4, rel=0.02)
    expected = sheet(3.75, 5, span=f"{step(found, 'L'):.3f} m", b="1 m", h="15 cm", d="11 cm", bars="Ø12/15")
    assert check(found).demand == approx(expected.values["delta_total"].value, rel=0.03)


def test_uncracked_square_plate_agrees_with_navier(tmp_path):
    found = verified(tmp_path, *on_walls(4, 4, range(4)))["L"]
    navier = 0.00406 * 3750 * 4**4 / (23.5e9 * 0.15**3 / 12 / 0.96)
    # The walls are soft and the corners are not held rigidly, so it sags a little more.
    assert 1 <= step(found, "delta_inst") / navier <= 1.35
    assert step(found, "L") == approx(4, rel=0.05)


def test_flat_slab_spans_between_columns_and_a_balcony_from_its_beam(tmp_path):
    found = verified(tmp_path / "flat", frame((0, 5, 10), (0, 5, 10), beam=None, slab=0.2), "")["L1"]
    assert 4.7 < step(found, "L", "active") < 7.1
    building = frame()
    building.slab("B", rectangle(-0.15, 4.15, 5.15, 6), 3, 0.15)
    building.beam("E", (-0.15, 5.9), (5.15, 5.9), 3, 0.2, 0.3)  # the slab carries it, and not it the slab
    assert step(verified(tmp_path / "balcony", building, "")["B"], "L", "active") == approx(2, abs=0.15)


def test_beams_on_beams_have_their_own_spans(tmp_path):
    building = frame((0, 6), (0, 4), slab=None)
    building.beam("S", (3, 0.125), (3, 3.875), 3, 0.2, 0.35)
    for x in (0, 6):
        building.beam(f"K{x}", (x, 4.15), (x, 5.6), 3, 0.25, 0.5)
    building.beam("E", (0.125, 5.5), (5.875, 5.5), 3, 0.2, 0.35)
    found = verified(tmp_path, building, ONLY_GIVEN + PARTITIONS + load("IfcBeam", "G", "dead", line="8 kN/m"))
    spans = {name: step(found[name], "L") for name in ("S", "X1-00", "K0", "E")}
    assert spans == approx({"S": 4, "X1-00": 6, "K0": 1.55, "E": 6}, abs=0.1)


def test_pinned_beams_in_a_row_span_from_girder_to_girder(tmp_path):
    building = frame((0, 4, 8), (0, 4), slab=None)
    for x in (0, 4):
        building.beam(f"S{x}", (x + 0.125, 2), (x + 3.875, 2), 3, 0.2, 0.35)
    pins = table("joint", "IfcBeam, Name=/S.*/", kind="pinned")
    found = verified(tmp_path, building, ONLY_GIVEN + PARTITIONS + pins + load("IfcBeam", "G", "dead", line="8 kN/m"))
    assert [step(found[name], "L") for name in ("S0", "S4")] == approx([4, 4], abs=0.1)


def test_floors_carry_partitions_and_roofs_do_not(tmp_path):
    found = verified(tmp_path, frame(levels=(0, 3, 6)), "")
    for name, divisor in (("L1", 480), ("X1-00", 480), ("L2", 240), ("X2-00", 240)):
        assert step(found[name], "L", "active") / check(found[name], "active").capacity == approx(divisor)


def test_a_stair_spans_over_its_flight_and_landing(tmp_path):
    building = Building()
    building.wall("T0", (0, 0), (0, 1.2), -1, 0, 0.2)
    building.wall("T1", (4, 0), (4, 1.2), -1, 1.35, 0.2)
    building.member("IfcSlab", "F", (0, 0.6, 0), (2.6, 0.6, 1.425), rectangle(-0.6, -0.075, 0.6, 0.075))
    building.slab("D", rectangle(2.55, 0, 4.1, 1.2), 1.5, 0.15)
    found = verified(tmp_path, building, PARTITIONS)
    assert [step(found[name], "L") for name in "FD"] == approx([4, 4], abs=0.25)


def test_exposure_sets_the_cover_and_checks_the_strength(tmp_path):
    project = '[service]\nexposure = "A1"\n' + table("exposure", "IfcBeam", **{"class": "M2"})
    run = solved(tmp_path, portal(), project, designing=True)
    job = job_of(run, run.findings.ultimate_for("concrete"))
    for element in run.structure.elements.values():
        statuses = {c.name: c.status for c in run.designs[element.id].checks if "exposure" in c.name}
        marine = element.role == "beam"
        assert statuses == {"cover for exposure": "pass", "strength for exposure": "fail" if marine else "pass"}
        assert element.material.cover == approx(0.055 if marine else 0.025)
        assert crack_limit(job, element) == approx(0.15e-3 if marine else 0.4e-3)


def test_too_little_cover_fails_and_an_unknown_class_is_refused(tmp_path):
    found = verified(tmp_path, portal(), '[materials]\ncover = "25 mm"\n[service]\nexposure = "A2"\n')["V1"]
    assert [check.name for check in found.checks if check.status == "fail"] == ["cover for exposure"]
    with pytest.raises(InputError, match="use one of: A1, A2"):
        solved(tmp_path, portal(), '[service]\nexposure = "IIa"\n')


def test_more_bars_sag_less(tmp_path):
    project = ONLY_GIVEN + PARTITIONS + load("IfcBeam", "G", "dead", line="25 kN/m")
    sags = [check(verified(tmp_path, portal(), project, bottom=bar)["V1"]).demand for bar in (0.012, 0.02)]
    assert sags[1] < 0.9 * sags[0]


def test_turning_the_model_changes_nothing(tmp_path):
    building = frame((0, 5, 9), (0, 4))
    building.slab("B", rectangle(-0.15, 4.15, 5.15, 5.7), 3, 0.15)
    plain, turned = (verified(tmp_path, building, PARTITIONS, turn=turn) for turn in (0, 37))
    for name, outcome in plain.items():
        assert check(turned[name]).utilisation == approx(check(outcome).utilisation, rel=0.03), name


LOADED_BEAMS = ONLY_GIVEN + TEXTBOOK + PARTITIONS + load("IfcBeam", "G", "dead", line="15 kN/m")


def test_cantilevers_that_a_post_ties_do_not_prop_each_other(tmp_path):
    building = Building()
    for z in (0, 3):
        building.column(f"C{z}", 0, 0, z, z + 3, 0.4, 0.8)
        building.beam(f"V{z}", (0.2, 0), (3.6, 0), z + 3, 0.2, 0.35)
    building.column("P", 3.5, 0, 3, 5.65, 0.2, 0.2)
    for outcome in verified(tmp_path, building, LOADED_BEAMS).values():
        # Uncracked, and with its tip kept from turning, it would sag w L⁴/24 EI.
        assert step(outcome, "delta_inst") > 16.75e3 * 3.3**4 / (24 * 23.5e9 * 0.2 * 0.35**3 / 12)
        assert check(outcome).status == "fail"


def test_cantilevers_that_meet_at_a_corner_do_not_prop_each_other(tmp_path):
    building = Building()
    building.column("A", 0, 3, 0, 3, 0.6, 0.6)
    building.column("B", 3, 0, 0, 3, 0.6, 0.6)
    building.beam("V", (0.3, 3), (3.15, 3), 3, 0.3, 0.3)
    building.beam("W", (3, 0.3), (3, 2.85), 3, 0.3, 0.3)
    for outcome in verified(tmp_path, building, LOADED_BEAMS).values():
        assert step(outcome, "delta_inst") > 17.25e3 * 2.7**4 / (24 * 23.5e9 * 0.3**4 / 12)
        assert check(outcome).status == "fail"


def test_a_hanger_is_no_support_of_the_beam_that_it_hangs_from(tmp_path):
    building = portal(span=8, height=5, beam=(0.25, 0.4))
    building.column("H", 4, 0, 2.2, 4.8, 0.2, 0.2)
    building.column("K", 4, 4, 0, 2.5, 0.3, 0.3)
    building.beam("M", (4, 0.1), (4, 3.85), 2.5, 0.2, 0.3)
    found = verified(tmp_path, building, LOADED_BEAMS)["V1"]
    assert (step(found, "L"), check(found).status) == (approx(8), "fail")


def test_live_load_that_cracks_a_beam_adds_to_the_sag_of_the_dead_load(tmp_path):
    soft = table("material", "IfcColumn", E="1 GPa")
    project = ONLY_GIVEN + TEXTBOOK + soft + load("IfcBeam", line="4 kN/m")
    found = verified(tmp_path, portal(beam=(0.2, 0.4), column=(0.2, 0.2)), project)["V1"]
    # Its own 2 kN/m leave it uncracked, so it is the sag of both loads on Ie, less that of its weight on Ig.
    per_load = 5 * 6**4 / (384 * 23.5e9)
    expected = per_load * (5.85e3 / step(found, "Ie", "transient") - 2e3 / (0.2 * 0.4**3 / 12))
    assert check(found, "transient").demand == approx(expected, rel=0.06)


def test_a_long_balcony_between_two_walls_is_still_a_cantilever(tmp_path):
    found = verified(tmp_path, *on_walls(9, 2, (0, 1, 3)))["L"]
    assert step(found, "L") == approx(2, abs=0.15)


def test_every_piece_of_a_curve_is_checked_over_its_chord(tmp_path):
    """Columns at 45° on a radius of 5 m are 2 × 5 × sin 22.5° = 3.83 m apart."""
    run = solved(tmp_path, curved(), ONLY_GIVEN + load("IfcBeam", line="15 kN/m"), designing=True)
    pieces = [outcome for name, outcome in run.designs.items() if "#" in name]
    assert len(pieces) > 3
    for outcome in pieces:
        assert check(outcome, "active").status == "pass"
        assert step(outcome, "L", "active") == approx(3.83, rel=0.015)
