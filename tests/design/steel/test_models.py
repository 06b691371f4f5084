import math

import ifcopenshell
import ifcopenshell.util.element
import pytest
from pytest import approx

import ifc_bridge
from design.model.steel.catalogue import Catalogue
from design.model.steel.profile import outline_of
from sample_models.authoring import Building, rectangle
from sample_models.space_frame import space_frame
from tests.helpers import CODE, ONLY_GIVEN, SHARED, TEXTBOOK, check_of, load, named, needs_shared, said, saved, table

AISC, E, G, FY = "aisc-360-16", 200e9, 77e9, 235e6
CALM = '[wind]\ncode = "none"\n[earthquake]\ncode = "none"\n'
PINNED = table("joint", "Name=V", kind="pinned")
IPE_300 = {"I": 8356e-8, "Iy": 603.8e-8, "J": 20.12e-8, "Cw": 125900e-12, "Z": 628.4e-6, "weight": 414}


def shape(name):
    return list(outline_of(Catalogue().named(name)).simplify(2e-4).exterior.coords)[:-1]


def checked(folder, building, project="", code=AISC, size=False, outputs="json"):
    project = f"{TEXTBOOK}{ONLY_GIVEN}{CALM}{project}[steel]\nsize = {str(size).lower()}\n"
    return ifc_bridge.design(saved(folder, building, project), code=code, outputs=outputs)


def posts(*xs, material="S235"):
    building = Building(material="S235")
    for number, x in enumerate(xs, 1):
        building.column(f"C{number}", x, 0, 0, 3.3, 0.3, 0.3, material=material)
    return building


def span(length=8.0, section="IPE 300", material="S235"):
    building = posts(0, length, material=material)
    building.member("IfcBeam", "V", (0.15, 0, 3), (length - 0.15, 0, 3), shape(section))
    return building


def cantilever(length=4.0, section="IPE 300"):
    building = posts(0)
    building.member("IfcBeam", "V", (0.15, 0, 3), (length, 0, 3), shape(section))
    return building


def dead(kN):
    return load("Name=V", "D", "dead", line=f"{kN} kN/m")


def step_of(check, symbol):
    return next(step.value for step in check.steps if step.symbol == symbol)


def strong(results):
    return check_of(named(results, "V"), "flexure about x")


def test_a_bare_beam_buckles_sideways_and_sags_as_the_closed_forms_say(tmp_path):
    results, p, L = checked(tmp_path, span(), PINNED + dead(6)), IPE_300, 8.0
    Lb, Cb = (step_of(strong(results), symbol) for symbol in ("Lb", "Cb"))
    critical = math.pi / L * math.sqrt(E * p["Iy"] * (G * p["J"] + (math.pi / L) ** 2 * E * p["Cw"]))
    assert (Lb, Cb) == approx((L, 1.1))
    assert strong(results).capacity == approx(0.9 * Cb * critical, rel=0.02)
    assert strong(results).demand == approx(1.4 * (6e3 + p["weight"]) * L**2 / 8, rel=0.02)
    sag = check_of(named(results, "V"), "deflection").demand
    assert sag == approx(5 * (6e3 + p["weight"]) * L**4 / (384 * E * p["I"]), rel=0.03)
    assert results.verdict == named(results, "V").status == "fail"


def test_a_given_length_overrules_the_graph(tmp_path):
    results = checked(tmp_path, span(), PINNED + dead(6) + table("member", "Name=V", Lb="0 m"))
    assert strong(results).capacity == approx(0.9 * FY * IPE_300["Z"], rel=0.01)


@pytest.mark.parametrize(("reaches_a_post", "Lb"), [(True, 4), (False, 8)])
def test_a_cross_beam_braces_only_if_something_holds_it(tmp_path, reaches_a_post, Lb):
    building = span()
    building.member("IfcBeam", "S", (4, 0.004, 3), (4, 1.35, 3), shape("IPE 200"))
    if reaches_a_post:
        building.column("C3", 4, 1.5, 0, 3.3, 0.3, 0.3)
    results = checked(tmp_path, building, PINNED + dead(6))
    assert step_of(strong(results), "Lb") == approx(Lb, abs=0.05)


@pytest.mark.parametrize(("direction", "Lb"), [([0, 0, -1], 0), ([0, 0, 1], 8)])
def test_sheeting_braces_only_the_flange_that_it_touches(tmp_path, direction, Lb):
    building = span()
    building.slab("Chapa", rectangle(0.15, -0.5, 7.85, 0.5), 3.151, 0.001, ifc_class="IfcRoof")
    results = checked(tmp_path, building, PINNED + load("Name=V", line="3 kN/m", direction=direction))
    assert step_of(strong(results), "Lb") == approx(Lb, abs=0.05)


def test_a_kink_braces_nothing(tmp_path):
    building = posts(0, 8)
    building.member("IfcBeam", "V", (0.15, 0, 3), (4, 0, 3.5), shape("IPE 300"))
    building.member("IfcBeam", "V2", (4, 0, 3.5), (7.85, 0, 3), shape("IPE 300"))
    assert step_of(strong(checked(tmp_path, building, dead(6))), "Lb") > 8


def test_a_fascia_does_not_hold_the_cantilevers_that_carry_it(tmp_path):
    building = cantilever()
    building.column("C2", 0, 2, 0, 3.3, 0.3, 0.3)
    building.member("IfcBeam", "V2", (0.15, 2, 3), (4, 2, 3), shape("IPE 300"))
    building.member("IfcBeam", "F", (3.95, 0.004, 3), (3.95, 1.996, 3), shape("IPE 200"))
    results = checked(tmp_path, building, load("Name=/V.*/", "D", "dead", line="6 kN/m"))
    assert [step_of(strong(results), symbol) for symbol in ("Lb", "Cb")] == approx([2.1 * 4, 1], rel=0.03)


def test_a_cantilever_sags_against_its_own_length(tmp_path):
    building = cantilever(1.65, "IPE 120")
    building.column("C2", -10, 0, 0, 3.3, 0.3, 0.3)
    building.member("IfcBeam", "B", (-9.85, 0, 3), (-0.15, 0, 3), shape("HEB 200"))
    results = checked(tmp_path, building, load("Name=V", line="8 kN/m"))
    sag = check_of(named(results, "V"), "deflection under variable loads")
    assert sag.demand == approx(8e3 * 1.65**4 / (8 * E * 318e-8), rel=0.05)
    assert sag.status == "fail"


def test_a_flagpole_buckles_over_twice_its_height(tmp_path):
    building = Building(material="S235")
    building.member("IfcColumn", "P", (0, 0, 0), (0, 0, 4), shape("HEB 200"))
    results = checked(tmp_path, building, load("Name=P", point="100 kN", at="4 m"))
    euler = math.pi**2 * E * 2003e-8 / (2.1 * 4) ** 2
    assert check_of(named(results, "P"), "compression").capacity == approx(0.9 * 0.877 * euler, rel=0.03)


def test_each_of_many_portals_sways(tmp_path):
    building = Building(material="S235")
    for n in range(10):
        for x in (0, 6):
            building.member("IfcColumn", f"C{n}-{x}", (x, 3 * n, 0), (x, 3 * n, 3.1), shape("HEB 140"))
        building.member("IfcBeam", f"V{n}", (0.07, 3 * n, 3), (5.93, 3 * n, 3), shape("IPE 160"))
    project = table("joint", "IfcBeam", kind="rigid") + load("IfcColumn", point="60 kN", at="3 m")
    lengths = [
        max(step_of(check_of(element, "compression"), symbol) for symbol in ("Lx", "Ly"))
        for element in checked(tmp_path, building, project).elements
        if element.role == "column"
    ]
    assert min(lengths) > 1.95 * 3


def test_an_angle_is_loaded_through_one_leg(tmp_path):
    building = Building(material="S235")
    building.member("IfcColumn", "A", (0, 0, 0), (0, 0, 1), shape("L 100x100x10"))
    lengths = table("member", "Name=A", Lx="1 m", Ly="1 m", Lt="1 m")
    results = checked(tmp_path, building, lengths + load("Name=A", point="10 kN", at="1 m"))
    Fe = math.pi**2 * E / (72 + 0.75 / 0.0304) ** 2
    expected = 0.9 * 0.658 ** (FY / Fe) * FY * 19.2e-4
    assert check_of(named(results, "A"), "compression").capacity == approx(expected, rel=0.02)


@pytest.mark.parametrize(("stiffened", "status"), [(False, "not-checked"), (True, "pass")])
def test_a_heavy_point_load_needs_a_look_at_the_web(tmp_path, stiffened, status):
    project = PINNED + load("Name=V", point="150 kN", at="0.6 m") + table("member", "Name=V", stiffened=stiffened)
    assert named(checked(tmp_path, span(1.5), project), "V").status == status


BOLTS = {"kind": "bolted", "grade": "A325", "lines": 3, "gauge": "7 cm", "edge": "4 cm", "t": "10 mm", "b": "22 cm"}


@pytest.mark.parametrize(("bolt", "status"), [("20 mm", "pass"), ("8 mm", "fail")])
def test_bolts_take_the_end_shear(tmp_path, bolt, status):
    results = checked(tmp_path, span(3), PINNED + dead(15) + table("connection", "Name=V", bolt=bolt, **BOLTS))
    shear, w = check_of(named(results, "V"), "bolt shear"), 1.4 * (15e3 + IPE_300["weight"])
    V, M = w * 1.35, w * 0.15 * 2.85 / 2  # at the face; the pin is on the column's axis
    assert shear.demand == approx(math.hypot(V / 3, (M + V * 0.04) / 0.14), rel=0.02)
    assert shear.capacity == approx(0.75 * 372e6 * math.pi * (float(bolt[:-3]) / 2e3) ** 2, rel=0.01)
    assert named(results, "V").status == status


@pytest.mark.parametrize(("t", "status"), [("10 mm", "pass"), ("0.5 mm", "fail")])
def test_a_weld_is_no_stronger_than_its_plate(tmp_path, t, status):
    weld = table("connection", "Name=V", kind="welded", leg="5 mm", t=t)
    assert named(checked(tmp_path, span(3), PINNED + dead(35) + weld), "V").status == status


@pytest.mark.parametrize(("t", "verdict"), [("25 mm", "pass"), ("6 mm", "fail")])
def test_a_column_on_a_base_plate_is_a_whole_model(tmp_path, t, verdict):
    building = Building(material="S235")
    building.member("IfcColumn", "P", (0, 0, 0), (0, 0, 2), shape("HEB 200"))
    plate = table("connection", "Name=P", kind="base-plate", h="35 cm", b="35 cm", t=t, leg="6 mm")
    results = checked(tmp_path, building, plate + load("Name=P", "D", "dead", point="400 kN", at="2 m"))
    assert check_of(named(results, "P"), "bearing on the concrete").demand == approx(561.7e3 / 0.35**2, rel=0.01)
    assert results.verdict == verdict


def test_joints_without_a_connection_are_listed_and_not_checked(tmp_path):
    results = checked(tmp_path, span(4), PINNED + dead(5))
    assert check_of(results, "steel connections").status == "not-checked"
    assert results.verdict == "incomplete"
    ends = [joint for joint in results.joints if joint.element == named(results, "V").id]
    assert [max(map(abs, end.forces["Vz"])) for end in ends] == approx([1.4 * 5414 * 3.7 / 2] * 2, rel=0.02)


@pytest.mark.parametrize(("breaking", "status"), [("200 kN", "pass"), ("40 kN", "fail")])
def test_a_stay_is_checked_in_service(tmp_path, breaking, status):
    building = Building(material="S235")
    building.column("C1", 0, 0, 0, 6.2, 0.3, 0.3)
    building.member("IfcBeam", "V", (0.15, 0, 3), (4.05, 0, 3), shape("HEB 200"))
    building.member("IfcMember", "T", (0.14, 0, 5.895), (3.9, 0, 3.075), 0.02)
    project = PINNED.replace("kind", 'end = "start"\nkind') + table("cable", "Name=T", breaking_load=breaking)
    stay = named(checked(tmp_path, building, project + load("Name=V", point="20 kN", at="3.85 m")), "T")
    assert check_of(stay, "tension").demand == approx((20e3 + 1.2e3) / 0.6, rel=0.04)
    assert stay.status == status


def test_the_proposal_is_the_lightest_that_passes_and_is_written_beside_the_drawn_section(tmp_path):
    # 1.4 × 20.4 kN/m on 6 m is 128.5 kN·m: an IPE 270 takes 102, and an IPE 300 takes 133.
    project = PINNED + dead(20) + table("member", "Name=V", Lb="0 m")
    results = checked(tmp_path, span(6, "IPE 200"), project, size=True, outputs="json,ifc")
    beam = named(results, "V")
    assert (beam.status, beam.section, beam.proposed_section) == ("fail", "IPE 200", "IPE 300")
    assert beam.steel_mass == approx(22.4 * 5.7, rel=0.02)
    file = ifcopenshell.open(str(next(tmp_path.rglob("designed.ifc"))))
    written = ifcopenshell.util.element.get_pset(file.by_guid(beam.id), "StructuralDesign_Result")
    assert (written["Code"], written["Section"], written["ProposedSection"]) == (AISC, "IPE 200", "IPE 300")


def test_steel_on_concrete_is_one_run(tmp_path):
    results = checked(tmp_path, span(4, material="H-25"), PINNED + dead(5), [CODE, "cirsoc-301-05"], size=True)
    codes = {element.name: (element.status, element.governing().code) for element in results.elements}
    assert codes == {"C1": ("pass", CODE), "C2": ("pass", CODE), "V": ("pass", "cirsoc-301-05")}


def test_a_section_that_the_code_does_not_cover_is_not_checked(tmp_path):
    beam = named(checked(tmp_path, span(4), PINNED + dead(5), "aisi-96"), "V")
    assert beam.status == "not-checked"
    assert "AISI" in beam.reason


@pytest.mark.parametrize(
    ("section", "chosen", "method", "applied"),
    [
        ("C 160x60x20x2", "cirsoc-301-05", "lrfd", "cirsoc-303-09"),
        ("C 160x60x20x2", AISC, "asd", "aisi-96"),
        ("UPN 100", "cirsoc-301-05", "lrfd", "cirsoc-301-05"),
        ("L 100x100x10", AISC, "asd", AISC),
    ],
)
@pytest.mark.parametrize(("kN", "status"), [(0.5, "pass"), (12, "fail")])
def test_open_sections_go_to_their_code(tmp_path, section, chosen, method, applied, kN, status):
    project = f'[codes]\nsteel = "{chosen}"\nsteel_method = "{method}"\n' + PINNED + dead(kN)
    beam = named(checked(tmp_path, span(3, section), project, chosen), "V")
    assert (beam.section, beam.status, check_of(beam, "flexure about x").status) == (section, status, status)
    assert beam.governing().code == applied


def test_the_limit_on_slenderness_counts_sway(tmp_path):
    building = Building(material="S235")
    for x in (0, 6):
        building.member("IfcColumn", f"C{x}", (x, 0, 0), (x, 0, 4.1), shape("HEB 140"))
    building.member("IfcBeam", "V", (0.07, 0, 4), (5.93, 0, 4), shape("IPE 160"))
    project = table("joint", "IfcBeam", kind="rigid") + load("IfcColumn", point="60 kN", at="4 m")
    slenderness = check_of(named(checked(tmp_path, building, project, "cirsoc-301-05"), "C0"), "slenderness")
    # Between its joints it is 4 m over 3.58 cm; it sways on a foot that is fixed, with k over 1.
    assert 1.05 * 4 / 0.0358 < slenderness.demand < 2.1 * 4 / 0.0358


def test_a_space_frame_is_pinned_and_its_tubes_go_to_their_own_code(tmp_path):
    project = load("Name=/SX.*/", line="1 kN/m")
    results = checked(tmp_path, space_frame(2, 2, bay=1), project, "cirsoc-301-05")
    assert {(element.status, element.governing().code) for element in results.elements} == {("pass", "cirsoc-302-05")}
    assert said(results.assumptions, "whose joints are pinned")


@needs_shared
@pytest.mark.parametrize("name", ["tekla-frame-9-columns", "bonsai-steel-frame", "axisvm-steel-frame"])
def test_every_member_of_a_real_frame_is_judged(tmp_path, name):
    (tmp_path / "p.toml").write_text("[steel]\nsize = false\n")
    (path,) = (SHARED / "ifc").rglob(f"{name}*.ifc")
    results = ifc_bridge.design(path, project=tmp_path / "p.toml", code=AISC, output=tmp_path / "out", outputs="json")
    statuses = {element.status for element in results.elements if element.material == "steel"}
    assert statuses - {"excluded"} == {"pass"}
