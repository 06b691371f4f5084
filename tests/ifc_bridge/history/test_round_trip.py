"""The architect edits and exports again."""

import json
import shutil
from collections import defaultdict

import ifcopenshell
import numpy as np
import pytest
from ifcopenshell.util.element import get_pset
from pytest import approx

import ifc_bridge
from ifc_bridge import InputError
from ifc_bridge.cli import main
from ifc_bridge.documents.spanish import untranslated
from sample_models.authoring import Building, centred, rectangle
from tests.helpers import CODE, ONLY_GIVEN, load, named, said, saved

PROJECT = ONLY_GIVEN + load("IfcBeam", line="10 kN/m")


def portals(*spans, depth=0.5):
    """One for each span that is not None, 3 m apart, with names as long as Revit's."""
    building = Building()
    for row, span in enumerate(spans):
        if span is not None:
            for side, x in enumerate((0, span)):
                building.column(f"Concrete column:30x30:{row}{side}", x, 3 * row, 0, 3, 0.3, 0.3)
            building.beam(f"Concrete beam:30x50:{row}", (0.15, 3 * row), (span - 0.15, 3 * row), 3, 0.3, depth)
    return building


def renewed(path, names=True):
    """As an exporter leaves it that keeps no GlobalIds, and perhaps no names."""
    file = ifcopenshell.open(path)
    for entity in file.by_type("IfcRoot"):
        entity.GlobalId = ifcopenshell.guid.new()
        if not names and entity.is_a("IfcElement"):
            entity.Name = entity.is_a()
    file.write(path)
    return path


def design(model, **options):
    return ifc_bridge.design(model, **{"code": CODE, "outputs": "ifc", "lang": "en"} | options)


def analyze(model, **options):
    return ifc_bridge.analyze(model, outputs="json", lang="en", **options)


def kinds(results):
    found = defaultdict(set)
    for change in results.changes.elements:
        found[change.kind].add(change.name.rpartition(":")[2])
    return found


def bars(folder):
    """What each mark stands for, by the file's own geometry."""
    file, found = ifcopenshell.open(folder / "rebar.ifc"), {}
    for bar in file.by_type("IfcReinforcingBar"):
        (solid,) = bar.Representation.Representations[0].Items[0].MappingSource.MappedRepresentation.Items
        shape = solid.Radius, tuple(np.round(solid.Directrix.Points.CoordList, 4).ravel())
        assert found.setdefault(int(get_pset(bar, "StructuralDesign_Bar", "Mark")), shape) == shape
    return found


def assert_no_mark_changes_its_bar(*issues):
    meanings = {pair for issue in issues for pair in issue.items()}
    assert len(meanings) == len({mark for mark, _ in meanings}) == len({shape for _, shape in meanings})


def tags(results):
    return {element.extent.centre: element.tag for element in results.elements}


@pytest.fixture(scope="module")
def first(tmp_path_factory):
    folder = tmp_path_factory.mktemp("first")
    return design(saved(folder, portals(4, 5), PROJECT)), folder / "model-results"


@pytest.fixture
def out(first, tmp_path):
    """A copy of the first run's folder, where the next one will write."""
    return shutil.copytree(first[1], tmp_path / "model-results")


def test_a_first_run_has_nothing_to_compare_and_a_second_finds_nothing(first, out, tmp_path):
    again = design(saved(tmp_path, portals(4, 5), PROJECT, unit="mm", schema="IFC2X3", body="brep", shuffle=1))
    assert first[0].changes is None
    assert again.changes.is_empty
    assert (again.numbering, again.warnings) == (first[0].numbering, first[0].warnings)


def test_marks_and_tags_are_kept_and_never_handed_on(first, out, tmp_path):
    issues, runs = [bars(out)], [first[0]]
    for spans in ((None, 5), (None, 5, 6), (4, 5, 6)):
        runs.append(design(saved(tmp_path, portals(*spans), PROJECT)))
        issues.append(bars(out))
        analyze(tmp_path / "model.ifc")  # a run that draws no bars forgets none
    assert_no_mark_changes_its_bar(*issues)
    retired = issues[0].keys() - issues[1].keys()
    assert retired and runs[1].changes.retired_marks == sorted(retired)
    assert runs[2].changes.new_marks == sorted(issues[2].keys() - issues[1].keys())
    assert min(runs[2].changes.new_marks) > max(issues[0])
    assert retired <= issues[3].keys()  # the same bars are back
    assert (kinds(runs[1])["removed"], kinds(runs[2])["added"]) == ({"0", "00", "01"}, {"2", "20", "21"})
    assert {change.earlier_tag for change in runs[1].changes.elements} == {"B1", "C1", "C2"}
    assert [e.tag for e in runs[2].elements if e.name.endswith(":2")] == ["B3"]
    assert tags(runs[0]).items() <= tags(runs[3]).items()


def test_an_earlier_designed_ifc_carries_the_numbering_by_itself(first, out, tmp_path):
    design(saved(tmp_path, portals(4, None), PROJECT))  # the highest marks are retired, and are on no bar
    file = ifcopenshell.open(out / "designed.ifc")
    (beam,) = file.by_type("IfcBeam")
    for point in beam.Representation.Representations[0].Items[0].SweptArea.OuterCurve.Points[:4]:
        point.Coordinates = point.Coordinates[0] * 0.8, point.Coordinates[1]
    (alone := tmp_path / "alone").mkdir()
    file.write(alone / "edited.ifc")
    results = design(alone / "edited.ifc")
    before, after = bars(first[1]), bars(alone / "edited-results")
    assert_no_mark_changes_its_bar(before, after)
    assert after.keys() & before.keys() and after.keys() - before.keys()
    assert results.numbering.last_tags == {"B": 2, "C": 4}


def test_bars_show_which_marks_are_spent_where_a_program_dropped_the_numbering(first, tmp_path):
    file = ifcopenshell.open(first[1] / "designed.ifc")
    (stored,) = file.by_type("IfcPropertyListValue")
    file.remove(stored)
    file.write(tmp_path / "model.ifc")
    assert analyze(tmp_path / "model.ifc").numbering.last_mark == max(bars(first[1]))


@pytest.mark.parametrize("names", [True, False])
def test_new_global_ids_and_other_coordinates_make_nothing_new(first, out, tmp_path, names):
    model = saved(tmp_path, portals(4, 5), PROJECT, turn=33, offset=(350e3, 6100e3, 12), unit="foot")
    results = design(renewed(model, names))
    assert (results.changes.elements, results.changes.is_relocated) == ([], True)
    assert set(results.changes.renewed_ids.values()) == {element.id for element in first[0].elements}
    assert bars(out).keys() == bars(first[1]).keys()
    earlier = {element.id: element.tag for element in first[0].elements}
    assert all(element.tag == earlier[results.changes.renewed_ids[element.id]] for element in results.elements)


@pytest.mark.parametrize("ids", ["kept", "renewed"])
def test_each_edit_is_told_as_what_it_is(tmp_path, ids):
    def building(edited):
        own = Building()
        for number, (x, y) in enumerate([(0, 0), (5, 0), (0, 4), (5, 4)]):
            own.column(f"C{number}", x, y, 0, 3, 0.3, 0.3, material="H-30" if edited and number == 3 else "H-25")
        own.column("moved", 2.5 + 0.2 * edited, 2, 0, 3, 0.3, 0.3)
        own.column("turned", 1, 3, 0, 3, *[0.2, 0.5][:: -1 if edited else 1])
        own.column("new" if edited else "old", 4, 3 if edited else 1, 0, 3, 0.3, 0.3)
        own.beam("deeper", (0.15, 0), (4.85, 0), 3, 0.3, 0.5 + 0.1 * edited)
        own.slab("holed", rectangle(-0.15, -0.15, 5.15, 4.15), 3, 0.2, [rectangle(1, 0.5, 2, 1.5)] * edited)
        return own

    before = analyze(saved(tmp_path, building(False)))
    model = saved(tmp_path, building(True))
    results = analyze(renewed(model, names=False) if ids == "renewed" else model)
    names = {own.id: own.name for own in before.elements}
    names |= {new: names[old] for new, old in results.changes.renewed_ids.items()}
    found = {(names.get(own.id, "new"), own.kind): (own.before, own.after) for own in results.changes.elements}
    assert found == {
        ("new", "added"): ("", "300x300 mm"),
        ("old", "removed"): ("300x300 mm", ""),
        ("moved", "moved"): ("(2.500; 2.000; 1.500) m", "(2.700; 2.000; 1.500) m"),
        ("turned", "moved"): ("(1.000; 3.000; 1.500) m",) * 2,
        ("deeper", "resized"): ("300x500 mm", "300x600 mm"),
        ("holed", "resized"): ("4.558 m³", "4.358 m³"),
        ("C3", "material"): ("25 MPa", "30 MPa"),
    }


def test_a_body_is_measured_as_its_closed_form_says(tmp_path):
    building = Building()
    building.member("IfcColumn", "C", (1, 2, 0), (1, 2, 3), centred(0.2, 0.5))
    extent = named(analyze(saved(tmp_path, building, offset=(100, 0, 0), body="mesh")), "C").extent
    assert (*extent.centre, *extent.size, extent.volume) == approx((101, 2, 1.5, 0.5, 0.2, 3, 0.3))
    assert np.array(extent.spread) == approx(np.diag([0.2**2, 0.5**2, 3**2]) / 12, abs=1e-8)


def test_flipped_verdicts_and_settings_reach_the_terminal_and_the_report(first, out, tmp_path, capsys):
    model = saved(tmp_path, portals(4, 5, depth=0.15), PROJECT + '[materials]\ncover = "30 mm"\n')
    main(["design", str(model), "--code", "aci-318-05", "--outputs", "report"])
    changes = ifc_bridge.Results.model_validate_json((out / "results.json").read_bytes()).changes
    assert [(own.key, own.before, own.after) for own in changes.settings] == [
        ("codes.concrete", CODE, "aci-318-05"),
        ("materials.cover", "", "30 mm"),
    ]
    flipped = {own.name[-2:]: (own.before, own.after) for own in changes.elements if own.kind == "status"}
    assert (changes.earlier_verdict, flipped[":1"]) == (first[0].verdict, ("pass", "fail"))
    printed, page = capsys.readouterr().out, (out / "report.html").read_text(encoding="utf-8")
    # In Spanish the beams' letter changes, and their numbers do not.
    assert "V2 (pass -> fail)" in printed and "V1 (300x500 mm -> 300x150 mm)" in printed
    assert f"codes.concrete: {CODE} -> aci-318-05" in printed
    assert "Cambios desde los resultados anteriores" in page and "V2 (antes B2)" in page


def test_longer_bars_of_the_same_sizes_are_other_bars(first, out, tmp_path):
    building = portals(4, 5)
    for item in (own for own in building.items if own.ifc_class == "IfcColumn"):
        item.solids[0].origin[2] -= 0.2
        item.solids[0].depth += 0.2
    found = kinds(design(saved(tmp_path, building, PROJECT)))
    assert found["resized"] == {"00", "01", "10", "11"} <= found["reinforcement"] and not found["moved"]


def test_previous_names_other_results_and_must_exist(first, tmp_path):
    model = saved(tmp_path, portals(None, 5), PROJECT)
    design(model)
    for previous in (first[1], first[1] / "results.json"):
        assert kinds(design(model, previous=previous))["removed"] == {"0", "00", "01"}
        assert_no_mark_changes_its_bar(bars(first[1]), bars(tmp_path / "model-results"))
    for missing in (tmp_path / "nowhere", tmp_path):
        with pytest.raises(InputError, match=r"--previous .*there is no such file"):
            design(model, previous=missing, progress=lambda stage, *_: stage == "read" or pytest.fail(stage))


def edited(change):
    def apply(raw):
        change(data := json.loads(raw))
        return json.dumps(data).encode()

    return apply


@pytest.mark.parametrize(
    ("spoil", "reason"),
    [
        (lambda raw: raw[: len(raw) // 2], "damaged"),
        (lambda raw: raw[:40], "damaged"),
        (lambda raw: b"", "damaged"),
        (lambda raw: bytes(len(raw)), "damaged"),
        (lambda raw: b'{"verdict": "guilty"}', "not results of ifc-bridge"),
        (lambda raw: b'["verdict"' + b",[" * 100_000, "damaged"),
        (edited(lambda data: data.update(format=2, elements={})), "a newer version"),
        (edited(lambda data: data.update(elements=[7])), "damaged"),
        (edited(lambda data: data["elements"].append(data["elements"][0])), "damaged"),
        (edited(lambda data: data["elements"][0].update(name="\ud800")), "damaged"),
        (edited(lambda data: data["elements"][0]["extent"].update(centre=[1e308, 0, 0])), "damaged"),
        (edited(lambda data: data["numbering"].update(last_mark=-1)), "damaged"),
    ],
)
def test_unusable_results_stop_nothing_and_the_ifc_beside_them_keeps_the_marks(first, out, tmp_path, spoil, reason):
    (out / "results.json").write_bytes(spoil((out / "results.json").read_bytes()))
    results = analyze(saved(tmp_path, portals(None, 5), PROJECT))
    assert results.changes is None and said(results.warnings, reason)
    assert results.numbering == first[0].numbering


def test_with_no_ifc_beside_them_the_numbering_is_salvaged_or_said_to_be_lost(first, tmp_path):
    model, raw = saved(tmp_path, portals(4, 5), PROJECT), (first[1] / "results.json").read_bytes()
    for name, content, is_lost in (("a", edited(lambda d: d.update(format=2))(raw), False), ("b", raw[:999], True)):
        (tmp_path / name).write_bytes(content)
        results = design(model, previous=tmp_path / name, output=tmp_path / f"{name}-out", outputs="json")
        assert said(results.warnings, "not compared") and said(results.warnings, "are lost") == is_lost
        assert not any(untranslated(note.text) for note in results.warnings)


def test_results_of_an_older_version_are_compared_as_far_as_they_go(first, out, tmp_path):
    data = json.loads((out / "results.json").read_bytes())
    data = {key: value for key, value in data.items() if key not in ("numbering", "settings", "command", "program")}
    data["elements"] = [
        {k: v for k, v in own.items() if k not in ("extent", "inputs", "strength")} for own in data["elements"]
    ]
    (out / "results.json").write_text(json.dumps(data), encoding="utf-16")
    assert kinds(analyze(saved(tmp_path, portals(None, 5, depth=0.6), PROJECT))) == {
        "removed": {"0", "00", "01"},
        "resized": {"1"},
    }


def test_results_of_another_building_are_not_compared(out, tmp_path):
    building = Building()
    building.wall("M", (20, 20), (24, 20), 0, 3, 0.2)
    results = analyze(saved(tmp_path, building))
    assert (results.changes, results.numbering.last_mark) == (None, 0)
    assert said(results.warnings, "another model")
