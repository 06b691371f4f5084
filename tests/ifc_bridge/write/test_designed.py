"""What is written back, in every schema."""

import json
from collections import Counter

import ifcopenshell
import ifcopenshell.geom
import ifcopenshell.validate
import jsonschema
import numpy as np
import pytest
from ifcopenshell.util.element import get_container, get_material, get_pset
from ifcopenshell.util.shape import get_vertices
from pytest import approx

import ifc_bridge
from ifc_bridge import InputError, Results
from ifc_bridge.write import folder as output_folder
from tests.helpers import CODE, ROOT, designed, frame, load, named, portal, said, saved

PROJECT = '[materials]\ncover = "30 mm"\n' + load("IfcBeam", line="10 kN/m")


@pytest.fixture(scope="module", params=[("IFC2X3", "mm"), ("IFC4", "foot"), ("IFC4X3_ADD2", "m")], ids=str)
def run(request, tmp_path_factory):
    folder, (schema, unit) = tmp_path_factory.mktemp("written"), request.param
    results = designed(folder, portal(), PROJECT, "all", schema=schema, unit=unit, turn=90, offset=(1000, 2000, 50))
    return results, folder / "model.ifc", folder / "model-results"


def guids(path):
    return sorted(entity.GlobalId for entity in ifcopenshell.open(path).by_type("IfcRoot"))


def test_input_survives_whole_in_its_own_schema(run):
    _, model, out = run
    before, after = ifcopenshell.open(model), ifcopenshell.open(out / "designed.ifc")
    assert after.schema_identifier == before.schema_identifier
    assert all(str(entity) == str(after.by_id(entity.id())) for entity in before)


@pytest.mark.parametrize("name", ["designed.ifc", "rebar.ifc"])
def test_files_are_valid_and_hold_no_orphans(run, name):
    log, file = ifcopenshell.validate.json_logger(), ifcopenshell.open(run[2] / name)
    ifcopenshell.validate.validate(file, log, express_rules=True)
    assert [entry["message"] for entry in log.statements] == []
    unused = {
        entity.is_a() for entity in file if not file.get_total_inverses(entity) and not entity.is_a("IfcRelationship")
    }
    assert unused <= {"IfcGeometricRepresentationSubContext"}


def test_property_sets_repeat_the_results(run):
    results, _, out = run
    file, beam = ifcopenshell.open(out / "designed.ifc"), named(results, "V1")
    values = get_pset(file.by_guid(beam.guid), "StructuralDesign_Result")
    assert (values["Status"], values["GoverningCheck"], values["Code"]) == (beam.status, beam.governing_check, CODE)
    assert values["Utilisation"] == approx(beam.utilisation)
    sagging = 1.2 * beam.forces["SW"]["My"][1] + 1.6 * beam.forces["L"]["My"][1]
    assert get_pset(file.by_guid(beam.guid), "StructuralDesign_Forces", "MyMax") == approx(beam.envelope["My"][1])
    assert sagging < beam.envelope["My"][1] < 1.01 * sagging  # second order adds a little


@pytest.mark.parametrize("name", ["designed.ifc", "rebar.ifc"])
def test_a_geometry_kernel_finds_the_bars_inside_the_beam(run, name):
    results, _, out = run
    file, settings = ifcopenshell.open(out / name), ifcopenshell.geom.settings()
    settings.set("use-world-coords", True)
    bar = next(bar for bar in file.by_type("IfcReinforcingBar") if "bottom continuous" in bar.Name)
    assert get_pset(bar, "StructuralDesign_Bar", "HostGlobalId") == named(results, "V1").guid
    assert get_container(bar).Name == "Planta baja"
    assert "420" in get_material(bar).Name
    shape = ifcopenshell.geom.create_shape(settings, bar)
    points = get_vertices(shape.geometry) - [1000, 2000, 50]
    assert (points.min(axis=0) > np.array([-0.15, -0.15, 2.75]) + 0.028).all()
    assert (points.max(axis=0) < np.array([0.15, 6.15, 3.25]) - 0.028).all()
    assert np.ptp(points[:, 1]) > 6


def test_quantities_add_up_to_the_steel_reported(run):
    results, _, out = run
    weights = ifcopenshell.open(out / "designed.ifc").by_type("IfcQuantityWeight")
    for name in ("Weight", "BarWeight"):  # of the bars, and of their hosts
        mass = sum(weight.WeightValue for weight in weights if weight.Name == name)
        assert mass == approx(sum(e.steel_mass for e in results.elements), rel=1e-4)


def test_results_follow_their_schema(run):
    results, _, out = run
    text = (out / "results.json").read_text(encoding="utf-8")
    jsonschema.validate(json.loads(text), json.loads((ROOT / "schemas/results.schema.json").read_text("utf-8")))
    assert Results.model_validate_json(text) == results


def test_run_on_its_own_output_replaces_what_it_added_and_keeps_its_settings(run, tmp_path):
    results, _, out = run
    again = ifc_bridge.design(out / "designed.ifc", output=tmp_path)
    assert again.elements == results.elements
    assert guids(tmp_path / "designed.ifc") == guids(out / "designed.ifc")
    first, second = (Counter(e.is_a() for e in ifcopenshell.open(f / "designed.ifc")) for f in (out, tmp_path))
    assert first == second
    with pytest.raises(InputError, match="no design code"):
        ifc_bridge.design(out / "designed.ifc", output=tmp_path, ignore_stored=True)


def test_users_own_bars_are_kept_and_not_counted(tmp_path):
    building = portal()
    bare = designed(tmp_path, building)
    building.member("IfcReinforcingBar", "theirs", (0, 0, 2.8), (6, 0, 2.8), 0.02)
    results = designed(tmp_path, building, outputs="all")
    ifc_bridge.design(tmp_path / "model-results/designed.ifc", output=tmp_path / "again")
    assert "theirs" in [
        bar.Name for bar in ifcopenshell.open(tmp_path / "again/designed.ifc").by_type("IfcReinforcingBar")
    ]
    assert results.elements == bare.elements
    assert said(results.warnings, "of its own")


def test_a_run_replaces_our_stale_files_and_touches_no_other(tmp_path):
    designed(tmp_path, portal(), outputs="all")
    (tmp_path / "model-results/notes.txt").write_text("mine")
    designed(tmp_path, portal(), outputs="json")
    assert sorted(path.name for path in (tmp_path / "model-results").iterdir()) == ["notes.txt", "results.json"]


def test_neither_the_input_nor_a_strangers_file_is_replaced(tmp_path):
    model = saved(tmp_path, portal()).rename(tmp_path / "designed.ifc")
    with pytest.raises(InputError, match="the model itself"):
        ifc_bridge.design(model, code=CODE, output=tmp_path)
    with pytest.raises(InputError, match="did not write this file"):
        ifc_bridge.design(saved(tmp_path, portal()), code=CODE, output=tmp_path)


def test_a_locked_file_leaves_the_earlier_results_whole(tmp_path, monkeypatch):
    designed(tmp_path, portal(), outputs="all")
    out, replace = tmp_path / "model-results", output_folder.Path.replace
    before = {path: path.is_file() and path.read_bytes() for path in out.rglob("*")}

    def locked(source, target):
        if source == out / "rebar.ifc":
            raise PermissionError(13, "in use")
        return replace(source, target)

    monkeypatch.setattr(output_folder.Path, "replace", locked)
    with pytest.raises(InputError, match="close any program"):
        designed(tmp_path, frame(slab=None), outputs="all")
    assert {path: path.is_file() and path.read_bytes() for path in out.rglob("*")} == before
