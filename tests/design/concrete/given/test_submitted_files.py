"""What `check` does with the files themselves: whose bars count, what they say of themselves, and what is written."""

import ifcopenshell
import pytest
from ifcopenshell.util.element import get_pset

import ifc_bridge
from ifc_bridge.cli import main
from sample_models.authoring import Building
from tests.design.concrete.given.test_portal import PROJECT, bars, drafted
from tests.drafting import Draft
from tests.helpers import CODE, named, portal, said, saved, table


@pytest.fixture(scope="module")
def both(tmp_path_factory):
    """A designed file that also holds the user's bars, which lack the beam's stirrups."""
    folder = tmp_path_factory.mktemp("both")
    path = drafted(folder, bars() | {"stirrups": None}).write(folder / "model.ifc")
    ifc_bridge.design(path, code=CODE, outputs="ifc")
    return folder / "model-results" / "designed.ifc"


def test_with_their_bars_and_ours_one_must_be_chosen(tmp_path, both, capsys):
    call = ["check", str(both), "-o", str(tmp_path), "--outputs", "json"]
    assert main(call) == 2
    assert "--bars existing or --bars designed" in capsys.readouterr().err
    assert [main([*call, "--bars", choice]) for choice in ("existing", "designed")] == [1, 0]


def test_checked_ifc_has_the_new_verdict_and_the_same_bars(tmp_path, both):
    results = ifc_bridge.check(both, output=tmp_path, outputs="ifc", bars="existing")
    assert results.files == ["results.json", "analysis.ifc", "checked.ifc"]
    before, after = (ifcopenshell.open(path) for path in (both, tmp_path / "checked.ifc"))
    assert list(map(str, after.by_type("IfcReinforcingBar"))) == list(map(str, before.by_type("IfcReinforcingBar")))
    statuses = [get_pset(file.by_type("IfcBeam")[0], "StructuralDesign_Result", "Status") for file in (before, after)]
    assert statuses == ["pass", "fail"]


def test_settings_from_the_file_are_listed_unless_given_again(tmp_path, both):
    options = {"output": tmp_path, "outputs": "json", "bars": "designed"}
    listed = ifc_bridge.check(both, **options).from_file
    assert {'[codes] concrete = "cirsoc-201-05"', "[loads] assume = false"} < set(listed)
    assert any('line = "40 kN/m"' in line for line in listed)
    (project := tmp_path / "own.toml").write_text(PROJECT)
    assert ifc_bridge.check(both, code=CODE, project=project, **options).from_file == []


def test_a_file_cannot_excuse_its_own_beam(tmp_path):
    building = portal(column=(0.5, 0.39))
    building.beam("V2", (0.25, 0), (5.75, 0), 1.5, 0.2, 0.3)
    project = PROJECT.replace('"IfcBeam"', '"IfcBeam, Name=V1"') + table("element", "IfcBeam, Name=V2", exclude=True)
    assert ifc_bridge.design(saved(tmp_path, building, project), code=CODE, outputs="ifc").verdict == "pass"
    submitted = tmp_path / "model-results" / "designed.ifc"
    results = ifc_bridge.check(submitted, outputs="json")
    (gap,) = (check for check in results.checks if check.status != "pass")
    assert (results.verdict, gap.name) == ("incomplete", "excluded by the file")
    assert "V2" in gap.note
    assert ifc_bridge.check(submitted, project=tmp_path / "model.toml", outputs="json").verdict == "pass"


def test_bars_come_from_a_further_file_in_other_units_and_in_an_assembly(tmp_path):
    model = saved(tmp_path, portal(column=(0.5, 0.39)), PROJECT)
    draft = Draft(Building().write(tmp_path / "bars.ifc", unit="mm"))
    assembly = draft.new("IfcElementAssembly", ifcopenshell.guid.new())
    draft.new("IfcRelAggregates", ifcopenshell.guid.new(), None, None, None, assembly, draft.add(bars().values()))
    further = draft.write(tmp_path / "bars.ifc")
    assert ifc_bridge.check(model, code=CODE, outputs="json").verdict == "incomplete"
    assert ifc_bridge.check(model, further, code=CODE, outputs="json").verdict == "pass"


def test_tendons_keep_the_model_from_a_pass(tmp_path):
    draft = drafted(tmp_path, bars())
    draft.new("IfcTendon", ifcopenshell.guid.new())
    results = ifc_bridge.check(draft.write(tmp_path / "model.ifc"), code=CODE, outputs="json")
    assert (results.verdict, named(results, "V1").status) == ("incomplete", "pass")
    assert said(results.warnings, "tendons")


def test_steel_is_checked_as_in_a_design(tmp_path):
    building = Building(material="F-24")
    for name, x in (("C1", 0), ("C2", 4)):
        building.column(name, x, 0, 0, 3.1, 0.1, 0.1)
    building.beam("V1", (0.05, 0), (3.95, 0), 3.1, 0.05, 0.2)
    path = saved(tmp_path, building, PROJECT)
    designed, checked = (
        verb(path, code="aisc-360-16", outputs="json") for verb in (ifc_bridge.design, ifc_bridge.check)
    )
    assert named(checked, "V1").utilisation > 1
    assert [(e.status, e.utilisation) for e in checked.elements] == [
        (e.status, e.utilisation) for e in designed.elements
    ]


def test_structure_in_a_further_file_is_not_passed_over(tmp_path):
    model = saved(tmp_path, portal(column=(0.5, 0.39)), PROJECT.replace('"IfcBeam"', '"IfcBeam, Name=V1"'))
    copy, other = portal(column=(0.5, 0.39)), Building()
    copy.items.pop()
    other.column("C9", 3, 0, 3.25, 5, 0.2, 0.2)
    further = [own.write(tmp_path / f"{number}.ifc") for number, own in enumerate((copy, other))]
    verdicts = [ifc_bridge.design(model, path, code=CODE, outputs="json").verdict for path in further]
    assert verdicts == ["pass", "incomplete"]


def test_a_design_lists_the_stored_settings_and_warns_of_an_unused_grade(tmp_path, both):
    (project := tmp_path / "own.toml").write_text('[materials]\nfc = "20 MPa"\n')
    results = ifc_bridge.design(both, project=project, output=tmp_path, outputs="json")
    assert '[materials] fy = "420 MPa"' in results.from_file
    assert said(results.warnings, "stronger in the model than [materials] fc")
