"""A portal that is detailed here passes. Each slip then fails the right element, for the right clause."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

import ifc_bridge
from tests.drafting import Bar, Draft, along, hoop
from tests.helpers import CODE, ONLY_GIVEN, check_of, load, named, portal, said, saved

PROJECT = ONLY_GIVEN + '[materials]\nfy = "420 MPa"\n' + load("IfcBeam", "D", "dead", line="40 kN/m")
TOP, BOTTOM = 3.25 - 0.041, 2.75 + 0.041  # 25 mm of cover, a stirrup of 8, and half a bar of 16


def chord(z, rise, ys, start=-0.17, diameter=0.016):
    corners = [(start, 0, z + rise), (start, 0, z), (6.17, 0, z), (6.17, 0, z + rise)]
    return Bar("", diameter, corners, 3.5 * diameter, along(1, ys))


def stirrups(count=31, width=0.121, depth=0.221, **options):
    return hoop("", 0.008, (0.3, 0, 3), (0, width, 0), (0, 0, depth), along(0, np.linspace(0, 5.4, count)), **options)


def upright(x, side, low=0.03, high=3.17, diameter=0.025, ys=(-0.145, 0.145)):
    """Hooked inward at the top of the column."""
    corners = [(x + side * 0.2, 0, low), (x + side * 0.2, 0, high), (x - side * 0.19, 0, high)]
    return Bar("", diameter, corners[: 2 + (high > 3)], 3.5 * diameter * (high > 3), along(1, ys))


def ties(x, spacing=0.12):
    return hoop("", 0.008, (x, 0, 0.05), (0.221, 0, 0), (0, 0.166, 0), along(2, np.arange(0, 3.16, spacing)))


def bars():
    """The beam is 30 by 50, and its columns 50 by 39."""
    found = {"top": chord(TOP, -0.25, (-0.1, -0.035, 0.035, 0.1)), "bottom": chord(BOTTOM, 0.25, (-0.1, 0, 0.1))}
    for name, x in (("C1", 0), ("C2", 6)):
        found |= {f"{name} left": upright(x, -1), f"{name} right": upright(x, 1, high=3.14), f"{name} ties": ties(x)}
    return found | {"stirrups": stirrups()}


def drafted(folder, drawn, project=PROJECT, style="arcs", **options):
    draft = Draft(saved(folder, portal(column=(0.5, 0.39)), project))
    draft.add([bar for bar in drawn.values() if bar], style, **options)
    return draft


def checked(folder, changes, project=PROJECT, **options):
    return ifc_bridge.check(
        drafted(folder, bars() | changes, project, **options).write(folder / "model.ifc"), code=CODE, outputs="json"
    )


def wanting(results):
    return {(e.name, c.name): c.clause for e in results.elements for c in e.checks if c.status != "pass"}


def utilisations(results):
    return [element.utilisation for element in results.elements]


@pytest.fixture(scope="module")
def sound(tmp_path_factory):
    return checked(tmp_path_factory.mktemp("sound"), {})


def test_it_passes(sound):
    assert (wanting(sound), sound.verdict) == ({}, "pass")
    assert named(sound, "V1").reinforcement == "bottom 3Ø16; top 4Ø16; stirrups Ø8/18"
    assert (sound.bars_read.read, sound.bars_read.hosted) == (100, 100)


def test_the_section_is_the_one_drawn(sound):
    steps = {step.symbol: step.value for step in check_of(named(sound, "V1"), "flexure, bottom").steps}
    assert (steps["As"], steps["d"]) == approx((3 * 201.06e-6, 0.459), rel=1e-3)


@pytest.mark.parametrize("options", [{"style": "composite", "mapped": True}, {"style": "facets"}, {"style": "tube"}])
def test_the_way_of_drawing_changes_nothing(tmp_path, sound, options):
    results = checked(tmp_path, {}, **options)
    assert wanting(results) == {}
    assert utilisations(results) == approx(utilisations(sound), rel=0.01)


def short_lap(length):
    left = Bar("", 0.016, [(-0.17, 0, BOTTOM + 0.25), (-0.17, 0, BOTTOM), (3 + length, 0, BOTTOM)], 0.056)
    right = Bar("", 0.016, [(3, 0, BOTTOM + 0.016), (6.17, 0, BOTTOM + 0.016), (6.17, 0, BOTTOM + 0.27)], 0.056)
    return {
        "bottom": replace(left, offsets=along(1, (-0.1, 0, 0.1))),
        "more": replace(right, offsets=along(1, (-0.1, 0, 0.1))),
    }


def spliced(overlap):
    return {"C1 left": upright(0, -1, high=1.2 + overlap), "more": upright(0, -1, low=1.2, ys=(-0.12, 0.12))}


def open_ties():
    path = [(-0.13, 0.166), (-0.221, 0.166), (-0.221, -0.166), (0.221, -0.166), (0.221, 0.166), (0.13, 0.166)]
    closed, rest = ties(0).offsets[:1], ties(0).offsets[1:]
    return {"C1 ties": replace(ties(0), offsets=closed), "more": Bar("", 0.008, [(*p, 0.05) for p in path], 0.02, rest)}


GAPPED = [0, 0.15, 0.3, 0.455, 0.695, *np.linspace(0.85, 5.4, 28)]  # between two stations
U = Bar("", 0.008, [(0.3, y, z) for y, z in ((-0.121, 3.22), (-0.121, 2.779), (0.121, 2.779), (0.121, 3.22))], 0.02)
SLIPS = {
    "a bar removed": ({"bottom": chord(BOTTOM, 0.25, (-0.1, 0.1))}, "V1", "flexure, bottom", "10.2"),
    "thinner bars": ({"bottom": chord(BOTTOM, 0.25, (-0.1, 0, 0.1), diameter=0.012)}, "V1", "flexure, bottom", "10.2"),
    "short anchorage": ({"top": chord(TOP, -0.25, (-0.1, -0.035, 0.035, 0.1), 0.13)}, "V1", "anchorage", "12.1"),
    "short hooks": ({"top": chord(TOP, -0.1, (-0.1, -0.035, 0.035, 0.1), 0.0)}, "V1", "flexure, top", "10.2"),
    "wide stirrups": ({"stirrups": stirrups(16)}, "V1", "stirrup spacing", "11.5.5"),
    "no stirrups": ({"stirrups": None}, "V1", "shear", "11.1"),
    "stirrups with no hooks": ({"stirrups": replace(U, offsets=stirrups().offsets)}, "V1", "shear", "11.1"),
    "shallow stirrups": ({"stirrups": stirrups(depth=0.15)}, "V1", "stirrups round the bars", "12.13.1"),
    "narrow stirrups": ({"stirrups": stirrups(width=0.07)}, "V1", "stirrups round the bars", "12.13.1"),
    "one wide gap": ({"stirrups": replace(stirrups(), offsets=along(0, GAPPED))}, "V1", "stirrup spacing", "11.5.5"),
    "open ties but one": (open_ties(), "C1", "tie spacing", "7.10.5"),
    "short tails": ({"stirrups": stirrups(tail=0.03)}, "V1", "hooks of stirrups and ties", "7.1.3"),
    "little cover": ({"stirrups": stirrups(width=0.135)}, "V1", "cover", "7.7"),
    "crowded bars": ({"bottom": chord(BOTTOM, 0.25, (-0.1, -0.07, 0.1))}, "V1", "clear spacing", "7.6"),
    "tight bends": ({"bottom": replace(bars()["bottom"], radius=0.03)}, "V1", "bend diameter", "7.2"),
    "a short lap": (short_lap(0.4), "V1", "lap length", "12.15.1"),
    "thin column bars": ({"C2 left": upright(6, -1, diameter=0.016)}, "C2", "minimum steel", "10.9.1"),
    "wide ties": ({"C1 ties": ties(0, 0.45)}, "C1", "tie spacing", "7.10.5"),
    "a short lap in a column": (spliced(0.4), "C1", "lap length", "12.17.2"),
    "bars that only butt": (spliced(-0.005), "C1", "steel that is lapped or goes on", "12.17.2"),
    "bars out of the top": ({"C1 left": upright(0, -1, high=3.4)}, "C1", "cover", "7.7"),
}


@pytest.mark.parametrize("slip", SLIPS)
def test_a_slip_fails_its_element_and_clause(tmp_path, slip):
    changes, element, check, clause = SLIPS[slip]
    found = wanting(results := checked(tmp_path, changes))
    assert {name for name, _ in found} == {element}
    assert found[element, check].startswith(clause)
    assert (named(results, element).status, results.verdict) == ("fail", "fail")


@pytest.mark.parametrize(
    "changes",
    [
        short_lap(1.0) | {"stirrups": stirrups(37)},
        spliced(1.3),
        {
            "C1 ties": None,
            "a": replace(ties(0), offsets=ties(0).offsets[::2]),
            "b": hoop("", 0.008, (0, 0, 0.05), (-0.221, 0, 0), (0, -0.166, 0), ties(0).offsets[1::2]),
        },
    ],
)
def test_sound_details_pass(tmp_path, changes):
    """Full laps, and ties whose hooks go from corner to corner."""
    assert wanting(checked(tmp_path, changes)) == {}


def test_a_bent_up_bar_counts_at_both_faces(tmp_path, sound):
    path = [
        (-0.17, TOP - 0.25),
        (-0.17, TOP),
        (0.9, TOP),
        (1.318, BOTTOM),
        (4.682, BOTTOM),
        (5.1, TOP),
        (6.17, TOP),
        (6.17, TOP - 0.25),
    ]
    changes = {"bent": Bar("", 0.016, [(x, 0, z) for x, z in path], 0.056), "bottom": chord(BOTTOM, 0.25, (-0.1, 0.1))}
    beam = named(checked(tmp_path, changes | {"top": chord(TOP, -0.25, (-0.1, -0.05, 0.1))}), "V1")
    for name in ("flexure, top", "flexure, bottom"):
        assert check_of(beam, name).utilisation == approx(check_of(named(sound, "V1"), name).utilisation, rel=0.02)


def test_a_bar_drawn_twice_counts_once(tmp_path):
    pair = chord(BOTTOM, 0.25, (-0.1, 0.1))
    results = checked(tmp_path, {"bottom": pair, "again": replace(pair, offsets=along(1, (-0.102, 0.1)))})
    assert ("V1", "flexure, bottom") in wanting(results)
    assert said(results.warnings, "2 bars lie within an equal bar")


def test_weaker_steel_than_the_project_says_is_believed(tmp_path):
    project = PROJECT.replace("420", "500")
    strong, weak = (
        checked(tmp_path / n, {"bottom": replace(bars()["bottom"], name=n)}, project) for n in ("x", "ADN 420")
    )
    checks = (check_of(named(results, "V1"), "flexure, bottom") for results in (strong, weak))
    assert [next(step.value for step in check.steps if step.symbol == "fy") for check in checks] == [500e6, 420e6]
    assert said(weak.warnings, "Bars have fy = 420 MPa")


def test_plain_bars_are_not_passed(tmp_path):
    results = checked(tmp_path, {"bottom": replace(bars()["bottom"], name="barra lisa")})
    assert (named(results, "V1").status, list(wanting(results))) == ("not-checked", [("V1", "plain bars")])


def test_the_cover_is_the_codes_unless_the_project_asks_more(tmp_path):
    """CIRSOC 201 asks 20 mm."""
    changes = {"stirrups": stirrups(width=0.126)}
    assert wanting(checked(tmp_path, changes)) == {}
    asked = checked(tmp_path, changes, PROJECT.replace("[materials]", '[materials]\ncover = "25 mm"'))
    cover = check_of(named(asked, "V1"), "cover")
    assert (cover.status, cover.demand, cover.capacity) == ("fail", 0.025, approx(0.020, abs=0.001))


def test_an_element_with_no_bars_is_told_what_it_needs(tmp_path):
    results = checked(tmp_path, dict.fromkeys(("top", "bottom", "stirrups")))
    beam, designed = named(results, "V1"), ifc_bridge.design(tmp_path / "model.ifc", code=CODE, outputs="json")
    assert (beam.status, beam.utilisation, beam.steel_mass, results.verdict) == ("not-checked", None, 0, "incomplete")
    assert "bottom" in beam.needed
    assert beam.needed_mass == approx(named(designed, "V1").steel_mass, rel=0.15)


def test_a_bar_in_the_air_is_reported(tmp_path):
    results = checked(tmp_path, {"stray": Bar("", 0.012, [(2, 0, 1), (4, 0, 1)])})
    (check,) = (check for check in results.checks if check.status != "pass")
    assert (check.name, check.location, results.verdict) == ("bars outside the concrete", (3, 0, 1), "incomplete")
    assert (results.bars_read.outside, len(results.bars_read.outside_ids), wanting(results)) == (1, 1, {})


def test_an_unreadable_bar_keeps_its_element_from_any_verdict(tmp_path):
    draft = drafted(tmp_path, bars() | {"bottom": None})
    (duct,) = draft.add([Bar("", 0.016, [(1, 0, BOTTOM), (5, 0, BOTTOM)])])
    duct.Representation.Representations[0].Items[0].InnerRadius = 1e-6
    results = ifc_bridge.check(draft.write(tmp_path / "model.ifc"), code=CODE, outputs="json")
    assert (named(results, "V1").status, results.bars_read.unreadable) == ("not-checked", 1)


def test_a_walls_corner_tie_is_no_stirrup_of_the_beam_that_it_lies_in(tmp_path, sound):
    way, aside = np.array([0, 0.6, 0.8]), np.array([0, 0.8, -0.6])
    path = [(-0.02, 1), (-0.1, 1), (-0.1, -1), (0.1, -1), (0.1, 1), (0.02, 1)]
    corners = [np.array([0.39, 0, 3]) + at * way + side * 0.02 * aside for at, side in path]
    results = checked(tmp_path, {"tie": Bar("", 0.008, corners, 0.02, along(0, np.arange(5) * 0.18))})
    assert (wanting(results), utilisations(results)) == ({}, approx(utilisations(sound)))
