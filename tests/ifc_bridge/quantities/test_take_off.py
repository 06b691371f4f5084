"""Expected quantities are worked from the models' sizes."""

import pytest

from design.model.errors import InputError
from sample_models.authoring import Building, rectangle
from tests.helpers import designed, frame, named, portal


@pytest.mark.parametrize("export", [{}, {"turn": 31, "unit": "mm", "body": "brep"}])
def test_overlapping_solids_count_once(tmp_path, export):
    results = designed(tmp_path, frame(), **export)  # its beams and columns run up through the slab
    beams = 2 * 4.7 + 2 * 3.7
    assert results.quantities.concrete == pytest.approx(5.3 * 4.3 * 0.15 + 4 * 0.09 * 2.85 + beams * 0.25 * 0.35)
    assert named(results, "X1-00").formwork == pytest.approx(4.7 * (0.25 + 2 * 0.35), rel=1e-3)
    assert named(results, "C1-00").formwork == pytest.approx(1.2 * 2.85 - 2 * 0.25 * 0.35, rel=1e-3)
    soffit = 5.3 * 4.3 - 4 * 0.09 - beams * 0.25
    assert named(results, "L1").formwork == pytest.approx(soffit + 2 * (5.3 + 4.3) * 0.15, rel=1e-3)


def test_pits_that_meet_are_dug_once(tmp_path):
    building = Building()
    for x in (0, 2):
        building.slab(f"Z{x}", rectangle(x - 0.75, -0.75, x + 0.75, 0.75), -1, 0.5, ifc_class="IfcFooting")
        building.column(f"C{x}", x, 0, -1, 3, 0.3, 0.3)
    soil = '[soil]\nallowable = "200 kPa"\nlevel = "0 m"\n[earthworks]\nworking_space = "0.5 m"\nreplaced = "0.2 m"\n'
    results = designed(tmp_path, building, soil)
    found, pit = results.quantities, 4.5 * 2.5 * (1.5 + 0.05 + 0.2)
    assert (found.excavation, found.blinding_area, found.blinding) == pytest.approx((pit, 4.5, 0.225))
    assert found.fill == pytest.approx(pit - 4.5 * 0.55 - 2 * 0.09)
    assert named(results, "Z0").formwork == pytest.approx(6 * 0.5)


def test_a_basement_on_a_raft_is_not_filled(tmp_path):
    building = Building()
    building.slab("R", rectangle(-0.5, -0.5, 5.5, 4.5), -3, 0.3, kind="BASESLAB")
    for k, (a, b) in enumerate(
        (((-0.1, 0), (5.1, 0)), ((-0.1, 4), (5.1, 4)), ((0, 0.1), (0, 3.9)), ((5, 0.1), (5, 3.9)))
    ):
        building.wall(f"M{k}", a, b, -3, 0, 0.2)
    found = designed(
        tmp_path, building, '[soil]\nallowable = "200 kPa"\nlevel = "0 m"\n[analysis]\nmesh_size = "1 m"'
    ).quantities
    assert (found.excavation, found.fill) == pytest.approx((30 * 3.35, (30 - 5.2 * 4.2) * 3), rel=1e-3)


def priced(folder, rows, keys=""):
    (folder / "p.csv").write_text("Description,Unit,Price,Measure,Elements\n" + "\n".join(rows), encoding="utf-8")
    return designed(folder, portal(), f'[budget]\nprices = "p.csv"\n{keys}')


def test_a_general_row_takes_only_what_closer_rows_leave(tmp_path):
    rows = ["all,m3,100,concrete,", "columns,m3,200,concrete,columns", 'one,m,10,concrete,"IfcColumn, Name=C1"']
    rows += ["bars,kg,2,bars,", "thin,kg,3,bars,Ø6", "labour,t,500,bars,"]
    results = priced(tmp_path, rows, "bar_waste = 0.1")
    thin = results.quantities.by_diameter[0].mass * 1.1
    thick = results.quantities.bars * 1.1 - thin
    expected = [5.7 * 0.15, 3.25 * 0.09, 3.25, thick, thin, thick / 1000]
    assert [line.quantity for line in results.budget.lines] == pytest.approx(expected, abs=0.0051)
    assert {own.measure for own in results.budget.unpriced} == {"formwork"}


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("a,m2,1,concrete,", "row 2: it takes in a (beam|column)"),
        ("a,m3,1,concrete,IfcPile", "row 2: 'IfcPile' selects no"),
    ],
)
def test_a_row_that_does_not_fit_the_model_is_refused(tmp_path, row, message):
    with pytest.raises(InputError, match=rf"p\.csv: {message}"):
        priced(tmp_path, [row])
