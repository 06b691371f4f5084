"""The shapes and checksums are the examples of the BVBS guideline, as public test suites quote them."""

import math
import re

import numpy as np
import pytest

from design.codes import CIRSOC_201_05
from design.concrete import shapes
from design.model.bars import BarSet
from ifc_bridge.exchange.bvbs import bvbs, signed
from ifc_bridge.write.bending import bending_of
from ifc_bridge.write.marks import marked

HEADER = "BF2D@HjTestPDF@r417@ia@p1@l{}@n10@e{}@d12@gB500A@s48@v@"


@pytest.mark.parametrize(
    ("record", "checksum"),
    [
        ("abcde@", 78),
        (HEADER.format(1000, "0.888") + "Gl400@w90@l600@w0@", 72),
        (HEADER.format(800, "0.710") + "Gl100@w180@l600@w180@l100@w0@", 71),
        (HEADER.format(1224, "1.087") + "Gl100@w90@l300@w45@l424@w-45@l300@w-90@l100@w0@", 82),
    ],
)
def test_checksums(record, checksum):
    assert signed(record) == f"{record}C{checksum}@"


def record_of(corners, use="main", shape="", radius=0.03, tag="V1"):
    bar = BarSet("host", use, "", shape, 0.012, np.array(corners, dtype=float), radius, np.arange(30.0).reshape(10, 3))
    (line,) = bvbs(marked([bar], {"host": 500e6}), {"host": tag}, "Año @ 1").decode("ascii").splitlines()
    body, checksum = re.fullmatch(r"(.*@C)(\d\d)@", line).groups()
    assert (sum(body.encode()) + int(checksum)) % 32 == 0
    return line


@pytest.mark.parametrize(
    ("corners", "geometry"),
    [
        ([[0, 0, 0], [0, 0, 3]], "Gl3000@w0@"),
        ([[0, 0, 0], [0.594, 0, 0], [0.594, 0, 0.394]], "Gl600@w90@l400@w0@"),
        (
            [[0.094, 0.06, 0], [0, 0.06, 0], [0, 0, 0], [0.588, 0, 0], [0.588, 0.06, 0], [0.494, 0.06, 0]],
            "Gl100@w180@l600@w180@l100@w0@",
        ),
        ([[0, 0, 0], [0.294, 0, 0], [0.294, 0.2, 0], [0.588, 0.2, 0]], "Gl300@w90@l212@w-90@l300@w0@"),
        (
            np.cumsum([[0, 0, 0], [294, 0, 0], [0, 288, 0], [0, 0, 288], [0, -288, 0], [294, 0, 0]], axis=0) / 1000,
            "Gx294@y0@z0@x0@y288@z0@x0@y0@z288@x0@y-288@z0@x294@y0@z0@",
        ),
    ],
)
def test_legs_are_outer_sizes(corners, geometry):
    line = record_of(corners)
    assert f"@{geometry}C" in line
    assert line.startswith("BF3D" if "Gx" in geometry else "BF2D")


def test_the_cut_length_follows_the_axis():
    length = 594 + 394 - (2 - math.pi / 2) * 30
    assert f"@l{length:.0f}@n10@e{length * 0.000888:.3f}@d12@gB500@s48@" in record_of(
        [[0, 0, 0], [0.594, 0, 0], [0.594, 0.394, 0]]
    )


def test_a_stirrup_is_flat_and_a_ring_is_an_arc():
    radius = CIRSOC_201_05.bend_radius(0.012, stirrup=True)
    hoop = record_of(shapes.hoop(CIRSOC_201_05, 0.012, 0.094, 0.194), "stirrup", radius=radius)
    assert re.search(r"BF2D.*@w135@l(200@w90@l400@w90@l200@w90@l400|400@w90@l200@w90@l400@w90@l200)@w135@", hoop)
    assert "@Gr194@w450@w0@" in record_of(shapes.ring(0.012, 0.2, 0.3), "tie", "ring", 0.196)


def test_a_bar_out_of_its_plane_says_how_far_it_rolls():
    corners = np.array([[0, 0.2, 0], [0, 0, 0], [3, 0, 0], [3, 0.2 * math.cos(0.3), 0.2 * math.sin(0.3)]])
    assert bending_of(BarSet("", "main", "", "", 0.012, corners, 0.04)).twists == pytest.approx([0, math.degrees(0.3)])


def test_names_cannot_add_a_field():
    assert "@HjAno _ 1@ra_n999__@ia@" in record_of([[0, 0, 0], [1, 0, 0]], tag="a@n999\r\n柱")
