"""What `design` passes, `check` passes with the same utilisation, knowing nothing but the bars' geometry."""

from dataclasses import replace

import ifcopenshell
import numpy as np
import pytest
from pytest import approx

import ifc_bridge
from sample_models.authoring import Building
from tests.design.concrete.slab.slab_models import stair
from tests.design.foundations import grounds
from tests.design.foundations.grounds import CALM, GIVEN, PILES, SOIL, on_pad, pad, pushed
from tests.drafting import Bar, Draft, without_our_sets
from tests.helpers import CODE, ONLY_GIVEN, frame, load, named, saved, solved


def on_a_strip():
    building = Building()
    building.wall("W", (0, 0), (4, 0), 0, 3, 0.2)
    pad(building, "F", 2, 0, 4.4, 1.2, 0.4)
    return building


def round_column():
    building = Building()
    building.column("C", 0, 0, 0, 2.5, 0.4)
    return building


MODELS = {
    "frame": (lambda: frame(levels=(0, 3, 6), column=0.35), CALM, CODE),
    "frame, EHE": (lambda: frame(column=0.4), CALM, "ehe-08"),
    "stair": (stair, ONLY_GIVEN + load("IfcStairFlight", area="3 kN/m2"), CODE),
    "pad": (on_pad, GIVEN + SOIL + pushed(600, 20), CODE),
    "wall": (on_a_strip, GIVEN + SOIL + load("IfcWall", "D", "dead", area="50 kN/m2"), CODE),
    "cap": (grounds.two_piles, GIVEN + PILES + pushed(800), "cbh-87"),
    "round column": (round_column, CALM, "nb-1225001"),
}


@pytest.mark.parametrize(("model", "schema"), [*((name, "IFC4") for name in MODELS), ("pad", "IFC2X3")])
def test_the_same_utilisations(tmp_path, model, schema):
    building, project, code = MODELS[model]
    designed = ifc_bridge.design(saved(tmp_path, building(), project, schema=schema), code=code, outputs="ifc")
    ours = tmp_path / "model-results" / "designed.ifc"
    stripped = without_our_sets(ours, tmp_path / "stripped.ifc")
    runs = [ifc_bridge.check(stripped, code=code, project=tmp_path / "model.toml", outputs="json")]
    if model == "pad":
        runs.append(ifc_bridge.check(ours, outputs="json"))
        runs.append(ifc_bridge.check(tmp_path / "model.ifc", ours.with_name("rebar.ifc"), code=code, outputs="json"))
    assert "pass" in {element.status for element in designed.elements}
    for checked in runs:
        assert [(e.name, e.status, e.reason) for e in checked.elements] == [
            (e.name, e.status, e.reason) for e in designed.elements
        ]
        assert [e.utilisation for e in checked.elements] == approx([e.utilisation for e in designed.elements], rel=0.02)
        assert checked.quantities.bars == approx(designed.quantities.bars, rel=0.005)


@pytest.fixture(scope="module")
def designs(tmp_path_factory):
    found = {}
    for name in ("frame, EHE", "pad", "wall"):
        building, project, _ = MODELS[name]
        run = solved(folder := tmp_path_factory.mktemp("design"), building(), project, designing=True)
        found[name] = folder, run.origin, [own for outcome in run.designs.values() for own in outcome.bars]
    return found


def every_other(bar):
    return replace(bar, offsets=bar.offsets[::2])


def thinned(bar):
    return replace(bar, diameter=bar.diameter / 2)


def cut_short(bar):
    """Its longest leg, without a sixth at each end."""
    legs = np.diff(bar.corners, axis=0)
    leg = np.linalg.norm(legs, axis=1).argmax()
    return replace(bar, corners=bar.corners[leg] + np.outer([1 / 6, 5 / 6], legs[leg]))


def lowered(bar):
    return replace(bar, corners=bar.corners - [0, 0, 0.02])


@pytest.mark.parametrize(
    ("model", "label", "spoil", "failing", "check"),
    [
        ("frame, EHE", "bottom x", thinned, {"L1"}, "flexure, bottom x"),
        ("frame, EHE", "top y", lambda bar: None, {"L1"}, "flexure, top y"),
        ("pad", "bottom x", every_other, {"F"}, "flexure, bottom x"),
        ("pad", "bottom y", cut_short, {"F"}, "flexure, bottom y"),
        ("pad", "bottom", lowered, {"F"}, "cover"),
        ("pad", "starters", lambda bar: None, {"F", "C"}, "least starters"),
        ("wall", "horizontal", thinned, {"W"}, "minimum horizontal steel"),
        ("wall", "starters", lambda bar: None, {"F", "W"}, "starters"),
    ],
)
def test_a_spoiled_design_fails(tmp_path, designs, model, label, spoil, failing, check):
    folder, origin, sets = designs[model]
    draft = Draft(folder / "model.ifc")
    bars = [(own.label, Bar("", own.diameter, own.corners + origin, own.radius, own.offsets)) for own in sets]
    draft.add(filter(None, (spoil(bar) if own.startswith(label) else bar for own, bar in bars)), mapped=True)
    results = ifc_bridge.check(
        draft.write(tmp_path / "a.ifc"), code=CODE, project=folder / "model.toml", outputs="json"
    )
    assert {element.name for element in results.elements if element.status == "fail"} == failing
    for name in failing:
        assert check in [own.name for own in named(results, name).checks if own.status == "fail"]


def test_proposed_footings_are_checked_as_drawn_and_stay_proposed(tmp_path):
    """They were sized for fixed supports, and are now part of the model, which moves its forces a little."""
    project = CALM + SOIL + "[foundations]\npropose = true\n"
    designed = ifc_bridge.design(saved(tmp_path, frame(slab=None, column=0.35), project), code=CODE, outputs="ifc")
    checked = ifc_bridge.check(tmp_path / "model-results" / "designed.ifc", output=tmp_path / "checked", outputs="ifc")
    expected = {e.id: (e.status, e.proposed, approx(e.utilisation, rel=0.05)) for e in designed.elements}
    assert {e.id: (e.status, e.proposed, e.utilisation) for e in checked.elements} == expected
    again = ifc_bridge.design(tmp_path / "checked" / "checked.ifc", output=tmp_path / "again", outputs="ifc")
    assert len(ifcopenshell.open(tmp_path / "again" / "designed.ifc").by_type("IfcFooting")) == 4
    assert sum(element.proposed for element in again.elements) == 4
