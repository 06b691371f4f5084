"""issues.bcf, as bcf-client reads it. Its cameras are tried with rays, on the geometry kernel's meshes."""

import io
import zipfile
from dataclasses import replace
from xml.etree.ElementTree import fromstring

import ifcopenshell
import ifcopenshell.geom
import numpy as np
import pytest
from bcf.bcfxml import load as load_bcf
from PIL import Image
from pytest import approx

import ifc_bridge
from ifc_bridge import delivery
from ifc_bridge.documenting import documents_of, dossier_of
from ifc_bridge.documents.cures import cures_of
from ifc_bridge.documents.language import Language
from ifc_bridge.palette import FAILS, UNCHECKED
from ifc_bridge.results import CheckResult, RuleFailure, RuleResult
from sample_models.authoring import rectangle
from sample_models.exporting import guid_of
from tests.helpers import CODE, ONLY_GIVEN, designed, frame, load, named, portal, saved, solved

OFFSET = np.array([6_400_000.0, 5_200_000.0, 3_600.0])
ODD_NAME = "<b>&amp;\x07\x1b]]>ñ柱"
OVERLOADED = load("IfcBeam", line="10 kN/m")


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    """Behind walls and under a slab, a thin column fails and a timber beam is not checked."""
    folder, building = tmp_path_factory.mktemp("bcf"), frame()
    building.column("P", 2.5, 2, 0, 2.85, 0.12, 0.12)
    building.beam(ODD_NAME, (1, 0.125), (1, 3.875), 2.85, 0.1, 0.2, material="Madera")
    corners = rectangle(0, 0, 5, 4)
    for number, (start, end) in enumerate(zip(corners, corners[1:] + corners[:1], strict=True)):
        building.wall(f"M{number}", start, end, 0, 2.5, 0.12, material="Ladrillo")
    building.wall("M", (1.5, 1.5), (3.5, 1.5), 0, 2.8, 0.12, material="Ladrillo")
    project = '[documents]\nlanguage = "en"\n' + load("IfcSlab", area="25 kN/m2")
    run = solved(folder, building, project, True, schema="IFC2X3", unit="mm", turn=25, offset=OFFSET)
    return run, dossier_of(run, delivery.design_to_write(run, delivery.results_of(run)))


@pytest.fixture(scope="module")
def solids(run):
    settings = ifcopenshell.geom.settings()
    settings.set("use-world-coords", True)
    shapes = ifcopenshell.geom.iterate(settings, run[0].intake.file)
    return {s.guid: np.reshape(s.geometry.verts, (-1, 3))[np.reshape(s.geometry.faces, (-1, 3))] for s in shapes}


@pytest.fixture
def topics_with(run, tmp_path):
    """The topics by title, after these changes to the results."""

    def read(say=None, **changes):
        dossier = replace(run[1], results=run[1].results.model_copy(update=changes), say=say or run[1].say)
        path = tmp_path / f"{len(list(tmp_path.iterdir()))}.bcf"
        path.write_bytes(documents_of(run[0], dossier, ["issues.bcf"])["issues.bcf"])
        return topics_in(path)

    return read


def topics_in(path):
    with load_bcf(path) as file:
        assert file.version.version_id == "2.1"
        for own in file.topics.values():
            assert own.topic.guid == own.guid
            assert own.topic.topic_type in file.extensions.topic_types.topic_type
            assert len(own.viewpoints) == len(own.markup.viewpoints) > 0
        return {own.topic.title: own for own in file.topics.values()}


def topic_of(topics, start):
    (topic,) = (own for title, own in topics.items() if title.startswith(start))
    return topic


def selected(viewpoint):
    selection = viewpoint.visualization_info.components.selection
    return [own.ifc_guid for own in selection.component] if selection else []


def visible(viewpoint):
    visibility = viewpoint.visualization_info.components.visibility
    assert visibility.default_visibility is False
    return {own.ifc_guid for own in visibility.exceptions.component}


def camera_of(viewpoint):
    own = viewpoint.visualization_info.perspective_camera
    eye, away, up = (
        np.array([v.x, v.y, v.z]) for v in (own.camera_view_point, own.camera_direction, own.camera_up_vector)
    )
    assert 45 <= own.field_of_view <= 60
    assert (away @ away, up @ up, away @ up) == approx((1, 1, 0), abs=1e-5)
    assert up[2] > 0.7
    return eye, np.array([np.cross(away, up), up, away]), np.tan(np.radians(own.field_of_view / 2))


def on_screen(viewpoint, points):
    """From -1 to 1 over the field of view."""
    eye, axes, tangent = camera_of(viewpoint)
    seen = (np.reshape(points, (-1, 3)) - eye) @ axes.T
    assert (seen[:, 2] > 0).all()
    return seen[:, :2] / seen[:, 2:] / tangent


def first_hits(viewpoint, solids, steps=80):
    """What each of a square of rays meets first."""
    eye, axes, tangent = camera_of(viewpoint)
    x, y = np.meshgrid(*[(np.arange(steps) + 0.5) / steps * 2 - 1] * 2)
    rays, distances = np.column_stack([x.ravel() * tangent, -y.ravel() * tangent, np.ones(x.size)]) @ axes, []
    for triangles in solids.values():
        # A ray meets a triangle if it is a sum of positive multiples of its corners.
        shares = np.linalg.solve((triangles - eye).transpose(0, 2, 1), rays.T)
        distances.append(
            np.divide(1, shares.sum(1), np.full(shares[:, 0].shape, np.inf), where=(shares > 0).all(1)).min(0)
        )
    return np.where(
        np.isfinite(distances).any(axis=0), np.array(list(solids))[np.round(distances, 3).argmin(axis=0)], ""
    )


def test_one_topic_for_each_element_that_fails_or_is_not_checked(run, topics_with):
    results, topics = run[1].results, topics_with(checks=[])
    wanting = {e.guid: e.status for e in results.elements if e.status in ("fail", "not-checked")}
    kinds = [(*selected(own.viewpoints["viewpoint.bcfv"]), own.topic.topic_type) for own in topics.values()]
    assert sorted(kinds) == sorted((guid, "Error" if own == "fail" else "Warning") for guid, own in wanting.items())
    assert {"fail", "not-checked"} == set(wanting.values()) and len(wanting) < len(results.elements)
    (file,) = topic_of(topics, "Column P:").header.file
    assert (file.filename, file.ifc_project) == ("model.ifc", run[0].intake.file.by_type("IfcProject")[0].GlobalId)


@pytest.mark.parametrize(("name", "shade"), [("P", FAILS), (ODD_NAME, UNCHECKED)], ids=["column", "beam"])
def test_the_camera_sees_an_element_that_the_building_hides(run, solids, topics_with, name, shade):
    guid = named(run[1].results, name).guid
    views = (own.viewpoints["viewpoint.bcfv"] for own in topics_with(checks=[]).values())
    (view,) = (own for own in views if selected(own) == [guid])
    assert 0.6 < np.abs(on_screen(view, solids[guid])).max() < 1
    alone, shown, whole = (
        first_hits(view, {own: solids[own] for own in (guid, *others)}) == guid
        for others in ((), visible(view), solids)
    )
    assert whole.sum() < 0.5 * alone.sum() and shown.sum() > 0.75 * alone.sum()
    assert len(visible(view)) > 3

    # The snapshot is that same view.
    image = Image.open(io.BytesIO(view.snapshot)).convert("RGB")
    margin = (image.width - image.height) // 2
    pixels = np.array(image.resize((80, 80), Image.NEAREST, (margin, 0, margin + image.height, image.height)), float)
    pixels = pixels.reshape(-1, 3) + 1e-9
    is_coloured = pixels @ shade.rgb / np.linalg.norm(pixels, axis=1) / np.linalg.norm(shade.rgb) > 0.999
    assert (is_coloured & shown).sum() > 0.8 * (is_coloured | shown).sum()


def test_a_topic_gives_the_clause_the_figures_and_the_cure_in_the_documents_language(tmp_path):
    project = ONLY_GIVEN + OVERLOADED + '[documents]\nlanguage = "en"\n'
    beam = named(designed(tmp_path, portal(beam=(0.3, 0.25)), project, "bcf"), "V1")
    english, check = topic_of(topics_in(tmp_path / "model-results/issues.bcf"), "Beam V1: FAILS"), beam.governing()
    assert f"{check.name.capitalize()} (CIRSOC 201-2005 {check.clause}): FAILS" in english.topic.description
    assert f"demand {check.demand * 1e3:.4g}\u00a0mm, capacity 25\u00a0mm" in english.topic.description
    assert "Cure: for its deflection it would need a depth of about" in english.topic.description
    (line, *_) = english.viewpoints["viewpoint.bcfv"].visualization_info.lines.line
    assert [(getattr(line.start_point, k) + getattr(line.end_point, k)) / 2 for k in "xyz"] == approx(check.location)

    # The next run has another size and another language, and replaces the file.
    designed(tmp_path, portal(beam=(0.3, 0.26)), ONLY_GIVEN + OVERLOADED, "bcf")
    spanish = topic_of(topics_in(tmp_path / "model-results/issues.bcf"), "Viga V1: NO CUMPLE")
    assert "Solución: por flecha necesitaría" in spanish.topic.description
    assert spanish.guid == english.guid


def test_given_bars_get_the_usual_cures_beside_the_one_that_was_worked_out(run):
    checks = [CheckResult(name=name, status="fail") for name in ("stirrup spacing", "active deflection")]
    beam = named(run[1].results, "X1-00").model_copy(update={"status": "fail", "checks": checks})
    beam.reason = "stirrup spacing: fails; active deflection: fails; it would need 60 cm"
    assert cures_of(beam, Language("en"), True) == ["it would need 60 cm", "set the stirrups closer"]
    assert cures_of(beam, Language("en"), False) == ["it would need 60 cm"]


def test_a_check_shows_an_element_with_its_bars_and_finds_a_stray_bar(tmp_path):
    building = portal()
    for name, y in (("in the beam", 0), ("stray", 3)):
        building.member("IfcReinforcingBar", name, (0.2, y, 2.8), (5.8, y, 2.8), 0.012, material=None)
    model = saved(tmp_path, building, ONLY_GIVEN, offset=OFFSET)
    results = ifc_bridge.check(model, code=CODE, outputs="bcf", lang="en")
    topics = topics_in(tmp_path / "model-results/issues.bcf")
    guids = {bar.Name: bar.GlobalId for bar in ifcopenshell.open(model).by_type("IfcReinforcingBar")}
    assert guids["in the beam"] in visible(topic_of(topics, "Beam V1: FAILS").viewpoints["viewpoint.bcfv"])
    assert f"would need: {named(results, 'C1').needed}" in topic_of(topics, "Column C1: not checked").topic.description
    view = topic_of(topics, "Bars outside").viewpoints["viewpoint.bcfv"]
    assert selected(view) == [guids["stray"]] and guids["stray"] in visible(view)
    assert np.abs(on_screen(view, OFFSET + np.array([3, 3, 2.8]))).max() < 0.1


def test_users_text_stays_text(topics_with):
    assert "<b>&amp; ]]>ñ柱" in topic_of(topics_with(), "Beam B1: not checked").topic.description


def test_checks_of_the_whole_model_keep_their_ids_as_their_figures_change(run, topics_with):
    def doubts(*notes):
        return [CheckResult(name="model", status="not-checked", note=note) for note in notes]

    first = topics_with(checks=[*run[1].results.checks, *doubts("3 pieces hang", "it leans")])
    second = topics_with(checks=doubts("4 pieces hang"))
    assert topic_of(first, "Model: not checked, 3").guid == topic_of(second, "Model: not checked, 4").guid
    assert topic_of(first, "Model: not checked, 3").guid != topic_of(first, "Model: not checked, it").guid
    assert "give the site in [wind]" in topic_of(first, "Wind load: not checked").topic.description


def test_a_check_with_no_place_shows_the_whole_building(solids, topics_with):
    view = topic_of(topics_with(), "Wind load").viewpoints["viewpoint.bcfv"]
    assert 0.6 < np.abs(on_screen(view, np.vstack(list(solids.values())))).max() < 1
    assert view.visualization_info.components.visibility.default_visibility is True


def test_a_broken_rule_selects_its_elements_and_has_a_view_of_each(run, solids, topics_with):
    column, door = named(run[1].results, "C1-00").guid, guid_of("door")
    box = OFFSET + np.array([[1, 1, 0], [1.7, 1.1, 2]])
    failures = [
        RuleFailure(file="model.ifc", guid=guid, name=name, ifc_class="IfcDoor", reasons=["too narrow"], box=own)
        for guid, name, own in ((door, ODD_NAME, box.tolist()), (column, "C", None), ("", "a material", None))
    ]
    facts = {"source": "doors.ids", "applicable": 3, "instructions": "Widen it\x00"}
    rules = [
        RuleResult(id="1", name="Exits", status="fail", failures=failures, **facts),
        RuleResult(id="2", name="Lifts", status="fail", **facts),
        RuleResult(id="3", name="Ramps", status="pass", **facts),
    ]
    topics = topics_with(rules=rules, checks=[CheckResult(name="Exits", code="ids", status="fail")])
    assert [title for title, own in topics.items() if "IDS" in own.topic.labels] == ["Exits: FAILS", "Lifts: FAILS"]
    exits = topic_of(topics, "Exits")
    assert [selected(view) for view in exits.viewpoints.values()] == [[door, column], [door], [column]]
    for view, points in zip(exits.viewpoints.values(), (box, box, solids[column]), strict=True):
        assert np.abs(on_screen(view, points)).max() < 1
    assert all(words in exits.topic.description for words in ("a material: too narrow", "Cure: Widen it"))


def test_with_nothing_to_report_it_is_a_file_with_no_topics(tmp_path):
    assert designed(tmp_path, portal(), ONLY_GIVEN, "bcf").verdict == "pass"
    assert topics_in(tmp_path / "model-results/issues.bcf") == {}


def test_elements_come_in_the_order_of_the_schemas(run):
    """bcf-client takes any order, and other programs do not."""
    data = documents_of(*run, ["issues.bcf"])["issues.bcf"]
    orders = {
        "Markup": "Header Topic Comment Viewpoints",
        "Topic": "Title Priority Index Labels CreationDate CreationAuthor Description",
        "Viewpoints": "Viewpoint Snapshot Index",
        "VisualizationInfo": "Components OrthogonalCamera PerspectiveCamera Lines",
        "Components": "ViewSetupHints Selection Visibility Coloring",
        "PerspectiveCamera": "CameraViewPoint CameraDirection CameraUpVector FieldOfView",
    }
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        roots = [fromstring(archive.read(name)) for name in archive.namelist() if name.endswith((".bcf", ".bcfv"))]
    for tag, order in orders.items():
        places = [[order.split().index(child.tag) for child in own] for root in roots for own in root.iter(tag)]
        assert places and all(own == sorted(own) for own in places)
