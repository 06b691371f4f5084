import math
import re
import tomllib

import numpy as np
import pytest
from pytest import approx

import ifc_bridge
from design.codes import concrete_code
from design.codes.steel import steel_code
from design.codes.steel.base import Bar
from design.model import sections
from design.model.checks import SILENT, Sheet
from design.model.steel.profile import Profile
from ifc_bridge.documents.arithmetic import marked, spelled, substituted
from ifc_bridge.documents.expressions import THIN, evaluated
from ifc_bridge.records import step_result
from ifc_bridge.results import Step
from tests.design.foundations import grounds
from tests.helpers import SHARED, frame, load, needs_shared, portal, saved

# A formula that starts with one of these is a description. Any other must be arithmetic that gives its value.
WORDS = re.compile(
    r"Σ|\b(the|of|at|by|for|in|on|to|with|from|per|less|all|not|no|up|as|along|between|what|their|those|one|depth|"
    r"anchored|magnified|demand|cracked|elastic|adhesion|under|zone|soil|group|type|category|table|joint|wall|roof)\b"
)


def step(symbol, formula, value, unit=""):
    return Step(symbol=symbol, formula=formula, value=value, unit=unit, clause="")


def line(formula, value, unit="", **inputs):
    given = [step(symbol.replace("fc", "f'c"), "", *own) for symbol, own in inputs.items()]
    return substituted([*given, step("y", formula, value, unit)])[-1].replace(THIN, " ")


def tally(sheets):
    """How many steps have their numbers put in, and the arithmetic formulas that do not."""
    done, missed = 0, set()
    for steps in sheets:
        for own, text in zip(steps, substituted(steps), strict=True):
            formula = own.formula.split(", as ")[0].split(", by ")[0]
            is_sum = re.search("[ /√(]", formula) and not re.fullmatch(r"[\d.]+ (mm|MPa)", formula)
            done += bool(text)
            if not text and is_sum and isinstance(own.value, float) and not WORDS.search(formula):
                missed.add((own.symbol, own.formula))
    return done, missed


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("1 + 2 × 3 − 4/8", 6.5),
        ("8/4 × 2", 4),
        ("−3² + (−3)²", 0),
        ("2^3^2", 512),
        ("√25 × 4 + ∛8 + ∜16", 24),
        ("11 × 10⁻⁶", 11e-6),
        (f"max(1{THIN}250, 3) − min(2, 1, 4)", 1249),
        ("[1 + ⅔] × abs(−3)", 5),
        ("tan(45°) + cos(π) + ln(exp(2))", 2),
    ],
)
def test_the_calculator(text, value):
    assert evaluated(text) == approx(value)


@pytest.mark.parametrize(
    "text",
    ["", "1 +", "(1", "1)", "2 3", "1/0", "√(−1)", "10^999", "min()", "abs(1, 2)", "x", "__import__('os')", "(" * 5000],
)
def test_the_calculator_refuses_what_is_no_arithmetic(text):
    assert evaluated(text) is None


def test_numbers_are_put_in_with_the_units_of_the_formula():
    inputs = {"k_N": (1.322,), "fc": (25e6, "Pa"), "bw": (0.35, "m"), "d": (0.28, "m")}
    assert line("k_N √f'c bw d/6", 107963.0, "N", **inputs) == "1.322 × √25 × 350 × 280/6 = 107 963 N"
    assert line("P/A", 125e3, "Pa", P=(500e3, "N"), A=(4.0, "m2")) == "500/4 = 125 kPa"
    assert line("0.613 V²", 980.8, "Pa", V=(40.0, "m/s")) == "0.613 × 40² = 980.8 Pa"
    assert line("atan(d/a)", math.pi / 4, "rad", d=(1.0, "m"), a=(1.0, "m")) == "atan(1/1) = 45°"


def test_bounds_and_definitions():
    assert line("0.65 ≤ 2 x ≤ 0.85", 0.85, x=(0.5,)) == "min(max(2 × 0.5, 0.65), 0.85) = 0.85"
    assert line("d/2 ≥ 150 mm", 0.15, "m", d=(0.28, "m")) == "max(280/2, 150) = 150 mm"
    assert line("3 k, where k = x + 1", 4.5, x=(0.5,)) == "3 × (0.5 + 1) = 4.5"
    assert line("2 x, x ≤ 0.25", 0.5, x=(0.5,)) == "2 × min(0.5, 0.25) = 0.5"
    assert line("1 − |εt|, as x > 0", 0.5, eps_t=(-0.5,)) == "1 − abs(−0.5) = 0.5"


def test_a_small_difference_gets_more_digits():
    assert line("a − b", 0.00052, a=(1.00071,), b=(1.00019,)) == "1.00071 − 1.00019 = 0.00052"


@pytest.mark.parametrize(
    ("formula", "value"),
    [("2 x", 1.01), ("2 z", 1.0), ("", 0.5), ("twice x", 1.0), ("2 x", None), ("2 x", [1.0]), ("1/(x − x)", 1.0)],
)
def test_nothing_is_printed_that_is_not_true(formula, value):
    assert line(formula, value, x=(0.5,)) == ""


def test_a_symbol_takes_its_latest_value_and_never_a_later_one():
    steps = [step("y", "2 x", 2.0), step("x", "", 1.0), step("x", "3 x", 3.0), step("y", "2 x", 6.0)]
    assert substituted(steps) == ["", "", "3 × 1 = 3", "2 × 3 = 6"]


def test_symbols_are_spelled():
    symbols = "eps_t", "V_cap", "f'c", "beta1", "As_req", "Ngamma", "fyd", "ratio"
    bases, subscripts = zip(*map(spelled, symbols), strict=True)
    assert bases == ("ε", "V", "f'", "β", "A", "N", "f", "ratio")
    assert subscripts == ("t", "cap", "c", "1", "s,req", "γ", "yd", "")


def test_words_are_not_subscripted():
    runs = marked("min(As fy, V_max) as far as it is anchored, en la cara, 20 MPa")
    assert [text for text, is_subscript in runs if is_subscript] == ["s", "y", "max"]
    assert "".join(text for text, _ in runs) == "min(As fy, Vmax) as far as it is anchored, en la cara, 20 MPa"


def test_inputs_are_recorded_once_and_not_published():
    for sheet in (own := Sheet(), SILENT):
        for d in (0.4, 0.4, 0.5):
            sheet.given("m", d=d)
    assert [step.value for step in own.steps] == [0.4, 0.5] and not SILENT.steps
    sizes = {"b": "20 cm", "h": "50 cm", "d": "46 cm", "fc": "25 MPa", "fy": "420 MPa", "M": "80 kN*m"}
    result = ifc_bridge.calc({"check": "flexure", "code": "aci-318-05", **sizes})
    assert "b" in {step.symbol for step in result.steps} - set(result.values)


def flat_slab():
    building = frame(xs=(0, 3), ys=(0, 3), levels=(0, 4), column=0.25, beam=None, slab=0.2)
    building.wall("T", (0.9, 3.02), (2.1, 3.02), 0, 3.8, 0.2)
    return building


def twisted_beam():
    building = portal(span=4, height=4)
    building.beam("K", (2, 0.15), (2, 1.2), 4.25, 0.25, 0.4)
    return building


SAND = '[soil]\nphi = "32 deg"\ngamma = "18 kN/m3"\nspt = 20\n'
SQUEEZED = "".join(
    load(f"Name={name}", point="400 kN", at="3 m", direction=[way, 0, 0]) for name, way in (("C1", 1), ("C2", -1))
)
MODELS = {
    "punching": (flat_slab, load("IfcSlab", area="5 kN/m2")),
    "torsion": (twisted_beam, load("IfcBeam", line="15 kN/m")),
    "beam as a column": (portal, SQUEEZED + load("IfcBeam", line="10 kN/m")),
    "bearing capacity": (lambda: grounds.on_pad(2.4, 2.4, 0.4), SAND + grounds.pushed(500, 40)),
    "bottom tie": (grounds.two_piles, grounds.PILES + grounds.pushed(600)),
}


@pytest.mark.parametrize("code", ["cirsoc-201-05", "cbh-87", "ehe-08"])
@pytest.mark.parametrize("name", MODELS)
def test_every_formula_of_a_model_gives_its_value(tmp_path, name, code):
    building, project = MODELS[name]
    results = ifc_bridge.design(saved(tmp_path, building(), grounds.GIVEN + project), code=code, outputs="json")
    checks = [check for element in results.elements for check in element.checks]
    done, missed = tally(check.steps for check in checks)
    assert not missed and done > 40
    for wanted in (name, "axial force and bending", "minimum steel"):
        assert any(any(substituted(check.steps)) for check in checks if check.name == wanted)
    for check in (check for check in checks if check.name == "axial force and bending" and check.demand):
        assert (check.steps[-1].symbol, check.steps[-1].value) == ("ratio", approx(check.demand))


PROFILES = [
    Profile(kind="i", h=0.3, b=0.15, tw=0.007, tf=0.011, r=0.015),
    Profile(kind="i", h=0.9, b=0.3, tw=0.006, tf=0.007),
    Profile(kind="channel", h=0.2, b=0.075, tw=0.008, tf=0.011, r=0.01),
    Profile(kind="rect-tube", h=0.2, b=0.1, tw=0.004, tf=0.004, r=0.004),
    Profile(kind="round-tube", h=0.3, b=0.3, tw=0.003, tf=0.003),
    Profile(kind="tee", h=0.1, b=0.1, tw=0.008, tf=0.008),
    Profile(kind="angle", h=0.1, b=0.075, tw=0.006, tf=0.006),
    Profile(kind="flat", h=0.1, b=0.01),
    Profile(kind="lipped-channel", h=0.14, b=0.06, tw=0.002, tf=0.002, r=0.002, lip=0.02),
]


@pytest.mark.parametrize("profile", PROFILES, ids=lambda profile: profile.kind)
def test_every_formula_of_a_steel_member_gives_its_value(profile):
    is_cold = profile.kind == "lipped-channel"
    for name, asd in (("aisi-96" if is_cold else "aisc-360-16", not is_cold), ("cirsoc-301-05", False)):
        code, sheet = steel_code(name, profile.kind, asd), Sheet()
        bar = Bar(profile, 250e6, 400e6, code.E, code.G)
        for L, sign in ((0.5, 1), (3.0, -1), (12.0, 1)):
            code.compression(bar, code.elastic_stress(bar, L, L, L, sheet), sheet)
            code.tension(bar, 0.8 * bar.p.A, sheet)
            code.torsion(bar, L, sheet)
            for axis in "xy":
                code.bending(bar, axis, sign, L, 1.14, sheet)
                code.shear(bar, axis, L, sheet)
        done, missed = tally([[step_result(step) for step in sheet.steps]])
        assert not missed and done > 20


@needs_shared
def test_every_formula_of_the_worked_examples_gives_its_value():
    files = (tomllib.loads(path.read_text(encoding="utf-8")) for path in (SHARED / "examples").glob("*.toml"))
    done, missed = tally(ifc_bridge.calc(case["sheet"]).steps for own in files for case in own["case"])
    assert not missed and done > 2000


@pytest.mark.parametrize("forces", [(900e3, 60e3, 0.0), (300e3, 120e3, 0.0), (-100e3, 50e3, 0.0)])
def test_the_state_given_for_a_column_follows_from_its_neutral_axis(forces):
    """By the rectangular block, with two layers of bars."""
    b, h, fc, fy, area = 0.3, 0.5, 25e6, 420e6, 4e-4
    bars, areas = np.array([[-0.1, -0.2], [0.1, -0.2], [-0.1, 0.2], [0.1, 0.2]]), np.full(4, area)
    surface = concrete_code("aci-318-05").column_surface(sections.rectangle(b, h), bars, areas, areas, fc, fy)
    state = surface.failure(np.array(forces))
    a, depths = min(0.85 * state.c, h), h / 2 - bars[:, 1]
    block = 0.85 * fc * b * a
    steel = area * (np.clip(600e6 * (1 - depths / state.c), -fy, fy) - 0.85 * fc * (depths < a))
    assert state.angle == approx(math.pi / 2, abs=1e-3)
    assert state.concrete[:2] == approx([block, block * (h - a) / 2], rel=0.005)
    assert state.steel[:2] == approx([steel.sum(), steel @ bars[:, 1]], rel=0.005, abs=0.002 * block)
    assert state.capacity * surface.utilisation(np.array(forces)) == approx(forces, rel=0.02)
