"""The grandstand and the pool. The published figures are those of the Padcaya report, §3.3 and §4.2.1.3."""

from collections import Counter

import pytest
from pytest import approx

import ifc_bridge
from benchmarks.samples.steel import RAISED_PIN, one_frame
from ifc_bridge import pipeline
from sample_models.grandstand import grandstand
from sample_models.pool_roof import pool_roof
from tests.helpers import ROOT, named, saved

SAMPLES = ROOT / "sample_models"
SCRIPTS = {"grandstand": grandstand, "pool_roof": pool_roof}
SHORTER = {"grandstand": (2,), "pool_roof": ((0, 3.6, 7.2, 10.8), (3,))}


def shorter(folder, name):
    project = (SAMPLES / f"{name}.toml").read_text(encoding="utf-8").replace("trusses =", "size = false\ntrusses =")
    return saved(folder, SCRIPTS[name](*SHORTER[name]), project, compact=True)


@pytest.mark.parametrize("name", SCRIPTS)
def test_the_file_is_what_its_script_writes(tmp_path, name):
    written = SCRIPTS[name]().write(tmp_path / "model.ifc", compact=True)
    assert written.read_text().splitlines() == (SAMPLES / f"{name}.ifc").read_text().splitlines()


@pytest.mark.parametrize("name", SCRIPTS)
def test_no_solids_overlap_and_all_that_bears_is_analysed(tmp_path, name):
    pieces = pipeline.prepare(pipeline.Request(shorter(tmp_path, name)), designing=True).pieces
    for piece in pieces:
        for other in (other for other, gap in piece.gaps.items() if gap < 1e-5 and other.id < piece.id):
            smaller = min(piece.solid.volume(), other.solid.volume())
            assert (piece.solid ^ other.solid).volume() < 1e-3 * smaller or "#" in piece.id + other.id, piece.label
    assert [piece.label for piece in pieces if not piece.excluded and (piece.caveats or not piece.analysed)] == []


def test_the_pool_has_the_bars_that_its_openings_leave():
    kinds = Counter(item.kind for item in pool_roof().items)
    # Of 20 × 26 lower nodes, three openings take 5 × 4 each; each of the rest has four diagonals.
    assert (kinds["STRUT"], kinds["CHORD"]) == (4 * (520 - 60), 1752)


def test_a_frame_of_the_grandstand_has_the_forces_of_the_reports_computer(tmp_path):
    for what, published, ours in one_frame(tmp_path, RAISED_PIN):
        assert ours == approx(published, rel=0.15 if what.startswith(("stay", "chord")) else 0.05), what


def test_all_of_a_bay_of_the_grandstand_has_a_verdict(tmp_path):
    results = ifc_bridge.design(shorter(tmp_path, "grandstand"), outputs="json")
    assert {element.status for element in results.elements if element.name != "Calamina"} == {"pass", "fail"}
    for name in ("Grada 1-1", "Grada 1-3", "Viga inclinada 1", "Columna A1", "Cable 1"):
        assert named(results, name).status == "pass"
    step = named(results, "Grada 1-3").forces
    # A lone bay's steps are 5.3 m long, and all their load acts within the span of 5 m.
    assert 1.4 * step["SW"]["My"][1] + 1.6 * step["L"]["My"][1] == approx(36.55e3 * 5.3 / 5, rel=0.02)
