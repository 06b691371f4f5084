"""Footings, walls, slabs and stacked columns that are detailed here: each sound one passes, and each slip fails."""

import numpy as np
import pytest

import ifc_bridge
from sample_models.authoring import Building, rectangle
from tests.design.foundations.grounds import GIVEN, SOIL, on_pad, pad, pushed
from tests.drafting import Bar, Draft, along, hoop
from tests.helpers import CODE, load, saved, table

CORNERS = [(a, b) for a in (-1, 1) for b in (-1, 1)]
EVEN, ALONG_THE_WALL, ACROSS_THE_SLAB = (
    np.linspace(-0.9, 0.9, 11),
    np.linspace(0.06, 3.94, 21),
    np.linspace(0.05, 2.95, 21),
)


def cage(low, high, x=0.147):
    return Bar("", 0.025, [(0, 0, low), (0, 0, high)], 0, [(a * x, b * 0.147, 0) for a, b in CORNERS])


def ties(high):
    return hoop("", 0.008, (0, 0, 0.05), (0.168, 0, 0), (0, 0.168, 0), along(2, np.arange(0, high - 0.05, 0.12)))


def a_pad(places=EVEN, lap=1.4):
    feet = (
        [(a * 0.542, b * 0.147, -0.39), (a * 0.122, b * 0.147, -0.39), (a * 0.122, b * 0.147, lap)] for a, b in CORNERS
    )
    path = np.array([(-0.93, 0, -0.145), (-0.93, 0, -0.435), (0.93, 0, -0.435), (0.93, 0, -0.145)])
    mats = [
        Bar("", 0.016, path, 0.064, along(1, places)),
        Bar("", 0.016, path[:, [1, 0, 2]] + [0, 0, 0.018], 0.064, along(0, places)),
    ]
    bars = [cage(0.01, 1.46), ties(1.46), *mats, *(Bar("", 0.025, foot, 0.1) for foot in feet)]
    return on_pad(), GIVEN + SOIL + pushed(600, 20), bars


def a_stack(lower_top=3.1, upper_foot=2.01):
    building = Building()
    building.column("C1", 0, 0, 0, 2, 0.4, 0.4)
    building.column("C2", 0, 0, 2, 4, 0.4, 0.4)
    project = GIVEN + table("load", "Name=C2", case="D", kind="dead", point="500 kN", at="2 m")
    return building, project, [cage(0.03, lower_top), cage(upper_foot, 3.96, 0.122), ties(3.96)]


def a_wall(faces=(-1, 1), places=ALONG_THE_WALL, foot=()):
    building = Building()
    building.wall("W", (0, 0), (4, 0), 0, 3, 0.2)
    pad(building, "F", 2, 0, 4.4, 1.2, 0.4)
    bars = [Bar("", 0.012, [(-0.13, 0, -0.32), (4.13, 0, -0.32)], 0, along(1, np.linspace(-0.5, 0.5, 9)))]
    across = [(0, -0.53, -0.14), (0, -0.53, -0.335), (0, 0.53, -0.335), (0, 0.53, -0.14)]
    bars.append(Bar("", 0.012, across, 0.042, along(0, np.linspace(-0.12, 4.12, 30))))
    for y in (-0.055, 0.055):
        upright = [*((0, y * share, 0.03) for share in foot), (0, y, 0.03), (0, y, 2.96)]
        bars.append(Bar("", 0.01, upright, 0.035 * len(foot), along(0, ALONG_THE_WALL)))
        bars.append(Bar("", 0.01, [(0.04, 1.2 * y, 0), (3.96, 1.2 * y, 0)], 0, along(2, np.linspace(0.1, 2.94, 16))))
    for face in faces:
        starter = [(0.01, -face * 0.25, -0.3), (0.01, face * 0.055, -0.3), (0.01, face * 0.055, 0.7)]
        bars.append(Bar("", 0.01, starter, 0.04, along(0, places)))
    return building, GIVEN + SOIL + load("IfcWall", "D", "dead", area="50 kN/m2"), bars


def distribution(*levels):
    """Straight, up to the free edges."""
    return [Bar("", 0.008, [(0, 0.025, z), (0, 2.975, z)], 0, along(0, np.linspace(-0.04, 1.4, 13))) for z in levels]


def a_slab(start=-0.065):
    building = Building()
    building.wall("A", (0, 0), (0, 3), 0, 2.85, 0.2)
    building.wall("B", (3, 0), (3, 3), 0, 2.85, 0.2)
    building.slab("L", rectangle(-0.1, 0, 3.1, 3), 3, 0.15)
    top = [(0.1, 0, 2.9), (-0.07, 0, 2.9), (-0.07, 0, 2.97), (3.07, 0, 2.97), (3.07, 0, 2.9), (2.9, 0, 2.9)]
    bars = [Bar("", 0.01, [(start, 0, 2.88), (3 - start, 0, 2.88)], 0, along(1, ACROSS_THE_SLAB))]
    bars.append(Bar("", 0.008, top, 0.03, along(1, ACROSS_THE_SLAB[:-1] + 0.07)))
    bars += [
        Bar("", 0.008, [(0, 0.025, z), (0, 2.975, z)], 0, along(0, np.linspace(-0.04, 3.02, 21))) for z in (2.89, 2.96)
    ]
    return building, GIVEN + load("IfcSlab", area="2 kN/m2"), bars


def a_balcony(root=2.97):
    building = Building()
    building.wall("A", (0, 0), (0, 3), 0, 2.8, 0.6)
    building.slab("L", rectangle(-0.3, 0, 1.5, 3), 3, 0.2)
    top = [(-0.26, 0, root - 0.4), (-0.26, 0, root), (1.47, 0, 2.97), (1.47, 0, 2.895), (1.33, 0, 2.895)]
    bars = [Bar("", 0.01, top, 0.035, along(1, ACROSS_THE_SLAB)), *distribution(2.84, 2.955)]
    bars.append(Bar("", 0.01, [(-0.22, 0, 2.83), (1.46, 0, 2.83)], 0, along(1, ACROSS_THE_SLAB[:-1] + 0.07)))
    return building, GIVEN + load("IfcSlab", area="13 kN/m2"), bars


def failing(folder, building, project, bars):
    draft = Draft(path := saved(folder, building, project))
    draft.add(bars, mapped=True)
    results = ifc_bridge.check(draft.write(path), code=CODE, outputs="json")
    assert {element.status for element in results.elements if element.steel_mass} <= {"pass", "fail"}
    return {(e.name, check.name) for e in results.elements for check in e.checks if check.status == "fail"}


@pytest.mark.parametrize("model", [a_pad, a_stack, a_wall, a_slab, a_balcony])
def test_the_sound_one_passes(tmp_path, model):
    assert failing(tmp_path, *model()) == set()


SLIPS = {
    "a mat at one side of a pad": (lambda: a_pad(np.linspace(-0.9, -0.3, 11)), "F", "bar spacing"),
    "short starters": (lambda: a_pad(lap=0.45), "C", "lap length"),
    "bars that stop over a floor": (lambda: a_stack(2.18, 2.22), "C2", "steel that is lapped or goes on"),
    "a short lap over a floor": (lambda: a_stack(2.36), "C2", "lap length"),
    "starters at one face": (lambda: a_wall(faces=(1,)), "W", "starters at each face"),
    "starters at one end": (lambda: a_wall(places=ALONG_THE_WALL[:5]), "W", "starters at each face"),
    "bent feet and no starters": (lambda: a_wall(faces=(), foot=(0.1,)), "W", "starters"),
    "bottom bars short of their walls": (lambda: a_slab(0.11), "L", "continuing bars"),
    "top bars trodden down at the root": (lambda: a_balcony(2.86), "L", "flexure, top x"),
}


@pytest.mark.parametrize("slip", SLIPS)
def test_a_slip_fails(tmp_path, slip):
    model, *expected = SLIPS[slip]
    assert tuple(expected) in failing(tmp_path, *model())
