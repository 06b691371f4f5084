"""Real exports with bars. The hand calculations take their sizes from the IFC's own coordinates, in N and mm."""

import math

import pytest
from pytest import approx

import ifc_bridge
from tests.helpers import CODE, SHARED, check_of, needs_shared, said

pytestmark = needs_shared
BAR = math.pi / 4 * 10**2


@pytest.fixture(scope="module")
def house(tmp_path_factory):
    """f'c = 20 MPa is assumed, and the bars are named CA-50."""
    path, folder = SHARED / "ifc" / "revit-rc-house-rebar-pt.ifc", tmp_path_factory.mktemp("house")
    return ifc_bridge.check(path, code=CODE, output=folder, outputs="json")


def numbered(results, number):
    (element,) = (element for element in results.elements if element.name.endswith(str(number)))
    return element


def figures(element, name, unit):
    check = check_of(element, name)
    return check.status, check.demand / unit, check.capacity / unit


def test_every_bar_has_a_host_and_every_element_a_verdict(house):
    assert (house.bars_read.read, house.bars_read.unreadable) == (1843, 0)
    assert house.bars_read.hosted >= 0.99 * 1843
    assert [element.status for element in house.elements if element.role != "slab-on-grade"] == ["fail"] * 41
    assert said(house.warnings, "243 bars lie within an equal bar")  # three cages of 77 ties and 4 bars


def test_a_beam_by_hand(house):
    """20 by 35, with 2 Ø10 at each face and stirrups Ø6.3 at 15 cm under 25 mm of cover."""
    beam, d = numbered(house, 467138), 350 - 25 - 6.3 - 5
    assert figures(beam, "minimum steel", 1e-6) == ("fail", approx(1.4 / 500 * 200 * d, rel=1e-3), approx(2 * BAR))
    shear = 0.75 * (math.sqrt(20) / 6 * 200 * d + 2 * math.pi / 4 * 6.3**2 / 150 * 420 * d)
    assert (check_of(beam, "shear").status, check_of(beam, "shear").capacity) == ("pass", approx(shear, rel=0.005))
    assert figures(beam, "bend diameter", 1e-3) == ("fail", approx(4 * 6.3), approx(3 * 6.3))


def test_a_column_by_hand(house):
    """20 by 20, with 4 Ø10."""
    column = numbered(house, 466748)
    assert figures(column, "minimum steel", 1e-6) == ("fail", approx(0.01 * 200**2), approx(4 * BAR))
    steps = {step.symbol: step.value for step in check_of(column, "axial force and bending").steps}
    assert steps["N_max"] == approx(0.8 * 0.65 * (0.85 * 20 * (200**2 - 4 * BAR) + 500 * 4 * BAR), rel=1e-3)
    assert figures(column, "tie spacing", 1e-3) == ("pass", approx(100, abs=1), approx(12 * 10, abs=0.01))


def test_a_slab_by_hand(house):
    """15 cm thick, with a bottom mat alone, whose hooks end 5 mm under the top."""
    slab = numbered(house, 467961)
    assert figures(slab, "cover", 1e-3) == ("fail", approx(20), approx(5, abs=0.5))
    assert figures(slab, "minimum steel", 1e-6) == ("fail", approx(0.0018 * 420 / 500 * 1000 * 150), 0)
    status, hogging, capacity = figures(slab, "flexure, top y", 1.0)
    assert (status, hogging > 0, capacity) == ("fail", True, 0)


def test_a_beam_whose_bottom_bars_were_forgotten(house):
    beam = numbered(house, 467418)
    assert (beam.reinforcement, check_of(beam, "flexure, bottom").capacity) == ("top 2Ø10; stirrups Ø6/14.5", 0)


@pytest.mark.parametrize(("name", "count"), [("allplan-crane-footing-rebar", 130), ("spec-reinforcing-assembly", 34)])
def test_other_exporters_bars_find_their_hosts(tmp_path, name, count):
    results = ifc_bridge.check(SHARED / "ifc" / f"{name}.ifc", code="ehe-08", output=tmp_path, outputs="json")
    assert (results.bars_read.read, results.bars_read.hosted) == (count, count)
