import numpy as np
import pytest

from design.concrete.column.interaction import interaction_of
from ifc_bridge.documents.figures.raster import painted
from ifc_bridge.documents.figures.sights import FIELD_OF_VIEW, Camera, block
from ifc_bridge.documents.language import Language
from tests.helpers import load, portal, solved


def test_the_nearer_of_two_crossing_triangles_is_seen():
    level = [[0, 0, 5], [100, 0, 5], [0, 100, 5]]
    sloping = [[0, 0, 0], [100, 0, 10], [0, 100, 0]]
    seen = painted(np.array([level, sloping], dtype=float), 100, 100)
    assert (seen[10, 49], seen[10, 51], seen[90, 90]) == (1, 0, -1)
    assert (seen >= 0).sum() == pytest.approx(5000, abs=50)


def test_the_interaction_diagram_ends_at_the_closed_forms_and_gives_the_checks_ratio(tmp_path):
    run = solved(tmp_path, portal(), load("IfcBeam", line="20 kN/m"), designing=True)
    outcome = next(run.designs[piece.id] for piece in run.pieces if piece.role == "column")
    found = interaction_of(outcome.verifier)
    steel = (np.pi / 4 * found.diameters**2).sum()
    squash = 0.8 * 0.65 * (0.85 * 25e6 * (0.09 - steel) + 420e6 * steel)  # CIRSOC 201-2005 10.3.6.2
    assert found.curve[:, 0].max() == pytest.approx(squash, rel=0.02)
    N, M = found.demand[0], np.hypot(*found.demand[1:])
    reach = np.interp(np.arctan2(M, N), np.arctan2(found.curve[:, 1], found.curve[:, 0]), found.curve[:, 1])
    ratio = next(check.utilisation for check in outcome.checks if check.name == "axial force and bending")
    assert M / reach == pytest.approx(ratio, rel=0.03)


@pytest.mark.parametrize(
    ("language", "value", "unit", "text"),
    [
        (Language("es", "si"), -1234.5e3, "N*m", "−1234 kN·m"),
        (Language("es", "kgf"), 24.516625e6, "Pa", "250 kgf/cm²"),
        (Language("en", "kgf"), 9806.65 * 2.5, "N", "2.5 tf"),
        (Language("en", "si"), 2e11, "Pa", "200 000 MPa"),
        (Language("es", "si"), 0.0125, "m", "12,5 mm"),
    ],
)
def test_quantities_are_in_the_readers_units(language, value, unit, text):
    assert language.quantity(value, unit).replace("\u00a0", " ") == text


def test_a_ratio_that_fails_never_reads_one():
    assert [Language("en").ratio(value) for value in (1.0, 1.001, 0.83)] == ["1.00", "1.01", "0.83"]


def test_a_floor_that_passes_under_the_camera_fills_the_view_up_to_its_far_edge():
    camera = Camera(np.array([0, 0, 2.0]), np.array([[1.0, 0, 0], [0, 0, 1], [0, 1, 0]]))
    triangles, _ = camera.on_screen(block(np.array([[-50, -30, -1], [40, 10, 0.0]])), (120, 100))
    edge = round(50 + 50 * (2 / 10) / np.tan(np.radians(FIELD_OF_VIEW / 2)))
    seen = painted(triangles, 120, 100) >= 0
    assert seen[edge:].all() and not seen[:edge].any()
