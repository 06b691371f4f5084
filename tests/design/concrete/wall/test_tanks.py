"""The corners, the faces and the wave of a tank."""

from itertools import product

import numpy as np
import pytest
import shapely
from pytest import approx

from design.actions.earthquake import Earthquake
from design.concrete.wall.forces import _evening
from design.concrete.wall.sloshing import sloshing_check
from design.concrete.wall.tanks import tank_checks
from sample_models.authoring import Building, rectangle
from tests.design.concrete.wall.test_wall_design import design, job_of, ring, walls_of, wanting
from tests.helpers import designed, table

SITE = {"code": "gbds", "S0": 0.1, "soil": "S3", "R": 5}
QUAKE = "[earthquake]\n" + "".join(f"{key} = {value!r}\n" for key, value in SITE.items())


def tank(length=3.0):
    building = Building()
    building.slab("TF", rectangle(-0.1, -0.1, length + 0.1, 3.1), 0, 0.3)
    ring(building, "T", length, 3, 0, 2.5, 0.2)
    return building


def water(level, weight=10):
    return table("tank", "Name=/T./", level=f"{level} m", unit_weight=f"{weight} kN/m3")


def test_the_wave_is_that_of_linear_theory():
    check = sloshing_check(Earthquake(**SITE).site(), shapely.box(0, 0, 9.6, 1), 2.4, 0.2)
    k = np.pi / 9.6
    period = 2 * np.pi / np.sqrt(9.81 * k * np.tanh(k * 2.4))
    # The report on the Yacuiba tower has a plateau of 0.375 g up to 0.86 s.
    assert check.demand == approx(1.5 * 0.375 * 0.86 / period * 9.6 / 2, rel=0.02)
    assert check.status == "fail"


@pytest.mark.parametrize(("level", "status"), [(2.4, "fail"), (1.8, "pass")])
def test_the_wave_concerns_a_roof_that_is_drawn_in_panels(tmp_path, level, status):
    building = tank()
    for number, x in enumerate(np.linspace(-0.1, 3.1, 6)[:-1]):
        building.slab(f"R{number}", rectangle(x, -0.1, x + 0.64, 3.1), 2.65, 0.15)
    job = job_of(tmp_path, building, water(level) + QUAKE)
    check, roofs = tank_checks(job, job.tanks[0], walls_of(job))[-1]
    assert (check.name, check.status, len(roofs)) == ("sloshing", status, 5)
    assert check.capacity == approx(2.5 - level)


def test_the_wave_under_a_steel_lid_fails_the_model(tmp_path):
    building = tank()
    building.slab("R", rectangle(-0.1, -0.1, 3.1, 3.1), 2.55, 0.05, material="Acero A36")
    results = designed(tmp_path, building, water(2.4) + QUAKE)
    checks = [*results.checks, *(check for element in results.elements for check in element.checks)]
    assert [check.status for check in checks if check.name == "sloshing"] == ["fail"]


def elevated(folder, weight):
    building = tank(length=7)
    for x, y in product((0.1, 3.5, 6.9), (0.1, 2.9)):
        building.column(f"C{x}{y}", x, y, -3, -0.3, 0.4, 0.4)
    return job_of(folder, building, water(2.5, weight))


def test_ties_hold_the_corner_that_the_concrete_cannot(tmp_path):
    outcomes = design(elevated(tmp_path, 21), "cbh-87")
    tied = [own for own in outcomes if any(bars.label == "corner ties" for bars in own.bars)]
    assert tied and not any({"opening corner", "cover"} & wanting(own.checks) for own in outcomes)
    assert max(check.utilisation for check in tied[0].checks if check.name == "opening corner") > 0.7


def test_the_dry_face_is_lighter(tmp_path):
    longest = design(job := elevated(tmp_path, 12), "cbh-87")[0]
    middle = np.mean([wall.prism.box.mean(axis=0)[1] for wall in walls_of(job)])
    upright = [bars for bars in longest.bars if bars.label == "vertical" and bars.count > 5]
    upright.sort(key=lambda bars: abs(bars.corners[bars.corners[:, 2].argmax(), 1] - middle))
    assert upright[0].diameter > upright[-1].diameter
    assert not wanting(longest.checks)


def test_a_row_of_triangles_shares_its_shear():
    nodes = np.array([[0, 1, 10, 10], [1, 11, 10, 10], [1, 2, 11, 11], [2, 12, 11, 11], [10, 11, 21, 20]])
    assert _evening(nodes, [5]) @ np.array([60.0, 0, 60, 0, 20]) == approx([30, 30, 30, 30, 20])
