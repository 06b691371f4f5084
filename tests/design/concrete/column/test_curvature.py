"""Columns past the slenderness for which the moment magnifier holds."""

import numpy as np
from pytest import approx

from design.concrete.column.stability import column_demand
from ifc_bridge.designing import job_of
from sample_models.authoring import Building
from tests.helpers import ONLY_GIVEN, check_of, designed, load, named, said, solved


def mast(height):
    building = Building()
    building.column("C", 0, 0, 0, height, 0.3, 0.3)
    return building


def test_a_model_column_bows_to_the_curvature_at_which_its_bars_yield(tmp_path):
    run = solved(tmp_path, mast(5.2), ONLY_GIVEN + load("IfcColumn", case="D", kind="dead", line="1 kN/m"))
    (column,) = run.structure.members.values()
    (variants,) = column_demand(job_of(run, run.findings.ultimate_for()), column).bowed.values()
    # EN 1992-1-1 5.8.8: e2 = εy/(0.45 d) l0²/π², and the lean l0/400; here l0 = 10.4 m, and k·l/r = 120.
    bow = 420 / 200e3 / (0.45 * 0.225) * 10.4**2 / np.pi**2 + 10.4 / 400
    assert np.abs(variants[..., 1:]) / variants[..., :1] == approx(bow, rel=0.01)


def test_it_has_a_verdict_up_to_a_slenderness_of_200(tmp_path):
    results = designed(tmp_path / "a", mast(5.2), ONLY_GIVEN)
    assert named(results, "C").status == "pass" and said(results.assumptions, "model column")
    assert check_of(named(designed(tmp_path / "b", mast(9), ONLY_GIVEN), "C"), "slenderness").status == "not-checked"
