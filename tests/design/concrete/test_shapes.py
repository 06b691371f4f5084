import math

import pytest

from design.codes import CIRSOC_201_05
from design.concrete.shapes import hoop
from design.model.bars import BarSet


def test_a_hoop_with_no_room_is_as_narrow_as_its_bends_allow():
    radius = CIRSOC_201_05.bend_radius(0.006, stirrup=True)
    corners = hoop(CIRSOC_201_05, 0.006, 0.0, 0.15)
    assert corners[2, 1] - corners[4, 1] == pytest.approx(2 * radius)
    assert math.isfinite(BarSet("", "stirrup", "", "stirrup", 0.006, corners, radius).length)
